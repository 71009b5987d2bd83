"""What every job has: a thread that sequences its steps, a cursor, and progress."""

import datetime
import itertools
import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from alm_engine.common.i18n import language, speaking
from alm_engine.common.permission import check_may_change
from alm_engine.common.sentences import retold
from alm_engine.study import Study
from workers.backend import Backend
from workers.cache import Cache
from workers.steps import Step, StepError, unexpected

logger = logging.getLogger(__name__)

Kind = Literal[
    "grid",
    "evaluation",
    "search",
    "paths",
    "outlook",
    "scenarios",
    "trial",
    "reproduction",
    "workbench",
]
State = Literal["waiting", "compiling", "running", "paused", "done", "cancelled", "failed"]

# Counting from the clock keeps a browser's cursor below those of a restarted server.
_cursors = itertools.count(time.time_ns() // 1000)


@dataclass(frozen=True)
class Progress:
    """A job's state, how much of it is done, and why it waits or has failed."""

    state: State
    done: int = 0
    total: int | None = None  # None while a search has no set end
    seconds_left: float | None = None
    cause: str = ""  # why it failed, or why it waits

    @property
    def active(self) -> bool:
        """Whether the job will move on with no further command."""
        return self.state in ("waiting", "compiling", "running")


class Interrupted(Exception):  # noqa: N818
    """Raised in a job's thread to abandon work that a command has made useless."""


class Job(ABC):
    """Work run step by step in its own thread. Any thread may command it; only `wait` blocks."""

    kind: ClassVar[Kind]
    _cache: Cache  # for jobs that call `_compute`

    def __init__(self, name: str, study: Study, backend: Backend) -> None:
        self.id, self.study = name, study
        self.asked_at = datetime.datetime.now(datetime.UTC)
        self.failure: StepError | None = None
        self.scenario_years = 0  # projected for this job; what the cache held is not counted
        self.seconds = 0.0  # spent at work, on the clock
        self._backend = backend
        self._changed = threading.Condition()
        self._cursor = next(_cursors)
        self._language = language()
        self._busy = self._interrupted = self._cancelled = False
        self._seen: tuple[object, ...] = ()
        self._pace: list[tuple[float, int]] = []  # when, and how much was done by then

    @property
    def cursor(self) -> int:
        """A number that rises whenever there is something new to show."""
        with self._changed:
            # The back end's health changes a job's state without any step finishing.
            if (seen := (self.progress.state, self._backend.health())) != self._seen:
                self._seen = seen
                self._cursor = next(_cursors)
            return self._cursor

    @property
    def progress(self) -> Progress:
        """The job's state now, which takes the back end's health into account."""
        with self._changed:
            done, total = self._counts()
            if self.failure:
                return Progress("failed", done, total, cause=retold(self.failure.cause))
            if resting := self._resting():
                return Progress(resting, done, total)
            health = self._backend.health()
            if not health.ok:
                return Progress("waiting", done, total, cause=health.message)
            if health.compiling and not self._pace:
                return Progress("compiling", done, total)
            return Progress("running", done, total, self._seconds_left(done, total))

    def wait(self, timeout: float | None = None) -> Progress:
        """Block until the job is idle, or for `timeout` seconds, and return its progress."""
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, timeout)
            return self.progress

    def cancel(self) -> None:
        """Stop, and keep what is finished."""
        with self._commanded():
            self._cancelled = self._interrupted = True
            self._announce()

    def resume(self) -> None:
        """Carry on after a pause, a cancellation or a failure."""
        with self._commanded():
            self._cancelled = False
            self._wake()

    def close(self) -> None:
        """Stop because the process is leaving."""
        self.cancel()

    def _resting(self) -> State | None:
        """Why there is nothing to do, or None if there is something."""
        done, total = self._counts()
        return "done" if done == total else "cancelled" if self._cancelled else None

    @abstractmethod
    def _counts(self) -> tuple[int, int | None]: ...

    @abstractmethod
    def _work(self) -> None:
        """Do the next piece of work, in the job's own thread."""

    @contextmanager
    def _commanded(self) -> Iterator[None]:
        """Check that the caller may change what others see, then hold the lock."""
        check_may_change()
        with self._changed:
            yield

    def _wake(self) -> None:
        """Start the thread if there is work to do. Call it with the lock held."""
        self.failure, self._language = None, language()
        if not self._busy and not self._resting():
            self._busy, self._pace = True, []
            threading.Thread(target=self._run, name=f"job-{self.kind}", daemon=True).start()
        self._announce()

    def _announce(self) -> None:
        """Raise the cursor and wake those who wait. Call it with the lock held."""
        self._cursor = next(_cursors)
        self._changed.notify_all()

    def _run(self) -> None:
        while self._carries_on():
            started = time.perf_counter()
            with speaking(self._language):
                try:
                    self._work()
                except Interrupted:
                    pass
                except StepError as error:
                    self._fail(error)
                except Exception as error:
                    self._fail(StepError(unexpected(error)), error)
            self.seconds += time.perf_counter() - started

    def _carries_on(self) -> bool:
        with self._changed:
            self._interrupted = False
            if self.failure or self._resting():
                self._busy = False
                self._announce()
            return self._busy

    def _fail(self, error: StepError, origin: BaseException | None = None) -> None:
        logger.info("job %s failed", self.id, exc_info=origin or error)
        with self._changed:
            if not self._interrupted:
                self.failure = error

    def _compute(self, step: Step) -> str:
        """The step's answer, from the cache if it is there."""
        if cached := self._cache.read([step.key]):
            return cached[step.key].decode()
        self._follow(future := self._backend.submit(step))
        self._first_done([future])
        result = future.result()
        self._cache.write({step.key: result.content.encode()})
        self.scenario_years += result.scenario_years
        return result.content

    def _first_done(self, futures: Collection[Future[Any]], timeout: float | None = None) -> None:
        """Wait for one of these, which were all passed to `_follow`, unless interrupted."""
        with self._changed:
            self._changed.wait_for(
                lambda: self._interrupted or any(each.done() for each in futures), timeout
            )
            if self._interrupted:
                raise Interrupted

    def _follow(self, future: Future[Any]) -> None:
        def notify(_future: Future[Any]) -> None:
            with self._changed:
                self._changed.notify_all()

        future.add_done_callback(notify)

    def _mark_pace(self) -> None:
        # The first step is left out of the pace: it also compiles and draws the scenarios.
        self._pace[1:] = [(time.monotonic(), self._counts()[0])]

    def _seconds_left(self, done: int, total: int | None) -> float | None:
        if total is None or len(self._pace) < 2:
            return None
        (start, first), (end, last) = self._pace
        return (total - done) * (end - start) / (last - first) if last > first else None
