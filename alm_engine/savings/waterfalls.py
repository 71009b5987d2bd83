"""The economic balance sheet and the capital requirement, step by step."""

from typing import Any

from alm_engine.common.i18n import N_
from alm_engine.fund.paths import Bar, Waterfall
from alm_engine.savings.settings import SolvencyView
from alm_engine.savings.solvency_view import Solvency

_MARKET_RISKS = {
    "equity": N_("Equity"),
    "property": N_("Property"),
    "spread": N_("Credit spreads"),
    "interest": N_("Interest rates"),
    "currency": N_("Currency"),
    "concentration": N_("Concentration"),
}


def waterfalls(assessed: Solvency, view: SolvencyView) -> tuple[Waterfall, Waterfall]:
    """Return the steps to own funds, and those to the capital requirement."""
    figures = assessed.as_json()
    return _own_funds(figures, view), _requirement(figures["scr"], view)


def _own_funds(figures: dict[str, Any], view: SolvencyView) -> Waterfall:
    bars = (
        Bar(label=N_("Assets at market value"), amount=figures["assets"], total=True),
        Bar(label=N_("Guaranteed benefits"), amount=figures["fdb"] - figures["best_estimate"]),
        Bar(label=N_("Future profit share"), amount=-figures["fdb"]),
        Bar(label=N_("Risk margin"), amount=-figures["risk_margin"]),
        Bar(label=N_("Deferred tax"), amount=-figures["deferred_tax"]),
        Bar(label=N_("Other own funds"), amount=view.other_own_funds),
        Bar(label=N_("Solvency II own funds"), amount=figures["own_funds"], total=True),
    )
    return Waterfall(
        label=N_("Economic balance sheet"),
        finding=N_("Assets exceed what is owed by {amount}"),
        meaning=N_(
            "The economic balance sheet in {year}, once the allocation is reached: "
            "all assets, less the value of all that is owed."
        ),
        elapsed=view.roll_forward_years,
        bars=bars,
    )


def _requirement(scr: dict[str, Any], view: SolvencyView) -> Waterfall:
    added = view.additions  # the default and life modules already hold theirs
    risks = [
        *(Bar(label=label, amount=scr["market"][risk]) for risk, label in _MARKET_RISKS.items()),
        Bar(label=N_("Default of banks"), amount=scr["default"]),
        Bar(label=N_("Lapses, deaths and expenses"), amount=scr["life"]["total"]),
        Bar(label=N_("Other business"), amount=added.market + added.health + added.non_life),
    ]
    bars = (
        *risks,
        Bar(label=N_("Diversification"), amount=scr["bscr"] - sum(bar.amount for bar in risks)),
        Bar(label=N_("Basic requirement"), amount=scr["bscr"], total=True),
        Bar(label=N_("Operational risk"), amount=scr["operational"]),
        Bar(label=N_("Absorbed by profit share"), amount=scr["adj_tp"]),
        Bar(label=N_("Absorbed by tax"), amount=scr["adj_dt"]),
        Bar(label=N_("Capital required (SCR)"), amount=scr["total"], total=True),
    )
    return Waterfall(
        label=N_("Capital requirement"),
        finding=N_("The fund's risks call for {amount} of capital"),
        meaning=N_(
            "What each risk would cost in the worst year in 200, as of {year}. "
            "Own funds over the capital required give the solvency ratio."
        ),
        elapsed=view.roll_forward_years,
        bars=bars,
    )
