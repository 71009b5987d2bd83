"""Which allocations of a grid to project first, and which next to firm up the limits."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.scoring import Decision, Grid
from alm_engine.scoring.grid import Integers
from alm_engine.scoring.rules import Rule

SURE = 2.0  # standard errors between a figure and a threshold that settle on which side it is


def first_cells(grid: Grid, count: int) -> Integers:
    """The finest even lattice that `count` cells allow, ends included, then its widest gaps."""
    shape, sizes = grid.lattice.shape, [min(size, 2) for size in grid.lattice.shape]
    if math.prod(sizes) > count:
        return spread(grid.positions.astype(float), count)
    while growing := [
        axis
        for axis, size in enumerate(sizes)
        if size < shape[axis] and size == min(s for s, n in zip(sizes, shape, strict=True) if s < n)
        if math.prod(sizes) // size * (size + 1) <= count
    ]:
        sizes[max(growing, key=shape.__getitem__)] += 1
    levels = [
        -(-np.arange(k) * (n - 1) // max(k - 1, 1)) for n, k in zip(shape, sizes, strict=True)
    ]
    return spread(grid.positions.astype(float), count, grid.lattice[np.ix_(*levels)].ravel())


def spread(points: Floats, count: int, start: Sequence[int] | Integers = (0,)) -> Integers:
    """Choose `count` rows: `start`, then each time the point farthest from those chosen."""
    chosen, gaps = list(start), scipy.spatial.KDTree(points[start, :]).query(points)[0]
    while len(chosen) < min(count, len(points)):
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen, dtype=np.intp)


def sureness(decision: Decision) -> Floats:
    """By how many standard errors each cell's verdict holds, and that it does not beat the target.

    Infinite for the cells that are not estimated.
    """
    zone, verdict = decision.zone, _verdict(decision)
    sure = np.abs(verdict)
    if zone.target is not None:
        behind = _in_errors(zone.total[zone.target] - zone.total, _total_error(decision))
        sure = np.minimum(sure, np.maximum(behind, -verdict))
    return np.where(zone.estimated, sure, np.inf)


def is_firm(decision: Decision) -> bool:
    """Whether projecting the estimated cells is unlikely to move the zone or the target."""
    settled = not decision.zone.unconfirmed and sureness(decision).min() >= SURE
    return decision.complete and bool(settled)


def next_cells(decision: Decision, count: int) -> Integers:
    """Estimated cells, the most useful first: the target and the corners, then the least sure.

    A cell counts for less when it is far from the limits, or near one already chosen.
    """
    zone, points = decision.zone, decision.grid.positions.astype(float)
    sure, exact = sureness(decision), zone.computed & ~zone.estimated
    reach = scipy.spatial.KDTree(points[exact]).query(points)[0].clip(max=points.max() + 1)
    away = scipy.spatial.KDTree(points[zone.inside]).query(points)[0] if zone.inside.any() else 0
    rivals = sure < np.abs(_verdict(decision))  # of the target, which matters less than the limits
    rank = np.minimum(sure, 1e6) + 1 + rivals + np.minimum(away, SURE) / 2
    chosen: list[int] = []
    gaps, first = reach.copy(), list(zone.unconfirmed)
    while len(chosen) < min(count, zone.estimated.sum()):
        use = np.where(zone.estimated & (gaps > 0), gaps / np.maximum(reach, 1) / rank, -1)
        chosen.append(first.pop(0) if first else int((use + (use > 0) * (sure < SURE)).argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen, dtype=np.intp)


def _verdict(decision: Decision) -> Floats:
    """Return each cell's least margin over the rules, in standard errors; negative if out."""
    margins = [_margin(decision, rule) for rule in decision.zone.rules]
    return np.min([np.full(len(decision.grid), np.inf), *margins], axis=0)


def _margin(decision: Decision, rule: Rule) -> Floats:
    """Standard errors on the accepted side of a rule; negative for a cell that it rejects."""
    zone, level, error = decision.zone, rule.level, _total_error(decision)
    if rule.indicator is not None:
        figures = decision.scores.points if rule.kind == "floor" else decision.estimates
        error = figures[rule.indicator.name].se
    elif rule.kind in ("within", "top"):
        if zone.target is None:
            return np.full(len(error), np.inf)
        lowest = zone.total[zone.accepted].min()
        level = zone.total[zone.target] - level if rule.kind == "within" else lowest
    return np.where(rule.rejected, -1, 1) * _in_errors(np.abs(rule.found - level), error)


def _total_error(decision: Decision) -> Floats:
    """Return the total score's standard error, as if the indicators erred independently."""
    return np.sqrt(sum(points.se**2 for points in decision.scores.points.values()))


def _in_errors(gap: Floats, error: Floats) -> Floats:
    return np.where(error > 1e-12, gap / np.maximum(error, 1e-12), np.copysign(np.inf, gap))
