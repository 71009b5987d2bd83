"""The Decision page before its results are drawn."""

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.scoring import Acceptance, Grid
from pages._grid.heatmap import layer_switch
from pages._grid.ids import Shared
from pages._grid.job import grid_job
from pages._grid.pinning import pin_button
from pages._grid.slices import level_selectors, plane_selector
from pages._shell import View, poller
from pages._shell.job_bar import job_bar
from pages._ui import alert, card, export_menu, graph, heading, named
from pages.decision.case import ACTIONS, case_card, case_link
from pages.decision.ids import DecisionId
from pages.decision.layers import LAYERS
from pages.decision.threshold import slider_level, slider_rule


def layout(view: View) -> html.Div:
    """The controls and the empty cards. It starts the grid's job."""
    grid = grid_job(view).grid
    limits = card(
        _("Limits"),
        html.Div(id=DecisionId.LIMITS, className="stack tight"),
        html.Div(id=DecisionId.DRIFT, className="stack tight"),
        html.Div(id=DecisionId.NOISE),
        html.P(id=DecisionId.IN_FORCE, className="note"),
        actions=[ACTIONS.adopt_button(size="xs", disabled=True)],
    )
    main, side = (
        [_map_card(grid), _why_card(grid)],
        [limits, _slider_card(view.study.settings.accept)],
    )
    parts = [
        heading(
            html.Span(_("Working out the limits…"), id=DecisionId.TITLE),
            actions=[
                ACTIONS.pack_button(disabled=True),
                export_menu(DecisionId.EXPORT, disabled=True),
            ],
        ),
        html.P([html.Span(id=DecisionId.LEAD), " ", case_link()], className="lead full-width"),
        job_bar(DecisionId.STATUS),
        *(alert(caution, "warning") for caution in view.study.cautions()),
        html.Section(id=DecisionId.TILES, className="stack tight"),
        html.Section(id=DecisionId.BRIEF, className="card brief", **named(_("In brief"))),
        html.Div(
            [html.Div(main, className="stack"), html.Div(side, className="stack")],
            className="with-side side-on-top wide-side",
        ),
        case_card(),
        poller(DecisionId.POLL),
    ]
    return html.Div(parts, className="stack")


def _map_card(grid: Grid) -> html.Section:
    return card(
        html.Span(_("Scores"), id=DecisionId.MAP_TITLE),
        plane_selector(grid),
        graph(DecisionId.MAP, _("Map of the scores of all allocations"), 440),
        html.Div(id=DecisionId.MAP_KEY, className="map-key note"),
        actions=[layer_switch(DecisionId.LAYER, LAYERS)],
    )


def _slider_card(accept: Acceptance) -> html.Section:
    slider = dmc.Slider(
        id=DecisionId.SLIDER,
        value=slider_level(accept),
        label={"function": "localNumber"},
        thumbLabel=_("Threshold of acceptance"),
        inverted=slider_rule(accept) == "min_score",  # the coloured part is what passes
        className="threshold",
    )
    return card(
        html.Span(_("Acceptance"), id=DecisionId.SLIDER_TITLE),
        slider,
        html.Div(id=DecisionId.RULES),
    )


def _why_card(grid: Grid) -> html.Section:
    return card(
        html.Span(_("Why"), id=DecisionId.WHY_TITLE),
        html.Div(id=DecisionId.WHY, className="stack tight"),
        actions=[
            html.Div(level_selectors(grid), className="picker"),
            pin_button(_("Pin"), Shared.PIN_CELL),
        ],
    )
