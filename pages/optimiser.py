"""Optimiser: which trade-offs exist, and where do my constraints leave me?

The poll sends a frame, which `assets/optimiser.js` lays on the page, sparing whatever the visitor
has hold of. The same script watches the jobs' cursors, so as to poll as soon as one moves, and
turns sliders, fields and boxes into edits.
"""

import uuid
from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update, set_props

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from pages._jobs.cursors import watch_on
from pages._optimiser import commands
from pages._optimiser.edits import edited
from pages._optimiser.form import applied, form_values
from pages._optimiser.form_fields import form_fields
from pages._optimiser.frame import Choices, frame_of
from pages._optimiser.ids import Id, Many
from pages._optimiser.layout import ACTIONS, layout
from pages._optimiser.points import allocation_of
from pages._optimiser.room import Room
from pages._pins import Pins, pins_in, with_pin, without_pin
from pages._shell import (
    VIEW,
    VIEW_STATE,
    Page,
    Pulse,
    Section,
    View,
    analysts_only,
    author,
    clicked,
    download,
    in_browser,
    is_viewer,
    keep,
    notify,
    polls,
    reads,
    reload_page,
    services,
    writes,
)
from pages._shell.polling import IDLE_MILLISECONDS, VIEWERS_PATIENCE
from pages._ui import error_alert

PAGE = Page(
    "/optimiser",
    N_("Optimiser"),
    Section.DECIDE,
    3,
    layout,
    linked=(Id.KIND, Id.ACROSS, Id.UP, Id.DEEP, Id.WIDTH),
)

WATCH_MILLISECONDS = 250  # between two looks at the cursors
CHOICES = (Id.KIND, Id.DRAG, Id.ACROSS, Id.UP, Id.DEEP, Id.EXTRA, Id.WIDTH)
CONTROLS = Many.CONTROL.id(ALL)
CLICKED, PINS = State(Id.CLICKED, "data"), State(Pins.STORE, "data")
ON_DEMAND = {"prevent_initial_call": True}


def room_of(view: View) -> Room:
    return Room(services().jobs, view)


def commanded(view: View) -> Room:
    """For a callback that moves the search: its browser redraws without waiting for a poll."""
    set_props(Id.ACTED, {"data": uuid.uuid4().hex})
    return room_of(view)


def pressed(id: Id | Many) -> Input:
    return Input(id.id(ALL) if isinstance(id, Many) else id, "n_clicks")


def by_key(states: list[dict[str, Any]]) -> dict[str, Any]:
    return {each["id"]["key"]: each.get("value") for each in states}


analysts_only(Id.CRITERIA, Id.CONSTRAINTS, Id.EXTRA, Id.DRAG, Id.OPEN_SHOCK, Id.RESTART)
analysts_only(Many.FIELD.id(ALL))

in_browser("optimiser.draw", Input(Id.FRAME, "data"), **ON_DEMAND)
in_browser("optimiser.edit", Input(CONTROLS, "value"), State(CONTROLS, "data-shown"), **ON_DEMAND)
in_browser("optimiser.box", Input(Id.CHART, "selectedData"), **ON_DEMAND)
in_browser(
    "optimiser.inspect", Output(Id.CLICKED, "data"), Input(Id.CHART, "clickData"), **ON_DEMAND
)
in_browser("optimiser.open", Output(Id.SHOCK, "opened"), pressed(Id.OPEN_SHOCK), **ON_DEMAND)
in_browser(
    "optimiser.open", Output(Id.CONFIRM_RESTART, "displayed"), pressed(Id.RESTART), **ON_DEMAND
)
in_browser("optimiser.isPreset", Output(Id.SHOCK_OWN, "hidden"), Input(Id.SHOCK_PRESET, "value"))


def pulse(view: View, pins: Any, *_others: Any) -> Pulse:
    room = room_of(view)
    cursors = [job.cursor for job in room.jobs_shown(pins_in(pins, view.saved.id, room.fund))]
    # Always busy, so that browsers share a drawing; slow, since the script polls on any news.
    return Pulse(cursors, busy=True, milliseconds=IDLE_MILLISECONDS)


@polls(
    Id.POLL,
    Output(Id.FRAME, "data"),
    VIEW,
    Input(Pins.STORE, "data"),
    Input(Id.ACTED, "data"),
    Input(Id.EDITED, "data"),
    *(Input(each, "value") for each in CHOICES),
    Input(Id.CLICKED, "data"),
    pulse=pulse,
    shared=True,
)
def draw(view: View, pins: Any, _acted: str, batch: int | None, *choices: Any) -> dict[str, Any]:
    room = room_of(view)
    pinned = pins_in(pins, view.saved.id, room.fund)
    pace = WATCH_MILLISECONDS * (VIEWERS_PATIENCE if is_viewer() else 1)
    watch = watch_on(room.jobs_shown(pinned), pace)  # first, so that no later move is missed
    moving, parts = room.job.progress.active, frame_of(room, Choices(*choices), pinned)
    return {"batch": batch, "watch": watch, "moving": moving, "parts": parts}


@writes(Input(Id.EDITS, "data"), VIEW_STATE)
def edit(sent: dict[str, Any], view: View) -> None:
    set_props(Id.EDITED, {"data": sent["batch"]})  # even if refused, so that the control goes back
    room = room_of(view)
    room.steer(edited(room.job.settings, room.study.fund, sent["edits"]))


@writes(pressed(Id.RUN), State(Id.RUN, "data-command"), VIEW_STATE)
def run(_clicks: int, command: str, view: View) -> None:
    commands.run(commanded(view), command)


@writes(pressed(Id.FIRST), VIEW_STATE)
def find_a_first_front(_clicks: int, view: View) -> None:
    commands.run(commanded(view), "start")


@writes(pressed(Id.STEP), VIEW_STATE)
def step(_clicks: int, view: View) -> None:
    commands.step(commanded(view))


@writes(pressed(Id.UNDO), VIEW_STATE)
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


@writes(Input(Id.CONFIRM_RESTART, "submit_n_clicks"), VIEW_STATE)
def restart(_clicks: int, view: View) -> None:
    commands.restart(commanded(view))


@writes(Output(Id.CLICKED, "data", allow_duplicate=True), pressed(Id.FINISH), VIEW_STATE)
def finish(_clicks: int, view: View) -> None:
    commanded(view).job.finish()


@writes(pressed(Id.AIM), CLICKED, VIEW_STATE)
def aim(_clicks: int, point: Any, view: View) -> None:
    commands.aim(commanded(view), point)


@reads(
    Output(Id.CLICKED, "data", allow_duplicate=True),
    pressed(Id.PREVIOUS),
    pressed(Id.NEXT),
    CLICKED,
    VIEW_STATE,
    **ON_DEMAND,
)
def walk_the_front(_previous: int, _next: int, point: Any, view: View) -> Any:
    scene = room_of(view).scene(point)
    return scene and scene.neighbour(1 if clicked() == Id.NEXT else -1)


@reads(
    Output(Pins.STORE, "data", allow_duplicate=True),
    pressed(Id.PIN),
    pressed(Many.UNPIN),
    CLICKED,
    PINS,
    VIEW_STATE,
    **ON_DEMAND,
)
def pin(_pin: int, _unpin: list[int], point: Any, pins: Any, view: View) -> Any:
    button, room = clicked(), room_of(view)
    if button != Id.PIN:
        return without_pin(pins, view.saved.id, room.fund, button["key"])
    scene = room.scene(point)
    if scene is None or scene.inspected is None:
        return no_update
    allocation = allocation_of(scene.inspected, scene.search.classes)
    return with_pin(pins, view.saved.id, room.fund, allocation)


@reads(
    Output(Id.SETTINGS, "opened"),
    Output(Id.FORM, "children"),
    Output(Id.FORM_SHOWN, "data"),
    Output(Id.FORM_FAULTS, "children"),
    pressed(Id.OPEN_SETTINGS),
    VIEW_STATE,
    **ON_DEMAND,
)
def open_settings(_clicks: int, view: View) -> tuple[Any, ...]:
    room = room_of(view)
    values = form_values(room.job.settings, room.fund)
    return True, form_fields(values, room.fund), values, None


@writes(
    pressed(Id.APPLY), State(Many.FIELD.id(ALL), "value"), State(Id.FORM_SHOWN, "data"), VIEW_STATE
)
def apply_settings(_clicks: int, _values: list[Any], shown: dict[str, Any], view: View) -> None:
    room = commanded(view)
    try:
        room.steer(applied(room.job.settings, room.fund, shown, by_key(ctx.states_list[0])))
        set_props(Id.SETTINGS, {"opened": False})
    except InputError as error:
        set_props(Id.FORM_FAULTS, {"children": error_alert(error)})


@writes(pressed(Id.REVERT), VIEW_STATE)
def revert(_clicks: int, view: View) -> None:
    commanded(view).steer(view.study.settings.optimiser)
    set_props(Id.SETTINGS, {"opened": False})


@writes(pressed(Id.SAVE_SETTINGS), VIEW_STATE)
def save_settings(_clicks: int, view: View) -> None:
    saved = commands.save_settings(room_of(view), services().records, author())
    reload_page()
    notify(_("Saved as version {version}.").format(version=saved.version))


@writes(
    pressed(Id.ADD_SHOCK),
    State(Many.SHOCK_FIELD.id(ALL), "value"),
    State(Id.SHOCK_PRESET, "value"),
    State(Id.SHOCK_INDICATOR, "value"),
    VIEW_STATE,
)
def add_shock(_clicks: int, _typed: list[Any], preset: str, indicator: str, view: View) -> None:
    try:
        keep(commands.add_shock(commanded(view), preset, by_key(ctx.states_list[0]), indicator))
        set_props(Id.SHOCK, {"opened": False})
        set_props(Id.SHOCK_FAULTS, {"children": None})
    except InputError as error:
        set_props(Id.SHOCK_FAULTS, {"children": error_alert(error)})


@writes(Input(Id.LOAD_LOG, "contents"), State(Id.LOAD_LOG, "filename"), VIEW_STATE)
def load_log(upload: str | None, file_name: str, view: View) -> None:
    if upload:
        set_props(Id.LOAD_LOG, {"contents": None})  # so that the same file can be loaded again
        commands.replay(commanded(view), upload, file_name)
        set_props(Id.SETTINGS, {"opened": False})


@reads(pressed(Id.SAVE_LOG), VIEW_STATE, **ON_DEMAND)
def save_log(_clicks: int, view: View) -> None:
    download(*commands.log_file(room_of(view)))


@reads(pressed(Id.SAVE_FRONT), VIEW_STATE, **ON_DEMAND)
def save_front(_clicks: int, view: View) -> None:
    download(*commands.front_file(room_of(view)))


@reads(
    Input({"type": Id.EXPORT, "format": ALL}, "n_clicks"),
    State(Id.WIDTH, "value"),
    VIEW_STATE,
    **ON_DEMAND,
)
def export(_clicks: list[int], width: str, view: View) -> None:
    download(*commands.limits_export(room_of(view), clicked()["format"], width))


ACTIONS.serve(lambda view, width: commands.offer(room_of(view), width), State(Id.WIDTH, "value"))
