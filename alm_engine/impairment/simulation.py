"""Impairment over several years, by simulation (after the ISFA report on the PDD).

Prices move exactly from date to date. The naive method looks at them only on its dates, misses
the crossings in between and so impairs too often. The Brownian bridge draws those crossings.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from scipy.special import ndtr

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.progress import Report, unwatched
from alm_engine.common.schema import Section
from alm_engine.errors import InputError
from alm_engine.impairment.portfolio import Lot, LotPortfolio
from alm_engine.impairment.prices import HALF_YEAR, STRICTLY, LotPrices

WORST = 0.995  # the level of the quantile that reports show
MOST_PATH_YEARS = 50_000_000
_BLOCK = 32_768  # lots × paths at a time

Shocks: TypeAlias = Callable[[], Floats]
"""Draws correlated standard normals, (lots, paths)."""


class Simulation(Section):
    """How far and how to simulate: by Brownian bridge, or naively on `steps` dates a year."""

    years: int = Field(1, ge=1, le=120)
    paths: int = Field(100_000, ge=100)
    steps: int | None = Field(None, ge=2, le=10_000, multiple_of=2)  # a year, for the naive method
    reversible: bool = False  # keep a provision that follows the price, and leave the cost alone
    seed: int = Field(0, ge=0)


@dataclass(frozen=True)
class Outcomes:
    """Simulated amounts, (years, paths): all that is written down, or the provision held."""

    amounts: Floats

    @property
    def expected(self) -> Floats:
        """The mean amount, by year."""
        return self.amounts.mean(axis=1)

    @property
    def se(self) -> Floats:
        """The standard error of `expected`, by year."""
        return np.array([year.std(ddof=1) for year in self.amounts]) / self.amounts.shape[1] ** 0.5

    @property
    def probability(self) -> Floats:
        """The share of paths with a positive amount, by year."""
        return (self.amounts > 0).mean(axis=1)

    @property
    def probability_se(self) -> Floats:
        """The binomial standard error of `probability`, by year."""
        return np.sqrt(self.probability * (1 - self.probability) / self.amounts.shape[1])

    def quantile(self, level: float) -> tuple[Floats, Floats]:
        """Return the quantile by year, and its standard error from the order statistics."""
        width = 2 * np.sqrt(level * (1 - level) / self.amounts.shape[1])
        levels = np.clip([level - width, level, level + width], 0, 1)
        low, value, high = np.array([np.quantile(year, levels) for year in self.amounts]).T
        return value, (high - low) / 4


def simulate(portfolio: LotPortfolio, settings: Simulation, report: Report = unwatched) -> Outcomes:
    """Simulate the portfolio's impairment. The draws do not depend on prices or rules."""
    if settings.paths * settings.years > MOST_PATH_YEARS:
        message = _("Paths times years is limited to {most}.")
        raise InputError(message.format(most=formatting.number(MOST_PATH_YEARS)))
    prices, root = LotPrices.of(portfolio), _root(portfolio.matrix())
    size = max(_BLOCK // len(portfolio.lots), 500)
    amounts = np.empty((settings.years, settings.paths))
    for block, first in enumerate(range(0, settings.paths, size)):
        report(first / settings.paths)
        paths = amounts[:, first : first + size]
        shocks = _shocks(root, paths.shape[1], [settings.seed, block])
        paths[:] = list(_years(portfolio, prices, settings, paths.shape[1], shocks))
    return Outcomes(amounts)


def model_point(portfolio: LotPortfolio) -> LotPortfolio:
    """All the lots as one share, with their total price, cost and volatility today."""
    prices, lots = LotPrices.of(portfolio), portfolio.lots
    if len(lots) == 1:
        return portfolio
    price, cost = sum(lot.price for lot in lots), sum(lot.cost for lot in lots)
    weights = prices.today[:, 0] / price
    risks = weights * (prices.gearing * prices.volatility)[:, 0]
    single = {
        "price": price,
        "cost": cost,
        "drift": np.log(weights @ np.exp(prices.drift[:, 0])),
        "volatility": np.sqrt(np.maximum(risks @ portfolio.matrix() @ risks, 0.0)),
        "provision": sum(lot.provision for lot in lots) if price < cost else 0.0,
    }
    return portfolio.only(Lot.parse(single, _("Model point")))


def _root(correlations: Floats) -> Floats:
    """Return a square root of the correlations, (lots, factors), with as few as their rank."""
    values, vectors = np.linalg.eigh(correlations)
    kept = values > 1e-10
    return vectors[:, kept] * np.sqrt(values[kept])


def _shocks(root: Floats, paths: int, seed: list[int]) -> Shocks:
    generator = np.random.default_rng(seed)
    combine = np.multiply if root.shape[1] == 1 else np.matmul
    return lambda: combine(root, generator.standard_normal((root.shape[1], paths)))


def _years(
    portfolio: LotPortfolio, prices: LotPrices, settings: Simulation, paths: int, shocks: Shocks
) -> Iterator[Floats]:
    def spread(values: object) -> Floats:
        return np.repeat(np.array(values, dtype=float).reshape(-1, 1), paths, axis=1)

    price, factor = spread(prices.today), spread(prices.start)
    cost = spread([lot.cost for lot in portfolio.lots])
    floor = spread([portfolio.floor_of(lot) for lot in portfolio.lots])  # NaN until impaired
    uplift = 1 + portfolio.recovery if portfolio.recovery else 0.0
    written_down = np.zeros(paths)
    for _year in range(settings.years):
        barrier = STRICTLY * portfolio.barrier * cost / price
        end, stayed = _second_half(prices, factor, barrier, settings.steps, shocks)
        price, factor = price * prices.growth(factor, end), end
        impaired = stayed & (price < STRICTLY * portfolio.trigger * cost) & np.isnan(floor)
        floor[impaired] = uplift * price[impaired]
        provision = np.fmax(cost - np.maximum(price, floor), 0.0)
        if settings.reversible:
            floor[price >= cost] = np.nan
            yield provision.sum(axis=0)
        else:
            cost, floor[:] = cost - provision, np.nan
            written_down = written_down + provision.sum(axis=0)
            yield written_down


def _second_half(
    prices: LotPrices, opening: Floats, barrier: Floats, steps: int | None, shocks: Shocks
) -> tuple[Floats, NDArray[np.bool_]]:
    """X at the year end, and whether the price stayed under `barrier` × its opening price."""
    half = prices.transition(HALF_YEAR)
    factor = prices.moved(opening, half, shocks())
    first_gap = prices.level(opening, barrier, HALF_YEAR) - factor
    stayed = first_gap > 0
    if steps is not None:
        step = prices.transition(1 / steps)
        for date in range(steps // 2 + 1, steps + 1):
            factor = prices.moved(factor, step, shocks())
            stayed &= factor < prices.level(opening, barrier, date / steps)
        return factor, stayed
    factor = prices.moved(factor, half, shocks())
    last_gap = prices.level(opening, barrier, 1.0) - factor
    stayed &= last_gap > 0
    exponent = (first_gap * last_gap / half.bridge_variance)[stayed]
    # Lots whose prices move together cross together: their draws have the same correlations.
    stayed[stayed] = ndtr(shocks()[stayed]) > np.exp(-2 * exponent)
    return factor, stayed
