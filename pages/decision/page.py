from typing import Any

from dash import ALL, Input, Output, State

from alm_engine.common.i18n import N_
from alm_engine.scoring import extend_axis
from alm_engine.study.class_returns import class_moves
from pages._adoption import exported
from pages._grid import words
from pages._grid.heatmap import heatmap, map_key
from pages._grid.ids import Shared
from pages._grid.job import confirmed, decision_of, grid_job
from pages._grid.noise import noise_warning
from pages._grid.slices import BEST, LEVELS, PLANE, chosen_cell, slice_through
from pages._shell import (
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    View,
    clicked,
    download,
    in_browser,
    keep,
    polls,
    reads,
    reload_page,
    responds,
    writes,
)
from pages._shell.job_bar import bar_outputs, bar_values
from pages.decision import leading, summary, threshold
from pages.decision.case import ACTIONS
from pages.decision.explanation import explanation
from pages.decision.ids import DecisionId
from pages.decision.layers import layer
from pages.decision.layout import layout
from workers.adopting import zone_proposal

PAGE = Page(
    "/",
    N_("Decision"),
    MenuSection.DECIDE,
    1,
    layout,
    linked=(DecisionId.LAYER, Shared.PLANE, Shared.WEIGHT),
)
NEED_LIMITS = (DecisionId.EXPORT, ACTIONS.pack, ACTIONS.adopt)


@polls(
    DecisionId.POLL,
    *bar_outputs(DecisionId.STATUS),
    Output(DecisionId.TITLE, "children"),
    Output(DecisionId.LEAD, "children"),
    *(Output(button, "disabled") for button in NEED_LIMITS),
    Output(DecisionId.TILES, "children"),
    Output(DecisionId.LIMITS, "children"),
    Output(DecisionId.MAP, "figure"),
    Output(DecisionId.MAP_TITLE, "children"),
    Output(DecisionId.MAP_KEY, "children"),
    Output(DecisionId.WHY_TITLE, "children"),
    Output(DecisionId.WHY, "children"),
    Output(DecisionId.SLIDER_TITLE, "children"),
    *(Output(DecisionId.SLIDER, prop) for prop in ("min", "max", "step", "marks")),
    Output(DecisionId.RULES, "children"),
    VIEW,
    Input(DecisionId.LAYER, "value"),
    PLANE,
    LEVELS,
    pulse=leading.pulse,
    shared=True,
)
def draw(view: View, shown: str, axes: str, levels: list[str]) -> tuple[Any, ...]:
    """Show the limits, the tiles, the map and the explanation of the chosen cell."""
    progress, decision = grid_job(view).progress, decision_of(view)
    cell = chosen_cell(decision, levels)
    plane = slice_through(decision.grid, axes, cell)
    values, title, note = layer(decision, shown, view.study.settings.seed)
    return (
        *bar_values(progress, [grid_job(view)]),
        words.headline(decision, progress),
        summary.lead(decision, progress, view.study.settings.shortcut.method != "none"),
        *[not decision.complete or decision.zone.target is None] * len(NEED_LIMITS),
        summary.tiles(decision, leading.result(view)),
        summary.limits_card(decision, view.study.settings.grid, class_moves(view.study)),
        heatmap(decision, plane, values, None if set(levels) == {BEST} else cell),
        title,
        map_key(decision, values, f"{words.slice_note(decision.grid, plane)} {note}"),
        *explanation(decision, cell),
        threshold.slider_title(decision.accept),
        *threshold.slider_range(decision),
        summary.rules_note(decision),
    )


in_browser(
    "decision.chooseCell",
    Output({"type": Shared.WEIGHT, "axis": ALL}, "value"),
    Input(DecisionId.MAP, "clickData"),
    State({"type": Shared.WEIGHT, "axis": ALL}, "data"),
)
in_browser("shell.reveal", Input(DecisionId.MAP, "clickData"), State(DecisionId.WHY, "id"))


@reads(Output(DecisionId.NOISE, "children"), Input(DecisionId.TITLE, "children"), VIEW_STATE)
def warn_of_noise(_title: str, view: View) -> Any:
    """Warn of limits that rest on noise, after each drawing so as not to hold it back."""
    return noise_warning(view)


@responds(Input(DecisionId.SLIDER, "value"), VIEW_STATE)
def move_threshold(level: float | None, view: View) -> None:
    """Apply the slider, as an unsaved choice."""
    if level is not None:
        keep(view.changed(accept=threshold.moved(view.study.settings.accept, level)))


@writes(Input({"type": DecisionId.EXTEND, "axis": ALL, "side": ALL}, "n_clicks"), VIEW_STATE)
def extend_grid(_clicks: list[int], view: View) -> None:
    """Add levels beyond the edge on the button, as an unsaved choice."""
    edge, grid = clicked(), view.study.settings.grid
    wider = extend_axis(grid, view.study.fund.classes, list(grid.axes)[edge["axis"]], edge["side"])
    reload_page(view.changed(grid=wider))


@responds(Input({"type": DecisionId.EXPORT, "format": ALL}, "n_clicks"), VIEW_STATE)
def export(_clicks: list[int], view: View) -> None:
    """Download the confirmed limits in the chosen format."""
    suffix = clicked()["format"]
    download(*exported(suffix, zone_proposal(view.study, confirmed(view))))
