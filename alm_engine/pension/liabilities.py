"""What the scheme pays, receives and owes, before any scenario."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError

LONGEST_TERM = 120  # years to the last payment


@dataclass(frozen=True)
class SchemeLiabilities:
    """The scheme's flows, at year ends, and in today's money if `indexed` to inflation."""

    accrued: Floats  # (years + 1, terms + 1): rights earned by each date, by years until payment
    benefits: Floats  # (years,)
    contributions: Floats  # (years,)
    indexed: bool = True

    @property
    def years(self) -> int:
        """The horizon of the projection."""
        return len(self.benefits)

    @property
    def terms(self) -> int:
        """The years to the most distant payment, from any date."""
        return self.accrued.shape[1] - 1

    def values(self, prices: Floats) -> Floats:
        """The liability at each date, (…, years + 1), at these zero-coupon prices by term."""
        # Not a matrix product, whose rounding would depend on the number of scenarios.
        return (prices[..., : self.terms + 1] * self.accrued).sum(axis=-1)

    def duration(self, prices: Floats) -> float:
        """Return the Macaulay duration of the rights earned so far, in years."""
        values = prices[: self.terms + 1] * self.accrued[0]
        return float(np.average(np.arange(self.terms + 1), weights=values))

    def while_material(self, share: float, prices: Floats) -> Self:
        """Cut at the last date before the liability falls below this share of today's.

        Funding is a ratio to the liability, and means nothing once that has nearly run off.
        """
        values = self.values(prices)
        if values[0] <= 0:
            raise InputError(_("tables: no benefit has been earned, so there is no liability."))
        small = np.flatnonzero(values < share * values[0])
        years = int(small[0]) - 1 if len(small) else self.years
        if years == 0:
            raise InputError(
                _(
                    "projection.material_liability: the liability falls below this share of "
                    "today's within a year, so there is nothing to project."
                )
            )
        terms = np.flatnonzero(self.accrued[: years + 1].any(axis=0))[-1]
        return replace(
            self,
            accrued=self.accrued[: years + 1, : terms + 1],
            benefits=self.benefits[:years],
            contributions=self.contributions[:years],
        )
