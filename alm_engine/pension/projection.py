"""Runs the kernel over a study's scenarios, block by block."""

import threading
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache, cached

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import in_parallel
from alm_engine.fund import Allocations
from alm_engine.pension import kernel
from alm_engine.pension.economy import Economy, Moves, SchemePrices
from alm_engine.pension.liabilities import SchemeLiabilities
from alm_engine.pension.portfolio import SchemePortfolio
from alm_engine.pension.settings import TopUps
from alm_engine.scenarios import BATCH

BATCHES_PER_BLOCK = 4  # a block's returns then stay in one core's cache
MOST_BYTES_KEPT = 400_000_000  # of blocks, over all studies and shocks


@dataclass(frozen=True)
class Projector:
    """A scheme ready to project. `key` names it in the cache of priced scenarios."""

    key: str  # names all the other fields
    economy: Economy
    prices: SchemePrices
    portfolio: SchemePortfolio
    liabilities: SchemeLiabilities
    assets: float
    top_ups: TopUps
    scenarios: int

    @property
    def liability(self) -> float:
        """Today's value of the benefits earned so far."""
        return self.liability_at(self.prices)

    @cached_property
    def dealing(self) -> kernel.Dealing:
        """Today's holdings and their dealing costs."""
        return self.portfolio.dealing(self.assets)

    @property
    def blocks(self) -> Sequence[range]:
        """The ranges of batches that threads project one at a time."""
        batches = range(self.scenarios // BATCH)
        return [
            batches[start : start + BATCHES_PER_BLOCK] for start in batches[::BATCHES_PER_BLOCK]
        ]

    def liability_at(self, prices: SchemePrices) -> float:
        """Return the value of the benefits earned so far, at these zero-coupon prices."""
        return float(self.liabilities.values(prices.of(self.liabilities.indexed))[0])

    def jumps(self, moves: Moves, after: SchemePrices) -> Floats:
        """(holdings,) factors by which a shock changes their values at once."""
        return np.array([each.jump(moves, self.prices, after) for each in self.portfolio.holdings])

    def market(self, batches: range, moves: Moves) -> kernel.SchemeMarket:
        """Return these batches' returns, flows and liability, cached for all allocations."""
        return _market(self, batches, moves)

    def outcomes(
        self, allocations: Allocations, moves: Moves, wanted: Set[int]
    ) -> dict[int, Floats]:
        """(allocations, scenarios) for each of the kernel's outcomes that is wanted.

        The sponsor pays top-ups only if they are wanted, and they then raise the others.
        """
        strategies, options = self.portfolio.strategies(allocations), self._options(wanted)
        outcomes = {each: np.empty((len(allocations), self.scenarios)) for each in wanted}
        units = {kernel.TOP_UPS: self.liability, kernel.DRIFT: self.liabilities.years}

        def run(batches: range) -> None:
            block = self._run(batches, strategies, moves, options)[0]
            columns = slice(batches.start * BATCH, batches.stop * BATCH)
            for each, values in outcomes.items():
                np.divide(block[:, each], units.get(each, 1), out=values[:, columns])

        in_parallel(run, self.blocks)
        return outcomes

    def funding_paths(self, allocation: Allocations, moves: Moves) -> Floats:
        """Return one allocation's funding without top-ups, (years, scenarios)."""
        strategies, options = self.portfolio.strategies(allocation), kernel.Options(path=True)

        def run(batches: range) -> Floats:
            return self._run(batches, strategies, moves, options)[1].funding

        return np.hstack(in_parallel(run, self.blocks))

    def _options(self, wanted: Set[int]) -> kernel.Options:
        return kernel.Options(
            path=kernel.WORST in wanted,
            drift=kernel.DRIFT in wanted,
            trigger=self.top_ups.trigger if kernel.TOP_UPS in wanted else 0.0,
            target=self.top_ups.target,
            recovery_years=float(self.top_ups.recovery_years),
        )

    def _run(
        self, batches: range, strategies: kernel.Strategies, moves: Moves, options: kernel.Options
    ) -> tuple[Floats, kernel.SchemeState]:
        market = self.market(batches, moves)
        state = kernel.new_state(market)
        outcomes = np.zeros((len(strategies.period), kernel.OUTCOMES, len(state.assets)))
        kernel.project(market, self.dealing, strategies, options, state, outcomes)
        return outcomes, state


def _size(market: kernel.SchemeMarket) -> int:
    return sum(part.nbytes for part in market)


@cached(
    LRUCache(MOST_BYTES_KEPT, getsizeof=_size),
    key=lambda projector, batches, moves: (projector.key, batches, moves),
    condition=threading.Condition(),
)
def _market(projector: Projector, batches: range, moves: Moves) -> kernel.SchemeMarket:
    economy, liabilities, portfolio = projector.economy, projector.liabilities, projector.portfolio
    maturities = max(liabilities.terms, portfolio.longest_maturity)
    paths = economy.scenarios(batches, liabilities.years, maturities, moves)

    fading = 0.5 ** (np.arange(liabilities.years + 1) / economy.markets.rates.half_life)
    spreads = moves.spread * fading
    returns = np.stack([each.returns(paths, spreads).T for each in portfolio.holdings], axis=1)
    # The shock strikes after the first purchases, so it is part of the first year's return.
    returns[0] *= projector.jumps(moves, SchemePrices.opening(paths))[:, None]

    indexed = liabilities.indexed
    index = paths.inflation if indexed else np.ones_like(paths.inflation)
    liability = index * liabilities.values(paths.real_prices if indexed else paths.prices)
    net_flow = index[:, 1:] * (liabilities.contributions - liabilities.benefits)
    discount = 1 / paths.cash.cumprod(axis=1)
    return kernel.SchemeMarket(
        *map(kernel.aligned, (returns, net_flow.T, liability[:, 1:].T, discount.T))
    )
