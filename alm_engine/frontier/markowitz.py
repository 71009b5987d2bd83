"""Markowitz's portfolios in closed form: no bounds, and short sales allowed (Catalano, 2.1)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.frontier.market import LEAST_VOLATILITY, Market


@dataclass(frozen=True)
class Hyperbola:
    """Every efficient portfolio is `minimum_variance` + t·`tilt`, for some t ≥ 0.

    The tilt costs nothing and is uncorrelated with the first. It minimises variance/2 − mean, so
    its variance equals its mean. This form survives a class with no risk, or two that are alike.
    """

    market: Market
    minimum_variance: Floats
    tilt: Floats

    @classmethod
    def of(cls, market: Market) -> Self:
        """Solve the market's first-order conditions for both portfolios at once."""
        count = len(market.names)
        scale = max(market.volatilities.max(), LEAST_VOLATILITY) ** 2
        system = np.ones((count + 1, count + 1))
        system[:count, :count], system[count, count] = market.covariance / scale, 0.0
        sides = np.zeros((count + 1, 2))
        sides[count, 0], sides[:count, 1] = 1.0, (market.mean - market.mean[0]) / scale
        solution = np.linalg.lstsq(system, sides, rcond=1e-13)[0].astype(float)
        return cls(market, solution[:count, 0], solution[:count, 1])

    def at(self, means: Floats) -> Floats:
        """(means, classes): the least volatile portfolio with each of these expected returns."""
        gain = self.tilt @ self.market.mean
        excess = means - self.minimum_variance @ self.market.mean
        return self.minimum_variance + np.outer(excess / gain if gain > 0 else 0 * means, self.tilt)

    def tangency(self, risk_free: float) -> Floats | None:
        """The best (mean − risk_free)/volatility; at 0, the best return-to-volatility.

        There is none unless the minimum-variance portfolio earns more than `risk_free`.
        """
        excess = self.minimum_variance @ self.market.mean - risk_free
        variance = self.market.volatility(self.minimum_variance) ** 2
        return self.minimum_variance + variance / excess * self.tilt if excess > 0 else None
