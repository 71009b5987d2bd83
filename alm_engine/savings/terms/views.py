"""The keys of a savings fund's three views."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term
from alm_engine.study.terms.common import GENERATORS

_ADDED = N_("Added to this module, gross and net alike.")

TERMS = {
    "ViewSettings.generator": Term(
        N_("Scenario generator"), N_("Its parameters are under Markets."), choices=GENERATORS
    ),
    "ViewSettings.scenarios": Term(
        N_("Scenarios"), N_("Four times as many halve the simulation error.")
    ),
    "ViewSettings.years": Term(N_("Horizon"), N_("How far the fund is projected."), "years"),
    "SavingsSettings.asset_view": Term(
        N_("Asset view"), N_("No net flows. Gives the book return and the chance of low own funds.")
    ),
    "AssetView.ruin_threshold": Term(
        N_("Own-funds threshold"),
        N_("The chance that own funds fall below this share of today's is an indicator."),
        "percent",
    ),
    "SavingsSettings.asset_liability_view": Term(
        N_("Asset-liability view"),
        N_("A going concern. Gives the total return and the wealth floor."),
    ),
    "AssetLiabilityView.wealth_quantile": Term(
        N_("Quantile of the wealth floor"), N_("The share of scenarios that do worse."), "percent"
    ),
    "SavingsSettings.adverse": Term(
        N_("Adverse scenario"),
        N_("The shock that opens the adverse scenario of the Compare page."),
    ),
    "SavingsSettings.solvency": Term(
        N_("Solvency view"), N_("A risk-neutral run-off under the standard formula.")
    ),
    "SolvencyView.regime": Term(
        N_("Rules for a what-if"),
        N_("If empty, each balance sheet is valued under the rules in force at its date."),
        choices={2026: "2026", 2027: "2027"},
    ),
    "SolvencyView.search_scenarios": Term(
        N_("Scenarios while searching"), N_("For the optimiser, whose front is then confirmed.")
    ),
    "SolvencyView.roll_forward_years": Term(
        N_("Roll-forward"), N_("The later ratio is measured this long after today."), "years"
    ),
    "SolvencyView.risk_premium": Term(
        N_("Earn risk premiums in the roll-forward"),
        N_("A certain premium flatters equity, property, credit and long bonds."),
    ),
    "SolvencyView.symmetric_adjustment": Term(
        N_("Symmetric adjustment"), N_("Of the equity shock, as EIOPA publishes it."), "points"
    ),
    "SolvencyView.volatility_adjustment": Term(
        N_("Volatility adjustment"),
        N_("Added to the curve that values the liabilities. Give the curve without it."),
        "points",
    ),
    "SolvencyView.adjustment_follows_spreads": Term(
        N_("The adjustment follows spreads"), N_("After a shock, and in each scenario of the ORSA.")
    ),
    "SolvencyView.rules_2027": Term(
        N_("Rules of 2027"), N_("What the revised rules leave to EIOPA or to the insurer.")
    ),
    "RevisedRules.volatility_adjustment": Term(
        N_("Volatility adjustment from 2027"), N_("Leave empty to keep the same one."), "points"
    ),
    "RevisedRules.risk_margin_decay": Term(
        N_("Decay of the risk margin"),
        N_("Each later year's capital counts for this share of the year before."),
        "percent",
    ),
    "RevisedRules.extrapolation": Term(
        N_("Extrapolation of the curve"), N_("The method that replaces Smith-Wilson.")
    ),
    "Extrapolation.alpha": Term(
        N_("Speed of convergence"), N_("11% for the euro; from 20% during a phase-in."), "percent"
    ),
    "Extrapolation.weights": Term(
        N_("Weights in the last liquid forward rate"),
        N_("The shortest maturity is the first smoothing point."),
        "percent",
        each=N_("At {name} years"),
        add=N_("Add a maturity"),
    ),
    "SavingsSettings.orsa": Term(
        N_("Solvency through time (ORSA)"), N_("The ratio in each of the next years.")
    ),
    "Orsa.years": Term(N_("Horizon"), N_("How far the fund is projected."), "years"),
    "Orsa.level": Term(
        N_("Level to stay above"), N_("The chance of a lower solvency ratio is shown."), "percent"
    ),
    "Orsa.nested_runs": Term(
        N_("Nested valuations"), N_("More of them fit the proxy better, and take longer.")
    ),
    "SolvencyView.surplus_funds": Term(
        N_("Count surplus funds"), N_("The profit-sharing reserve then adds to own funds.")
    ),
    "SolvencyView.surplus_share": Term(
        N_("Flat share of surplus funds"),
        N_("Such as 70%. If empty, the eligible reserve counts at its discounted value."),
        "percent",
    ),
    "SolvencyView.justified_tax_credit": Term(
        N_("Justified tax credit"), N_("Absorbs losses beyond the deferred tax owed."), "amount"
    ),
    "SolvencyView.minimum_capital_floor": Term(
        N_("Floor of the minimum capital"), N_("The MCR is never lower."), "amount"
    ),
    "SolvencyView.other_own_funds": Term(
        N_("Other own funds"), N_("Held outside the model, such as subordinated debt."), "amount"
    ),
    "SolvencyView.reported_ratio": Term(
        N_("Reported solvency ratio"), N_("Shown beside the model's. May be left empty."), "percent"
    ),
    "SolvencyView.additions": Term(
        N_("Additions to the SCR"), N_("Fixed amounts for business outside the model.")
    ),
    "Additions.market": Term(N_("Market risk"), _ADDED, "amount"),
    "Additions.default": Term(N_("Counterparty default"), _ADDED, "amount"),
    "Additions.life": Term(N_("Life underwriting"), _ADDED, "amount"),
    "Additions.health": Term(N_("Health underwriting"), _ADDED, "amount"),
    "Additions.non_life": Term(N_("Non-life underwriting"), _ADDED, "amount"),
    "Additions.operational": Term(N_("Operational risk"), _ADDED, "amount"),
}
