"""Hands steps to workers and collects their answers.

Each worker has a queue of its own. From a shared one, a worker with a thread kept free for
optimisers would take a second chunk of a grid while another worker stood idle.
"""

import logging
import threading
import uuid
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field

import redis
from kombu.exceptions import OperationalError

from alm_engine.common.i18n import _
from workers.backend import Health, Trouble
from workers.keys import build
from workers.remote.board import Board, Claim, Standing
from workers.remote.celery_app import TASK, celery_app, queue
from workers.steps import Result, Step, StepError, unexpected

logger = logging.getLogger(__name__)

ROUND_SECONDS = 0.5  # between two looks at Redis when nothing calls for one sooner
MOST_CRASHES = 3


@dataclass
class Ticket:
    """A step that awaits its answer, with its lease and the count of workers lost on it."""

    step: Step
    future: Future[Result] = field(default_factory=Future)
    claim: Claim | None = None  # the attempt under way, ours or another process's
    sent: bool = False
    lost_by: str = ""  # the last worker that gave no answer
    crashes: int = 0


class Dispatcher:
    """The `Backend` that sends steps to Celery workers, and again when a lease is lost."""

    def __init__(self, url: str) -> None:
        self._board, self._app = Board(url), celery_app(url)
        self._lock = threading.Lock()
        self._tickets: dict[str, Ticket] = {}  # by step, oldest first
        self._health = Health("celery", workers=0, trouble="connecting")
        self._called, self._closed = threading.Event(), threading.Event()
        for task in (self._dispatch, self._listen):
            threading.Thread(target=task, daemon=True).start()

    def submit(self, step: Step) -> Future[Result]:
        """Queue a step, unless an equal one is under way, and return its future."""
        with self._lock:
            ticket = self._tickets.setdefault(step.key, Ticket(step))
        self._called.set()
        return ticket.future

    def health(self) -> Health:
        """Return the state of Redis and the workers at the last round of dispatching."""
        return self._health

    def close(self) -> None:
        """Tell the dispatching and listening threads to stop."""
        self._closed.set()
        self._called.set()

    def _listen(self) -> None:
        while not self._closed.is_set():
            with suppress(redis.RedisError, OSError), self._board.news() as news:
                while not self._closed.is_set():
                    if news.get_message(timeout=ROUND_SECONDS):
                        self._called.set()
            self._closed.wait(ROUND_SECONDS)
        self._board.close()

    def _dispatch(self) -> None:
        while not self._closed.is_set():
            self._called.clear()
            with self._lock:
                tickets = list(self._tickets.values())
            try:
                self._round(tickets)
            except redis.AuthenticationError:
                self._cut_off("wrong_password", tickets)
            except (redis.RedisError, OperationalError, OSError):
                self._cut_off("no_redis", tickets)
            except Exception as error:  # this thread must outlive any one step
                logger.exception("steps could not be dispatched")
                for ticket in tickets:
                    self._close(ticket, StepError(unexpected(error)))
            self._called.wait(ROUND_SECONDS)
        self._app.close()

    def _cut_off(self, trouble: Trouble, tickets: Iterable[Ticket]) -> None:
        logger.debug("Redis cannot be used", exc_info=True)
        self._health = Health("celery", workers=0, trouble=trouble)
        for ticket in tickets:
            ticket.claim = None  # no worker is to blame if it has gone

    def _round(self, tickets: Sequence[Ticket]) -> None:
        present = self._board.workers()
        workers = sorted(name for name, each in present.items() if each.build == build())
        standings = self._board.standings([(each.step.key, each.claim) for each in tickets])
        for ticket, standing in zip(tickets, standings, strict=True):
            self._follow(ticket, standing, workers)
        remaining = [ticket for ticket in tickets if not ticket.future.done()]
        for ticket in remaining:
            worker = None if ticket.claim else _chosen(ticket, workers, remaining)
            if worker and not self._send(ticket, worker):
                self._called.set()  # see which worker that made busy before choosing another
                break
        self._health = Health(
            "celery",
            len(workers),
            refused=tuple(each.build for each in present.values() if each.build != build()),
            compiling=any(present[name].compiling for name in workers),
            trouble=None if workers else "no_worker",
        )

    def _follow(self, ticket: Ticket, standing: Standing, workers: Sequence[str]) -> None:
        if standing.result:
            self._close(ticket, standing.result if ticket.sent else standing.result.reused())
        elif standing.failure:
            self._close(ticket, standing.failure)
        elif ticket.claim and not standing.claim:
            ticket.lost_by = ticket.claim.worker
            ticket.crashes += ticket.lost_by not in workers
            if ticket.crashes == MOST_CRASHES:
                self._close(ticket, _too_many_crashes())
        ticket.claim = standing.claim

    def _send(self, ticket: Ticket, worker: str) -> bool:
        """Claim the step and send it. Return False if another process has just claimed it."""
        step, claim = ticket.step, Claim(worker, uuid.uuid4().hex)
        self._board.offer(step.study)
        if not self._board.claim(step.key, claim):
            return False
        ticket.claim, ticket.sent = claim, True
        message = {
            "key": step.key,
            "attempt": claim.attempt,
            "study": step.study.digest,
            "kind": step.kind,
            "indicators": step.indicators,
            "arguments": step.arguments,
            "language": step.language,
        }
        self._app.send_task(TASK, kwargs=message, queue=queue(worker), kwargsrepr=step.kind)
        self._board.expire_queue(worker)
        return True

    def _close(self, ticket: Ticket, answer: Result | StepError) -> None:
        if ticket.future.done():
            return
        with self._lock:
            del self._tickets[ticket.step.key]
        if isinstance(answer, StepError):
            ticket.future.set_exception(answer)
        else:
            ticket.future.set_result(answer)


def _chosen(ticket: Ticket, workers: Sequence[str], tickets: Sequence[Ticket]) -> str | None:
    """Choose a worker. Each computes one chunk at a time, and any generations beside it."""
    live = ticket.step.live
    busy = [each.claim.worker for each in tickets if each.claim and each.step.live == live]
    free = workers if live else [name for name in reversed(workers) if name not in busy]
    # The order is fixed, so an optimiser stays on the worker that holds its scenarios.
    return min(free, key=lambda name: (name == ticket.lost_by, busy.count(name)), default=None)


def _too_many_crashes() -> StepError:
    message = _(
        "A worker stopped each of the {count} times that this step was tried. "
        "The workers may be short of memory: see their logs."
    )
    return StepError(message.format(count=MOST_CRASHES))
