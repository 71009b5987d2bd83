"""Limits as a box, (2, classes): the minimums, then the maximums. How to shrink one."""

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.constraints import Constraints
from alm_engine.optimiser.operators.sampler import sample_weights
from alm_engine.optimiser.region import region_of


def inside(box: Floats, weights: Floats) -> NDArray[np.bool_]:
    """Mark the rows of `weights` that lie in the box, (2, classes)."""
    return ((weights >= box[0]) & (weights <= box[1])).all(axis=1)


def draw(box: Floats, count: int, random: np.random.Generator) -> Floats:
    """Draw allocations uniformly in the box, (count, classes)."""
    return sample_weights(region_of(_constraints(box)), count, random)


def reachable(box: Floats, target: Floats) -> Floats:
    """Return the box with each end drawn in to what the other classes leave possible."""
    lower = np.maximum(box[0], box[1] - (box[1].sum() - 1))
    upper = np.minimum(box[1], box[0] + (1 - box[0].sum()))
    return np.array([np.minimum(lower, target), np.maximum(upper, target)])


def cut(
    box: Floats, target: Floats, weights: Floats, met: NDArray[np.bool_], reach: float
) -> Floats:
    """Shut out each failure, nearest first, by moving the side that loses the fewest successes.

    The side stops at `reach` of the way from the target to the failure.
    """
    box, widths = box.copy(), np.maximum(box[1] - box[0], 1e-300)
    failures = weights[~met & (weights != target).any(axis=1)]
    failures = failures[np.argsort((np.abs(failures - target) / widths).max(axis=1), kind="stable")]
    while len(failures := failures[inside(box, failures)]):
        failure, failures = failures[0], failures[1:]
        above, edges = failure > target, target + reach * (failure - target)
        successes = weights[met & inside(box, weights)]
        lost = np.where(above, successes > edges, successes < edges).sum(axis=0)
        narrowing = np.abs(np.where(above, box[1], box[0]) - edges) / widths  # breaks ties
        column = np.where(failure != target, lost + narrowing, np.inf).argmin()
        box[int(above[column]), column] = edges[column]
    return box


def _constraints(box: Floats) -> Constraints:
    return Constraints(tuple(box[0]), tuple(box[1]))
