"""Real-world scenarios from one yield, equity and property (Pougeoise, 2.1.1)."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.equity import surprises
from alm_engine.scenarios.floor import floor_under
from alm_engine.scenarios.scenario_set import Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets, Rates
from alm_engine.scenarios.streams import normals

Bonds: TypeAlias = Callable[[Markets, Curve, Draws, Shift, Floats], Floats]
"""A model of rates: zero-coupon prices from (scenarios, years) normal shocks."""


def _flat(markets: Markets, curve: Curve, draws: Draws, shift: Shift, shocks: Floats) -> Floats:
    yields = _yields(markets.rates, curve.rate(10), shift, shocks)
    return np.exp(np.multiply.outer(-np.log1p(yields), np.arange(draws.maturities + 1.0)))


def generate(
    markets: Markets, curve: Curve, draws: Draws, shift: Shift, bonds: Bonds = _flat
) -> ScenarioSet:
    """Return scenarios whose rates follow `bonds`. All such models meet the same draws."""
    rates, equity, real_estate = normals(draws, "three_factor", 3)
    ties, shares, buildings = markets.three_factor, markets.equity, markets.property
    equity = ties.tied_by(ties.rates_equity_tau).follower(rates, equity)
    real_estate = ties.tied_by(ties.rates_property_tau).follower(rates, real_estate)
    equity = surprises(shares, shares.volatility, equity, draws)
    real_estate = buildings.volatility * real_estate - buildings.volatility**2 / 2
    prices = bonds(markets, curve, draws, shift, rates)
    growth = 1 + markets.inflation + shift.inflation
    return ScenarioSet(
        prices=prices,
        real_prices=prices * growth ** np.arange(draws.maturities + 1.0),
        equity=(1 + shares.expected_return) * np.exp(equity),
        real_estate=(1 + buildings.expected_return) * np.exp(real_estate),
        inflation=np.tile(growth ** np.arange(draws.years + 1.0), (draws.count, 1)),
        spread=np.zeros((draws.count, draws.years + 1)),
    )


def _yields(rates: Rates, start: float, shift: Shift, shocks: Floats) -> Floats:
    """(scenarios, years + 1). ln(yield − floor) is an Ornstein-Uhlenbeck process."""
    floor = floor_under(start, rates, shift)
    height = rates.long_run_yield + (shift.rates if shift.long_run else 0.0) - floor
    variance = math.log1p((rates.deviation / height) ** 2)
    mean = math.log(height) - variance / 2
    persistence = 0.5 ** (1 / rates.half_life)
    noise = math.sqrt(variance * (1 - persistence**2)) * shocks

    scenarios, years = shocks.shape
    logs = np.full((scenarios, years + 1), math.log(start + shift.rates - floor))
    for year in range(years):
        logs[:, year + 1] = mean + persistence * (logs[:, year] - mean) + noise[:, year]
    return floor + np.exp(logs)
