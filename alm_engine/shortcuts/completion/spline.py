"""A smooth surface through allocations laid out in any way, quick to refit as more arrive."""

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.shortcuts.completion.surface import polynomial_terms, scaling

MOST_KNOTS = 400  # callers choose among more: the cost grows with the cube


class Spline:
    """Σ aᵢ·|x − xᵢ|³ plus a polynomial. `values` is (points,) or (points, series)."""

    def __init__(self, points: Floats, values: Floats, degree: int = 1) -> None:
        self._scaled, self._terms = scaling(points), polynomial_terms(points, degree)
        self._knots = self._scaled(points)
        top = self._basis(points)
        count, size = top.shape
        system = np.zeros((size, size))
        system[:count], system[count:, :count] = top, top[:, count:].T
        self._inverse = np.linalg.inv(system)[:, :count]
        self._coefficients = self._inverse @ values

    def __call__(self, at: Floats) -> Floats:
        return self._basis(at) @ self._coefficients

    def misses(self) -> Floats:
        """Each value less its estimate from all the others, by Rippa's formula.

        NaN for a point without which the polynomial is not determined.
        """
        pivots = np.diag(self._inverse)
        return (self._coefficients[: len(pivots)].T / np.where(pivots > 1e-9, pivots, np.nan)).T

    def _basis(self, at: Floats) -> Floats:
        return np.hstack(
            [scipy.spatial.distance.cdist(self._scaled(at), self._knots) ** 3, self._terms(at)]
        )
