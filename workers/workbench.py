"""The job behind the Frontier and Impairment pages."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, Generic, TypeVar

from alm_engine.common.i18n import language, speaking
from alm_engine.common.progress import Report
from alm_engine.errors import InputError
from alm_engine.study import Study
from workers.backend import Backend
from workers.job import Interrupted, Job, Progress, State

Answer = TypeVar("Answer")

UNWATCHED_SECONDS = 2.5  # several looks at its cursor

_places = threading.Semaphore(2)  # the rest of the server must still be answered


class WorkbenchJob(Job, Generic[Answer]):
    """Seconds of work on what a visitor typed or dropped. It ends with a `result` or an `error`.

    It runs in this process on either back end, since its inputs are no part of the study. Every
    edit asks for new work, so a job that nobody watches pauses for a later one that is watched.
    """

    kind = "workbench"
    _latest: "ClassVar[WorkbenchJob[Any] | None]" = None  # the one that started last

    def __init__(
        self, name: str, study: Study, backend: Backend, work: Callable[[Report], Answer]
    ) -> None:
        super().__init__(name, study, backend)
        self.result: Answer | None = None
        self.error: InputError | None = None  # a fault in what was typed, which is no failure
        self._compute_all, self._asked_in = work, language()
        self._percent, self._watched_at, self._gave_way = 0, time.monotonic(), False

    @property
    def cursor(self) -> int:
        """Rises whenever there is something new to show. Reading it counts as watching."""
        self._watched_at = time.monotonic()
        return super().cursor

    @property
    def progress(self) -> Progress:
        """In percent. It never waits for the back end."""
        progress = super().progress
        return replace(progress, state="running", cause="") if progress.active else progress

    def wanted(self) -> bool:
        """Start, or start again after giving way; return whether it did. A viewer may ask."""
        with self._changed:
            if starts := self._gave_way or not (self._busy or self.failure or self._resting()):
                self._wake()
            return starts

    def _wake(self) -> None:
        self._gave_way, self._watched_at, WorkbenchJob._latest = False, time.monotonic(), self
        super()._wake()

    def _resting(self) -> State | None:
        if self.result is not None or self.error is not None:
            return "done"
        return "cancelled" if self._cancelled else "paused" if self._gave_way else None

    def _counts(self) -> tuple[int, int]:
        return self._percent, 100

    def _work(self) -> None:
        with _places, speaking(self._asked_in):
            try:
                self._report(0)
                self.result = self._compute_all(self._report)
            except InputError as error:
                self.error = error

    def _is_watched(self) -> bool:
        return time.monotonic() - self._watched_at < UNWATCHED_SECONDS

    def _report(self, share: float) -> None:
        with self._changed:
            latest = WorkbenchJob._latest or self
            self._gave_way = not self._is_watched() and latest._busy and latest._is_watched()
            if self._interrupted or self._gave_way:
                raise Interrupted
            if (percent := int(100 * share)) != self._percent:
                self._percent = percent
                self._announce()
