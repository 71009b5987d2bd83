"""A market from typed assumptions, and Catalano's seven classes."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field, StringConstraints

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.common.schema import Section, Share
from alm_engine.errors import InputError
from alm_engine.frontier.market import LEAST_EIGENVALUE, Market, check_count, check_invertible
from alm_engine.frontier.moments import Moments
from alm_engine.scenarios.correlation import Matrix, nearest_correlations

Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]


class ClassAssumptions(Section):
    """The moments of one class's simple return over a period, and its weight today."""

    mean: float = Field(ge=-1.0, le=1.0)
    volatility: Share
    skewness: float = Field(0.0, ge=-10, le=10)
    kurtosis: float = Field(0.0, ge=-2, le=100)  # in excess of the normal law's
    today: Share | None = None


class Assumptions(Section):
    """A typed market: its classes, their correlations, and the length of a period."""

    classes: dict[Label, ClassAssumptions]
    correlations: Matrix  # a row and a column for each class, in order
    periods_a_year: int = Field(1, ge=1, le=366)

    @property
    def today(self) -> dict[str, float] | None:
        """Today's weights by class, or None if no class gives one."""
        given = {name: each.today for name, each in self.classes.items() if each.today is not None}
        return given or None

    def market(self) -> Market:
        """Return the market, in which each class mixes independent factors to get its tails."""
        names, classes = tuple(self.classes), self.classes.values()
        check_count(len(names))
        mean, volatility, skewness, kurtosis = np.array(
            [[each.mean, each.volatility, each.skewness, each.kurtosis] for each in classes]
        ).T
        if constant := [name for name, each in self.classes.items() if not each.volatility]:
            message = _("{name}: the volatility is nil. Give it a small one, or leave it out.")
            raise InputError(message.format(name=name) for name in constant)
        correlations = _checked(names, self.correlations)
        values, vectors = np.linalg.eigh(correlations)
        root = (vectors * np.sqrt(values)) @ vectors.T
        shapes = np.linalg.solve(root**3, skewness), np.linalg.solve(root**4, kurtosis)
        _check_shapes(names, *shapes)
        moments = Moments.of_factors(volatility[:, None] * root, *shapes)
        covariance = correlations * np.outer(volatility, volatility)
        return Market(names, mean, covariance, moments, periods_a_year=self.periods_a_year)


def _checked(names: Sequence[str], rows: Matrix) -> Floats:
    if len(rows) != len(names) or any(len(row) != len(names) for row in rows):
        message = _("The correlation matrix must have {size} rows of {size} numbers.")
        raise InputError(message.format(size=len(names)))
    matrix = np.array(rows)
    if faults := list(_entry_faults(names, matrix)):
        raise InputError(faults)
    if np.linalg.eigvalsh(matrix)[0] < -LEAST_EIGENVALUE:
        nearest = nearest_correlations(matrix)
        worst = int(np.abs(nearest - matrix).argmax())
        row, column = divmod(worst, len(names))
        message = _(
            "The correlations contradict each other (the matrix is not positive semi-definite). "
            "The nearest valid matrix changes that of {one} and {other} most: "
            "from {given} to {valid}."
        )
        given, valid = (formatting.number(each.item(worst), 3) for each in (matrix, nearest))
        raise InputError(
            message.format(one=names[row], other=names[column], given=given, valid=valid)
        )
    check_invertible(names, matrix)
    return matrix


def _entry_faults(names: Sequence[str], matrix: Floats) -> Iterator[str]:
    for name, own in zip(names, matrix.diagonal(), strict=True):
        if own != 1:
            yield _("The correlation of {name} with itself must be 1.").format(name=name)
    for row, column in combinations(range(len(names)), 2):
        pair = {"one": names[row], "other": names[column]}
        if abs(matrix[row, column] - matrix[column, row]) > 1e-12:
            yield _("The correlation of {one} and {other} has two values.").format(**pair)
        elif abs(matrix[row, column]) > 1:
            yield _("The correlation of {one} and {other} must be from −1 to 1.").format(**pair)


def _check_shapes(names: Sequence[str], skewness: Floats, kurtosis: Floats) -> None:
    """Raise InputError if an excess kurtosis is below skewness² − 2, which no law allows."""
    impossible = kurtosis < skewness**2 - 2 - 1e-9
    if faulty := [name for name, fault in zip(names, impossible, strict=True) if fault]:
        message = _(
            "{classes}: this skewness and kurtosis cannot go with these correlations. Give closely "
            "correlated classes similar shapes, and a skewed class a higher kurtosis."
        )
        raise InputError(message.format(classes=formatting.listing(faulty)))


# Tables 2.2 and 2.3, for half-years. Today's weights are only drawn in the thesis: these are
# inferred from the six allocations of its Table 5.1, which all lie within their budget.
_CATALANO = {
    N_("Equity"): (0.042, 0.147, 0.17, (1, 0.72, 0.99, 0.94, 0.83, 0.54, -0.03)),
    N_("Property"): (0.029, 0.132, 0.11, (0.72, 1, 0.75, 0.64, 0.75, 0.50, 0.08)),
    N_("Diversified funds"): (0.027, 0.083, 0.12, (0.99, 0.75, 1, 0.93, 0.87, 0.61, -0.04)),
    N_("Private equity"): (0.051, 0.210, 0.04, (0.94, 0.64, 0.93, 1, 0.75, 0.52, -0.14)),
    N_("Private debt"): (0.010, 0.048, 0.03, (0.83, 0.75, 0.87, 0.75, 1, 0.68, -0.25)),
    N_("Corporate bonds"): (0.008, 0.028, 0.24, (0.54, 0.50, 0.61, 0.52, 0.68, 1, -0.22)),
    N_("Government bonds"): (0.009, 0.008, 0.29, (-0.03, 0.08, -0.04, -0.14, -0.25, -0.22, 1)),
}


def catalano() -> Assumptions:
    """Return the seven classes of Catalano's thesis, for half-years."""
    classes = {
        _(name): ClassAssumptions(mean=mean, volatility=volatility, today=today)
        for name, (mean, volatility, today, _row) in _CATALANO.items()
    }
    correlations = tuple(row for *_figures, row in _CATALANO.values())
    return Assumptions(classes=classes, correlations=correlations, periods_a_year=2)
