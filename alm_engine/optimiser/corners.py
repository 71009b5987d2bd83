"""Drawing limits in until their worst corner obeys a rule. A box is (2, classes), as in `boxes`."""

import itertools
from collections.abc import Callable

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.boxes import reachable
from alm_engine.optimiser.constraints import TOLERANCE, Constraints

MOST_TWO_WAY_CLASSES = 14  # beyond, turnover is bounded from above rather than found
_HALVINGS = 30
_SLACK = TOLERANCE / 10


def highest(box: Floats, slopes: Floats) -> Floats:
    """For each row of `slopes`, the allocation of the box that maximises slopes · weights."""
    order = np.argsort(-slopes, axis=1, kind="stable")
    room = (box[1] - box[0])[order]
    added = np.clip(1 - box[0].sum() - (room.cumsum(axis=1) - room), 0, room)
    return box[0] + np.take_along_axis(added, order.argsort(axis=1), axis=1)


def obeying(box: Floats, target: Floats, constraints: Constraints) -> Floats:
    """Shrink the box towards the target until it breaks no group limit nor the turnover."""
    box = np.clip(box, constraints.lower, constraints.upper)
    for group, ceiling in zip(constraints.groups, constraints.ceilings, strict=True):
        box = below(box, target, np.array(group), ceiling)
    if (budget := constraints.turnover) is None:
        return box
    # Purchases equal sales, so it is enough to hold back either: the other side keeps its room.
    today = np.array(constraints.today)
    fewer_purchases = np.array([box[0], np.minimum(box[1], np.maximum(target, today))])
    fewer_sales = np.array([np.maximum(box[0], np.minimum(target, today)), box[1]])
    options = [
        _shrunk(box, least, lambda each: most_turnover(each, today) <= budget + _SLACK)
        for least in (fewer_purchases, fewer_sales)
    ]
    return max(options, key=lambda each: np.sqrt(np.ptp(reachable(each, target), axis=0)).sum())


def within_groups_in_proportion(box: Floats, target: Floats, constraints: Constraints) -> Floats:
    """The first release's way with group limits. It overlooks that weights add up to one."""
    for group, ceiling in zip(np.array(constraints.groups), constraints.ceilings, strict=True):
        if highest(box, group[None])[0] @ group > ceiling:
            sides = np.array([group < 0, group > 0])
            rise = ((box - target) * group)[sides].sum()
            kept = np.clip((ceiling - target @ group) / max(rise, 1e-300), 0, 1)
            box = np.where(sides, target + kept * (box - target), box)
    return box


def below(box: Floats, target: Floats, slopes: Floats, ceiling: float) -> Floats:
    """Shrink the sides that raise slopes · weights, until that is at most `ceiling`."""
    least = np.where([slopes < 0, slopes > 0], target, box)
    return _shrunk(box, least, lambda b: highest(b, slopes[None])[0] @ slopes <= ceiling + _SLACK)


def most_turnover(box: Floats, today: Floats) -> float:
    """The largest Σ|w − today| in the box, found by trying each set of classes as those bought."""
    rises, falls = box[1] - today, today - box[0]
    two_way = np.flatnonzero((rises > 0) & (falls > 0))
    if len(two_way) > MOST_TWO_WAY_CLASSES:
        return float(2 * min(rises.clip(0).sum(), falls.clip(0).sum()))
    bought = np.tile(falls <= 0, (2 ** len(two_way), 1))
    bought[:, two_way] = list(itertools.product((False, True), repeat=len(two_way)))
    return float(2 * np.minimum(bought @ rises, ~bought @ falls).max())


def _shrunk(box: Floats, least: Floats, holds: Callable[[Floats], bool]) -> Floats:
    """The widest box that `holds`, on the way from `box` to `least`."""
    if holds(box):
        return box
    kept, too_much = 0.0, 1.0
    for _halving in range(_HALVINGS):
        share = (kept + too_much) / 2
        kept, too_much = (
            (share, too_much) if holds(least + share * (box - least)) else (kept, share)
        )
    return least + kept * (box - least)
