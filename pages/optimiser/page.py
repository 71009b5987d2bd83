"""The Optimiser page's place in the menu, and its main callbacks.

The poll sends a frame, which `assets/optimiser.js` lays on the page, sparing whatever the visitor
has hold of. The same script turns sliders, fields and boxes into edits.
"""

from collections.abc import Callable
from typing import Any

from dash import ALL, Input, Output, State, ctx, no_update, set_props

from alm_engine.common.i18n import N_
from pages._pins import PIN_STORE, pins_in, with_pin, without_pin
from pages._shell import (
    AN_EDIT,
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    analysts_only,
    clicked,
    download,
    in_browser,
    keep,
    poll_now,
    polls,
    reload_page,
    responds,
    services,
    writes,
)
from pages._shell.actions import by_key, faults_shown_in, notify_saved, save_version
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
CLICKED, PINS = State(OptimiserId.CLICKED, "data"), State(PIN_STORE, "data")


def room_of(view: View) -> SearchRoom:
    """The search that this view's study shares."""
    return SearchRoom(services().jobs, view)


def commanded(view: View) -> SearchRoom:
    """The room, for a callback that moves the search: its browser then polls at once."""
    poll_now()
    return room_of(view)


def pressed(id: OptimiserId | Many) -> Input:
    """The input of a button, or of all the buttons of a type."""
    return Input(id.id(ALL) if isinstance(id, Many) else id, "n_clicks")


analysts_only(
    OptimiserId.CRITERIA,
    OptimiserId.CONSTRAINTS,
    OptimiserId.EXTRA,
    OptimiserId.DRAG,
    OptimiserId.OPEN_SHOCK,
    OptimiserId.RESTART,
)
analysts_only(Many.FIELD.id(ALL))

in_browser("optimiser.draw", Input(OptimiserId.FRAME, "data"))
in_browser("optimiser.edit", Input(CONTROLS, "value"), State(CONTROLS, "data-shown"))
in_browser("optimiser.box", Input(OptimiserId.CHART, "selectedData"))
in_browser(
    "optimiser.inspect", Output(OptimiserId.CLICKED, "data"), Input(OptimiserId.CHART, "clickData")
)
in_browser("optimiser.open", Output(OptimiserId.SHOCK, "opened"), pressed(OptimiserId.OPEN_SHOCK))
in_browser(
    "optimiser.open", Output(OptimiserId.CONFIRM_RESTART, "displayed"), pressed(OptimiserId.RESTART)
)
in_browser(
    "optimiser.isPreset",
    Output(OptimiserId.SHOCK_OWN, "hidden"),
    Input(OptimiserId.SHOCK_PRESET, "value"),
    on_load=True,
)


def pulse(view: View, pins: Any, *_others: Any) -> Pulse:
    """Follow the search, and the jobs that place references and pins."""
    room = room_of(view)
    return Pulse.of(*room.jobs_shown(pins_in(pins, view.saved.id, room.fund)), live=True)


@polls(
    OptimiserId.POLL,
    Output(OptimiserId.FRAME, "data"),
    VIEW,
    Input(PIN_STORE, "data"),
    Input(OptimiserId.EDITED, "data"),
    *(Input(each, "value") for each in CHOICES),
    Input(OptimiserId.CLICKED, "data"),
    pulse=pulse,
    shared=True,
)
def draw(view: View, pins: Any, batch: int | None, *choices: Any) -> dict[str, Any]:
    """Send a frame, with the number of the last batch of edits that it takes into account."""
    room = room_of(view)
    pinned = pins_in(pins, view.saved.id, room.fund)
    moving, parts = room.job.progress.active, frame_of(room, FrameChoices(*choices), pinned)
    return {"batch": batch, "moving": moving, "parts": parts}


@writes(Input(OptimiserId.EDITS, "data"), VIEW_STATE, **AN_EDIT)
def edit(sent: dict[str, Any], view: View) -> None:
    """Steer the search by a batch of the browser's edits."""
    # even if refused, so that the control goes back
    set_props(OptimiserId.EDITED, {"data": sent["batch"]})
    room = room_of(view)
    room.steer(edited(room.job.settings, room.study.fund, sent["edits"]))


@writes(pressed(OptimiserId.RUN), State(OptimiserId.RUN, "data-command"), VIEW_STATE)
def run(_clicks: int, command: str, view: View) -> None:
    """Start, pause, resume or cancel, as the main button said."""
    commands.run(commanded(view), command)


def _on(button: Input, command: Callable[[SearchRoom], None]) -> None:
    writes(button, VIEW_STATE)(lambda _clicks, view: command(commanded(view)))


_on(pressed(OptimiserId.FIRST), lambda room: commands.run(room, "start"))
_on(pressed(OptimiserId.STEP), commands.step)
_on(pressed(OptimiserId.UNDO), commands.undo_last)
_on(Input(OptimiserId.CONFIRM_RESTART, "submit_n_clicks"), commands.restart)


@writes(pressed(Many.BACK_TO), VIEW_STATE)
def go_back(_clicks: list[int], view: View) -> None:
    """Undo the steering back to the step on the button."""
    place = clicked()["key"]
    commanded(view).job.undo(place)


@writes(pressed(Many.EASE), VIEW_STATE)
def ease(_clicks: list[int], view: View) -> None:
    """Loosen the missed constraints to the nearest level that can be met."""
    clicked()
    commanded(view).job.ease()


@writes(
    Output(OptimiserId.CLICKED, "data", allow_duplicate=True),
    pressed(OptimiserId.FINISH),
    VIEW_STATE,
)
def finish(_clicks: int, view: View) -> None:
    """Evaluate the front in full, and clear the selection so that the target shows."""
    commanded(view).job.finish()


@writes(pressed(OptimiserId.AIM), CLICKED, VIEW_STATE)
def aim(_clicks: int, point: Any, view: View) -> None:
    """Make the selected allocation the target of the limits."""
    commands.aim(commanded(view), point)


@responds(
    Output(OptimiserId.CLICKED, "data", allow_duplicate=True),
    pressed(OptimiserId.PREVIOUS),
    pressed(OptimiserId.NEXT),
    CLICKED,
    VIEW_STATE,
)
def walk_the_front(_previous: int, _next: int, point: Any, view: View) -> Any:
    """Select the next or the previous allocation on the front."""
    scene = room_of(view).scene(point)
    return scene and scene.neighbour(1 if clicked() == OptimiserId.NEXT else -1)


@responds(
    Output(PIN_STORE, "data", allow_duplicate=True),
    pressed(OptimiserId.PIN),
    pressed(Many.UNPIN),
    CLICKED,
    PINS,
    VIEW_STATE,
)
def pin(_pin: int, _unpin: list[int], point: Any, pins: Any, view: View) -> Any:
    """Pin the selected allocation, or remove a pin."""
    button, room = clicked(), room_of(view)
    if button != OptimiserId.PIN:
        return without_pin(pins, view.saved.id, room.fund, button["key"])
    scene = room.scene(point)
    if scene is None or scene.inspected is None:
        return no_update
    allocation = allocation_of(scene.inspected, scene.search.classes)
    return with_pin(pins, view.saved.id, room.fund, allocation)


@responds(
    Output(OptimiserId.SETTINGS, "opened"),
    Output(OptimiserId.FORM, "children"),
    Output(OptimiserId.FORM_SHOWN, "data"),
    Output(OptimiserId.FORM_FAULTS, "children"),
    pressed(OptimiserId.OPEN_SETTINGS),
    VIEW_STATE,
)
def open_settings(_clicks: int, view: View) -> tuple[Any, ...]:
    """Open the form on the search's present settings."""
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
    """Steer the search by the fields that were changed."""
    room = commanded(view)
    with faults_shown_in(OptimiserId.FORM_FAULTS):
        room.steer(applied(room.job.settings, room.fund, shown, by_key(ctx.states_list[0])))
        set_props(OptimiserId.SETTINGS, {"opened": False})


@writes(pressed(OptimiserId.REVERT), VIEW_STATE)
def revert(_clicks: int, view: View) -> None:
    """Steer the search back to the study's settings."""
    commanded(view).steer(view.study.settings.optimiser)
    set_props(OptimiserId.SETTINGS, {"opened": False})


@writes(pressed(OptimiserId.SAVE_SETTINGS), VIEW_STATE)
def save_settings(_clicks: int, view: View) -> None:
    """Save the search's settings as the study's next version."""
    notify_saved(save_version(view, *commands.with_settings(room_of(view))))
    reload_page()


@writes(
    pressed(OptimiserId.ADD_SHOCK),
    State(Many.SHOCK_FIELD.id(ALL), "value"),
    State(OptimiserId.SHOCK_PRESET, "value"),
    State(OptimiserId.SHOCK_INDICATOR, "value"),
    VIEW_STATE,
)
def add_shock(_clicks: int, _typed: list[Any], preset: str, indicator: str, view: View) -> None:
    """Add the dialog's shock, and its indicator as a criterion."""
    with faults_shown_in(OptimiserId.SHOCK_FAULTS):
        keep(commands.add_shock(commanded(view), preset, by_key(ctx.states_list[0]), indicator))
        set_props(OptimiserId.SHOCK, {"opened": False})


@writes(
    Input(OptimiserId.LOAD_LOG, "contents"), State(OptimiserId.LOAD_LOG, "filename"), VIEW_STATE
)
def load_log(upload: str | None, file_name: str, view: View) -> None:
    """Replace the search by the replay of an uploaded steering log."""
    if upload:
        # so that the same file can be loaded again
        set_props(OptimiserId.LOAD_LOG, {"contents": None})
        commands.replay(commanded(view), upload, file_name)
        set_props(OptimiserId.SETTINGS, {"opened": False})


@responds(
    Input({"type": OptimiserId.EXPORT, "format": ALL}, "n_clicks"),
    State(OptimiserId.WIDTH, "value"),
    VIEW_STATE,
)
def export(_clicks: list[int], width: str, view: View) -> None:
    """Download the front's limits in the chosen format."""
    download(*commands.limits_export(room_of(view), clicked()["format"], width))


@responds(pressed(OptimiserId.SAVE_LOG), pressed(OptimiserId.SAVE_FRONT), VIEW_STATE)
def save_file(_log: int, _front: int, view: View) -> None:
    """Download the steering log or the front, as the button says."""
    written = commands.log_file if clicked() == OptimiserId.SAVE_LOG else commands.front_file
    download(*written(room_of(view)))


ACTIONS.serve(
    lambda view, width: commands.offer(room_of(view), width), State(OptimiserId.WIDTH, "value")
)
