"""The classes' returns over one period: all that a classical frontier knows of the world."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.frontier.moments import Moments

MOST_CLASSES = 20
LEAST_EIGENVALUE = 1e-9  # of a correlation matrix that can be inverted
LEAST_VOLATILITY = 1e-9


@dataclass(frozen=True, eq=False)
class Market:
    """Simple returns, as fractions a period. Arrays have a value, or a column, per class."""

    names: tuple[str, ...]
    mean: Floats
    covariance: Floats
    moments: Moments  # the shape of any allocation's returns
    returns: Floats | None = None  # (observations, classes), unless the market was typed
    periods_a_year: int | None = None  # if known
    simulated: bool = False  # whether `returns` are scenarios, whose number says nothing of doubt
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, names: Sequence[str], returns: Floats) -> Self:
        """Estimate a market from returns, (periods, classes). The covariance divides by n − 1."""
        check_count(len(names))
        covariance = np.cov(returns, rowvar=False)
        return cls(tuple(names), returns.mean(axis=0), covariance, Moments.of(returns), returns)

    @cached_property
    def volatilities(self) -> Floats:
        """Each class's standard deviation over one period."""
        return np.sqrt(np.diag(self.covariance))

    @cached_property
    def correlations(self) -> Floats:
        """The correlation matrix, in which a class with no risk is correlated with nothing."""
        scale = np.maximum(self.volatilities, LEAST_VOLATILITY)
        matrix = self.covariance / np.outer(scale, scale)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def volatility(self, weights: Floats) -> Floats:
        """Return the standard deviation of allocations, given as (…, classes)."""
        variance = np.einsum("...i,...i", weights @ self.covariance, weights)
        return np.sqrt(np.maximum(variance, 0.0))

    def shocked(self, mean: Floats, volatility: Floats) -> Self:
        """Return the market with each class's mean and volatility times these factors."""
        centred = None if self.returns is None else self.returns - self.mean
        return replace(
            self,
            mean=self.mean * mean,
            covariance=self.covariance * np.outer(volatility, volatility),
            moments=self.moments.scaled(volatility),
            returns=None if centred is None else self.mean * mean + centred * volatility,
        )

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """(count, classes) returns: observed ones, with replacement, or else normal ones."""
        if self.returns is not None:
            return self.returns[generator.integers(len(self.returns), size=count)]
        return generator.multivariate_normal(self.mean, self.covariance, count, method="eigh")


def check_count(classes: int) -> None:
    """Raise InputError unless there are from 2 to 20 classes."""
    if not 2 <= classes <= MOST_CLASSES:
        message = _("A frontier takes from 2 to {most} classes, not {count}.")
        raise InputError(message.format(most=MOST_CLASSES, count=classes))


def check_known(given: Iterable[str], names: Sequence[str]) -> None:
    """Raise InputError for each given class that is not among `names`."""
    message = _("There is no class called '{name}'. {hint}")
    if unknown := [name for name in given if name not in names]:
        raise InputError(message.format(name=n, hint=suggestion(n, names)) for n in unknown)


def check_invertible(names: Sequence[str], correlations: Floats) -> None:
    """Raise InputError, naming the classes, if one is an exact mix of others."""
    values, vectors = np.linalg.eigh(correlations)
    if values[0] < LEAST_EIGENVALUE:
        tied = [name for name, part in zip(names, vectors[:, 0], strict=True) if abs(part) > 1e-4]
        message = _(
            "The correlation matrix is singular: among {classes}, one is an exact copy or mix of "
            "the others. Leave one of them out."
        )
        raise InputError(message.format(classes=formatting.listing(tied)))
