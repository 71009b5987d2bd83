"""Limits and targets in tenths of a point, so that what is shown is what was checked."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.constraints import TOLERANCE, Constraints

STEPS = 1000  # in the whole portfolio
_KEPT = 40  # allocations, from one round of transfers to the next


def inwards(box: Floats, target: Floats) -> Floats:
    """A box, (2, classes), with round ends. An end stops at the target, even if it is not round."""
    steps = np.round(box * STEPS, 6)
    lower, upper = np.ceil(steps[0]) / STEPS, np.floor(steps[1]) / STEPS
    return np.array([np.minimum(lower, target), np.maximum(upper, target)]) + 0.0


def round_neighbours(weights: Floats, constraints: Constraints) -> Floats:
    """Round allocations that obey the constraints, nearest to `weights` first. May be empty."""
    exact, size = weights * STEPS, len(weights)
    start = np.floor(exact)
    start[np.argsort(start - exact, kind="stable")[: STEPS - int(start.sum())]] += 1
    transfers = (np.eye(size)[:, None] - np.eye(size)).reshape(-1, size)
    found = start[None]
    for _round in range(size):
        found = np.unique((found[:, None] + transfers).reshape(-1, size), axis=0)
        excess = _excess(found / STEPS, constraints)
        found = found[np.lexsort([((found - exact) ** 2).sum(axis=1), excess])[:_KEPT]]
        if (excess == 0).sum() >= _KEPT:
            break
    return found[constraints.hold(found / STEPS)] / STEPS + 0.0


def _excess(weights: Floats, constraints: Constraints) -> Floats:
    rows, ceilings = constraints.inequalities()
    excess = (weights @ rows.T - ceilings - TOLERANCE).clip(0).sum(axis=1)
    if constraints.turnover is None:
        return excess
    traded = np.abs(weights - constraints.today).sum(axis=1)
    return excess + (traded - constraints.turnover - TOLERANCE).clip(0)
