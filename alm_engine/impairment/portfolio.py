"""Lots held at cost, the rules that impair them and how their prices move together."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.common.schema import Rate, Section, Share
from alm_engine.scenarios.correlation import Matrix, correlations_of
from alm_engine.scenarios.settings import Rates

MOST_LOTS = 200

Amount = Annotated[float, Field(ge=0, le=1e15)]

CASES = {
    1: N_("Not provided for"),
    2: N_("Provided for"),
    3: N_("Recoverable above cost"),
    4: N_("Capped by its recoverable value"),
    5: N_("May use a recoverable value"),
}
"""Pougeoise's Table 7. Its sixth case cannot happen."""


class Lot(Section):
    """One purchase. A bond fund has a `sensitivity` to yields in place of a `volatility`."""

    name: str = Field("", max_length=200)
    price: float = Field(gt=0, le=1e15)
    cost: float = Field(gt=0, le=1e15)  # before any provision
    drift: float = Field(0.0, ge=-1.0, le=1.0)  # of the price, continuously compounded
    volatility: float | None = Field(None, ge=0, le=3)
    sensitivity: float | None = Field(None, gt=0, le=50)
    provision: Amount = 0.0  # held today
    recoverable: Amount | None = None  # a recoverable value already in use
    group: str = Field("", max_length=200)  # lots of one group are more closely correlated

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if (self.volatility is None) == (self.sensitivity is None):
            raise ValueError(_("give either a volatility or, for a bond fund, a sensitivity."))
        if self.provision > self.cost:
            raise ValueError(_("the provision cannot exceed the cost."))
        if self.provision and self.recoverable is not None and self.recoverable >= self.cost:
            raise ValueError(_("a lot whose recoverable value reaches its cost has no provision."))
        return self


class LotPortfolio(Section):
    """Lots with their rules of impairment, their correlations and bond funds' yield."""

    lots: tuple[Lot, ...] = Field(min_length=1, max_length=MOST_LOTS)
    barrier: float = Field(0.8, gt=0, le=1.0)  # under which the price stays for six months
    trigger: float = Field(0.8, gt=0, le=1.0)  # under which it ends the year
    recovery: float = Field(0.0, ge=0, le=5)  # a new recoverable value exceeds the price by this
    correlation: Share = 1.0  # of two lots in one group
    correlation_between: float = Field(0.0, ge=-1.0, le=1.0)  # of lots in different groups
    correlations: Matrix | None = None  # lot by lot, in place of those two
    yield_today: Rate = 0.03  # for bond funds, as is the next
    rates: Rates = Rates()

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.yield_today <= self.rates.floor:
            raise ValueError(_("yield_today must be above rates.floor."))
        if self.correlations is not None:
            names = [lot.name or str(number) for number, lot in enumerate(self.lots, 1)]
            try:
                correlations_of(*names).func(self.correlations)  # type: ignore[call-arg]
            except ValueError as error:
                raise ValueError(f"correlations: {error}") from None
        elif np.linalg.eigvalsh(self.matrix())[0] < -1e-9:
            raise ValueError(
                _(
                    "The correlations contradict each other (the matrix is not positive "
                    "semi-definite). Bring the one between groups closer to zero."
                )
            )
        return self

    def matrix(self) -> Floats:
        """Return the lots' correlations: those given, or else those of their groups."""
        if self.correlations is not None:
            return np.array(self.correlations)
        groups = np.array([lot.group for lot in self.lots])
        matrix = np.where(groups[:, None] == groups, self.correlation, self.correlation_between)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def only(self, lot: Lot) -> Self:
        """This lot alone, under the same rules."""
        return self.changed(lots=(lot,), correlations=None)

    def floor_of(self, lot: Lot) -> float | None:
        """The value below which the provision that follows this lot stops growing.

        None if no provision follows it yet. Where recoverable values are used, a provided lot
        has one, which its provision tells.
        """
        if lot.recoverable is not None:
            return lot.recoverable
        if lot.provision:
            return lot.cost - lot.provision if self.recovery else 0.0
        return None

    def case_of(self, lot: Lot) -> int:
        """Return the lot's case in Pougeoise's Table 7, a key of `CASES`."""
        floor = self.floor_of(lot)
        if floor is None:
            return 5 if self.recovery else 1
        return 2 if floor == 0 else 3 if floor >= lot.cost else 4
