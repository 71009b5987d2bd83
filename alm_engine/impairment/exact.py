"""The provision in a year's time, without simulation: Pougeoise's Table 7 as one integral.

Given the year-end price, the chance that it stayed under the barrier is known in closed form.
That chance is integrated over the year-end price by Gauss-Legendre quadrature.
"""

from dataclasses import dataclass, replace

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.impairment.bridge import stay_below_probability
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.impairment.prices import HALF_YEAR, LEAST_VOLATILITY, STRICTLY, LotPrices

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(160)
_FAR = 9.0  # standard deviations
_BUMP = 1e-5


@dataclass(frozen=True)
class OneYear:
    """Each lot's chance of a provision, its expected amount, and that amount's derivatives."""

    probability: Floats  # that it has a provision at the year end
    expected: Floats  # that provision, today's included
    delta: Floats  # by the price
    vega: Floats  # by the price's volatility
    rho: Floats  # by the drift


def one_year(portfolio: LotPortfolio) -> OneYear:
    """Return each lot's exact figures. Derivatives are central differences."""
    prices = LotPrices.of(portfolio)

    def slope(field: str, unit: Floats, least: float = -np.inf) -> Floats:
        value = getattr(prices, field)
        low, high = np.maximum(value - _BUMP * unit, least), value + _BUMP * unit
        before, after = (_law(portfolio, replace(prices, **{field: v}))[1] for v in (low, high))
        return (after - before) / (high - low)[:, 0]

    ones = np.ones_like(prices.today)
    return OneYear(
        *_law(portfolio, prices),
        delta=slope("today", prices.today),
        vega=slope("volatility", ones, LEAST_VOLATILITY) / prices.gearing[:, 0],
        rho=slope("drift", ones),
    )


def _law(portfolio: LotPortfolio, prices: LotPrices) -> tuple[Floats, Floats]:
    """The probability of a provision and its expected amount."""
    cost = np.array([[lot.cost] for lot in portfolio.lots])
    floor = np.array([[portfolio.floor_of(lot)] for lot in portfolio.lots], dtype=float)
    followed = ~np.isnan(floor[:, 0])

    uplift = 1 + portfolio.recovery
    price, mass, end = _below(prices, cost * min(portfolio.barrier, portfolio.trigger, 1 / uplift))
    mass *= _stayed_below(prices, end, cost * portfolio.barrier)
    new = np.array([mass.sum(axis=1), (mass * (cost - uplift * price)).sum(axis=1)])

    # A provision that follows the price is a put at the cost, less one at the recoverable value.
    cap = np.clip(np.nan_to_num(floor), 1e-12 * cost, cost)
    (chance, loss), (_capped, spared) = _put(prices, cost), _put(prices, cap)
    kept = np.array([chance * (cap < cost)[:, 0], loss - spared])
    probability, expected = np.where(followed, kept, new)
    return np.minimum(probability, 1.0), expected


def _below(prices: LotPrices, ceiling: Floats) -> tuple[Floats, Floats, Floats]:
    """(lots, nodes): year-end prices under `ceiling`, their probabilities and their factors."""
    year = prices.transition(1.0)
    level = prices.level(prices.start, STRICTLY * ceiling / prices.today, 1.0)
    top = np.clip((level - prices.moved(prices.start, year, 0.0)) / year.deviation, -_FAR, _FAR)
    half_width = (top + _FAR) / 2
    shocks = half_width * (_NODES + 1) - _FAR
    mass = half_width * _WEIGHTS * np.exp(-(shocks**2) / 2) / np.sqrt(2 * np.pi)
    end = prices.moved(prices.start, year, shocks)
    return prices.today * prices.growth(prices.start, end), mass, end


def _put(prices: LotPrices, strike: Floats) -> tuple[Floats, Floats]:
    price, mass, _end = _below(prices, strike)
    return mass.sum(axis=1), (mass * (strike - price)).sum(axis=1)


def _stayed_below(prices: LotPrices, end: Floats, barrier: Floats) -> Floats:
    """Return the chance of six months under the barrier, given X at the year end."""
    half, growth = prices.transition(HALF_YEAR), STRICTLY * barrier / prices.today
    expected = prices.moved(prices.start, half, 0.0)
    surprise = end - prices.moved(expected, half, 0.0)
    middle = expected + surprise * half.kept / (1 + half.kept**2)
    deviation = half.deviation / np.sqrt(1 + half.kept**2)
    # Only these two numbers matter, so a standard bridge that has the same two gives the answer.
    room = (prices.level(prices.start, growth, HALF_YEAR) - middle) / deviation
    gap = (prices.level(prices.start, growth, 1.0) - end) * deviation / half.bridge_variance
    return stay_below_probability(gap - room, -gap, 0.0, 1.0)
