"""One lot of an asset that follows an index."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr


def total_return(settings, day):
    return day.cash + settings.exposure * (day.returns[settings.index] - day.cash)


def left_by_shock(settings, shock):
    """The share of its price that a class keeps under a named shock."""
    left = 1 + settings.exposure * (shock.equity if settings.index == "equity" else shock.property)
    loan = settings.capital_charge == "spread"
    return left * math.exp(-settings.duration * shock.spreads) if loan else left


def chance_of_staying_below(barrier, start, volatility):
    """For the last six months, on a Brownian bridge of log prices from `start` to 0 in a year.

    The room left under the barrier at mid-year is normal. Given it, the rest of the path crosses
    with chance exp(−decay × room), whose mean over positive rooms has a closed form.
    """
    room, deviation = barrier - start / 2, volatility / 2
    if volatility == 0:
        return 1.0 * ((barrier > 0) & (room > 0))
    decay = np.maximum(barrier, 0) / deviation**2
    tilted = log_ndtr(room / deviation - decay * deviation)
    return ndtr(room / deviation) - np.exp(tilted - decay * room + (decay * deviation) ** 2 / 2)


@dataclass
class Lot:
    market: np.ndarray
    cost: np.ndarray
    provision: np.ndarray
    growth: np.ndarray = 1.0  # of the price, in the last year

    @property
    def book(self):
        return self.cost - self.provision

    def age(self, settings, income_yield, day):
        """Returns the cash received."""
        self.growth = total_return(settings, day) / (1 + income_yield)
        self.market = self.market * self.growth
        self.cost = self.cost * (1 - settings.depreciation)
        self.provision = self.provision * (1 - settings.depreciation)
        return income_yield * self.market

    def keep(self, share):
        self.market, self.cost = self.market * share, self.cost * share
        self.provision = self.provision * share

    def impair(self, settings, rules, day):
        """Returns where a lot with no provision gets one."""
        volatility = settings.exposure * day.volatilities[settings.index]
        low = self.market < rules.trigger * self.cost
        cost_over_price = np.where(low, self.cost, 1.0) / np.where(low, self.market, 1.0)
        barrier = np.log(rules.barrier * cost_over_price)
        chance = chance_of_staying_below(barrier, -np.log(self.growth), volatility)
        provided, lasting = self.provision > 0, low & (day.uniforms[settings.index] < chance)
        loss = np.maximum(self.cost - self.market * (1 + rules.recovery), 0)
        self.provision = np.where(provided | lasting, loss, 0.0)
        return lasting & ~provided
