"""The one way in which a page follows long work.

`assets/polling.js` asks `/job-cursors` whether the jobs under way have moved. It calls the page
back when they have, and every few seconds in any case. The question goes round Dash because every
callback wakes every component in the browser, even when its answer is empty.
"""

import json
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Self, TypeAlias

from cachetools import LRUCache, cached
from dash import Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate
from flask import Response, request
from plotly.io.json import to_json_plotly

from alm_engine.common.i18n import language
from alm_engine.study.tables import digest_of
from pages._shell.callbacks import Dependency, Function, in_browser, reads
from pages._shell.ids import Shell
from pages._shell.services import is_viewer, services
from pages._shell.view import View
from workers import Job

BUSY_MILLISECONDS = 500  # between two looks at the cursors
LIVE_MILLISECONDS = 250
VIEWERS_PATIENCE = 2  # they are many, and must not slow down the analyst who steers
FRESH_SECONDS = 0.2  # less than any pace above, so a lone browser is always up to date

Stamp: TypeAlias = dict[str, Any]
"""The poller's attributes: what the browser was last sent, and which jobs it is to watch."""

in_browser("polling.now", Input(Shell.POLL_NOW, "data"))


@dataclass(frozen=True)
class Pulse:
    """What a drawing depends on besides its inputs, and the jobs that may change it."""

    state: Any = None  # any JSON value; the page is drawn again when it changes
    watched: Mapping[str, int] = field(default_factory=dict)  # each job's cursor, by id
    milliseconds: int = BUSY_MILLISECONDS

    @classmethod
    def of(cls, *jobs: Job | None, also: Any = None, live: bool = False) -> Self:
        """Draw again when a job moves or `also` changes.

        `live` is for jobs that others steer: they are watched more often, and also at rest.
        """
        known = [job for job in jobs if job]
        watched = {job.id: job.cursor for job in known if live or job.progress.active}
        state = [also, [job.cursor for job in known]]
        return cls(state, watched, LIVE_MILLISECONDS if live else BUSY_MILLISECONDS)

    def only_on(self, state: Any) -> Self:
        """Watch the same jobs, but draw again only when `state` changes."""
        return replace(self, state=state)


@dataclass
class Drawing:
    """A callback's last outputs, which all browsers with the same inputs are sent."""

    stamp: Stamp = field(default_factory=dict)
    outputs: Any = None
    drawn_at: float = -float("inf")
    lock: threading.Lock = field(default_factory=threading.Lock)

    def latest(self, stamp: Stamp, draw: Callable[[], Any]) -> tuple[Stamp, Any]:
        """Return this stamp and its outputs, or the pair drawn a moment ago."""
        with self.lock:
            if stamp != self.stamp and time.monotonic() - self.drawn_at > FRESH_SECONDS:
                # As plain lists and dictionaries, which are far quicker to encode for each browser.
                self.outputs = json.loads(to_json_plotly(draw()))
                self.stamp, self.drawn_at = stamp, time.monotonic()
            return self.stamp, self.outputs


def poller(name: str) -> html.Div:
    """The hidden component that `polls(name, ...)` needs in the layout."""
    return html.Div(dcc.Store(id=f"{name}-tick"), id=name, className="poller", hidden=True)


def poll_now() -> None:
    """Have this browser poll at once, after a callback has started or commanded a job."""
    set_props(Shell.POLL_NOW, {"data": time.time()})


def polls(
    name: str, *dependencies: Dependency, pulse: Callable[..., Pulse], shared: bool = False
) -> Callable[[Function], Function]:
    """Declare a callback like `reads`, which is also called whenever its pulse changes.

    `pulse` takes the same arguments as the callback, runs at every poll and must be cheap.
    With `shared`, browsers with the same inputs get one drawing while jobs are watched: the
    callback then reads no `State`, calls no `set_props` and returns no `no_update`.
    """
    outputs = [each for each in dependencies if isinstance(each, Output)]
    sources = [each for each in dependencies if not isinstance(each, Output)]

    def declare(draw: Function) -> Function:
        @wraps(draw)
        def poll(_tick: int | None, *values: Any) -> Any:
            *arguments, digest, cursors = values
            now = pulse(*arguments)
            inputs = [
                _summary(value)
                for source, value in zip(sources, arguments, strict=True)
                if isinstance(source, Input)
            ]
            stamp = _stamp(now, inputs)
            if stamp["data-digest"] == digest:
                if stamp["data-cursors"] == cursors:
                    raise PreventUpdate
                drawn = no_update
            elif shared and now.watched:
                drawing = _drawing_for(digest_of([name, language(), is_viewer(), inputs]))
                stamp, drawn = drawing.latest(stamp, lambda: draw(*arguments))
                if stamp["data-digest"] == digest:
                    raise PreventUpdate
            else:
                set_props(name, stamp)  # first, so that a refusal is not repeated at every poll
                return draw(*arguments)
            set_props(name, stamp)
            return drawn

        last = State(name, "data-digest"), State(name, "data-cursors")
        running = [(Output(name, "data-fetching"), "yes", "")]
        reads(*outputs, Input(f"{name}-tick", "data"), *sources, *last, running=running)(poll)
        return draw

    return declare


def job_cursors() -> Response:
    """Answer `/job-cursors?jobs=id,id` with each job's cursor, or `gone`."""
    jobs = map(services().jobs.get, request.args.get("jobs", "").split(","))
    return Response(_listed(job.cursor if job else "gone" for job in jobs), mimetype="text/plain")


def _stamp(pulse: Pulse, inputs: list[Any]) -> Stamp:
    return {
        # With the inputs in it, a poll makes up for an answer that the browser dropped.
        "data-digest": digest_of([pulse.state, inputs]),
        "data-jobs": _listed(pulse.watched),
        "data-cursors": _listed(pulse.watched.values()),
        "data-pace": pulse.milliseconds * (VIEWERS_PATIENCE if is_viewer() else 1),
    }


def _listed(values: Iterable[object]) -> str:
    return ",".join(map(str, values))


@cached(LRUCache(64), lock=threading.Lock())
def _drawing_for(_audience: str) -> Drawing:
    return Drawing()


def _summary(value: Any) -> Any:
    if isinstance(value, View):
        return [value.saved.id, value.saved.version, value.study.digest]
    return value
