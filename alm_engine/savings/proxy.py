"""A smooth stand-in for a costly function, fitted to a few of its values."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats

_PENALTIES = np.logspace(-5, 1, 13)
_LENGTHS = (1.0, 2.0, 4.0, 8.0)  # in deviations of a feature, per root of their number


def spread_out(features: Floats, count: int) -> list[int]:
    """Rows that cover the others, tails included: each is the farthest from those before it.

    Every second one is taken at a regular step instead, so that the centre has its share.
    """
    regular = iter(np.linspace(0, len(features) - 1, count, dtype=int)[1::2])
    chosen, distances = [], np.square(features).sum(axis=1)
    for turn in range(min(count, len(features))):
        row = int(next(regular)) if turn % 2 else -1
        row = int(distances.argmax()) if row < 0 or row in chosen else row
        chosen.append(row)
        distances = np.minimum(distances, np.square(features - features[row]).sum(axis=1))
        distances[row] = -1.0
    return chosen


@dataclass(frozen=True)
class Proxy:
    """Kernel ridge regression: a linear part plus a Gaussian one. Features are standardised."""

    known: Floats  # (points, features)
    length: float
    mean: float
    weights: Floats
    left_out: Floats  # at each point, what a fit to all the others gives

    @classmethod
    def fit(cls, known: Floats, values: Floats) -> Self:
        """With the length and the penalty that leave the least error on points left out."""
        mean, fits = float(values.mean()), []
        for length in _LENGTHS:
            kernel = _kernel(known, known, length)
            for penalty in _PENALTIES:
                inverse = np.linalg.inv(kernel + penalty * np.eye(len(known)))
                weights = inverse @ (values - mean)
                fits.append(
                    cls(known, length, mean, weights, values - weights / inverse.diagonal())
                )
        return min(fits, key=lambda fit: float(np.square(fit.left_out - values).sum()))

    def __call__(self, features: Floats) -> Floats:
        return self.mean + _kernel(features, self.known, self.length) @ self.weights


def _kernel(first: Floats, second: Floats, length: float) -> Floats:
    products = first @ second.T / first.shape[1]
    squares = np.square(first).mean(axis=1)[:, None] + np.square(second).mean(axis=1) - 2 * products
    return 1 + products + np.exp(-np.maximum(squares, 0) / length**2 * 2)
