"""A set of scenarios, seen one year end at a time."""

from dataclasses import dataclass, replace

import numpy as np

from tests.kit.references.savings.curves import forward_prices
from tests.kit.references.savings.inputs import NO_SHOCK, Paths

LONGEST_MATURITY = 30
INDICES = ("equity", "property")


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


def random_days(study, generator, scenarios, years, shock=NO_SHOCK, rates=None):
    rates = study.rates if rates is None else rates
    paths = study.paths(generator, scenarios, years, LONGEST_MATURITY, rates, shock)
    markets = study.settings.markets
    return _days(paths, {name: getattr(markets, name).volatility for name in INDICES})


def central_days(study, years):
    """The roll-forward's one path: neutral, or on a curve that stays and with expected returns."""
    markets, premium = study.settings.markets, study.settings.solvency.risk_premium
    starts = [0] * (years + 1) if premium else range(years + 1)
    prices = np.array([[forward_prices(study.rates, at, LONGEST_MATURITY) for at in starts]])
    index = (1 + markets.inflation) ** np.arange(max(years, LONGEST_MATURITY) + 1)
    returns = dict.fromkeys(INDICES, 1 / prices[:, :years, 1])
    if premium:
        expected = {name: getattr(markets, name).expected_return for name in INDICES}
        returns = {name: np.full((1, years), 1 + rate) for name, rate in expected.items()}
    path = Paths(
        prices,
        real_prices=prices * index[: LONGEST_MATURITY + 1],
        inflation=index[None, : years + 1],
        spread=np.zeros((1, years + 1)),
        returns=returns,
        uniforms=dict.fromkeys(INDICES, np.full((1, years), 0.5)),
    )
    return [replace(day, neutral=not premium) for day in _days(path, dict.fromkeys(INDICES, 0.0))]


def _days(paths, volatilities):
    risk_neutral = paths.deflator is not None
    deflator = paths.deflator if risk_neutral else np.ones_like(paths.inflation)

    def prices_on(year, rows):
        series = (paths.prices, paths.real_prices, paths.spread, paths.inflation, deflator)
        return [each[rows, year] for each in series]

    days = [Day(*prices_on(0, slice(1)), risk_neutral)]
    for year in range(paths.prices.shape[1] - 1):
        days.append(
            Day(
                *prices_on(year + 1, slice(None)),
                risk_neutral,
                cash=1 / paths.prices[:, year, 1],
                inflation=paths.inflation[:, year + 1] / paths.inflation[:, year],
                returns={name: each[:, year] for name, each in paths.returns.items()},
                volatilities=volatilities,
                uniforms={name: each[:, year] for name, each in paths.uniforms.items()},
            )
        )
    return days
