"""Real-world scenarios of inflation, real rates, equity, property and the credit spread."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios import ahlgrim_parameters as state
from alm_engine.scenarios.ahlgrim_parameters import AhlgrimParameters
from alm_engine.scenarios.ahlgrim_view import parameters_from
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.equity import surprises
from alm_engine.scenarios.floor import floor_under
from alm_engine.scenarios.scenario_set import Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.streams import normals


def generate(markets: Markets, curve: Curve, draws: Draws, shift: Shift) -> ScenarioSet:
    """Return Ahlgrim's scenarios. The gap between the model's own curve and `curve` fades."""
    parameters, rates = markets.ahlgrim.parameters or parameters_from(markets), markets.rates
    system, pricing = parameters.system(), parameters.system(pricing=True)
    states = system.paths(normals(draws, "ahlgrim", state.STATES))
    nominal = pricing.discounting(state.NOMINAL_INTEGRAL, draws.maturities)
    real = pricing.discounting([state.REAL_INTEGRAL], draws.maturities)

    year, maturity = np.ogrid[: draws.years + 1, : draws.maturities + 1]
    fading = 0.5 ** (np.arange(draws.years + draws.maturities + 1) / rates.half_life)
    lasting = np.ones_like(fading) if shift.long_run else fading
    today = np.log(curve.prices(draws.maturities))
    moved = np.log(curve.shifted(shift.rates).prices(draws.maturities))
    gap = fading[year] * (today - nominal.log_prices(system.start)) + lasting[year] * (
        moved - today
    )
    extra = _extra_inflation(parameters, shift.inflation, lasting)

    prices = _exp_of_sum(nominal.log_prices(states), gap)
    floor = floor_under(float(curve.rates.min()), rates, shift)
    np.minimum(prices, (1 + floor) ** -maturity, out=prices)
    equity = states[state.INFLATION_INTEGRAL] + states[state.REAL_INTEGRAL] + states[state.EQUITY]
    returns, volatility = np.diff(equity), parameters.equity.volatility
    if markets.equity.model != "lognormal" and volatility:
        normal = np.diff(states[state.EQUITY]) - parameters.equity.premium
        shocks = normal / volatility + volatility / 2
        returns += surprises(markets.equity, volatility, shocks, draws) - normal
    return ScenarioSet(
        prices=prices,
        real_prices=_exp_of_sum(
            real.log_prices(states), gap + (extra[year + maturity] - extra[year])
        ),
        equity=np.exp(returns - gap[:-1, 1]),
        real_estate=np.exp(np.diff(states[state.PROPERTY_INTEGRAL])),
        inflation=np.exp(states[state.INFLATION_INTEGRAL] + extra[: draws.years + 1]),
        spread=states[state.SPREAD].copy(),
    )


def _extra_inflation(parameters: AhlgrimParameters, move: float, lasting: Floats) -> Floats:
    """What a move in yearly inflation has added to the log of the index after 0, 1, … years."""
    first_year = np.log1p(move * np.exp(-parameters.inflation.start))
    return first_year * np.insert(lasting.cumsum(), 0, 0.0)


def _exp_of_sum(logs: Floats, gap: Floats) -> Floats:
    """Return exp(logs + gap), computed in place since these are the largest arrays."""
    logs += gap
    return np.exp(logs, out=logs)
