"""The exact frontier against skfolio's, and the Cornish-Fisher frontier on the 1% lattice."""

import timeit

import numpy as np
from scipy import stats

from alm_engine.frontier import Market, Room, catalano, efficient_frontier
from alm_engine.frontier.cornish_fisher import is_valid, raw_quantile
from alm_engine.frontier.lattice import UNITS, lattice
from tests.kit.markets import skewed_market
from tests.kit.references.frontier import skfolio_frontier

TURNOVER = 0.15
SORTED = 2000  # allocations that the baseline is timed on


def sorted_quantiles(market: Market, weights: np.ndarray) -> np.ndarray:
    """The plain way: each allocation's own returns, then 2,000 quantiles put in order."""
    returns, levels = market.returns @ weights.T, (np.arange(2000)[:, None] + 0.5) / 2000
    quantiles = raw_quantile(levels, stats.skew(returns), stats.kurtosis(returns))
    return np.sort(quantiles, axis=0)[10]


def exact() -> None:
    market = skewed_market()
    room = Room.of(market.names, catalano().today, TURNOVER)
    found = efficient_frontier(market, room)
    targets = {"min_return": found.mean - 1e-10}
    gap = np.abs(market.volatility(skfolio_frontier(market, room, **targets)) - found.risk).max()

    def ours() -> None:
        efficient_frontier(Market.of(market.names, market.returns), room)

    own = min(timeit.repeat(ours, number=1, repeat=5))
    other = min(
        timeit.repeat(lambda: skfolio_frontier(market, room, **targets), number=1, repeat=5)
    )
    print(f"50 points, 7 classes, turnover {TURNOVER}: {1000 * own:.1f} ms")
    print(f"  skfolio: {1000 * other:.1f} ms, {other / own:.0f} times as long (target: at least 1)")
    print(f"  largest gap in volatility: {gap:.1e} (target: at most 1e-5)")


def on_the_lattice(observations: int) -> None:
    market = skewed_market(observations)
    room = Room.of(market.names, catalano().today, TURNOVER)
    weights = lattice(room) / UNITS
    outside = 1 - is_valid(*market.moments.shape(weights)).mean()
    runs = timeit.repeat(
        lambda: efficient_frontier(market, room, "cornish-fisher"), number=1, repeat=3
    )
    plain = timeit.timeit(lambda: sorted_quantiles(market, weights[:SORTED]), number=1)
    print(f"Cornish-Fisher, {observations} returns: {min(runs):.2f} s (target: at most 3 s)")
    print(f"  {len(weights):,} allocations, {outside:.0%} of them outside the domain of validity")
    print(f"  by sorting, scaled up from {SORTED:,} of them: {plain * len(weights) / SORTED:.0f} s")


if __name__ == "__main__":
    exact()
    on_the_lattice(240)
    on_the_lattice(20)
