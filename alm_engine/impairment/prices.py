"""How the lots' prices move within a year (Pougeoise, 2.1.3).

Each follows a Gaussian factor X, and rises with it. For a share X is a Brownian motion, and

    price = opening price · exp((drift − σ²/2)·t + X − X₀).

For a bond fund X = −ln(yield − floor) is an Ornstein-Uhlenbeck process, and

    price = opening price · exp(drift·t) · (1 − sensitivity·(yield − opening yield)).
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import exprel

from alm_engine.common.arrays import Floats
from alm_engine.impairment.portfolio import LotPortfolio

HALF_YEAR = 0.5
LEAST_VOLATILITY = 1e-13  # stands for none, and spares every formula a special case
STRICTLY = 1 - 1e-10  # so that a price that sits on a threshold is not below it


class PriceTransition(NamedTuple):
    """Over a step, X moves to mean + kept·(X − mean) + deviation·Z."""

    kept: Floats
    deviation: Floats

    @property
    def bridge_variance(self) -> Floats:
        """The v for which ends a and b under a barrier cross it with chance exp(−2ab/v).

        It is exact for a Brownian motion. With reversion it takes the barrier, on the clock that
        makes X a Brownian motion, to be straight over the step.
        """
        return self.deviation**2 / self.kept


@dataclass(frozen=True)
class LotPrices:
    """The parameters of each lot's price, as (lots, 1) arrays that broadcast over paths."""

    today: Floats
    drift: Floats
    volatility: Floats  # of X
    sensitivity: Floats  # nil for a share
    reversion: Floats
    start: Floats  # X today
    mean: Floats  # X in the long run

    @classmethod
    def of(cls, portfolio: LotPortfolio) -> Self:
        """Read them from the lots, and for bond funds from the model of the yield."""
        rates = portfolio.rates
        height = rates.long_run_yield - rates.floor
        variance, speed = math.log1p((rates.deviation / height) ** 2), math.log(2) / rates.half_life
        noise, mean = math.sqrt(2 * speed * variance), variance / 2 - math.log(height)
        start = -math.log(portfolio.yield_today - rates.floor)
        rows = [
            (lot.price, lot.drift, lot.volatility, 0, 0, 0, 0)
            if lot.sensitivity is None
            else (lot.price, lot.drift, noise, lot.sensitivity, speed, start, mean)
            for lot in portfolio.lots
        ]
        prices = cls(*np.array(rows, dtype=float).T[..., None])
        return replace(prices, volatility=np.maximum(prices.volatility, LEAST_VOLATILITY))

    @property
    def gearing(self) -> Floats:
        """The relative move of today's price for a small move of X."""
        return np.where(self.sensitivity > 0, self.sensitivity * np.exp(-self.start), 1.0)

    def transition(self, years: float) -> PriceTransition:
        """Return the exact law of X's move over so many years."""
        variance = years * exprel(-2 * self.reversion * years)
        return PriceTransition(np.exp(-self.reversion * years), self.volatility * np.sqrt(variance))

    def moved(self, factor: Floats, step: PriceTransition, shocks: Floats | float) -> Floats:
        """Return X after one step from `factor`, given standard normal shocks."""
        return self.mean + step.kept * (factor - self.mean) + step.deviation * shocks

    def growth(self, opening: Floats, factor: Floats) -> Floats:
        """The year-end price over the opening one, when X goes from `opening` to `factor`."""
        growth = np.exp(self.drift - self.volatility**2 / 2 + factor - opening)
        if (funds := self.sensitivity[:, 0] > 0).any():
            rise = np.exp(-factor[funds]) - np.exp(-opening[funds])
            left = np.maximum(1 - self.sensitivity[funds] * rise, 1e-12)
            growth[funds] = np.exp(self.drift[funds]) * left
        return growth

    def level(self, opening: Floats, growth: Floats, years: float) -> Floats:
        """The X at which the price has grown by this factor, this far into the year."""
        level = opening + np.log(growth) - (self.drift - self.volatility**2 / 2) * years
        if (funds := self.sensitivity[:, 0] > 0).any():
            fall = 1 - growth[funds] * np.exp(-self.drift[funds] * years)
            height = np.exp(-opening[funds]) + fall / self.sensitivity[funds]
            level[funds] = -np.log(np.maximum(height, 1e-100))  # out of reach, past the floor
        return level
