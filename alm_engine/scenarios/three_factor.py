"""Real-world scenarios from one yield, equity and property (Pougeoise, 2.1.1)."""

import math

import numpy as np

from alm_engine.fund import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.floor import floor_under
from alm_engine.scenarios.scenario_set import Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets, Rates, RiskyAsset
from alm_engine.scenarios.streams import normals


def generate(markets: Markets, curve: Curve, draws: Draws, shift: Shift) -> ScenarioSet:
    rates, equity, real_estate = normals(draws, "three_factor", 3)
    taus = markets.three_factor
    yields = _yields(markets.rates, curve.rate(10), shift, rates)
    maturities = np.arange(draws.maturities + 1.0)
    prices = np.exp(np.multiply.outer(-np.log1p(yields), maturities))
    growth = 1 + markets.inflation + shift.inflation
    return ScenarioSet(
        prices=prices,
        real_prices=prices * growth**maturities,
        equity=_returns(markets.equity, coupled(rates, equity, taus.rates_equity_tau)),
        real_estate=_returns(
            markets.property, coupled(rates, real_estate, taus.rates_property_tau)
        ),
        inflation=np.tile(growth ** np.arange(draws.years + 1.0), (draws.count, 1)),
        spread=np.zeros_like(yields),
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


def _returns(asset: RiskyAsset, shocks: Floats) -> Floats:
    volatility = asset.volatility
    return (1 + asset.expected_return) * np.exp(volatility * shocks - volatility**2 / 2)


def clayton_theta(tau: float) -> float:
    return 2 * tau / (1 - tau)


def coupled(leader: Floats, independent: Floats, tau: float) -> Floats:
    """Standard normals tied to `leader` by the survival Clayton (HRT) copula.

    With u, w and v the chances of exceeding the leader, the independent draw and the result,
    v^−θ = 1 + u^−θ × (w^(−θ / (1 + θ)) − 1). A negative tau mirrors the leader.
    """
    from scipy.special import log_ndtr, ndtri_exp

    if tau == 0:
        return independent
    theta = clayton_theta(abs(tau))
    log_u, log_w = log_ndtr(-np.sign(tau) * leader), log_ndtr(-independent)
    log_term = np.log(np.expm1(-theta / (1 + theta) * log_w)) - theta * log_u
    return -ndtri_exp(-np.logaddexp(0, log_term) / theta)
