"""The Optimiser page's place in the menu, and its main callbacks.

The poll sends a frame, which `assets/optimiser.js` lays on the page, sparing whatever the visitor
has hold of. The same script turns sliders, fields and boxes into edits.
"""

from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update, set_props

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from pages._pins import Pins, pins_in, with_pin, without_pin
from pages._shell import (
    AN_EDIT,
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    analysts_only,
    author,
    clicked,
    download,
    in_browser,
    keep,
    notify,
    poll_now,
    polls,
    reads,
    reload_page,
    services,
    writes,
)
from pages._ui import error_alert
from pages.optimiser import commands
from pages.optimiser.edits import edited
from pages.optimiser.form import applied, form_values
from pages.optimiser.form_fields import form_fields
from pages.optimiser.frame import FrameChoices, frame_of
from pages.optimiser.ids import Many, OptimiserId
from pages.optimiser.layout import ACTIONS, layout
from pages.optimiser.points import allocation_of
from pages.optimiser.room import SearchRoom

PAGE = Page(
    "/optimiser",
    N_("Optimiser"),
    MenuSection.DECIDE,
    3,
    layout,
    linked=(
        OptimiserId.KIND,
        OptimiserId.ACROSS,
        OptimiserId.UP,
        OptimiserId.DEEP,
        OptimiserId.WIDTH,
    ),
)

CHOICES = (
    OptimiserId.KIND,
    OptimiserId.DRAG,
    OptimiserId.ACROSS,
    OptimiserId.UP,
    OptimiserId.DEEP,
    OptimiserId.EXTRA,
    OptimiserId.WIDTH,
)
CONTROLS = Many.CONTROL.id(ALL)
CLICKED, PINS = State(OptimiserId.CLICKED, "data"), State(Pins.STORE, "data")
ON_DEMAND = {"prevent_initial_call": True}


def room_of(view: View) -> SearchRoom:
    return SearchRoom(services().jobs, view)


def commanded(view: View) -> SearchRoom:
    """For a callback that moves the search: its browser redraws without waiting for a poll."""
    poll_now()
    return room_of(view)


def pressed(id: OptimiserId | Many) -> Input:
    return Input(id.id(ALL) if isinstance(id, Many) else id, "n_clicks")


def by_key(states: list[dict[str, Any]]) -> dict[str, Any]:
    return {each["id"]["key"]: each.get("value") for each in states}


analysts_only(
    OptimiserId.CRITERIA,
    OptimiserId.CONSTRAINTS,
    OptimiserId.EXTRA,
    OptimiserId.DRAG,
    OptimiserId.OPEN_SHOCK,
    OptimiserId.RESTART,
)
analysts_only(Many.FIELD.id(ALL))

in_browser("optimiser.draw", Input(OptimiserId.FRAME, "data"), **ON_DEMAND)
in_browser("optimiser.edit", Input(CONTROLS, "value"), State(CONTROLS, "data-shown"), **ON_DEMAND)
in_browser("optimiser.box", Input(OptimiserId.CHART, "selectedData"), **ON_DEMAND)
in_browser(
    "optimiser.inspect",
    Output(OptimiserId.CLICKED, "data"),
    Input(OptimiserId.CHART, "clickData"),
    **ON_DEMAND,
)
in_browser(
    "optimiser.open",
    Output(OptimiserId.SHOCK, "opened"),
    pressed(OptimiserId.OPEN_SHOCK),
    **ON_DEMAND,
)
in_browser(
    "optimiser.open",
    Output(OptimiserId.CONFIRM_RESTART, "displayed"),
    pressed(OptimiserId.RESTART),
    **ON_DEMAND,
)
in_browser(
    "optimiser.isPreset",
    Output(OptimiserId.SHOCK_OWN, "hidden"),
    Input(OptimiserId.SHOCK_PRESET, "value"),
)


def pulse(view: View, pins: Any, *_others: Any) -> Pulse:
    room = room_of(view)
    return Pulse.of(*room.jobs_shown(pins_in(pins, view.saved.id, room.fund)), live=True)


@polls(
    OptimiserId.POLL,
    Output(OptimiserId.FRAME, "data"),
    VIEW,
    Input(Pins.STORE, "data"),
    Input(OptimiserId.EDITED, "data"),
    *(Input(each, "value") for each in CHOICES),
    Input(OptimiserId.CLICKED, "data"),
    pulse=pulse,
    shared=True,
)
def draw(view: View, pins: Any, batch: int | None, *choices: Any) -> dict[str, Any]:
    room = room_of(view)
    pinned = pins_in(pins, view.saved.id, room.fund)
    moving, parts = room.job.progress.active, frame_of(room, FrameChoices(*choices), pinned)
    return {"batch": batch, "moving": moving, "parts": parts}


@writes(Input(OptimiserId.EDITS, "data"), VIEW_STATE, **AN_EDIT)
def edit(sent: dict[str, Any], view: View) -> None:
    set_props(
        OptimiserId.EDITED, {"data": sent["batch"]}
    )  # even if refused, so that the control goes back
    room = room_of(view)
    room.steer(edited(room.job.settings, room.study.fund, sent["edits"]))


@writes(pressed(OptimiserId.RUN), State(OptimiserId.RUN, "data-command"), VIEW_STATE)
def run(_clicks: int, command: str, view: View) -> None:
    commands.run(commanded(view), command)


@writes(pressed(OptimiserId.FIRST), VIEW_STATE)
def find_a_first_front(_clicks: int, view: View) -> None:
    commands.run(commanded(view), "start")


@writes(pressed(OptimiserId.STEP), VIEW_STATE)
def step(_clicks: int, view: View) -> None:
    commands.step(commanded(view))


@writes(pressed(OptimiserId.UNDO), VIEW_STATE)
def undo(_clicks: int, view: View) -> None:
    commands.undo_last(commanded(view))


@writes(pressed(Many.BACK_TO), VIEW_STATE)
def go_back(_clicks: list[int], view: View) -> None:
    place = clicked()["key"]
    commanded(view).job.undo(place)


@writes(pressed(Many.EASE), VIEW_STATE)
def ease(_clicks: list[int], view: View) -> None:
    clicked()
    commanded(view).job.ease()


@writes(Input(OptimiserId.CONFIRM_RESTART, "submit_n_clicks"), VIEW_STATE)
def restart(_clicks: int, view: View) -> None:
    commands.restart(commanded(view))


@writes(
    Output(OptimiserId.CLICKED, "data", allow_duplicate=True),
    pressed(OptimiserId.FINISH),
    VIEW_STATE,
)
def finish(_clicks: int, view: View) -> None:
    commanded(view).job.finish()


@writes(pressed(OptimiserId.AIM), CLICKED, VIEW_STATE)
def aim(_clicks: int, point: Any, view: View) -> None:
    commands.aim(commanded(view), point)


@reads(
    Output(OptimiserId.CLICKED, "data", allow_duplicate=True),
    pressed(OptimiserId.PREVIOUS),
    pressed(OptimiserId.NEXT),
    CLICKED,
    VIEW_STATE,
    **ON_DEMAND,
)
def walk_the_front(_previous: int, _next: int, point: Any, view: View) -> Any:
    scene = room_of(view).scene(point)
    return scene and scene.neighbour(1 if clicked() == OptimiserId.NEXT else -1)


@reads(
    Output(Pins.STORE, "data", allow_duplicate=True),
    pressed(OptimiserId.PIN),
    pressed(Many.UNPIN),
    CLICKED,
    PINS,
    VIEW_STATE,
    **ON_DEMAND,
)
def pin(_pin: int, _unpin: list[int], point: Any, pins: Any, view: View) -> Any:
    button, room = clicked(), room_of(view)
    if button != OptimiserId.PIN:
        return without_pin(pins, view.saved.id, room.fund, button["key"])
    scene = room.scene(point)
    if scene is None or scene.inspected is None:
        return no_update
    allocation = allocation_of(scene.inspected, scene.search.classes)
    return with_pin(pins, view.saved.id, room.fund, allocation)


@reads(
    Output(OptimiserId.SETTINGS, "opened"),
    Output(OptimiserId.FORM, "children"),
    Output(OptimiserId.FORM_SHOWN, "data"),
    Output(OptimiserId.FORM_FAULTS, "children"),
    pressed(OptimiserId.OPEN_SETTINGS),
    VIEW_STATE,
    **ON_DEMAND,
)
def open_settings(_clicks: int, view: View) -> tuple[Any, ...]:
    room = room_of(view)
    values = form_values(room.job.settings, room.fund)
    return True, form_fields(values, room.fund), values, None


@writes(
    pressed(OptimiserId.APPLY),
    State(Many.FIELD.id(ALL), "value"),
    State(OptimiserId.FORM_SHOWN, "data"),
    VIEW_STATE,
)
def apply_settings(_clicks: int, _values: list[Any], shown: dict[str, Any], view: View) -> None:
    room = commanded(view)
    try:
        room.steer(applied(room.job.settings, room.fund, shown, by_key(ctx.states_list[0])))
        set_props(OptimiserId.SETTINGS, {"opened": False})
    except InputError as error:
        set_props(OptimiserId.FORM_FAULTS, {"children": error_alert(error)})


@writes(pressed(OptimiserId.REVERT), VIEW_STATE)
def revert(_clicks: int, view: View) -> None:
    commanded(view).steer(view.study.settings.optimiser)
    set_props(OptimiserId.SETTINGS, {"opened": False})


@writes(pressed(OptimiserId.SAVE_SETTINGS), VIEW_STATE)
def save_settings(_clicks: int, view: View) -> None:
    saved = commands.save_settings(room_of(view), services().records, author())
    reload_page()
    notify(_("Saved as version {version}.").format(version=saved.version))


@writes(
    pressed(OptimiserId.ADD_SHOCK),
    State(Many.SHOCK_FIELD.id(ALL), "value"),
    State(OptimiserId.SHOCK_PRESET, "value"),
    State(OptimiserId.SHOCK_INDICATOR, "value"),
    VIEW_STATE,
)
def add_shock(_clicks: int, _typed: list[Any], preset: str, indicator: str, view: View) -> None:
    try:
        keep(commands.add_shock(commanded(view), preset, by_key(ctx.states_list[0]), indicator))
        set_props(OptimiserId.SHOCK, {"opened": False})
        set_props(OptimiserId.SHOCK_FAULTS, {"children": None})
    except InputError as error:
        set_props(OptimiserId.SHOCK_FAULTS, {"children": error_alert(error)})


@writes(
    Input(OptimiserId.LOAD_LOG, "contents"), State(OptimiserId.LOAD_LOG, "filename"), VIEW_STATE
)
def load_log(upload: str | None, file_name: str, view: View) -> None:
    if upload:
        set_props(
            OptimiserId.LOAD_LOG, {"contents": None}
        )  # so that the same file can be loaded again
        commands.replay(commanded(view), upload, file_name)
        set_props(OptimiserId.SETTINGS, {"opened": False})


@reads(pressed(OptimiserId.SAVE_LOG), VIEW_STATE, **ON_DEMAND)
def save_log(_clicks: int, view: View) -> None:
    download(*commands.log_file(room_of(view)))


@reads(pressed(OptimiserId.SAVE_FRONT), VIEW_STATE, **ON_DEMAND)
def save_front(_clicks: int, view: View) -> None:
    download(*commands.front_file(room_of(view)))


@reads(
    Input({"type": OptimiserId.EXPORT, "format": ALL}, "n_clicks"),
    State(OptimiserId.WIDTH, "value"),
    VIEW_STATE,
    **ON_DEMAND,
)
def export(_clicks: list[int], width: str, view: View) -> None:
    download(*commands.limits_export(room_of(view), clicked()["format"], width))


ACTIONS.serve(
    lambda view, width: commands.offer(room_of(view), width), State(OptimiserId.WIDTH, "value")
)
