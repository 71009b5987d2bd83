"""What the methods share: surfaces, and the polynomial terms that given points can determine."""

from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.errors import InputError

Surface: TypeAlias = Callable[[Floats], Floats]
"""From (allocations, axes) to (allocations,)."""


class UnsuitableError(InputError):
    """A method cannot work from these allocations."""


def scaling(points: Floats) -> Callable[[Floats], Floats]:
    """The map that brings these points between -1 and 1 on each axis."""
    low, high = points.min(axis=0), points.max(axis=0)
    middle, reach = (low + high) / 2, np.where(high > low, (high - low) / 2, 1)
    return lambda at: (at - middle) / reach


def spans_all_axes(points: Floats) -> bool:
    """Whether the points are enough, and spread enough, to determine a plane."""
    if len(points) <= points.shape[1]:
        return False
    return np.linalg.matrix_rank(points - points[0], tol=1e-7) == points.shape[1]


def polynomial_terms(points: Floats, degree: int) -> Callable[[Floats], Floats]:
    """The design matrix, (allocations, terms), without the terms that `points` cannot tell apart.

    Two weights on an axis, for instance, say nothing about its square.
    """
    axes, scaled = range(points.shape[1]), scaling(points)
    every = [list(t) for k in range(degree + 1) for t in combinations_with_replacement(axes, k)]

    def design(at: Floats, terms: list[list[int]]) -> Floats:
        near = scaled(at)
        return np.column_stack([near[:, term].prod(axis=1) for term in terms])

    kept, basis = [], np.empty((len(points), 0))
    for term, column in zip(every, design(points, every).T, strict=True):
        new = column - basis @ (basis.T @ column)
        if (size := np.linalg.norm(new)) > 1e-6:
            kept.append(term)
            basis = np.column_stack([basis, new / size])
    return lambda at: design(at, kept)
