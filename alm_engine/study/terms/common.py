"""The keys that every study has, but for the markets."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term

GENERATORS: dict[object, str] = {
    "three_factor": N_("Three-factor"),
    "ahlgrim": N_("Ahlgrim"),
    "hull_white": N_("Hull-White"),
    "vasicek": N_("Vasicek"),
    "cir": N_("Cox-Ingersoll-Ross"),
    "nelson_siegel": N_("Nelson-Siegel"),
    "imported": N_("Imported scenarios"),
}

TERMS = {
    "StudySettings.name": Term(N_("Name"), N_("Shown in the list of studies and on exports.")),
    "StudySettings.valuation_date": Term(
        N_("Valuation date"), N_("The date of the balance sheet and of the yield curve.")
    ),
    "StudySettings.currency": Term(
        N_("Currency"), N_("Of all amounts: three capitals, such as EUR.")
    ),
    "StudySettings.seed": Term(
        N_("Random seed"), N_("The same seed always draws the same scenarios.")
    ),
    "StudySettings.draws": Term(
        N_("Random draws"),
        N_("How scenarios are drawn. The Precision page measures which suits the study."),
        choices={
            "antithetic": N_("Antithetic pairs"),
            "plain": N_("Plain"),
            "sobol": N_("Scrambled Sobol"),
        },
    ),
    "StudySettings.shortcut": Term(
        N_("Shortcut"),
        N_("Estimates the grid with each allocation projected on a share of the scenarios."),
    ),
    "Shortcut.method": Term(
        N_("Method"),
        N_("The target and the corners of the limits are still projected in full before export."),
        choices={
            "none": N_("None: project everything"),
            "control": N_("Control variates"),
            "combined": N_("Combined method"),
        },
    ),
    "Shortcut.share": Term(
        N_("Share of the scenarios"),
        N_("On which each allocation is projected; never fewer than 200."),
        "percent",
    ),
    "Shortcut.controls": Term(
        N_("Control allocations"), N_("For control variates: those projected on every scenario.")
    ),
    "Shortcut.factors": Term(
        N_("Factors"),
        N_("For the combined method: 2 fits a plane, 3 adds products of weights, 5 their squares."),
    ),
    "StudySettings.curve": Term(
        N_("Yield curve"),
        N_("Swap rates, and zero rates that stop short of 60 years, are extended by Smith-Wilson."),
    ),
    "CurveFile.instrument": Term(
        N_("Kind of rates"),
        N_("EIOPA publishes zero-coupon rates."),
        choices={"zero": N_("Zero-coupon rates"), "swap": N_("Par swap rates")},
    ),
    "CurveFile.credit_adjustment": Term(
        N_("Credit risk adjustment"),
        N_("Taken off every rate. EIOPA's curves are already net of it."),
        "points",
    ),
    "CurveFile.ultimate_forward_rate": Term(
        N_("Ultimate forward rate"), N_("Where an extended curve's forward rates end."), "percent"
    ),
    "CurveFile.alpha": Term(
        N_("Speed of convergence"), N_("Smith-Wilson's alpha. Leave empty to have it fitted.")
    ),
    "CurveFile.long_swap_rates": Term(
        N_("Long swap rates"),
        N_("Par rates beyond the liquid ones. Only the solvency rules of 2027 read them."),
        "percent",
        each=N_("At {name} years"),
        add=N_("Add a maturity"),
    ),
    "StudySettings.markets": Term(
        N_("Markets"), N_("One view of markets, shared by all the scenario generators.")
    ),
    "StudySettings.grid": Term(N_("Grid"), N_("The allocations that are tested and scored.")),
    "GridSettings.axes": Term(N_("Axes"), N_("The classes whose weights vary.")),
    "GridSettings.balancing_class": Term(
        N_("Balancing class"),
        N_("Takes up all the change. Without one, the other classes keep their proportions."),
    ),
    "Axis.min": Term(N_("From"), N_("The lowest weight tested."), "percent"),
    "Axis.max": Term(N_("To"), N_("The highest weight tested."), "percent"),
    "Axis.step": Term(N_("Step"), N_("Between two weights tested."), "points"),
    "StudySettings.scores": Term(N_("Scores"), N_("How indicators turn into points.")),
    "Scale.worst": Term(N_("Worst level"), N_("Earns the fewest points."), "percent"),
    "Scale.best": Term(N_("Best level"), N_("Earns the most points."), "percent"),
    "Scale.min_points": Term(N_("Fewest points"), N_("Given at the worst level.")),
    "Scale.max_points": Term(N_("Most points"), N_("Given at the best level.")),
    "Scale.shape": Term(
        N_("Shape"),
        N_("How points rise between the two levels."),
        choices={
            "linear": N_("Linear"),
            "square_root": N_("Square root"),
            "power": N_("Power"),
            "points": N_("Own points"),
        },
    ),
    "Scale.exponent": Term(N_("Exponent"), N_("Of the power shape.")),
    "Scale.points": Term(N_("Own points"), N_("Pairs of a level and its points.")),
    "Scale.floor": Term(N_("Floor"), N_("An allocation that scores less is rejected.")),
    "StudySettings.accept": Term(N_("Acceptance"), N_("The rules that an allocation must meet.")),
    "Acceptance.min_score": Term(N_("Minimum score"), N_("The least total accepted.")),
    "Acceptance.top": Term(N_("Number accepted"), N_("Only this many of the best are accepted.")),
    "Acceptance.within": Term(N_("Distance to the best"), N_("In points of total score.")),
    "Acceptance.require": Term(N_("Hard bounds"), N_("On indicators, before they are scored.")),
    "Acceptance.utility_slope": Term(
        N_("Utility slope"), N_("What a risk point is worth in performance points.")
    ),
    "Bounds.min": Term(N_("At least"), N_("The lowest level accepted."), "percent"),
    "Bounds.max": Term(N_("At most"), N_("The highest level accepted."), "percent"),
    "StudySettings.shocks": Term(N_("Shocks"), N_("Instant moves to test allocations under.")),
    "Shock.label": Term(N_("Label"), N_("Shown beside the shocked indicators.")),
    "Shock.rates": Term(N_("Rates"), N_("Shifts the whole curve."), "points"),
    "Shock.inflation": Term(N_("Inflation"), N_("Shifts today's inflation."), "points"),
    "Shock.long_run": Term(
        N_("Lasting"), N_("The moves in rates, inflation and spreads do not fade.")
    ),
    "Shock.equity": Term(N_("Equity"), N_("The move in prices."), "percent"),
    "Shock.property": Term(N_("Property"), N_("The move in prices."), "percent"),
    "Shock.spreads": Term(N_("Credit spreads"), N_("Of every issuer but states."), "points"),
    "Shock.sovereign_spreads": Term(N_("Sovereign spreads"), N_("Of states."), "points"),
    "Shock.mass_lapse": Term(N_("Mass lapse"), N_("Policies that leave at once."), "percent"),
    "Shock.lapses": Term(N_("Lapses"), N_("A lasting change in structural lapses."), "percent"),
    "StudySettings.optimiser": Term(N_("Optimiser"), N_("What the search aims at, and how.")),
}
