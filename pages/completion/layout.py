"""The Completion page before its results are drawn."""

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.shortcuts.completion.planning import USUAL_NEXT_RUNS, CompletedFund
from pages._shell import View, poller
from pages._shell.actions import page_link
from pages._ui import card, graph, heading, named, select
from pages.completion.first_runs import count_input, planner
from pages.completion.ids import CompletionId


def layout(view: View) -> html.Div:
    """The empty cards; for a study that is projected here, only the planner of first runs."""
    fund = view.study.fund
    if not isinstance(fund, CompletedFund):
        lead = _(
            "This study is projected here. If limits must come from your official model instead, "
            "run it on a few allocations: all the others are estimated, with their error."
        )
        top = heading(_("A few runs of your own model are enough to set limits"), lead)
        return html.Div([top, planner(view)], className="stack")
    map_card = card(
        _("Scores, given and estimated"),
        graph(CompletionId.MAP, _("Map of the scores, with the allocations to run next"), 420),
        html.Div(id=CompletionId.MAP_KEY, className="map-key note"),
    )
    parts = [
        heading(
            html.Span(_("Completing the grid…"), id=CompletionId.TITLE),
            html.Span(id=CompletionId.LEAD),
        ),
        html.Div([map_card, _next_card(view)], className="with-side"),
        _methods_card(view, fund),
        planner(view),
        poller(CompletionId.POLL),
    ]
    return html.Div(parts, className="stack")


def _next_card(view: View) -> html.Section:
    runs = count_input(CompletionId.NEXT_COUNT, USUAL_NEXT_RUNS)
    button = dmc.Button(_("Download the next runs"), id=CompletionId.NEXT_FILE)
    return card(
        _("Run these next in your model"),
        html.Div(id=CompletionId.NEXT, className="completion-scroll", tabIndex=0),
        html.Div([runs, button], className="row completion-tools"),
        page_link(
            _("Once filled in, add the table to the study's data."), "/study", view, size="sm"
        ),
    )


def _methods_card(view: View, fund: CompletedFund) -> html.Section:
    titles = {name: each.title for name, each in fund.indicators.items()}
    chooser = select(CompletionId.INDICATOR, titles, size="xs", **named(_("Indicator")))
    figures = [
        html.Div(id=CompletionId.METHODS, className="completion-methods"),
        page_link(
            _("To use another method, set it among the study's indicators."),
            "/study",
            view,
            size="sm",
        ),
    ]
    curves = [
        graph(CompletionId.PROFILE, _("The indicator along one class, by each method"), 500),
        html.P(id=CompletionId.PROFILE_NOTE, className="note"),
    ]
    sides = [html.Div(each, className="stack tight") for each in (figures, curves)]
    return card(
        html.Span(_("Methods"), id=CompletionId.METHODS_TITLE),
        html.Div(sides, className="completion-sides"),
        actions=[chooser],
    )
