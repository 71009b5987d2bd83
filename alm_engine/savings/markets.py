"""The markets that a projection meets: its scenarios, and the years that led up to them."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.savings.ladders import Outset, Prices
from alm_engine.savings.model import SavingsModel
from alm_engine.scenarios import BATCH, Curve, Draws, Model, ScenarioSet, central_path, generate
from alm_engine.scenarios.credit import with_credit
from alm_engine.scenarios.scenario_set import Shift
from alm_engine.solvency import REGIMES, Regime
from alm_engine.solvency.curves import RateStress, RiskFreeCurves

SLAB_BATCHES = 32  # built and kept together; their scenarios fill 25 blocks exactly
REFERENCE_SPREADS = np.array([0.01, 0.005])  # of companies and states, behind the adjustment

Generator = Model | Literal["central", "imported_neutral"]


@dataclass(frozen=True)
class Past:
    """The one real-world path along which a balance sheet was rolled forward."""

    generator: Generator = "central"
    scenario: int = 0
    shock: Shock = NO_SHOCK  # struck on its first day


@dataclass(frozen=True)
class World:
    """A set of scenarios and the day on which it starts. Only a valuation has a past."""

    generator: Generator
    scenarios: int
    years: int
    elapsed: int = 0  # years rolled forward before it
    shock: Shock = NO_SHOCK
    stress: RateStress | Literal["spread"] | None = None  # the standard formula's, after the shock
    regime: Regime = REGIMES[2026]
    past: Past = Past()

    @property
    def slabs(self) -> list[range]:
        """The batches of each slab."""
        batches = range(max(self.scenarios // BATCH, 1))
        return [batches[first : first + SLAB_BATCHES] for first in batches[::SLAB_BATCHES]]

    @property
    def risk_neutral(self) -> bool:
        """Whether its scenarios are for valuation."""
        return self.generator in ("hull_white", "imported_neutral")

    @property
    def lapse_factor(self) -> float:
        """What the named shocks, past and present, multiply structural lapses by."""
        return (1 + self.past.shock.lapses) * (1 + self.shock.lapses)

    @property
    def before(self) -> "World":
        """The world of its past."""
        return World(self.past.generator, 1, self.elapsed, shock=self.past.shock)


def scenarios_of(model: SavingsModel, world: World, draws: Draws) -> ScenarioSet:
    """Generate a world's scenarios on these draws."""
    markets, shift = model.settings.markets, world.shock.shift()
    if world.generator == "central":
        markets = markets.changed(inflation=markets.inflation + shift.inflation)
        curve, premium = model.curve.shifted(shift.rates), model.settings.solvency.risk_premium
        return central_path(markets, curve, draws.years, draws.maturities, risk_premium=premium)
    own = model.own_scenarios
    if world.generator != "hull_white" and world.generator != "imported_neutral":
        paths, shock = (
            generate(world.generator, markets, model.curve, draws, shift, own=own),
            world.shock,
        )
        if markets.credit.model != "migration":
            return paths
        moves = shock.spreads, shock.sovereign_spreads
        return with_credit(paths, markets.credit, draws, moves, shock.long_run)
    stress = None if world.stress == "spread" else world.stress
    curve = Curve(curves_of(model, world).valuation(world.regime, stress))
    inflation = Shift(inflation=world.past.shock.inflation + shift.inflation)
    if own and world.generator == "imported_neutral":
        return own.risk_neutral(markets, curve, draws, inflation)
    return generate("hull_white", markets, curve, draws, inflation)


def curves_of(model: SavingsModel, world: World) -> RiskFreeCurves:
    """On the first day of a valuation, after its named shock."""
    curves = _moved_curves(model, world)
    if not model.settings.solvency.adjustment_follows_spreads:
        return curves
    shocks, past = (world.past.shock, world.shock), past_of(model, world)
    states = sum(each.sovereign_spreads for each in shocks)
    companies = sum(each.spreads for each in shocks) + past.spread[0, world.elapsed]
    if past.spread_levels is not None:
        moves = REFERENCE_SPREADS * (past.spread_levels[0, world.elapsed] - 1)
        companies, states = companies + moves[0], states + moves[1]
    return curves.after_spreads(states, companies)


def _moved_curves(model: SavingsModel, world: World) -> RiskFreeCurves:
    if world.past.generator == "central":
        years = 0 if model.settings.solvency.risk_premium else world.elapsed
        reached = model.risk_free.shifted(world.past.shock.rates).forward(years)
        return reached.shifted(world.shock.rates)
    then = Prices.on(past_of(model, world), world.elapsed)
    move = then.rates - _today(model, world.past.generator).rates
    return model.risk_free.moved(move).shifted(world.shock.rates)


def past_of(model: SavingsModel, world: World) -> ScenarioSet:
    """A single path, from the valuation date to the world's first day at least."""
    batch, place = divmod(world.past.scenario, BATCH)
    paths = _batch(model, replace(world.before, years=max(world.elapsed, 1)), batch)
    return paths if world.past.generator == "central" else paths.only(place)


def outset_of(model: SavingsModel, world: World) -> Outset:
    """Return how the world's first day stands to the valuation date."""
    past, shock, inflation = past_of(model, world), world.shock, model.settings.markets.inflation
    today = _today(model, world.past.generator if world.risk_neutral else world.generator)
    market = risk_free = today
    if world.risk_neutral:
        market = Prices.on(past, world.elapsed)
        growth = 1 + inflation + world.past.shock.inflation
        market = market.shifted(shock.rates, (growth + shock.inflation) / growth)
        curve = Curve(curves_of(model, world).valuation(world.regime))
        nominal, years = curve.prices(model.maturities), np.arange(model.maturities + 1)
        risk_free = Prices(nominal, nominal * (growth + shock.inflation) ** years)
    path = world.past if world.risk_neutral else Past(world.generator, shock=shock)
    neutral = path.generator == "central" and not model.settings.solvency.risk_premium
    return Outset(
        today=today,
        past=past,
        elapsed=world.elapsed,
        past_shock=world.past.shock,
        shock=shock,
        market=market,
        risk_free=risk_free,
        losses=np.array(model.settings.investment.expected_loss),
        neutral=path.shock if neutral else None,
        credit=model.settings.markets.credit,
        spread_charge=world.stress == "spread",
    )


def _today(model: SavingsModel, generator: Generator) -> Prices:
    return Prices.on(_batch(model, World(generator, 1, 1), 0), 0)


@lru_cache(maxsize=32)
def _batch(model: SavingsModel, world: World, batch: int) -> ScenarioSet:
    draws = model.stream.draws(range(batch, batch + 1), world.years, model.maturities)
    return scenarios_of(model, world, draws)
