"""Ahlgrim parameters that reproduce the shared view of markets in the long run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios import ahlgrim_parameters as state
from alm_engine.scenarios.ahlgrim_parameters import (
    AhlgrimParameters,
    ExcessReturn,
    PricedReverting,
    Reverting,
    ShortRate,
)
from alm_engine.scenarios.settings import Markets

# The real short rate, relative to the real long rate.
SHORT_REVERSION = 4.0
SHORT_VOLATILITY = 1.5

_LONG_RUN = 1e5  # years
_REVERTING = [state.INFLATION, state.PROPERTY, state.LONG_RATE, state.SHORT_RATE]


@dataclass(frozen=True)
class _UnitModel:
    """The model with every mean at zero and volatilities of order one.

    Being linear, it gives the moments at any other scale.
    """

    parameters: AhlgrimParameters
    covariance: Floats  # long-run, of the reverting states; zero for the others

    def yield_variance(self, maturity: int, lag: float = 0.0) -> float:
        """Long-run covariance of a continuously compounded yield with itself `lag` years later."""
        system = self.parameters.system()
        loadings = system.discounting(state.NOMINAL_INTEGRAL, maturity).loadings[-1] / maturity
        return float(loadings @ system.transition(lag).matrix @ self.covariance @ loadings)

    def yearly_covariance(self, first: Sequence[int], second: Sequence[int]) -> float:
        """Long-run covariance between one year's growth of two sums of cumulative states."""
        year = self.parameters.system().yearly
        covariance = year.matrix @ self.covariance @ year.matrix.T + year.covariance
        return float(covariance[np.ix_(first, second)].sum())


@lru_cache(maxsize=16)
def parameters_from(markets: Markets) -> AhlgrimParameters:
    """Solve for the parameters that give this view. Every factor starts at its long-run mean."""
    unit, rates = _unit_model(markets, _reversion(markets)), markets.rates
    variance = math.log1p((rates.deviation / (1 + rates.long_run_yield)) ** 2)
    scale = math.sqrt(variance / unit.yield_variance(10))
    integral = [state.INFLATION_INTEGRAL]
    inflation = _log_mean(markets.inflation, scale**2 * unit.yearly_covariance(integral, integral))
    nominal, premium = _level_and_premium(markets, unit, scale)

    def scaled(factor: PricedReverting | ShortRate, **levels: float) -> dict[str, float]:
        return {**dict(factor), "volatility": scale * factor.volatility, **levels}

    real, base = nominal - inflation, unit.parameters
    try:
        return base.changed(
            inflation=scaled(base.inflation, start=inflation, mean=inflation),
            long_rate=scaled(base.long_rate, start=real, mean=real, risk_premium=premium),
            short_rate=scaled(base.short_rate, start=real, risk_premium=premium),
            equity=_equity(markets, unit, scale, nominal),
            property=_property(markets, unit),
        )
    except InputError as error:
        message = _(
            "markets: the Ahlgrim model cannot reproduce this view with plausible parameters. "
            "Lower the volatilities, the deviation of rates or the term premium."
        )
        raise InputError([message, *error.problems]) from None


def _unit_model(markets: Markets, reversion: float) -> _UnitModel:
    settings = markets.ahlgrim
    real_share = 1 - settings.inflation_share
    centred = PricedReverting(start=0, mean=0, reversion=reversion, volatility=0)
    parameters = AhlgrimParameters(
        inflation=centred.changed(volatility=settings.inflation_share / SHORT_VOLATILITY),
        long_rate=centred.changed(volatility=real_share / SHORT_VOLATILITY, risk_premium=0.01),
        short_rate=ShortRate(
            start=0, reversion=SHORT_REVERSION * reversion, volatility=real_share, risk_premium=0.01
        ),
        equity=ExcessReturn(premium=0, volatility=1),
        property=Reverting(start=0, mean=0, reversion=settings.property_reversion, volatility=1),
        spread=settings.spread,
        correlations=settings.correlations,
    )
    covariance, block = np.zeros((state.STATES, state.STATES)), np.ix_(_REVERTING, _REVERTING)
    covariance[block] = parameters.system().transition(_LONG_RUN).covariance[block]
    return _UnitModel(parameters, covariance)


def _reversion(markets: Markets) -> float:
    """Return the speed of inflation and the long rate that gives the yield its half-life."""
    from scipy.optimize import brentq

    half_life = markets.rates.half_life

    def excess(reversion: float) -> float:
        unit = _unit_model(markets, reversion)
        return unit.yield_variance(10, half_life) / unit.yield_variance(10) - 0.5

    return float(brentq(excess, 0.1 / half_life, 3 / half_life, xtol=1e-10))


def _level_and_premium(markets: Markets, unit: _UnitModel, scale: float) -> tuple[float, float]:
    """The mean nominal short rate and the risk premium that give cash and ten years their yield.

    The mean yield at each maturity is level + premium × its weight there − convexity.
    """
    law = unit.parameters.system(pricing=True).discounting(state.NOMINAL_INTEGRAL, 10)
    long_yield, rows, targets = markets.rates.long_run_yield, [], []
    for maturity, wanted in (1, long_yield - markets.ahlgrim.term_premium), (10, long_yield):
        rows.append([1, law.constant[maturity] / maturity / unit.parameters.long_rate.risk_premium])
        convexity = scale**2 * law.variance[maturity] / (2 * maturity)
        targets.append(_log_mean(wanted, scale**2 * unit.yield_variance(maturity)) + convexity)
    level, premium = np.linalg.solve(rows, targets)
    return float(level), float(premium)


def _equity(markets: Markets, unit: _UnitModel, scale: float, nominal: float) -> dict[str, float]:
    """The excess return which, added to the short rate, has equity's mean and volatility."""
    cash = state.NOMINAL_INTEGRAL
    cash_variance = scale**2 * unit.yearly_covariance(cash, cash)
    cross = scale * unit.yearly_covariance(cash, [state.EQUITY])
    missing = markets.equity.volatility**2 - cash_variance
    volatility = math.sqrt(cross**2 + missing) - cross if missing > 0 else 0.0
    log_mean = _log_mean(markets.equity.expected_return, cash_variance + 2 * volatility * cross)
    return {"premium": log_mean - nominal, "volatility": volatility}


def _property(markets: Markets, unit: _UnitModel) -> dict[str, float]:
    view, integral = markets.property, [state.PROPERTY_INTEGRAL]
    mean = _log_mean(view.expected_return, view.volatility**2)
    volatility = view.volatility / math.sqrt(unit.yearly_covariance(integral, integral))
    return {**dict(unit.parameters.property), "start": mean, "mean": mean, "volatility": volatility}


def _log_mean(expected: float, variance: float) -> float:
    """The mean of a normal X with this variance for which E[exp X] = 1 + `expected`."""
    return math.log1p(expected) - variance / 2
