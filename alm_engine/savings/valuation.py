"""Assets and best estimate, in the base case and under each shock of the standard formula.

Figures are (allocations, samples). The first sample is all the scenarios, and each later one
leaves out one batch, so that whatever is computed from them comes with its jackknife error.
"""

from dataclasses import dataclass, replace

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import in_parallel
from alm_engine.fund import Allocations, Estimate
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.savings import stresses
from alm_engine.savings.kernel.layout import State
from alm_engine.savings.liabilities import Behaviour
from alm_engine.savings.markets import Generator, World
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import (
    Projection,
    Run,
    after_first_day,
    plan_for,
    project_all,
    rows_of,
    rows_of_plan,
)
from alm_engine.savings.slabs import slab_of
from alm_engine.scenarios import BATCH
from alm_engine.solvency import REGIMES, Charge, Regime

PILOT_SCENARIOS = 100  # on which the profiles that each life shock hurts are found


@dataclass(frozen=True)
class Valuation:
    """The values of assets and liabilities on one date, and the charge for each risk."""

    fund_values: Floats  # (allocations, classes)
    own_values: Floats  # likewise, for the shareholders' portfolio
    best_estimate: Floats
    guaranteed: Floats
    transfers: Floats  # present value of the flows to shareholders and the tax office
    outgo: Floats  # (allocations, samples, years + 1): the best estimate's deflated flows
    charges: dict[str, Charge]  # by risk
    scenario_years: int


def valuation_world(
    model: SavingsModel, elapsed: int, scenarios: int | None = None, regime: Regime | None = None
) -> World:
    """By default with the study's number of scenarios and under the rules at that date."""
    view = model.settings.solvency
    count, rules = (
        scenarios or view.scenarios,
        regime or REGIMES[model.settings.rules_after(elapsed)],
    )
    generator: Generator = "imported_neutral" if view.generator == "imported" else "hull_white"
    return World(generator, count, view.years, elapsed, regime=rules)


def base_run(model: SavingsModel, starts: State, allocations: Allocations, world: World) -> Run:
    """Return a valuation's run. It starts after the named shock, and any mass lapse in it."""
    if world.shock.moves() != NO_SHOCK.moves():
        own_funds = starts.accounts["own_funds"]
        starts = after_first_day(model, starts, allocations, world)
        starts.accounts["own_funds"] = own_funds  # `opening_values` shocks them class by class
    behaviour = Behaviour(named_lapses=world.lapse_factor)
    terms = model.liabilities.terms(world.elapsed, world.years, "run_off", behaviour)
    plan = plan_for(model, allocations, replace(world, shock=NO_SHOCK), terms)
    return Run(world, starts, plan, model.rules)


def value(model: SavingsModel, base: Run) -> Valuation:
    """Revalue the base run under every shock of the standard formula."""
    struck, pilot_years = _struck_profiles(model, base)
    runs = {
        **stresses.market_stresses(model, base),
        **{risk: stresses.life_stress(model, base, risk, struck[risk]) for risk in struck},
        "expense": stresses.expense_stress(model, base),
    }
    # In parallel because the first call on each world builds its scenarios and prices.
    (fund_values, own_values), *after = in_parallel(
        lambda run: opening_values(model, run), [base, *runs.values()]
    )
    losses: dict[str, Floats] = {}
    exposed: dict[str, np.ndarray] = {}
    for risk, (fund_after, own_after) in zip(runs, after, strict=True):
        losses[risk] = (fund_values - fund_after + own_values - own_after).sum(axis=1)
        if risk in struck:
            exposed[risk] = np.any(struck[risk], axis=1)
        elif risk in ("rates_up", "rates_down", "expense"):
            exposed[risk] = np.ones(len(fund_values), dtype=bool)
        else:
            exposed[risk] = np.any(fund_after != fund_values, axis=1)

    needed = {
        risk: _rows(run, exposed[risk])._replace(summary_only=True)
        for risk, run in runs.items()
        if exposed[risk].any()
    }
    central, *others = project_all(model, [base, *needed.values()])
    best_estimate, guaranteed = _liabilities(central)
    shocked = dict(zip(needed, map(_liabilities, others), strict=True))
    charges = {}
    for risk, rows in exposed.items():
        net, gross = np.zeros((2, *best_estimate.shape)) + losses[risk][:, None]
        if risk in shocked:
            net[rows] += shocked[risk][0] - best_estimate[rows]
            gross[rows] += shocked[risk][1] - guaranteed[rows]
        charges[risk] = Charge(gross, net)
    return Valuation(
        fund_values=fund_values,
        own_values=own_values,
        best_estimate=best_estimate,
        guaranteed=guaranteed,
        transfers=samples(central.summary("transfers")),
        outgo=np.ascontiguousarray(samples(central.outgo()).swapaxes(1, 2)),
        charges=charges,
        scenario_years=pilot_years + sum(run.scenario_years for run in [base, *needed.values()]),
    )


def opening_values(model: SavingsModel, run: Run) -> tuple[Floats, Floats]:
    """The fund's and the shareholders' assets once the run's shocks have struck, by class."""
    slab, starts = slab_of(model, run.world, run.world.slabs[0]), run.starts
    holdings = starts.holdings["units"][..., 0] * slab.quotes["market"][0, 0, :, 0]
    fund = np.zeros((len(holdings), len(model.position)))
    for ladder in model.opening.ladders[0]:
        fund[:, ladder["position"]] = holdings[:, ladder["first"] : ladder["stop"]].sum(axis=1)
    fund[:, model.opening.sleeves["position"][0]] = starts.sleeves["market"][..., 0]
    fund[:, run.rules.cash_position] = starts.accounts["cash"][:, 0]
    left, own_funds = 1 - model.by_class(run.plan.falls), starts.accounts["own_funds"][:, :1]
    left_by_named_shock = 1 - model.by_class(model.falls(run.world.shock))
    own = np.maximum(own_funds, 0) * slab.own_values * left_by_named_shock * left
    own[:, run.rules.cash_position] += np.minimum(own_funds[:, 0], 0)  # a deficit is borrowed
    return fund * left, own


def samples(values: Floats) -> Floats:
    """From (..., scenarios) to (..., samples)."""
    batches = values.reshape(*values.shape[:-1], -1, BATCH).mean(axis=-1)
    count, total = batches.shape[-1], batches.sum(axis=-1, keepdims=True)
    return np.concatenate([total / count, (total - batches) / (count - 1)], axis=-1)


def jackknife(figure: Floats, rough: bool = False) -> Estimate:
    """Return a figure, (allocations, samples), with its jackknife error."""
    whole, partial = figure[:, 0], np.ascontiguousarray(figure[:, 1:])
    influence = (partial.shape[1] - 1) * (partial.mean(axis=1, keepdims=True) - partial)
    return Estimate(whole, whole[:, None] + influence, rough)


def _struck_profiles(model: SavingsModel, base: Run) -> tuple[dict[str, np.ndarray], int]:
    """By risk, (allocations, profiles): whose best estimate it raises if it strikes them all."""
    pilot = base._replace(world=replace(base.world, scenarios=PILOT_SCENARIOS))
    runs = [pilot, *(stresses.life_stress(model, pilot, risk) for risk in stresses.PROFILE_RISKS)]
    before, *after = (each.by_profile().mean(axis=-1) for each in project_all(model, runs))
    struck = {risk: each > before for risk, each in zip(stresses.PROFILE_RISKS, after, strict=True)}
    return struck, sum(run.scenario_years for run in runs)


def _rows(run: Run, rows: np.ndarray) -> Run:
    if rows.all():
        return run
    return run._replace(starts=rows_of(run.starts, rows), plan=rows_of_plan(run.plan, rows))


def _liabilities(projection: Projection) -> tuple[Floats, Floats]:
    return samples(projection.summary("best_estimate")), samples(projection.summary("guaranteed"))
