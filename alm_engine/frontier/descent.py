"""The nearest minimum, within the room, of a cost that is not quadratic."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.frontier.room import Room

Cost: TypeAlias = Callable[[Floats], Floats]
"""From (allocations, classes) to (allocations,), with variations of the order of one."""

_STEP = 1e-6


def descend(
    cost: Cost, room: Room, start: Floats, floor: tuple[Floats, float] | None = None
) -> Floats:
    """Return a local minimum no worse than the allowed `start`. `floor` (a, b) asks a·w ≥ b.

    The unknowns are the weights and the purchases, which must cover each weight's rise.
    """
    count = len(start)
    identity, ones, zeros = np.eye(count), np.ones(count), np.zeros(count)
    probes = _STEP * np.vstack([zeros, identity, -identity])

    def with_slope(unknowns: Floats) -> tuple[float, Floats]:
        values = cost(unknowns[:count] + probes)
        return values[0], np.append((values[1 : count + 1] - values[-count:]) / (2 * _STEP), zeros)

    gains, least = (zeros, -1.0) if floor is None else floor
    scale = np.ptp(gains) or 1.0
    rows = np.block([[-identity, identity], [zeros, -ones], [gains / scale, zeros]])
    sides = np.append(-room.centre, [-room.budget / 2, least / scale])
    total = np.append(ones, zeros)
    found = scipy.optimize.minimize(
        with_slope,
        np.append(start, np.maximum(start - room.centre, 0)),
        jac=True,
        method="SLSQP",
        bounds=[*zip(room.lower, room.upper, strict=True), *[(0, 1)] * count],
        constraints=[
            {"type": "eq", "fun": lambda x: total @ x - 1, "jac": lambda _x: total},
            {"type": "ineq", "fun": lambda x: rows @ x - sides, "jac": lambda _x: rows},
        ],
        options={"ftol": 1e-10, "maxiter": 60},
    )
    end = np.clip(found.x[:count], room.lower, room.upper)
    allowed = room.holds(end, 1e-8) and gains @ end >= least - 1e-8 * scale
    before, after = cost(np.array([start, end]))
    return end if allowed and after < before else start
