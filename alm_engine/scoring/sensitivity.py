"""How far a score's scale must move before the limits change."""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Indicator
from alm_engine.scoring.decision import VALUES_PER_PASS, Decision
from alm_engine.scoring.rules import indicator_rules, meeting, with_total_rules
from alm_engine.scoring.scales import to_points
from alm_engine.scoring.settings import TOLERANCE
from alm_engine.scoring.zone import Zone

REACH = 0.5  # of a scale's length: the longest move tried
STEPS = 50  # along that reach, and then again within the first step that changes anything
ENDS: tuple[Literal["worst", "best"], ...] = ("worst", "best")


@dataclass(frozen=True)
class Tipping:
    """The shortest move of one end of a scale, all else staying, that changes a limit."""

    indicator: Indicator
    end: Literal["worst", "best"]
    level: float
    moved_to: float
    share: float  # of the scale's length
    zone: Zone  # after the move


def tipping_points(decision: Decision) -> dict[str, Tipping | None]:
    """By scored indicator, the most sensitive first. None where no move within reach does it."""
    if not decision.complete or decision.zone.box is None:
        return {}
    found = {name: _nearest(decision, name) for name in decision.scales}
    return dict(sorted(found.items(), key=lambda item: item[1].share if item[1] else np.inf))


def _nearest(decision: Decision, name: str) -> Tipping | None:
    levels, nearest = decision.levels(name), None
    if not (length := levels[1] - levels[0]):
        return None
    step, possible = REACH / STEPS, _possible_levels(decision, name)
    for end, direction in product((0, 1), (1, -1)):
        edge = possible[int(direction * length > 0)]
        room = min((edge - levels[end]) / (direction * length), REACH)
        shares = np.unique(np.minimum(step * np.arange(1, STEPS + 1), room))
        shares = shares[shares > TOLERANCE]
        shares = shares[shares < (nearest.share + step if nearest else np.inf)]
        if (coarse := _first_change(decision, name, end, direction * length * shares)) is None:
            continue
        shares = np.linspace(max(shares[coarse[0]] - step, 0), shares[coarse[0]], STEPS + 1)[1:]
        row, zone = _first_change(decision, name, end, direction * length * shares) or coarse
        if nearest is None or shares[row] < nearest.share:
            share = float(shares[row])
            moved_to = float(np.clip(levels[end] + direction * length * share, *possible))
            indicator = decision.indicators[name]
            nearest = Tipping(indicator, ENDS[end], levels[end], moved_to, share, zone)
    return nearest


def _possible_levels(decision: Decision, name: str) -> tuple[float, float]:
    """Nobody would set a probability beyond 0 to 1, nor a cost or a volatility below 0.

    A scale that already reaches further may move inwards.
    """
    indicator, levels = decision.indicators[name], decision.levels(name)
    a_size = indicator.better == "lower" and not (decision.estimates[name].value < 0).any()
    lowest = min(0, *levels) if indicator.trials or a_size else -np.inf
    return lowest, max(1, *levels) if indicator.trials else np.inf


def _first_change(
    decision: Decision, name: str, end: int, moves: Floats
) -> tuple[int, Zone] | None:
    """The first of these moves that gives other limits, with its zone."""
    grid, before = decision.grid, decision.zone
    values = {key: each.value for key, each in decision.estimates.items()}
    points = {key: each.value for key, each in decision.scores.points.items()}
    size = max(1, VALUES_PER_PASS // len(grid))
    for start in range(0, len(moves), size):
        moved = points | {name: _rescored(decision, name, end, moves[start : start + size])}
        totals = np.asarray(sum(moved.values()))
        computed = np.ones_like(totals, dtype=bool)
        own = indicator_rules(decision.scales, decision.accept, decision.indicators, values, moved)
        accepted = meeting(with_total_rules(own, decision.accept, grid, totals, computed), computed)
        for row, (total, passed) in enumerate(zip(totals, accepted, strict=True)):
            # A zone with no rule accepts what it is told is computed.
            zone = Zone(grid, total, passed, (), before.estimated)
            if zone.target == before.target and (passed == before.accepted).all():
                continue
            if zone.box != before.box:
                return start + row, zone
            before = zone
    return None


def _rescored(decision: Decision, name: str, end: int, moves: Floats) -> Floats:
    """Points, (moves, cells). A scale of any shape stretches between its two ends."""
    worst, best = decision.levels(name)
    ends = np.tile([worst, best], (len(moves), 1))
    ends[:, end] += moves
    values = decision.estimates[name].value
    progress = (values - ends[:, :1]) / (ends[:, 1:] - ends[:, :1])
    scale, indicator = decision.scales[name], decision.indicators[name]
    return to_points(scale, indicator, worst + progress * (best - worst), values)
