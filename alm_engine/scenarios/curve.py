"""The risk-free yield curve."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats


@dataclass(frozen=True)
class Curve:
    """Annually compounded spot rates at 1, 2, 3… years. The last forward rate carries on."""

    rates: Floats

    @property
    def maturities(self) -> Floats:
        """The maturity of each rate, in years."""
        return np.arange(1.0, len(self.rates) + 1)

    def prices(self, years: int) -> Floats:
        """Zero-coupon prices at 0, 1, … `years`."""
        known = np.concatenate([[1.0], (1 + self.rates) ** -self.maturities])
        beyond = np.arange(1, years - len(self.rates) + 1)
        return np.concatenate([known, known[-1] * (known[-1] / known[-2]) ** beyond])[: years + 1]

    def rate(self, maturity: int) -> float:
        """Return the spot rate at this whole maturity, which may lie beyond the last."""
        return float(self.prices(maturity)[-1] ** (-1 / maturity) - 1)

    def forward(self, years: int) -> Self:
        """The curve that today's implies in so many years."""
        if years == 0:
            return self
        prices = self.prices(len(self.rates) + years)[years:]
        return type(self)((prices[1:] / prices[0]) ** (-1 / self.maturities) - 1)

    def shifted(self, move: float) -> Self:
        """Return the curve with `move` added to every rate."""
        return type(self)(self.rates + move)
