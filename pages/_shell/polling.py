"""Following a job: one fetch at a time, and an empty answer while nothing changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from dash import Input, Output, State, dcc, html, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import language
from alm_engine.study.tables import digest_of
from pages._shell.callbacks import Dependency, Function, in_browser, reads
from pages._shell.drawings import drawing_for, stand_ins
from pages._shell.services import is_viewer
from pages._shell.view import View

BUSY_MILLISECONDS = 500
IDLE_MILLISECONDS = 3000
VIEWERS_PATIENCE = 2  # they are many, and must not slow down the analyst who steers


@dataclass(frozen=True)
class Pulse:
    cursor: Any  # any JSON value that changes whenever there is something new to draw
    busy: bool  # whether to look again soon
    milliseconds: int = BUSY_MILLISECONDS  # how soon


def poller(name: str) -> html.Div:
    """Place it in the layout that `polls(name, ...)` draws."""
    stores = [dcc.Store(id=f"{name}-{part}") for part in ("tick", "fetching", "drawn")]
    return html.Div([dcc.Interval(id=name, interval=BUSY_MILLISECONDS), *stores], hidden=True)


def polls(
    name: str, *dependencies: Dependency, pulse: Callable[..., Pulse], shared: bool = False
) -> Callable[[Function], Function]:
    """Like `reads`, but also called whenever the cursor moves.

    `pulse` takes the same arguments as the callback, runs at every poll and must be cheap.
    With `shared`, browsers with the same inputs get one drawing while the pulse is busy: the
    callback then reads no `State`, calls no `set_props` and returns no `no_update`.
    """
    outputs = [each for each in dependencies if isinstance(each, Output)]
    sources = [each for each in dependencies if not isinstance(each, Output)]
    tick, fetching, drawn = (f"{name}-{part}" for part in ("tick", "fetching", "drawn"))
    in_browser(
        "shell.tick",
        Output(tick, "data"),
        Input(name, "n_intervals"),
        State(fetching, "data"),
        prevent_initial_call=True,
    )

    def declare(draw: Function) -> Function:
        @wraps(draw)
        def poll(_tick: int | None, *values: Any) -> Any:
            *arguments, last = values
            now = pulse(*arguments)
            soon = now.milliseconds * (VIEWERS_PATIENCE if is_viewer() else 1)
            interval = soon if now.busy else IDLE_MILLISECONDS
            inputs = [
                _summary(value)
                for source, value in zip(sources, arguments, strict=True)
                if isinstance(source, Input)
            ]
            # With the inputs in the stamp, a poll makes up for an answer that the browser dropped.
            stamp = {"interval": interval, "digest": digest_of([now.cursor, inputs])}
            if stamp == last:
                raise PreventUpdate
            if not (shared and now.busy):
                _note(name, stamp, last)
                return draw(*arguments)
            single = len(outputs) == 1
            drawing = drawing_for(digest_of([name, language(), is_viewer(), inputs]))
            stamp, texts = drawing.latest(
                stamp, lambda: [draw(*arguments)] if single else draw(*arguments)
            )
            _note(name, stamp, last)
            return stand_ins(texts)[0] if single else stand_ins(texts)

        running = [(Output(fetching, "data"), True, False)]
        reads(*outputs, Input(tick, "data"), *sources, State(drawn, "data"), running=running)(poll)
        return draw

    return declare


def _note(name: str, stamp: dict[str, Any], last: dict[str, Any] | None) -> None:
    """Tell the browser what it is being sent, unless it has that already."""
    if stamp == last:
        raise PreventUpdate
    set_props(f"{name}-drawn", {"data": stamp})
    if last is None or last["interval"] != stamp["interval"]:
        set_props(name, {"interval": stamp["interval"]})


def _summary(value: Any) -> Any:
    if isinstance(value, View):
        return [value.saved.id, value.saved.version, value.study.digest]
    return value
