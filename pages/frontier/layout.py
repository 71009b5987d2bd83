"""The Frontier page before its results are drawn."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common.i18n import _
from pages._shell import View, poller
from pages._shell.job_bar import job_bar
from pages._ui import alert, card, graph, heading, number_input, percent_input, small_button, switch
from pages._ui.drop_zone import drop_zone
from pages._ui.sheet import sheet
from pages.frontier.details import TABS
from pages.frontier.form import BUDGET, RISK_AVERSION, RISK_FREE
from pages.frontier.ids import FrontierId
from pages.frontier.words import RISK_TITLES

TURNOVER = 0.15
AVERSION = 5
_KEPT: dict[str, Any] = {"persistence": True, "persistence_type": "session"}


def layout(view: View) -> html.Div:
    charts = [
        card(
            html.Span(id=FrontierId.VOLATILITY_TITLE),
            graph(FrontierId.VOLATILITY, _("Expected return against volatility"), 340),
            html.P(id=FrontierId.NOTES, className="note"),
        ),
        card(
            html.Span(id=FrontierId.TAIL_TITLE),
            graph(FrontierId.TAIL, _("Expected return against the value at risk"), 340),
            html.P(id=FrontierId.TAIL_NOTE, className="note"),
        ),
    ]
    picks = card(
        _("Three picks, from cautious to bold"),
        html.Div(id=FrontierId.PICKS),
        actions=[small_button(_("Download the frontier"), FrontierId.DOWNLOAD)],
    )
    results = [html.Div(charts, className="columns"), picks, _details()]
    title = html.Span(_("Working out the frontiers…"), id=FrontierId.TITLE)
    parts = [
        heading(title, html.Span(id=FrontierId.LEAD), [html.Div(id=FrontierId.GO)]),
        alert(_(note)) if (note := view.study.kind.frontier_note) else None,
        card(None, _controls(), _file(), _classes()),
        job_bar(FrontierId.STATUS),
        html.Div(id=FrontierId.FAULT),
        html.Div(results, id=FrontierId.RESULTS, className="stack workbench-results", hidden=True),
        dcc.Store(id=FrontierId.SHEETS, storage_type="session"),
        poller(FrontierId.POLL),
        poller(FrontierId.DETAIL_POLL),
    ]
    return html.Div(parts, className="stack")


def _controls() -> html.Div:
    sources = {"study": _("The study's scenarios"), "history": _("A history"), "typed": _("Typed")}
    risks = {risk: _(title) for risk, title in RISK_TITLES.items()}
    budget = {"rule": BUDGET, "placeholder": _("No limit"), **_KEPT}
    fields = [
        dmc.InputWrapper(
            html.Div(switch(FrontierId.SOURCE, _("Returns from"), sources, **_KEPT)),
            label=_("Returns from"),
        ),
        percent_input(FrontierId.TURNOVER, _("Turnover budget"), TURNOVER, **budget),
        dmc.InputWrapper(
            html.Div(switch(FrontierId.RISK, _("Pick by"), risks, **_KEPT)), label=_("Pick by")
        ),
    ]
    return html.Div(fields, className="workbench-controls")


def _file() -> html.Div:
    kinds = {
        "auto": _("Work it out"),
        "prices": _("Prices"),
        "fraction": _("Returns: 0.03 is 3%"),
        "percent": _("Returns: 3 is 3%"),
    }
    hint = _("A CSV file or a workbook: dates, then a column of prices or returns for each class.")
    series = switch(FrontierId.SERIES, _("The file holds"), kinds, size="xs", **_KEPT)
    parts = [
        drop_zone(FrontierId.UPLOAD, _("Choose a file"), hint),
        html.Div(id=FrontierId.QUESTION),
        html.Div([_("The file holds"), series], className="row"),
    ]
    return html.Div(parts, id=FrontierId.FILE_BOX, className="stack", hidden=True)


def _classes() -> html.Details:
    buttons = {
        FrontierId.PRESET: _("Catalano's seven classes (half-years)"),
        FrontierId.FROM_STUDY: _("The study's classes (years)"),
        FrontierId.ADD: _("Add a class"),
        FrontierId.REMOVE: _("Remove the last"),
    }
    note = html.P(_("The columns “With…” are correlations; a blank is nil."), className="note")
    tools = [*(small_button(label, id) for id, label in buttons.items()), note]
    inside = [
        html.Div(tools, id=FrontierId.TYPED_BOX, className="row", hidden=True),
        sheet(FrontierId.SHEET),
    ]
    parts = [html.Summary(_("Classes and bounds")), html.Div(inside, className="stack")]
    return html.Details(parts, id=FrontierId.FOLD, className="workbench-fold")


def _details() -> html.Section:
    what = {"mean": _("Expected return"), "volatility": _("Volatility")}
    shocks = [
        dmc.MultiSelect(
            id=FrontierId.SHOCKED,
            label=_("Classes shocked"),
            placeholder=_("Else the most volatile"),
            data=[],
            miw=280,
        ),
        switch(FrontierId.SHOCK_OF, _("Assumption shocked"), what),
    ]
    theory = [
        percent_input(FrontierId.RISK_FREE, _("Risk-free, a period"), 0.0, RISK_FREE),
        number_input(FrontierId.AVERSION, _("Risk aversion"), AVERSION, RISK_AVERSION),
    ]
    tabs = switch(
        FrontierId.TAB, _("Behind the picks"), {k: _(title) for k, (title, _draw) in TABS.items()}
    )
    return card(
        None,
        html.Div(tabs, className="workbench-scroll"),
        html.Div(shocks, id=FrontierId.SHOCK_BOX, className="workbench-controls", hidden=True),
        html.Div(theory, id=FrontierId.THEORY_BOX, className="workbench-controls", hidden=True),
        job_bar(FrontierId.DETAIL_STATUS),
        html.Div(id=FrontierId.DETAIL, className="stack", style={"minHeight": 380}),
    )
