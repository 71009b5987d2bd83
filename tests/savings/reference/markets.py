"""A set of scenarios, seen one year end at a time."""

from dataclasses import dataclass, replace

import numpy as np

from alm_engine.savings.lots import impairment_draws
from alm_engine.scenarios import BATCH, Draws, Shift, central_path, generate

LONGEST_MATURITY = 30
NO_SHIFT = Shift()


@dataclass(frozen=True)
class Day:
    """Prices on the day. Returns are factors over the year that ends, and None on a first day."""

    prices: np.ndarray  # (scenarios, maturities + 1)
    real_prices: np.ndarray
    spread_move: np.ndarray
    price_index: np.ndarray
    deflator: np.ndarray
    risk_neutral: bool
    neutral: bool = False  # whether bonds lose their whole spread
    cash: np.ndarray | None = None
    inflation: np.ndarray | None = None
    returns: dict | None = None  # by index, like the next two
    volatilities: dict | None = None
    uniforms: dict | None = None


def random_days(study, generator, scenarios, years, shift=NO_SHIFT, curve=None):
    markets = study.settings.markets
    draws = Draws(study.settings.seed, range(scenarios // BATCH), years, LONGEST_MATURITY)
    paths = generate(generator, markets, curve or study.curve, draws, shift)
    volatilities = {"equity": markets.equity.volatility, "property": markets.property.volatility}
    return _days(
        paths, volatilities, {name: impairment_draws(draws, name) for name in volatilities}
    )


def central_days(study, years):
    markets, premium = study.settings.markets, study.settings.solvency.risk_premium
    path = central_path(markets, study.curve, years, LONGEST_MATURITY, risk_premium=premium)
    still = {"equity": 0.0, "property": 0.0}
    days = _days(path, still, dict.fromkeys(still, np.full((1, years), 0.5)))
    return [replace(day, neutral=not premium) for day in days]


def _days(paths, volatilities, uniforms):
    risk_neutral = paths.deflator is not None
    deflator = paths.deflator if risk_neutral else np.ones_like(paths.inflation)

    def prices_on(year, rows):
        series = (paths.prices, paths.real_prices, paths.spread, paths.inflation, deflator)
        return [each[rows, year] for each in series]

    days = [Day(*prices_on(0, slice(1)), risk_neutral)]
    for year in range(paths.years):
        days.append(
            Day(
                *prices_on(year + 1, slice(None)),
                risk_neutral,
                cash=1 / paths.prices[:, year, 1],
                inflation=paths.inflation[:, year + 1] / paths.inflation[:, year],
                returns={"equity": paths.equity[:, year], "property": paths.real_estate[:, year]},
                volatilities=volatilities,
                uniforms={name: each[:, year] for name, each in uniforms.items()},
            )
        )
    return days
