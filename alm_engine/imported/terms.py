"""The keys of a study of imported results."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term
from alm_engine.shortcuts.completion import METHODS

TERMS = {
    "ResultsSettings.classes": Term(
        N_("Asset classes"),
        N_("Those whose weights vary in the results. The others count as one."),
    ),
    "VariedClass.label": Term(N_("Label"), N_("Shown on pages and exports.")),
    "VariedClass.today": Term(N_("Weight today"), N_("Its share of the portfolio."), "percent"),
    "ResultsSettings.indicators": Term(
        N_("Indicators"), N_("What each column of the results measures.")
    ),
    "ImportedIndicator.label": Term(N_("Label"), N_("Shown on pages and exports.")),
    "ImportedIndicator.better": Term(
        N_("Direction"),
        N_("Which way is better."),
        choices={"higher": N_("Higher is better"), "lower": N_("Lower is better")},
    ),
    "ImportedIndicator.family": Term(
        N_("Family"),
        N_("The score that its points count towards."),
        choices={"performance": N_("Performance"), "risk": N_("Risk")},
    ),
    "ImportedIndicator.unit": Term(
        N_("Unit"),
        N_("Of its figures under Data. Cells written with % have already become fractions."),
        choices={
            "fraction": N_("Fraction: 0.03 is 3%"),
            "percent": N_("Percentage: 3 is 3%"),
            "basis_points": N_("Basis points: 300 is 3%"),
            "amount": N_("An amount, or points"),
        },
    ),
    "ImportedIndicator.reference": Term(
        N_("Reference amount"), N_("For an amount only: it is shown as a percentage of this one.")
    ),
    "ImportedIndicator.method": Term(
        N_("Completion method"),
        N_("Leave empty for the one recommended on the Completion page."),
        choices={name: method.label for name, method in METHODS.items()},
    ),
}
