"""Risk-neutral scenarios that fit today's curve exactly.

With dx = −reversion × x dt + volatility × dW, the nominal short rate is φ(t) + x and the real
one ψ(t) + βx; φ fits the nominal curve and ψ the real one. Inflation is their difference: the
single parameter of Planchet, 2.5, in a form that leaves index-linked bonds free of arbitrage.
"""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.gaussian import Discounting, LinearSystem
from alm_engine.scenarios.scenario_set import BATCH, Draws, ScenarioSet, Shift, levels
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.streams import normals

FACTOR, INTEGRAL, EQUITY, PROPERTY = range(4)


def generate(markets: Markets, curve: Curve, draws: Draws, shift: Shift) -> ScenarioSet:
    """Return risk-neutral scenarios with their deflators, fitted to the shifted curve."""
    system, longest = system_of(markets.as_priced()), draws.years + draws.maturities
    states = system.paths(normals(draws, "hull_white", 4))
    law = system.discounting([INTEGRAL], longest)
    today = curve.shifted(shift.rates).prices(longest)
    real_today = today * (1 + markets.inflation + shift.inflation) ** np.arange(longest + 1.0)
    beta = markets.hull_white.real_rate_share
    prices = _prices(today, 1.0, law, states[FACTOR], draws)
    real_prices = _prices(real_today, beta, law, states[FACTOR], draws)

    def deflated(log_returns: Floats) -> Floats:
        returns = np.exp(log_returns)
        return _matched(returns) if markets.hull_white.moment_matching else returns

    # The part of each year's integral that the one-year price could not foresee.
    surprise = np.diff(states[INTEGRAL]) - law.loadings[1, FACTOR] * states[FACTOR, :, :-1]
    discount = prices[:, :-1, 1] * deflated(-surprise - law.variance[1] / 2)
    real_discount = real_prices[:, :-1, 1] * deflated(
        -beta * surprise - beta**2 * law.variance[1] / 2
    )
    return ScenarioSet(
        prices=prices,
        real_prices=real_prices,
        equity=deflated(np.diff(states[EQUITY])) / discount,
        real_estate=deflated(np.diff(states[PROPERTY])) / discount,
        inflation=levels(real_discount / discount),
        spread=np.zeros((draws.count, draws.years + 1)),
        deflator=levels(discount),
    )


def system_of(markets: Markets) -> LinearSystem:
    """The factor, its integral, and the logs of the deflated equity and property indices."""
    settings, driven = markets.hull_white, [FACTOR, EQUITY, PROPERTY]
    volatilities = [settings.volatility, markets.equity.volatility, markets.property.volatility]
    drift, covariance = np.zeros((2, 4, 4))
    drift[FACTOR, FACTOR], drift[INTEGRAL, FACTOR] = -settings.reversion, 1
    covariance[np.ix_(driven, driven)] = np.outer(volatilities, volatilities) * np.array(
        settings.correlations
    )
    constant = -np.diag(covariance) / 2
    constant[FACTOR] = 0
    return LinearSystem(drift, constant, covariance, start=np.zeros(4))


def _prices(today: Floats, beta: float, law: Discounting, factor: Floats, draws: Draws) -> Floats:
    """P(t, t + m) = P(t + m) / P(t) × exp(β² [V(m) + V(t) − V(t + m)] / 2 − β B(m) x)."""
    year, maturity = np.ogrid[: draws.years + 1, : draws.maturities + 1]
    convexity = law.variance[maturity] + law.variance[year] - law.variance[year + maturity]
    prices = np.multiply.outer(factor, -beta * law.loadings[: draws.maturities + 1, FACTOR])
    np.exp(prices, out=prices)
    prices *= today[year + maturity] / today[year] * np.exp(beta**2 * convexity / 2)
    return prices


def _matched(returns: Floats) -> Floats:
    """Deflated returns, (scenarios, years), scaled to average one in each batch and year."""
    batches = returns.reshape(len(returns) // BATCH, BATCH, -1)
    # A running sum adds in one order; `mean` picks its order by the array's shape.
    means = batches.cumsum(axis=1)[:, -1:] / BATCH
    return (batches / means).reshape(returns.shape)
