"""The standard formula's shocks, each as a change to the base run of a valuation."""

from dataclasses import replace

import numpy as np

from alm_engine import solvency
from alm_engine.common.arrays import Floats
from alm_engine.savings.class_settings import ClassSettings
from alm_engine.savings.liabilities import Behaviour
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import Run
from alm_engine.solvency.market_shocks import symmetric_adjustment_after

_BY_PROFILE = {
    "mortality": {"deaths": 1 + solvency.MORTALITY_RISE},
    "longevity": {"deaths": 1 - solvency.MORTALITY_FALL},
    "lapse_up": {"lapses": 1 + solvency.LAPSE_RISE},
    "lapse_down": {
        "lapses": 1 - solvency.LAPSE_FALL,
        "largest_lapse_fall": solvency.LAPSE_FALL_LIMIT,
    },
    "mass_lapse": {},
    "catastrophe": {"sudden_deaths": solvency.CATASTROPHE_DEATH_RATE},
}
PROFILE_RISKS = tuple(_BY_PROFILE)
"""They strike only the profiles whose best estimate they raise."""


def market_stresses(model: SavingsModel, base: Run) -> dict[str, Run]:
    """Keyed like the arguments of `solvency.market_module`. A risk with no class is left out."""
    runs = {
        "rates_up": base._replace(world=replace(base.world, stress="rates_up")),
        "rates_down": base._replace(world=replace(base.world, stress="rates_down")),
    }
    if model.bond_classes:
        runs["spread"] = base._replace(world=replace(base.world, stress="spread"))
    falls: dict[str, Floats] = {}
    world, adjustment = base.world, model.settings.solvency.symmetric_adjustment
    adjustment = symmetric_adjustment_after(adjustment, world.past.shock.equity, world.elapsed)
    adjustment = symmetric_adjustment_after(adjustment, world.shock.equity)
    for place, sleeve in enumerate(model.sleeves):
        risk, fall = _charged(sleeve.settings, adjustment, world.regime)
        falls.setdefault(risk, np.zeros(len(model.sleeves)))[place] = fall
    for risk, fall_by_sleeve in falls.items():
        runs[risk] = runs.get(risk, base)._replace(plan=base.plan._replace(falls=fall_by_sleeve))
    return runs


def life_stress(model: SavingsModel, base: Run, risk: str, struck: np.ndarray | None = None) -> Run:
    """Return the run under a life shock, on the `struck` (allocations, profiles) or on all."""
    terms = _terms(model, base, **_BY_PROFILE[risk])
    if risk == "mass_lapse":
        terms["lapse"][:, 0] = solvency.MASS_LAPSE
    if struck is not None:
        spared = np.broadcast_to(~struck[:, None], terms.shape)
        terms[spared] = base.plan.terms[spared]
    return base._replace(plan=base.plan._replace(terms=terms))


def expense_stress(model: SavingsModel, base: Run) -> Run:
    """Return the run with higher and faster-growing expenses (art. 140)."""
    rise = 1 + solvency.EXPENSE_RISE
    terms = _terms(model, base, expenses=rise, expense_inflation=solvency.EXPENSE_INFLATION_RISE)
    rules = base.rules._replace(investment_expense=rise * base.rules.investment_expense)
    return base._replace(plan=base.plan._replace(terms=terms), rules=rules)


def _terms(model: SavingsModel, base: Run, **changes: float) -> np.ndarray:
    world, terms = base.world, base.plan.terms.copy()
    behaviour = Behaviour(named_lapses=world.lapse_factor, **changes)
    terms[:, 1:] = model.liabilities.terms(world.elapsed, world.years, "run_off", behaviour)[1:]
    return terms


def _charged(
    settings: ClassSettings, adjustment: float, regime: solvency.Regime
) -> tuple[str, float]:
    """The risk that a class of lots falls under, and its fall."""
    charge = settings.capital_charge
    if charge == "property":
        return "property", solvency.PROPERTY_FALL
    if charge == "spread":
        return "spread", float(solvency.spread_stress(settings.duration, np.nan, "corporate"))
    listed = charge == "type_1" or (charge == "long_term" and settings.kind == "equity")
    fall = float(solvency.equity_fall(charge, adjustment, regime))
    return "equity_type_1" if listed else "equity_type_2", fall
