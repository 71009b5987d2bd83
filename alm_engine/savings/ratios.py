"""The solvency ratios of a savings fund: the date and the rules of each, and their names."""

from dataclasses import dataclass, replace

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Indicator
from alm_engine.savings.settings import SavingsSettings
from alm_engine.solvency.regime import rules_in_force

NOW = Indicator(
    "solvency_ratio_now",
    N_("Solvency ratio now"),
    N_(
        "Own funds over the capital that Solvency II requires, if the allocation were bought at "
        "once on the valuation date."
    ),
    "higher",
    "risk",
    decimals=0,
    leads=True,
)
LATER = Indicator(
    "solvency_ratio",
    N_("Solvency ratio"),
    N_(
        "Own funds over the capital that Solvency II requires, on the balance sheet rolled "
        "forward while it moves to the allocation."
    ),
    "higher",
    "risk",
    decimals=0,
)
LATER_BY_RULES = {
    2026: replace(
        LATER,
        name="solvency_ratio_2026",
        meaning=N_("The later solvency ratio, under the rules in force until 29 January 2027."),
    ),
    2027: replace(
        LATER,
        name="solvency_ratio_2027",
        meaning=N_("The later solvency ratio, under the rules in force from 30 January 2027."),
    ),
}


@dataclass(frozen=True)
class SolvencyRatio:
    """An indicator, with the balance sheet that it is read from."""

    indicator: Indicator
    elapsed: int  # years rolled forward
    rules: int


def solvency_ratios(settings: SavingsSettings) -> list[SolvencyRatio]:
    """Return the ratio at the valuation date, then the later ones."""
    later = settings.solvency.roll_forward_years
    now = replace(NOW, reported=settings.solvency.reported_ratio)
    return [
        _dated(now, settings, 0),
        _dated(LATER, settings, later),
        *(_dated(each, settings, later, rules) for rules, each in LATER_BY_RULES.items()),
    ]


def _dated(
    indicator: Indicator, settings: SavingsSettings, elapsed: int, held_to: int | None = None
) -> SolvencyRatio:
    day, rules = settings.date_after(elapsed), held_to or settings.rules_after(elapsed)
    if rules != rules_in_force(day):
        title = N_("Solvency ratio {when}, what-if: {rules} rules")
    elif held_to:
        title = N_("Solvency ratio {when}, held to the {rules} rules")
    else:
        title = N_("Solvency ratio {when}, {rules} rules")

    def named() -> str:
        when = _("at {date}") if indicator.leads else _("in {year}")
        return _(title).format(
            when=when.format(date=formatting.date(day), year=day.year), rules=rules
        )

    year = day.year if elapsed else None
    return SolvencyRatio(replace(indicator, wording=named, year=year), elapsed, rules)
