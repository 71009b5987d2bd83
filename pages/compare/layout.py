"""The Compare page before its results are drawn."""

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund.paths import Paths
from alm_engine.review.comparison import outlook_of, paths_of
from alm_engine.review.comparison.candidates import compared_indicators
from alm_engine.scoring import needed_indicators
from pages._pins import pin_store
from pages._shell import View, poller
from pages._shell.job_bar import job_bar
from pages._ui import (
    WHOLE,
    alert,
    card,
    dialog,
    heading,
    named,
    number_input,
    select,
    small_button,
    switch,
)
from pages.compare.choosing import TARGET
from pages.compare.ids import CompareId


def layout(view: View) -> html.Div:
    chips = html.Div(
        [html.Span(_("In focus"), className="note"), dmc.ChipGroup(id=CompareId.FOCUS)],
        className="row focus-bar",
        role="radiogroup",
        **named(_("The allocation in focus")),
    )
    paths = paths_of(view.study)
    no_paths = _("These results were imported, so there are no paths, capital or accounts to show.")
    parts = [
        heading(html.Span(_("Compare"), id=CompareId.TITLE), html.Span(id=CompareId.LEAD)),
        _linked_bar(),
        chips,
        job_bar(CompareId.STATUS),
        _table_card(view),
        _detail(view, paths) if paths else html.P(no_paths, className="note"),
        dialog(CompareId.DIALOG, title=_("Type in an allocation"), size="lg", centered=True),
        pin_store(),
        *(dcc.Store(id=id) for id in (CompareId.ADDRESS, CompareId.SHOWN)),
        poller(CompareId.POLL),
    ]
    return html.Div(parts, className="stack compare")


def _linked_bar() -> html.Div:
    words = _("These allocations come from a link. Your own pins have not changed.")
    buttons = [
        small_button(_("Show my pins"), CompareId.LEAVE),
        small_button(_("Replace my pins with these"), CompareId.ADOPT),
    ]
    bar = alert(words, "info", html.Div(buttons, className="row"))
    return html.Div(bar, id=CompareId.LINKED, hidden=True)


def _table_card(view: View) -> html.Section:
    references = {name: _(each.label) for name, each in view.study.fund.references.items()}
    offers = [
        small_button(label, {"type": CompareId.OFFER, "name": name})
        for name, label in {TARGET: _("Proposed target"), **references}.items()
    ]
    adding = [
        html.Span(_("Add"), className="note"),
        *offers,
        small_button(_("Type one in…"), CompareId.TYPE_IN),
    ]
    settings = view.study.settings
    further = html.Details(
        [html.Summary(_("More measures")), html.Div(id=CompareId.FURTHER)],
        hidden=len(compared_indicators(view.study))
        == len(needed_indicators(settings.scores, settings.accept)),
    )
    note = _(
        "± is the simulation's margin of error, at 95%. All allocations meet the same "
        "scenarios, so differences are more precise than levels. "
        "“pt” is a percentage point."
    )
    if not paths_of(view.study):
        note += " " + _("≈ marks a figure estimated from neighbouring allocations.")
    return card(
        _("Side by side"),
        html.Div(id=CompareId.MAIN),
        further,
        html.P(note, className="note"),
        actions=adding,
    )


def _detail(view: View, paths: Paths) -> html.Div:
    outlook, this_year = outlook_of(view.study), view.study.settings.valuation_date.year
    labels = {key: _(label) for key, label in paths.labels.items()}
    series = select(
        CompareId.SERIES, labels, value=paths.alarm.series, size="xs", **named(_("What is plotted"))
    )
    parts = [
        html.Div(id=CompareId.TRADES),
        html.Div(id=CompareId.FANS),
        card(html.Span(id=CompareId.FIXED_TITLE), html.Div(id=CompareId.FIXED), actions=[series]),
        html.Div(id=CompareId.CAPITAL, className="halves"),
        _outlook(this_year + outlook.years) if outlook else None,
        _accounts_card(paths),
    ]
    detail = html.Div(parts, id=CompareId.DETAIL, className="stack", hidden=True)
    return html.Div([detail, poller(CompareId.DETAIL_POLL), poller(CompareId.ACCOUNTS_POLL)])


def _outlook(last_year: int) -> html.Div:
    advice = _(
        "See what the rules of 2027 change, and the solvency ratio in each year until {year}: "
        "as expected, after each shock, and over all scenarios (ORSA). "
        "It takes about half a minute."
    )
    offer = card(
        _("Will the fund stay solvent?"),
        html.P(advice.format(year=last_year), className="note"),
        actions=[
            dmc.Button(_("Project the solvency ratio"), id=CompareId.OUTLOOK_START, size="xs")
        ],
    )
    parts = [
        html.Div(offer, id=CompareId.OUTLOOK_OFFER, hidden=True),
        job_bar(CompareId.OUTLOOK_STATUS),
        html.Div(id=CompareId.OUTLOOK, className="stack"),
        poller(CompareId.OUTLOOK_POLL),
    ]
    return html.Div(parts, className="stack")


def _accounts_card(paths: Paths) -> html.Section:
    kinds = {"central": _("Central"), "adverse": _("Adverse"), "simulated": _("Simulated")}
    scenario = switch(CompareId.SCENARIO, _("Scenario"), kinds, size="xs")
    label = _("Number, from 1 to {count}").format(count=formatting.number(paths.scenarios))
    number = number_input(CompareId.NUMBER, label, 1, WHOLE, size="xs", className="inline")
    exports = [
        small_button(text, {"type": CompareId.EXPORT, "format": suffix})
        for suffix, text in {"xlsx": _("Export to Excel"), "csv": _("Export to CSV")}.items()
    ]
    choosing = [scenario, number, html.Span(id=CompareId.NOTABLE, className="note")]
    return card(
        html.Span(_("Yearly accounts"), id=CompareId.ACCOUNTS_TITLE),
        html.Div(choosing, className="row scenario-choice"),
        html.Div(id=CompareId.ACCOUNTS),
        actions=exports,
    )
