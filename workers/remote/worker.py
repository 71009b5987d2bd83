"""A Celery worker. It keeps nothing that it cannot get again from Redis."""

import logging
import socket
import threading
import time
import uuid
import warnings
from contextlib import closing, suppress
from functools import lru_cache
from typing import Any

import redis
from celery import signals
from celery.exceptions import SecurityWarning

from alm_engine.common.i18n import _
from workers.embedded import Embedded
from workers.keys import build
from workers.remote.board import BEAT_SECONDS, Board, Claim, Presence
from workers.remote.celery_app import TASK, celery_app, queue
from workers.steps import Result, Step, StepError, unexpected

logger = logging.getLogger(__name__)

TASKS_IN_HAND = 16  # these threads only wait: `Embedded` decides how many steps compute at once
STUDIES_KEPT = 8
DELIVERY_TRIES = 60  # one a beat, while Redis is away


def answers_here(url: str) -> bool:
    """Whether Redis has lately heard from a worker on this computer, or in this container."""
    with suppress(redis.RedisError), closing(Board(url)) as board:
        return any(name.rpartition("-")[0] == socket.gethostname() for name in board.workers())
    return False


class Worker:
    """Computes the steps of its own queue, and renews their leases every second."""

    def __init__(self, url: str) -> None:
        self.name = f"{socket.gethostname()}-{uuid.uuid4().hex[:8]}"
        self._board, self._app, self._computer = Board(url), celery_app(url), Embedded()
        self._study = lru_cache(STUDIES_KEPT)(self._board.study)
        self._lock = threading.Lock()
        self._in_hand: set[tuple[str, Claim]] = set()
        self._leaving = False
        self._build = build()

    def serve(self) -> int:
        """Work until told to stop, finish the steps in hand, and return the exit status."""

        @self._app.task(name=TASK, shared=False)
        def step(key: str, attempt: str, **message: Any) -> None:
            self._attend(key, Claim(self.name, attempt), message)

        # Its advice on running as root names an option that `alm worker` does not have.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        signals.worker_ready.connect(self._arrive)
        signals.worker_shutting_down.connect(self._leave)
        self._app.conf.task_queues = [queue(self.name)]
        worker = self._app.Worker(
            hostname=f"alm@{self.name}",
            pool_cls="threads",  # works on Windows too, and all steps share the scenarios
            concurrency=TASKS_IN_HAND,
            loglevel="WARNING",
            quiet=True,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        logger.setLevel(logging.INFO)
        worker.start()
        self._beat()
        return worker.exitcode or 0

    def _arrive(self, **_signal: Any) -> None:
        logger.info("worker %s is ready, on version %s", self.name, self._build)
        threading.Thread(target=self._keep_beating, daemon=True).start()

    def _leave(self, **_signal: Any) -> None:
        self._leaving = True

    def _keep_beating(self) -> None:
        while True:
            self._beat()
            time.sleep(BEAT_SECONDS)

    def _beat(self) -> None:
        presence = Presence(self._build, self._computer.health().compiling)
        with self._lock, suppress(redis.RedisError):
            self._board.beat(self.name, None if self._leaving else presence, self._in_hand)

    def _attend(self, key: str, claim: Claim, message: dict[str, Any]) -> None:
        with self._lock:
            self._in_hand.add((key, claim))
        answer = self._answer(key, message)
        for _try in range(DELIVERY_TRIES):
            with self._lock, suppress(redis.RedisError):
                self._board.settle(key, claim, answer)
                self._in_hand.discard((key, claim))
                return
            time.sleep(BEAT_SECONDS)
        with self._lock:
            self._in_hand.discard((key, claim))

    def _answer(self, key: str, message: dict[str, Any]) -> Result | StepError | None:
        """Compute the step. Return None to have it sent again, with its study."""
        try:
            if known := self._board.standings([(key, None)])[0].result:
                return known
            study = self._study(message["study"])
            parts = message["arguments"], message["language"]
            step = Step(message["kind"], study, tuple(message["indicators"]), *parts)
            if step.key != key:
                refusal = _("The worker refused this step: it runs another version ({version}).")
                return StepError(refusal.format(version=self._build))
            return self._computer.submit(step).result()
        except redis.RedisError:
            return None
        except Exception as error:
            failure = error if isinstance(error, StepError) else StepError(unexpected(error))
            if not failure.refused:
                logger.exception("step %s failed", key)
            return failure
