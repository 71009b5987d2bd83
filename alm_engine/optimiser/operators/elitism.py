"""Who survives, and in which order: feasibility, then Pareto rank, then room on the front."""

import moocore
import numpy as np
from numpy.typing import NDArray

from alm_engine.fund import Floats

Rows = NDArray[np.intp]

MOST_CRITERIA_FOR_VOLUMES = 3
SHARE_THINNED_PER_ROUND = 0.3


def survivors(costs: Floats, violations: Floats, count: int) -> Rows:
    """The best `count` rows, best first.

    `costs` is (individuals, criteria), to be minimised; `violations` is zero where feasible.
    """
    feasible = np.flatnonzero(violations == 0)
    ranks = moocore.pareto_rank(costs[feasible]) if len(feasible) else feasible
    chosen: list[int] = []
    for rank in np.unique(ranks):
        if len(chosen) < count:
            members = feasible[ranks == rank]
            chosen.extend(members[_thinned(costs[members], count - len(chosen))])
    infeasible = np.argsort(violations, kind="stable")[len(feasible) :]
    return np.array([*chosen, *infeasible][:count], dtype=np.intp)


def _thinned(costs: Floats, count: int) -> Rows:
    """Up to `count` rows of one front, the least replaceable first.

    Dropping all the most crowded at once would empty whole stretches, so it goes by rounds.
    """
    rows = np.flatnonzero(moocore.is_nondominated(costs))  # one of each set of equal rows
    twins = np.setdiff1d(np.arange(len(costs)), rows, assume_unique=True)
    costs = (costs - costs.min(axis=0)) / np.maximum(np.ptp(costs, axis=0), 1e-300)
    while True:
        rows = rows[np.argsort(-_room(costs[rows]), kind="stable")]
        if (excess := len(rows) - count) <= 0:
            return np.concatenate([rows, twins])[:count]
        rows = rows[: -max(int(SHARE_THINNED_PER_ROUND * excess), min(excess, 3))]


def _room(costs: Floats) -> Floats:
    """What the front loses without each point; the best on each criterion always stays."""
    if costs.shape[1] <= MOST_CRITERIA_FOR_VOLUMES:
        room = moocore.hv_contributions(costs, ref=np.full(costs.shape[1], 1.1))
    else:
        room = _crowding_distances(costs)
    room[costs.argmin(axis=0)] = np.inf
    return room


def _crowding_distances(costs: Floats) -> Floats:
    """Σ over criteria of the gap between a point's two neighbours (Deb et al., 2002)."""
    order = np.argsort(costs, axis=0, kind="stable")
    ordered = np.take_along_axis(costs, order, axis=0)
    padded = np.vstack([ordered[:1], ordered, ordered[-1:]])
    gaps = np.empty_like(costs)
    np.put_along_axis(gaps, order, padded[2:] - padded[:-2], axis=0)
    return gaps.sum(axis=1)
