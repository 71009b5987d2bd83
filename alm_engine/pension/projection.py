"""Runs the kernel over a study's scenarios, block by block."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache, cached

from alm_engine.compiled import in_parallel
from alm_engine.fund import Allocations, Floats
from alm_engine.pension import kernel
from alm_engine.pension.economy import Economy, Prices
from alm_engine.pension.liabilities import Liabilities
from alm_engine.pension.portfolio import Portfolio
from alm_engine.scenarios import BATCH
from alm_engine.study.shocks import Shock

BATCHES_PER_BLOCK = 4  # a block's returns then stay in one core's cache
MOST_BYTES_KEPT = 400_000_000  # of blocks, over all studies and shocks


@dataclass(frozen=True)
class Projector:
    key: str  # names all the other fields
    economy: Economy
    prices: Prices
    portfolio: Portfolio
    liabilities: Liabilities
    assets: float
    scenarios: int

    @property
    def liability(self) -> float:
        return self.liability_at(self.prices)

    @cached_property
    def dealing(self) -> kernel.Dealing:
        return self.portfolio.dealing(self.assets)

    @property
    def blocks(self) -> Sequence[range]:
        batches = range(self.scenarios // BATCH)
        return [
            batches[start : start + BATCHES_PER_BLOCK] for start in batches[::BATCHES_PER_BLOCK]
        ]

    def liability_at(self, prices: Prices) -> float:
        return float(self.liabilities.values(prices.of(self.liabilities.indexed))[0])

    def jumps(self, shock: Shock, after: Prices) -> Floats:
        """(holdings,) factors by which the shock moves their values at once."""
        return np.array([each.jump(shock, self.prices, after) for each in self.portfolio.holdings])

    def market(self, batches: range, shock: Shock) -> kernel.Market:
        return _market(self, batches, shock)

    def outcomes(self, allocations: Allocations, shock: Shock, options: kernel.Options) -> Floats:
        """(allocations, OUTCOMES, scenarios). Top-ups are over today's liability."""
        strategies = self.portfolio.strategies(allocations)
        outcomes = np.empty((len(allocations), kernel.OUTCOMES, self.scenarios))
        units = np.ones((kernel.OUTCOMES, 1))
        units[kernel.TOP_UPS], units[kernel.DRIFT] = self.liability, self.liabilities.years

        def run(batches: range) -> None:
            block = self._run(batches, strategies, shock, options)[0]
            np.divide(block, units, out=outcomes[..., batches.start * BATCH : batches.stop * BATCH])

        in_parallel(run, self.blocks)
        return outcomes

    def funding_paths(self, allocation: Allocations, shock: Shock) -> Floats:
        """(years, scenarios), for one allocation and without top-ups."""
        strategies, options = self.portfolio.strategies(allocation), kernel.Options(path=True)

        def run(batches: range) -> Floats:
            return self._run(batches, strategies, shock, options)[1].funding

        return np.hstack(in_parallel(run, self.blocks))

    def _run(
        self, batches: range, strategies: kernel.Strategies, shock: Shock, options: kernel.Options
    ) -> tuple[Floats, kernel.State]:
        market = self.market(batches, shock)
        state = kernel.new_state(market)
        outcomes = np.zeros((len(strategies.period), kernel.OUTCOMES, len(state.assets)))
        kernel.project(market, self.dealing, strategies, options, state, outcomes)
        return outcomes, state


@cached(
    LRUCache(MOST_BYTES_KEPT, getsizeof=lambda market: sum(part.nbytes for part in market)),
    key=lambda projector, batches, shock: (projector.key, batches, shock.moves()),
    condition=threading.Condition(),
)
def _market(projector: Projector, batches: range, shock: Shock) -> kernel.Market:
    economy, liabilities, portfolio = projector.economy, projector.liabilities, projector.portfolio
    maturities = max(liabilities.terms, portfolio.longest_maturity)
    paths = economy.scenarios(batches, liabilities.years, maturities, shock)

    fading = 0.5 ** (np.arange(liabilities.years + 1) / economy.markets.rates.half_life)
    spreads = shock.sovereign_spreads * fading
    returns = np.stack([each.returns(paths, spreads).T for each in portfolio.holdings], axis=1)
    # The shock strikes after the first purchases, so it is part of the first year's return.
    returns[0] *= projector.jumps(shock, Prices(paths.prices[0, 0], paths.real_prices[0, 0]))[
        :, None
    ]

    indexed = liabilities.indexed
    index = paths.inflation if indexed else np.ones_like(paths.inflation)
    liability = index * liabilities.values(paths.real_prices if indexed else paths.prices)
    return kernel.Market(
        returns=np.ascontiguousarray(returns),
        net_flow=(index[:, 1:] * (liabilities.contributions - liabilities.benefits)).T.copy(),
        liability=liability[:, 1:].T.copy(),
        discount=(1 / paths.cash.cumprod(axis=1)).T.copy(),
    )
