"""Seconds of work that belong to one screen, not to a study, kept off the server's threads.

Asking again with the same inputs joins the task. One that nobody asks for any more stops.
"""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, Generic, TypeVar

from cachetools import LRUCache
from dash import html

from alm_engine.common.i18n import _, language
from alm_engine.common.progress import Report
from alm_engine.errors import InputError
from alm_engine.study.tables import digest_of
from pages._shell import Pulse
from pages._ui import error_alert, named

Result = TypeVar("Result")

PATIENCE_SECONDS = 0.2  # quick work is drawn at once, with no progress bar
ABANDONED_SECONDS = 2.5  # several polls

_pool = ThreadPoolExecutor(2, thread_name_prefix="workbench")
_tasks: "LRUCache[str, Task[Any]]" = LRUCache(64)
_lock = threading.Lock()


class _AbandonedError(Exception):
    pass


class Task(Generic[Result]):
    """Once it is no longer `busy` it has a `result`, or else an `error`."""

    def __init__(self, work: Callable[[Report], Result]) -> None:
        self.result: Result | None = None
        self.error: InputError | None = None
        self.share, self.asked = 0.0, time.monotonic()
        self.future: Future[None] = _pool.submit(copy_context().run, self._run, work)

    @property
    def busy(self) -> bool:
        return self.result is None and self.error is None

    @property
    def pulse(self) -> Pulse:
        return Pulse([self.busy, round(self.share, 2)], self.busy)

    def status(self, doing: str) -> Any:
        """Its progress or its error, and nothing once it has a result."""
        if self.error is not None:
            return error_alert(self.error)
        value = str(self.share) if self.share else None
        bar = html.Progress(value=value, max=1, **named(_("Progress")))
        return html.Div([html.Span(doing), bar], className="progress") if self.busy else None

    def _run(self, work: Callable[[Report], Result]) -> None:
        try:
            self._report(0.0)
            self.result = work(self._report)
        except _AbandonedError:
            pass
        except InputError as error:
            self.error = error
        except Exception:
            logging.getLogger(__name__).exception("A page's computation failed")
            self.error = InputError(_("The computation failed. The server's log has the cause."))

    def _report(self, share: float) -> None:
        if time.monotonic() - self.asked > ABANDONED_SECONDS:
            raise _AbandonedError
        self.share = share


def task(inputs: Any, work: Callable[[Report], Result]) -> Task[Result]:
    """`inputs`, a JSON value, is all that `work` depends on."""
    key = digest_of([language(), inputs])
    with _lock:
        known = _tasks.get(key)
        if known is not None and not (known.future.done() and known.busy):
            known.asked = time.monotonic()
            return known
        started = _tasks[key] = Task(work)
    wait([started.future], PATIENCE_SECONDS)
    return started
