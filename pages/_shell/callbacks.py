"""Declaring callbacks. Each says whether it only reads, or changes what visitors share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal, TypeAlias, TypeVar

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from alm_engine.errors import InputError
from pages._shell.actions import notify
from pages._shell.ids import Shell
from pages._shell.view import View

Dependency: TypeAlias = Output | Input | State
Access: TypeAlias = Literal["read", "write"]
Function = TypeVar("Function", bound=Callable[..., Any])

VIEW = Input(Shell.VIEW, "data")
VIEW_STATE = State(Shell.VIEW, "data")
"""The argument that matches either of these arrives as a `View`."""


@dataclass(frozen=True)
class Callback:
    function: Callable[..., Any]
    access: Access
    dependencies: tuple[Dependency, ...]
    options: dict[str, Any]


CALLBACKS: list[Callback] = []
_IN_BROWSER: list[tuple[ClientsideFunction, tuple[Dependency, ...], dict[str, Any]]] = []


def reads(*dependencies: Dependency, **options: Any) -> Callable[[Function], Function]:
    """Like `dash.callback`, for one that changes nothing but its own browser.

    An `InputError` is shown as a notice and leaves the outputs as they were.
    """
    return _declaring("read", dependencies, options)


def writes(*dependencies: Dependency, **options: Any) -> Callable[[Function], Function]:
    """Like `reads`, for one that saves, or starts, steers or stops work. Loading never calls it."""
    return _declaring("write", dependencies, {"prevent_initial_call": True, **options})


def in_browser(function: str, *dependencies: Dependency, **options: Any) -> None:
    """A callback run by `namespace.function`, from a script in `assets`."""
    _IN_BROWSER.append((ClientsideFunction(*function.split(".")), dependencies, options))


def clicked() -> Any:
    """The id of the button that was pressed. Dash also calls back when buttons merely appear."""
    pressed = [each["prop_id"] for each in ctx.triggered if each["value"]]
    if not pressed:
        raise PreventUpdate
    return ctx.triggered_prop_ids[pressed[0]]


def install(app: Dash) -> None:
    for callback in CALLBACKS:
        app.callback(*callback.dependencies, **callback.options)(_served(callback))
    for function, dependencies, options in _IN_BROWSER:
        app.clientside_callback(function, *dependencies, **options)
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
            arguments = [
                View.from_data(value) if source.component_id == Shell.VIEW else value
                for source, value in zip(sources, values, strict=True)
            ]
            return callback.function(*arguments)
        except InputError as error:
            notify(str(error), "error")
            return no_update

    return serve
