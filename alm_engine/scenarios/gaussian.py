"""Linear Gaussian systems: exact transitions, paths and zero-coupon prices.

The integral of a rate is one more state, so it is drawn jointly with the rate.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats


@dataclass(frozen=True)
class Transition:
    """The later state is `matrix` × state + `constant` + a normal noise of this covariance."""

    matrix: Floats
    constant: Floats
    covariance: Floats

    def then(self, later: Self) -> Self:
        """Return the transition over this period followed by the `later` one."""
        return type(self)(
            later.matrix @ self.matrix,
            later.matrix @ self.constant + later.constant,
            later.matrix @ self.covariance @ later.matrix.T + later.covariance,
        )


@dataclass(frozen=True)
class Discounting:
    """The law of a rate's integral over 0, 1, … years, from a state in which it is zero."""

    constant: Floats  # (maturities + 1,): the mean is constant + loadings × state
    loadings: Floats  # (maturities + 1, states)
    variance: Floats  # (maturities + 1,)

    def log_prices(self, states: Floats) -> Floats:
        """ln E[exp(−integral)], (…, maturities + 1), for `states` of shape (states, …)."""
        logs = np.empty(states.shape[1:] + self.variance.shape)
        logs[...] = self.variance / 2 - self.constant
        for state in np.flatnonzero(self.loadings.any(axis=0)):
            logs -= np.multiply.outer(states[state], self.loadings[:, state])
        return logs


@dataclass(frozen=True)
class LinearSystem:
    """dX = (drift × X + constant) dt + dW, where dW has `covariance` × dt."""

    drift: Floats
    constant: Floats
    covariance: Floats
    start: Floats

    def transition(self, years: float) -> Transition:
        """Return the exact transition over so many years, by Van Loan's block exponential."""
        from scipy.linalg import expm

        # That block holds exp(−drift × step), which swamps the result unless the step is short.
        doublings = math.ceil(math.log2(max(1.0, years * np.abs(self.drift).max())))
        step, size = years / 2**doublings, len(self.start)
        drift, zeros = self.drift, np.zeros_like(self.drift)
        block = expm(step * np.block([[-drift, self.covariance], [zeros, drift.T]]))
        matrix = block[size:, size:].T
        accrual = expm(step * np.block([[drift, np.eye(size)], [zeros, zeros]]))[:size, size:]
        transition = Transition(matrix, accrual @ self.constant, matrix @ block[:size, size:])
        for _ in range(doublings):
            transition = transition.then(transition)
        return transition

    @cached_property
    def yearly(self) -> Transition:
        """The exact transition over one year."""
        return self.transition(1.0)

    def paths(self, normals: Floats) -> Floats:
        """(states, scenarios, years + 1) from independent normals (states, scenarios, years)."""
        size, scenarios, years = normals.shape
        noise = _product(_cholesky(self.yearly.covariance), normals)
        noise += self.yearly.constant[:, None, None]
        states = np.empty((size, scenarios, years + 1))
        states[..., 0] = self.start[:, None]
        for year in range(years):
            moved = _product(self.yearly.matrix, states[..., year])
            states[..., year + 1] = moved + noise[..., year]
        return states

    def discounting(self, integrals: Sequence[int], maturities: int) -> Discounting:
        """Return the law, by maturity, of the integral that is the sum of these states."""
        weights = np.zeros_like(self.start)
        weights[list(integrals)] = 1
        constant, variance = np.zeros((2, maturities + 1))
        loadings, row = np.zeros((maturities + 1, len(weights))), weights
        for maturity in range(1, maturities + 1):
            constant[maturity] = constant[maturity - 1] + row @ self.yearly.constant
            variance[maturity] = variance[maturity - 1] + row @ self.yearly.covariance @ row
            row = row @ self.yearly.matrix
            loadings[maturity] = row
        loadings[:, list(integrals)] = 0
        return Discounting(constant, loadings, variance)


def _product(matrix: Floats, vectors: Floats) -> Floats:
    """Like `matrix @ vectors` on the first axis, but rounded alike whatever the other axes."""
    product = np.zeros(vectors.shape)
    for row, column in np.argwhere(matrix):
        product[row] += matrix[row, column] * vectors[column]
    return product


def _cholesky(covariance: Floats) -> Floats:
    """The lower factor. Unlike NumPy's, it accepts zero volatilities and perfect correlations."""
    factor, rest = np.zeros_like(covariance), covariance.copy()
    for state in range(len(rest)):
        if rest[state, state] > max(1e-12 * covariance[state, state], 0.0):
            factor[state:, state] = rest[state:, state] / math.sqrt(rest[state, state])
            rest -= np.outer(factor[:, state], factor[:, state])
    return factor
