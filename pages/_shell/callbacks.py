"""Declaring callbacks. Each says whether it only reads, or changes what visitors share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal, TypeAlias, TypeVar

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from alm_engine.common.permission import Forbidden, analysts_only_reason
from alm_engine.common.storage import explaining_disk_faults
from alm_engine.errors import InputError
from pages._access.viewers import within_role
from pages._shell.actions import notify
from pages._shell.ids import Shell
from pages._shell.services import is_viewer
from pages._shell.view import View

Dependency: TypeAlias = Output | Input | State
Access: TypeAlias = Literal["read", "write"]
Function = TypeVar("Function", bound=Callable[..., Any])

VIEW = Input(Shell.VIEW, "data")
VIEW_STATE = State(Shell.VIEW, "data")
"""The argument that matches either of these arrives as a `View`."""

AN_EDIT = {"running": [(Output(Shell.EDITING, "data"), True, False)]}
"""Options for a field that applies on being left: saving and changing page wait for it."""


@dataclass(frozen=True)
class Callback:
    """A declared callback, waiting for `install`."""

    function: Callable[..., Any]
    access: Access
    dependencies: tuple[Dependency, ...]
    options: dict[str, Any]


CALLBACKS: list[Callback] = []
_ANALYSTS_ONLY: list[Any] = []
_IN_BROWSER: list[tuple[ClientsideFunction, tuple[Dependency, ...], bool]] = []


def reads(*dependencies: Dependency, **options: Any) -> Callable[[Function], Function]:
    """Declare a callback that changes nothing but its own browser, like `dash.callback`.

    An `InputError` is shown as a notice and leaves the outputs as they were.
    """
    return _declaring("read", dependencies, options)


def responds(*dependencies: Dependency, **options: Any) -> Callable[[Function], Function]:
    """Like `reads`, for one that answers a gesture. Loading never calls it."""
    return reads(*dependencies, **{"prevent_initial_call": True, **options})


def writes(*dependencies: Dependency, **options: Any) -> Callable[[Function], Function]:
    """Like `reads`, for one that saves, or starts, steers or stops work. Loading never calls it.

    It is refused to viewers, who see the controls behind its inputs locked.
    """
    return _declaring("write", dependencies, {"prevent_initial_call": True, **options})


def analysts_only(*ids: Any) -> None:
    """Also lock these controls, or containers: they lead to a `writes` without being its input."""
    _ANALYSTS_ONLY.extend(ids)


def analysts_controls() -> list[Any]:
    """The ids of what is of no use to a viewer."""
    inputs: dict[Access, list[Any]] = {"read": [], "write": []}
    for callback in CALLBACKS:
        inputs[callback.access] += [
            each.component_id for each in callback.dependencies if isinstance(each, Input)
        ]
    return [*_ANALYSTS_ONLY, *(id for id in inputs["write"] if id not in inputs["read"])]


def in_browser(function: str, *dependencies: Dependency, on_load: bool = False) -> None:
    """Declare a callback run by `namespace.function`, from a script in `assets`."""
    _IN_BROWSER.append((ClientsideFunction(*function.split(".")), dependencies, on_load))


def clicked() -> Any:
    """The id of the button that was pressed. Dash also calls back when buttons merely appear."""
    pressed = [each["prop_id"] for each in ctx.triggered if each["value"]]
    if not pressed:
        raise PreventUpdate
    return ctx.triggered_prop_ids[pressed[0]]


def install(app: Dash) -> None:
    """Register every declared callback with the app."""
    for callback in CALLBACKS:
        app.callback(*callback.dependencies, **callback.options)(_served(callback))
    for function, dependencies, on_load in _IN_BROWSER:
        app.clientside_callback(function, *dependencies, prevent_initial_call=not on_load)
    # Dash names a callback after its outputs, or else its inputs, and silently keeps the last.
    if len(app.callback_map) != len(CALLBACKS) + len(_IN_BROWSER):
        raise RuntimeError("Two callbacks have the same outputs, or none and the same inputs.")


def _declaring(
    access: Access, dependencies: tuple[Dependency, ...], options: dict[str, Any]
) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        CALLBACKS.append(Callback(function, access, dependencies, options))
        return function

    return declare


def _served(callback: Callback) -> Callable[..., Any]:
    sources = [each for each in callback.dependencies if not isinstance(each, Output)]

    @wraps(callback.function)
    def serve(*values: Any) -> Any:
        try:
            if callback.access == "write" and is_viewer():
                raise Forbidden(analysts_only_reason())
            arguments = [
                View.from_data(value) if source.component_id == Shell.VIEW else value
                for source, value in zip(sources, values, strict=True)
            ]
            saved = next((each.saved.study for each in arguments if isinstance(each, View)), None)
            with within_role(saved), explaining_disk_faults():
                return callback.function(*arguments)
        except InputError as error:
            notify(str(error), "error")
            return no_update

    return serve
