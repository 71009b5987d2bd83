"""Skewness and kurtosis of any allocation, at a cost that does not grow with the history."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats

_BLOCK = 4096  # rows at a time, so that their pairs stay in the processor's cache
_LEAST_VARIANCE = 1e-20


@dataclass(frozen=True)
class Moments:
    """Central co-moments, folded on the pairs of classes i ≤ j.

    With p the products wᵢwⱼ, an allocation's moments are p·second, p·third·w and p·fourth·p.
    """

    second: Floats  # (pairs,)
    third: Floats  # (pairs, classes)
    fourth: Floats  # (pairs, pairs)

    @classmethod
    def of(cls, returns: Floats) -> Self:
        """Plain sample moments of (observations, classes), with no small-sample correction."""
        centred, count = returns - returns.mean(axis=0), len(returns)
        squares = _pairs(centred) * _multiplicity(returns.shape[1])
        return cls(squares.mean(axis=0), squares.T @ centred / count, squares.T @ squares / count)

    @classmethod
    def of_factors(cls, loadings: Floats, skewness: Floats, kurtosis: Floats) -> Self:
        """Return the moments from loadings, (classes, factors), on independent unit factors."""
        squares = _pairs(loadings.T) * _multiplicity(len(loadings))
        second = squares.sum(axis=0)
        fourth = 3 * np.outer(second, second) + (squares.T * kurtosis) @ squares
        return cls(second, (squares.T * skewness) @ loadings.T, fourth)

    def scaled(self, factors: Floats) -> Self:
        """Return the moments with each class's deviations multiplied by its factor."""
        pairs = _pairs(factors[None])[0]
        third, fourth = self.third * np.outer(pairs, factors), self.fourth * np.outer(pairs, pairs)
        return type(self)(self.second * pairs, third, fourth)

    def shape(self, weights: Floats) -> tuple[Floats, Floats]:
        """Skewness and excess kurtosis of (allocations, classes); nil where there is no risk."""
        skewness, kurtosis = np.empty((2, len(weights)))
        for first in range(0, len(weights), _BLOCK):
            rows = slice(first, first + _BLOCK)
            pairs = _pairs(weights[rows])
            variance = pairs @ self.second
            risky = variance > _LEAST_VARIANCE
            variance = np.where(risky, variance, 1.0)
            third = np.einsum("ai,ai->a", pairs @ self.third, weights[rows])
            fourth = np.einsum("ap,ap->a", pairs @ self.fourth, pairs)
            skewness[rows] = risky * third / (variance * np.sqrt(variance))
            kurtosis[rows] = risky * (fourth / variance**2 - 3)
        return skewness, kurtosis


def _pairs(rows: Floats) -> Floats:
    first, second = np.triu_indices(rows.shape[1])
    return rows[:, first] * rows[:, second]


def _multiplicity(classes: int) -> Floats:
    first, second = np.triu_indices(classes)
    return np.where(first == second, 1.0, 2.0)
