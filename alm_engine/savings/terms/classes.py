"""The keys of a savings fund's asset classes."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term

TERMS = {
    "SavingsSettings.classes": Term(
        N_("Asset classes"),
        N_("The kind of a class says how its lines are projected."),
        add=N_("Add a class"),
    ),
    "ClassSettings.kind": Term(
        N_("Kind"),
        N_("Changing it resets the other settings of the class."),
        choices={
            "cash": N_("Cash"),
            "fixed_bond": N_("Fixed-rate bonds"),
            "floating_bond": N_("Floating-rate bonds"),
            "index_linked_bond": N_("Index-linked bonds"),
            "equity": N_("Listed equity"),
            "fund": N_("Funds"),
            "private_equity": N_("Private equity"),
            "private_debt": N_("Private debt"),
            "property": N_("Property"),
        },
    ),
    "ClassSettings.label": Term(N_("Label"), N_("Shown on pages and exports.")),
    "ClassSettings.dealing_cost": Term(
        N_("Dealing cost"), N_("Paid on each purchase and each sale."), "percent"
    ),
    "ClassSettings.purchase": Term(N_("Purchases"), N_("The bond that this class buys, at par.")),
    "Purchase.maturity": Term(N_("Maturity"), N_("At the time of purchase."), "years"),
    "Purchase.issuer_type": Term(
        N_("Issuer"),
        N_("Sets the capital charge for spread risk."),
        choices={
            "sovereign": N_("EEA state"),
            "other_sovereign": N_("Other state"),
            "covered": N_("Covered bond"),
            "corporate": N_("Company"),
        },
    ),
    "Purchase.rating": Term(
        N_("Rating"),
        N_("Sets the expected loss and the capital charge. If empty, the class's own mix."),
        choices=dict(enumerate(["AAA", "AA", "A", "BBB", "BB", "B", "CCC"])),
    ),
    "Purchase.spread": Term(N_("Spread"), N_("Over the risk-free curve."), "points"),
    "ClassSettings.index": Term(
        N_("Index followed"),
        N_("Its return and volatility are set under Markets."),
        choices={"equity": N_("Equity"), "property": N_("Property")},
    ),
    "ClassSettings.exposure": Term(
        N_("Exposure"), N_("To the index's return above cash."), "percent"
    ),
    "ClassSettings.income_yield": Term(
        N_("Income yield"),
        N_("For purchases and for lines that give none. Leave empty for the index's."),
        "percent",
    ),
    "ClassSettings.depreciation": Term(N_("Depreciation"), N_("Of book value, a year."), "percent"),
    "ClassSettings.liquid": Term(N_("Liquid"), N_("Its gains can be realised at will.")),
    "ClassSettings.capital_charge": Term(
        N_("Capital charge"),
        N_("The shock that the standard formula applies to it."),
        choices={
            "type_1": N_("Type 1 equity"),
            "type_2": N_("Type 2 equity"),
            "infrastructure": N_("Infrastructure project"),
            "infrastructure_corporate": N_("Infrastructure company"),
            "long_term": N_("Long-term equity"),
            "property": N_("Property"),
            "spread": N_("Spread, as an unrated loan"),
        },
    ),
    "ClassSettings.duration": Term(N_("Duration"), N_("Used only by the spread charge."), "years"),
}
