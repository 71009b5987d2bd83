"""The asset view and the asset-liability view: ten years or so of real-world scenarios."""

from typing import Literal

from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.savings.liabilities import Behaviour, Business
from alm_engine.savings.markets import World
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import Run, opening_states, plan_for, traded_at_once

RealWorldView = Literal["asset_view", "asset_liability_view"]


def world_of(model: SavingsModel, view: RealWorldView, shock: Shock) -> World:
    """Return the scenarios of a real-world view, under a shock."""
    settings = getattr(model.settings, view)
    return World(settings.generator, settings.scenarios, settings.years, shock=shock)


def run_of(model: SavingsModel, view: RealWorldView, allocations: Allocations, world: World) -> Run:
    """Return a view's run. Under a shock the allocation is bought at once, to meet it in full."""
    rules = model.rules
    business: Business = "going_concern"
    if view == "asset_view":
        business = "static"
        rules = rules._replace(
            steer_credited_rate=False, most_extra_lapses=0.0, most_fewer_lapses=0.0
        )
    calm = world.shock.moves() == NO_SHOCK.moves()
    ramp = model.settings.investment.glide_years if calm else 0
    if ramp:
        starts = opening_states(model, len(allocations))
    else:
        starts = traded_at_once(model, allocations, world)
    behaviour = Behaviour(named_lapses=world.lapse_factor)
    terms = model.liabilities.terms(0, world.years, business, behaviour)
    return Run(world, starts, plan_for(model, allocations, world, terms, ramp), rules)
