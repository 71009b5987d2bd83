from typing import Any

from dash import Input, Output

from alm_engine.common.i18n import N_
from pages._grid import words
from pages._grid.heatmap import heatmap, map_key
from pages._grid.ids import Shared
from pages._grid.job import decision_of, grid_job, pulse
from pages._grid.slices import LEVELS, PLANE, chosen_cell, slice_through
from pages._shell import VIEW, MenuSection, Page, View, in_browser, polls
from pages._shell.job_bar import bar_outputs, bar_values
from pages.scores import editing, figures, findings, rules  # noqa: F401 (declares callbacks)
from pages.scores.ids import ScoresId
from pages.scores.layout import layout

PAGE = Page(
    "/scores",
    N_("Scores"),
    MenuSection.DECIDE,
    2,
    layout,
    linked=(ScoresId.INDICATOR, ScoresId.LAYER, Shared.PLANE, Shared.WEIGHT),
)

# The curve and the map are beside the field being edited, so they are painted first.
in_browser(
    "shell.afterPaint",
    Output(ScoresId.TRADE_OFF, "figure"),
    Input(ScoresId.TRADE_OFF_WAITING, "data"),
)


@polls(
    ScoresId.POLL,
    *bar_outputs(ScoresId.STATUS),
    Output(ScoresId.TITLE, "children"),
    Output(ScoresId.LEAD, "children"),
    Output(ScoresId.WARNINGS, "children"),
    Output(ScoresId.WARNING_BOX, "hidden"),
    Output(ScoresId.CURVE, "figure"),
    Output(ScoresId.CURVE_NOTE, "children"),
    Output(ScoresId.MAP, "figure"),
    Output(ScoresId.MAP_TITLE, "children"),
    Output(ScoresId.MAP_KEY, "children"),
    Output(ScoresId.TRADE_OFF_WAITING, "data"),
    Output(ScoresId.TRADE_OFF_NOTE, "children"),
    Output(ScoresId.RULE_EFFECTS, "children"),
    VIEW,
    Input(ScoresId.INDICATOR, "value"),
    Input(ScoresId.LAYER, "value"),
    PLANE,
    LEVELS,
    pulse=pulse,
    shared=True,
)
def draw(view: View, selected: str, shown: str, axes: str, levels: list[str]) -> tuple[Any, ...]:
    """Show the selected scale's curve, the map, the trade-off and what each rule rejects."""
    progress, decision = grid_job(view).progress, decision_of(view)
    name = selected if selected in decision.scales else next(iter(decision.scales))
    plane = slice_through(decision.grid, axes, chosen_cell(decision, levels))
    values, title = findings.layer(decision, name, shown)
    return (
        *bar_values(progress, [grid_job(view)]),
        words.headline(decision, progress),
        findings.lead(decision, progress),
        *findings.warnings(decision),
        figures.curve(decision, name),
        findings.curve_note(decision, name),
        heatmap(decision, plane, values),
        title,
        map_key(decision, values, words.slice_note(decision.grid, plane)),
        figures.trade_off(decision),
        findings.trade_off_note(decision),
        rules.effects(decision),
    )
