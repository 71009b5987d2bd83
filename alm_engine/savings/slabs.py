"""Scenarios turned into the blocks that the kernel reads. No allocation has a say in them."""

import threading
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from cachetools import LRUCache, cached

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import aligned_zeros
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.savings.bonds import Bonds
from alm_engine.savings.kernel import layout
from alm_engine.savings.kernel.layout import LANES, Block, Records
from alm_engine.savings.ladders import Outset, Quotes, quote_lines, quote_purchases
from alm_engine.savings.markets import Past, World, outset_of, past_of, scenarios_of
from alm_engine.savings.model import LONG_YIELD_YEARS, Portfolio, SavingsModel
from alm_engine.scenarios import Draws, ScenarioSet

MOST_BYTES_KEPT = 1_700_000_000
MOST_BYTES_IN_PASSING = 250_000_000


@dataclass(frozen=True)
class Slab:
    """Blocks of scenarios. Spare lanes of the last block repeat the last scenario."""

    scenarios: int
    economy: Records  # each has a leading axis of blocks
    quotes: Records
    moves: Records
    own_values: Floats  # (classes,) of 1 in the shareholders' portfolio, once bonds are repriced

    @property
    def blocks(self) -> list[Block]:
        """The blocks, as the kernel takes them."""
        return [Block(*parts) for parts in zip(self.economy, self.quotes, self.moves, strict=True)]

    @property
    def size(self) -> int:
        """In bytes."""
        return self.economy.nbytes + self.quotes.nbytes + self.moves.nbytes


def slab_of(model: SavingsModel, world: World, batches: range) -> Slab:
    """Return the priced scenarios. Those that a grid will not need again are cached apart."""
    usual = world.past == Past() and world.elapsed in (
        0,
        model.settings.solvency.roll_forward_years,
    )
    return (_kept if usual else _in_passing)(model, world, batches)


def _key(model: SavingsModel, world: World, batches: range) -> tuple[object, ...]:
    bare = replace(world, shock=NO_SHOCK, regime=world.regime.of_curves)
    return model.digest, bare, world.shock.moves(), batches


def _new_slab(model: SavingsModel, world: World, batches: range) -> Slab:
    draws = model.stream.draws(batches, world.years, model.maturities)
    return build_slab(model, world, scenarios_of(model, world, draws), draws)


_kept, _in_passing = (
    cached(LRUCache(most, lambda slab: slab.size), _key, condition=threading.Condition())(_new_slab)
    for most in (MOST_BYTES_KEPT, MOST_BYTES_IN_PASSING)
)


def build_slab(model: SavingsModel, world: World, scenarios: ScenarioSet, draws: Draws) -> Slab:
    """Price the fund's holdings on these scenarios. `draws` decide impairment within a year."""
    outset, count, years = outset_of(model, world), scenarios.count, scenarios.years
    blocks = -(-count // LANES)
    quotes = aligned_zeros((blocks, years + 1, model.opening.holdings.shape[1]), layout.QUOTE)
    own_returns = np.ones((len(model.position), count, years + 1))
    own_returns[model.position[model.cash_class], :, 1:] = scenarios.cash

    for name, ladder in zip(model.bond_classes, model.opening.ladders[0], strict=True):
        purchases = _quote_bought(model, name, scenarios, outset)
        held = _quote_held(model, model.fund, name, scenarios, outset)
        for field in Quotes._fields:
            rungs = quotes[field][:, :, ladder["first"] : ladder["stop"]]
            _into_lanes(getattr(held, field), rungs[:, :, :1])
            _into_lanes(getattr(purchases, field), rungs[:, :, 1:])
        if len(model.own.lines[name]):
            own = _quote_held(model, model.own, name, scenarios, outset)
            units, value = _own_ladder(model, name, world)
            own_returns[model.position[name]] = _reinvested(own, purchases, units, value)[0]

    moves = aligned_zeros((blocks, years + 1, len(model.sleeves)), layout.MOVE)
    chance = None if world.generator == "central" else draws
    markets = model.settings.markets.as_priced() if world.risk_neutral else model.settings.markets
    for place, (name, sleeve) in enumerate(zip(model.lot_classes, model.sleeves, strict=True)):
        growth, peak = sleeve.moves(scenarios, markets, chance)
        _into_lanes(growth, moves["growth"][:, 1:, place])
        _into_lanes(peak, moves["peak"][:, 1:, place])
        own_returns[model.position[name], :, 1:] = sleeve.total_returns(scenarios)

    weights = model.own.market / model.own.market.sum()
    own_values = weights * own_returns[:, 0, 0]
    own_returns[:, :, 0] *= 1 - model.by_class(model.falls(world.shock))[:, None]
    own_return = (weights[:, None, None] * own_returns).sum(axis=0) - 1
    return Slab(count, _economy(scenarios, own_return, blocks), quotes, moves, own_values)


def _economy(scenarios: ScenarioSet, own_return: Floats, blocks: int) -> Records:
    economy = aligned_zeros((blocks, scenarios.years + 1), layout.ECONOMY)
    long_yield = scenarios.prices[..., LONG_YIELD_YEARS] ** (-1 / LONG_YIELD_YEARS) - 1
    deflator = np.ones_like(long_yield) if scenarios.deflator is None else scenarios.deflator
    _into_lanes(scenarios.cash - 1, economy["cash_rate"][:, 1:])
    _into_lanes(long_yield, economy["long_yield"])
    _into_lanes(scenarios.inflation, economy["inflation"])
    _into_lanes(deflator, economy["deflator"])
    _into_lanes(own_return, economy["own_return"])
    return economy


def _quote_bought(model: SavingsModel, name: str, scenarios: ScenarioSet, outset: Outset) -> Quotes:
    settings, mix = model.settings.classes[name], model.purchased_ratings[name]
    return quote_purchases(settings, mix, scenarios, outset)


def _quote_held(
    model: SavingsModel, portfolio: Portfolio, name: str, scenarios: ScenarioSet, outset: Outset
) -> Quotes:
    prices = outset.today.of(model.settings.classes[name].kind)
    return quote_lines(_calibrated(model, portfolio, name, tuple(prices)), scenarios, outset)


@lru_cache(maxsize=64)
def _calibrated(model: SavingsModel, portfolio: Portfolio, name: str, prices: tuple) -> Bonds:
    kind, losses = model.settings.classes[name].kind, model.settings.investment.expected_loss
    return Bonds.of(kind, portfolio.lines[name], np.array(losses), np.array(prices))


def _own_ladder(model: SavingsModel, name: str, world: World) -> tuple[Floats, float]:
    """The shareholders' purchases in a class after the roll-forward, and its whole value then."""
    settings, value = model.settings.classes[name], model.own.market[model.position[name]]
    units = np.zeros(settings.purchase.maturity + 1)
    if world.elapsed == 0:
        return units, value
    path, outset = past_of(model, world), outset_of(model, world.before)
    held = _quote_held(model, model.own, name, path, outset)
    returns, bought = _reinvested(held, _quote_bought(model, name, path, outset), units, value)
    return bought[0], value * returns.prod()


def _reinvested(
    held: Quotes, purchases: Quotes, units: Floats, value: float
) -> tuple[Floats, Floats]:
    """A ladder that buys with all it receives: its return factors from year 0, and its last units.

    `value` is what it was worth before the first day's shock.
    """
    scenarios, dates = held.market.shape[:2]
    returns, before = np.empty((scenarios, dates)), np.full(scenarios, value)
    bought = np.tile(units, (scenarios, 1))
    for year in range(dates):
        if year:
            bought[:, :-1] = bought[:, 1:]
            received = (bought * purchases.flow[:, year]).sum(axis=1)
            bought[:, -1] = held.flow[:, year, 0] + received
        after = held.market[:, year, 0] + (bought * purchases.market[:, year]).sum(axis=1)
        returns[:, year], before = after / before, after
    return returns, bought


def _into_lanes(values: Floats, target: Floats) -> None:
    """From (scenarios, ...) to (blocks, ..., LANES)."""
    for block, lanes in enumerate(target):
        part = np.moveaxis(values[block * LANES : (block + 1) * LANES], 0, -1)
        lanes[..., : part.shape[-1]] = part
        lanes[..., part.shape[-1] :] = part[..., -1:]
