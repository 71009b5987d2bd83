"""The projection of a pension fund (Pierrat, II.2.6), over a block of scenarios at a time.

Scenarios are the last axis of every array and the innermost loop of every step, so that the
processor works on several at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import aligned_zeros, kernel, step

FINAL, WORST, TOP_UPS, DRIFT = range(4)
OUTCOMES = 4


class SchemeMarket(NamedTuple):
    """All that no allocation changes, in the money of the day. Row t is the end of year t + 1."""

    returns: Floats  # (years, holdings, scenarios) factors
    net_flow: Floats  # (years, scenarios) contributions less benefits
    liability: Floats  # (years, scenarios)
    discount: Floats  # (years, scenarios) to today, at the return of cash


class Dealing(NamedTuple):
    """Each holding's opening amount and dealing costs, and which holding is cash."""

    opening: Floats  # (holdings,) amounts held today
    buying_cost: Floats  # (holdings,)
    selling_cost: Floats
    cash: int  # its position among the holdings


class Strategies(NamedTuple):
    """Targets today and at the horizon, (allocations, holdings), and the years between trades."""

    first: Floats  # (allocations, holdings) target weights today
    last: Floats  # and at the horizon
    period: NDArray[np.int64]  # (allocations,) years between two rebalancings


class Options(NamedTuple):
    """What to follow besides final funding. With a trigger of zero the sponsor never pays."""

    path: bool = False
    drift: bool = False
    trigger: float = 0.0
    target: float = 0.0
    recovery_years: float = 1.0


class SchemeState(NamedTuple):
    """Working arrays. After a projection they describe its last allocation."""

    held: Floats  # (holdings, scenarios); cash is negative while benefits wait for a sale
    assets: Floats  # (scenarios,) their sum
    work: Floats  # (scenarios,)
    funding: Floats  # (years, scenarios), if the path is followed


def aligned(values: Floats) -> Floats:
    """Return a copy whose memory is aligned for vector instructions."""
    copy = aligned_zeros(values.shape)
    copy[...] = values
    return copy


def new_state(market: SchemeMarket) -> SchemeState:
    """Return zeroed working arrays for this block of scenarios."""
    years, holdings, count = market.returns.shape
    shapes = (holdings, count), (count,), (count,), (years, count)
    return SchemeState(*(aligned_zeros(shape) for shape in shapes))


@kernel
def project(
    market: SchemeMarket,
    dealing: Dealing,
    strategies: Strategies,
    options: Options,
    state: SchemeState,
    outcomes: Floats,
) -> None:
    """Fill `outcomes`, (allocations, OUTCOMES, scenarios), which must start at zero."""
    years = len(market.returns)
    held, assets, work = state.held, state.assets, state.work
    for row in range(len(outcomes)):
        first, last, outcome = strategies.first[row], strategies.last[row], outcomes[row]
        _open(held, assets, dealing.opening)
        for year in range(years):
            if year % strategies.period[row] == 0:
                _pay_for_rebalancing(held, assets, work, dealing, first, last, year / years)
                _invest(held, assets, work, market.returns[year], first, last, year / years)
            else:
                _sell_for_benefits(held, assets, work, dealing)
                _hold(held, assets, work, market.returns[year], dealing.cash)
            cash, liability = held[dealing.cash], market.liability[year]
            _receive(cash, assets, market.net_flow[year])
            if options.trigger > 0:
                _top_up(cash, assets, liability, market.discount[year], options, outcome[TOP_UPS])
            if options.path:
                _measure_funding(assets, liability, state.funding[year])
            if options.drift:
                _add_drift(held, assets, work, first, last, (year + 1) / years, outcome[DRIFT])
        _measure_funding(assets, market.liability[years - 1], outcome[FINAL])
        if options.path:
            _lowest(state.funding, outcome[WORST])


@step
def _target(first: Floats, last: Floats, holding: int, progress: float) -> float:
    return first[holding] + (last[holding] - first[holding]) * progress


@step
def _open(held: Floats, assets: Floats, opening: Floats) -> None:
    assets[:] = 0.0
    for holding in range(len(held)):
        amounts, amount = held[holding], opening[holding]
        for scenario in range(len(assets)):
            amounts[scenario] = amount
            assets[scenario] += amount


@step
def _pay_for_rebalancing(
    held: Floats,
    assets: Floats,
    left: Floats,
    dealing: Dealing,
    first: Floats,
    last: Floats,
    progress: float,
) -> None:
    """Put in `left` the assets less the cost of trading to the target."""
    for scenario in range(len(assets)):
        left[scenario] = assets[scenario]
    for holding in range(len(held)):
        buying, selling = dealing.buying_cost[holding], dealing.selling_cost[holding]
        amounts, weight = held[holding], _target(first, last, holding, progress)
        if buying > 0 or selling > 0:
            for scenario in range(len(assets)):
                trade = weight * assets[scenario] - amounts[scenario]
                left[scenario] -= trade * (buying if trade > 0 else -selling)


@step
def _invest(
    held: Floats,
    assets: Floats,
    left: Floats,
    returns: Floats,
    first: Floats,
    last: Floats,
    progress: float,
) -> None:
    """Hold what is `left` at the target weights for a year."""
    for scenario in range(len(assets)):
        left[scenario] = max(left[scenario], 0.0)
        assets[scenario] = 0.0
    for holding in range(len(held)):
        amounts, growth = held[holding], returns[holding]
        weight = _target(first, last, holding, progress)
        for scenario in range(len(assets)):
            amount = weight * left[scenario] * growth[scenario]
            amounts[scenario] = amount
            assets[scenario] += amount


@step
def _sell_for_benefits(held: Floats, assets: Floats, kept: Floats, dealing: Dealing) -> None:
    """Clear an overdraft by selling the same share of everything; put the rest in `kept`."""
    kept[:] = 0.0
    for holding in range(len(held)):
        if holding != dealing.cash:
            amounts, net = held[holding], 1 - dealing.selling_cost[holding]
            for scenario in range(len(assets)):
                kept[scenario] += amounts[scenario] * net
    cash = held[dealing.cash]
    for scenario in range(len(assets)):
        overdraft, proceeds = max(-cash[scenario], 0.0), kept[scenario]
        kept[scenario] = 1 - overdraft / proceeds if proceeds > overdraft else 0.0
        cash[scenario] += overdraft


@step
def _hold(held: Floats, assets: Floats, kept: Floats, returns: Floats, cash: int) -> None:
    """Let every holding grow for a year, untouched."""
    assets[:] = 0.0
    for holding in range(len(held)):
        amounts, growth = held[holding], returns[holding]
        for scenario in range(len(assets)):
            share = 1.0 if holding == cash else kept[scenario]
            amount = amounts[scenario] * share * growth[scenario]
            amounts[scenario] = amount
            assets[scenario] += amount


@step
def _receive(cash: Floats, assets: Floats, net_flow: Floats) -> None:
    for scenario in range(len(assets)):
        cash[scenario] += net_flow[scenario]
        assets[scenario] += net_flow[scenario]


@step
def _top_up(
    cash: Floats, assets: Floats, liability: Floats, discount: Floats, rule: Options, paid: Floats
) -> None:
    """The sponsor pays any benefit that the fund cannot, and one instalment of the deficit."""
    for scenario in range(len(assets)):
        unpaid, left = max(-assets[scenario], 0.0), max(assets[scenario], 0.0)
        instalment = (rule.target * liability[scenario] - left) / rule.recovery_years
        amount = unpaid + instalment if left < rule.trigger * liability[scenario] else 0.0
        cash[scenario] += amount
        assets[scenario] += amount
        paid[scenario] += amount * discount[scenario]


@step
def _measure_funding(assets: Floats, liability: Floats, funding: Floats) -> None:
    for scenario in range(len(assets)):
        funding[scenario] = max(assets[scenario], 0.0) / liability[scenario]


@step
def _lowest(funding: Floats, lowest: Floats) -> None:
    lowest[:] = np.inf
    for year in range(len(funding)):
        levels = funding[year]
        for scenario in range(len(lowest)):
            lowest[scenario] = min(lowest[scenario], levels[scenario])


@step
def _add_drift(
    held: Floats,
    assets: Floats,
    excess: Floats,
    first: Floats,
    last: Floats,
    progress: float,
    drift: Floats,
) -> None:
    """Add the share of the assets that would have to be sold to be back on target."""
    excess[:] = 0.0
    for holding in range(len(held)):
        amounts, weight = held[holding], _target(first, last, holding, progress)
        for scenario in range(len(assets)):
            excess[scenario] += max(amounts[scenario] - weight * assets[scenario], 0.0)
    for scenario in range(len(assets)):
        # An overdraft can exceed the last assets many times over.
        share = min(excess[scenario] / assets[scenario], 1.0)
        drift[scenario] += share if assets[scenario] > 0 else 0.0
