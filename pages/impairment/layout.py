"""The Impairment page before its results are drawn."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.review.lots import held_lots
from pages._shell import View, poller
from pages._shell.job_bar import job_bar
from pages._ui import (
    alert,
    card,
    graph,
    heading,
    named,
    number_input,
    percent_input,
    small_button,
    switch,
)
from pages._ui.sheet import sheet
from pages.impairment.form import RATES, YEARS
from pages.impairment.ids import ImpairmentId

TYPED_CORRELATION = 0.5


def layout(view: View) -> html.Div:
    """The controls and empty cards; on typed lots if the study holds none."""
    rules = LotPortfolio.model_construct(lots=())  # the default rules
    try:
        rules, notice = held_lots(view.study), None
    except InputError as error:
        notice = alert([str(error), " ", _("The lots below are examples: type your own.")])
    bases = {"provision": _("Provision held"), "written_down": _("Cost written down")}
    basis = switch(ImpairmentId.BASIS, _("Over several years"), bases, size="xs")
    years = card(
        html.Span(id=ImpairmentId.YEARS_TITLE),
        basis,
        graph(
            ImpairmentId.YEARS_CHART, _("The expected and the 1-in-200 amounts, year by year"), 260
        ),
        html.P(id=ImpairmentId.YEARS_NOTE, className="note"),
    )
    netting = _(
        "A model point treats all the lots as one share, so gains on some hide losses on others. "
        "The accounts test each lot on its own."
    )
    point = card(
        html.Span(id=ImpairmentId.POINT_TITLE),
        graph(
            ImpairmentId.POINT_CHART,
            _("The expected amount, line by line and as a model point"),
            300,
        ),
        html.P(netting, className="note"),
    )
    results = [
        html.Div(id=ImpairmentId.TILES, className="tiles"),
        html.Div([years, point], className="columns"),
        html.Div(id=ImpairmentId.LOTS),
        job_bar(ImpairmentId.CHECK_STATUS),
        html.Div(id=ImpairmentId.CHECK),
    ]
    terms = _(
        "With an uplift, a lot is provided for only down to its price plus that share (its "
        "recoverable value). The correlation ties any two lots; at 100%, the study's lots "
        "move exactly as their index does."
    )
    controls = _controls(rules, own_lots=notice is None)
    parts = [
        heading(
            html.Span(_("Working out the provision…"), id=ImpairmentId.TITLE),
            html.Span(id=ImpairmentId.LEAD),
        ),
        notice,
        card(None, controls, html.P(terms, className="note"), _typing()),
        job_bar(ImpairmentId.STATUS),
        html.Div(id=ImpairmentId.FAULT),
        html.Div(
            results, id=ImpairmentId.RESULTS, className="stack workbench-results", hidden=True
        ),
        dcc.Store(id=ImpairmentId.ROWS, storage_type="session"),
        poller(ImpairmentId.POLL),
        poller(ImpairmentId.CHECK_POLL),
    ]
    return html.Div(parts, className="stack")


def _controls(rules: Any, own_lots: bool) -> html.Div:
    sources = [
        {"value": "study", "label": _("The study's lots"), "disabled": not own_lots},
        {"value": "typed", "label": _("Typed lots")},
    ]
    source = "study" if own_lots else "typed"

    def rate(id: ImpairmentId, name: str, fraction: float) -> dmc.TextInput:
        label, rule = RATES[name]
        return percent_input(id, _(label), fraction, rule)

    correlation = rules.correlation if own_lots else TYPED_CORRELATION
    fields = [
        dmc.SegmentedControl(
            id=ImpairmentId.SOURCE, data=sources, value=source, **named(_("Lots"))
        ),
        rate(ImpairmentId.BARRIER, "barrier", rules.barrier),
        rate(ImpairmentId.TRIGGER, "trigger", rules.trigger),
        rate(ImpairmentId.RECOVERY, "recovery", rules.recovery),
        rate(ImpairmentId.CORRELATION, "correlation", correlation),
        number_input(ImpairmentId.YEARS, _("Years"), 10, YEARS),
    ]
    return html.Div(fields, className="workbench-controls")


def _typing() -> html.Div:
    advice = _(
        "Give each lot a volatility or, for a bond fund, a sensitivity to the study's ten-year "
        "yield. The drift is the price's expected growth a year. A row with no figure is ignored."
    )
    buttons = [
        small_button(_("Add a lot"), ImpairmentId.ADD),
        small_button(_("Reset"), ImpairmentId.RESET),
    ]
    parts = [
        sheet(ImpairmentId.SHEET),
        html.Div([*buttons, html.P(advice, className="note")], className="row"),
    ]
    return html.Div(parts, id=ImpairmentId.TYPING, className="stack", hidden=True)
