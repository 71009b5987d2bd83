"""The optimiser that several people watch and steer."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.optimiser import (
    Confirmation,
    FreshCheck,
    FrontLimits,
    OptimiserSettings,
    Search,
    Shortfall,
    SteeringLog,
    check,
    eased,
    known_part,
)
from alm_engine.optimiser.limits import SAMPLES
from alm_engine.optimiser.search import QUIET_GENERATIONS
from alm_engine.study import Shock, Study
from workers.backend import Backend
from workers.bookmark import Bookmark, Finishing
from workers.cache import Cache
from workers.job import Interrupted, Job, State
from workers.search_results import Event, EventKind, SearchOutcome
from workers.search_steps import exported_indicators, moving, shocks_used, starting, with_shocks
from workers.steps import Step, StepError

MOST_EVENTS = 5_000
FINISHING_STEPS = 3


class SearchJob(Job):
    """A steerable search. Commands return at once, and run in order between generations.

    Those that cannot be obeyed raise `InputError` and change nothing. `study` is for settings
    that name a shock of the caller's own; by default it is the last one given to `Jobs.search`.
    """

    kind = "search"

    def __init__(
        self, name: str, study: Study, backend: Backend, cache: Cache, file: Path | None
    ) -> None:
        super().__init__(name, study, backend)
        self.offered = study
        self.settings = known_part(study.settings.optimiser, study.fund)  # the latest asked for
        self.search: Search | None = None
        self.outcome: SearchOutcome | None = None  # until the search moves again
        self.missed: tuple[Shortfall, ...] = ()  # why `finish` found no front, until then too
        self._cache, self._file = cache, file
        self._commands: deque[partial[None]] = deque()  # the first is the one in hand
        self._events: deque[Event] = deque(maxlen=MOST_EVENTS)
        self._step_ends: list[Search] = []  # the last state of each step of the log
        self._goal: SteeringLog | None = None  # a log being replayed
        self._finishing: Finishing | None = None
        self._finished_steps = 0
        self._least_generations = 0  # to reach even if converged
        self.started = False
        self.running = False  # False once a pause is asked for, even within a generation
        try:
            if file and (bookmark := Bookmark.read(file)):
                self._reopen(bookmark)
        except InputError as error:
            self.failure = StepError(str(error))

    @property
    def finishing(self) -> bool:
        """Whether `finish` has been asked for and its outcome is still being computed."""
        return self._finishing is not None and bool(self._commands)

    def events(self, after: int = 0) -> list[Event]:
        """Return the events after this cursor. A start or an undo drops the outdated ones."""
        with self._changed:
            return [event for event in self._events if event.cursor > after]

    def start(self, settings: OptimiserSettings, study: Study | None = None) -> None:
        """Begin afresh, and run until converged."""
        steps = [{"settings": settings}]
        log = SteeringLog.parse({"seed": self.study.settings.seed, "steps": steps})
        self.replay(log, study, carry_on=True)

    def replay(self, log: SteeringLog, study: Study | None = None, carry_on: bool = False) -> None:
        """Begin afresh, and make exactly the moves of this log."""
        study = study or self.offered
        for step in log.steps:
            check(step.settings, study.fund)
        with self._commanded():
            self._drop_commands()
            self.study, self.settings, self._goal = study, log.steps[-1].settings, log
            self.search = self.outcome = None
            self._events.clear()
            self.started, self.running, self._least_generations = True, carry_on, 0
            self._command(self._replay, log)

    def steer(self, settings: OptimiserSettings, study: Study | None = None) -> None:
        """Keep the population under new settings. A converged search moves on; a paused one not."""
        study = study or self.offered
        check(settings, study.fund)
        with self._commanded():
            if not self.started:
                self.study, self.settings = study, settings
                self._announce()
            elif settings != self.settings:
                brought = shocks_used(study, [settings])
                self.study = with_shocks(self.study, brought, self._shocks_used())
                self.settings = settings
                self._drop_finishing()
                # Of a slider's many positions, only the last is worth computing.
                if len(self._commands) > 1 and type(self._commands[-1].args[0]) is type(settings):
                    self._commands.pop()
                self._command(self._move, settings)

    def step(self) -> None:
        """Pause after one more generation."""
        with self._commanded():
            if not self.started:
                self._start_as_set()
            else:
                self._drop_finishing()
                self._command(self._move, None)
            self.pause()

    def undo(self, step: int) -> None:
        """Go back to the end of an earlier step of the log."""
        with self._commanded():
            self.settings = self._current().log.until(step).steps[-1].settings
            self._drop_commands()
            self._least_generations = 0
            self._command(self._undo, self._step_ends[step])

    def finish(
        self, samples: int = SAMPLES, target: int | None = None, rounded: bool = True
    ) -> None:
        """Pause, and work out `outcome`. `target` is a row of its front, else the compromise."""
        with self._commanded():
            if not self.started:
                self._current()
            self._drop_finishing()
            finishing = Finishing(samples=samples, target=target, rounded=rounded)
            self.running, self._finishing = False, finishing
            self._command(self._finish, self._finishing)

    def ease(self) -> None:
        """Loosen the requirements that nobody meets, so that `finish` finds a front.

        A search on rough estimates pauses, since it could lose the one allocation known to pass.
        """
        with self._commanded():
            self.running &= not self._current().population.rough
            self._drop_finishing()
            self._command(self._ease, None)

    def pause(self) -> None:
        """Stop after the generation in hand."""
        with self._commanded():
            self.running = False
            self._keep()
            self._announce()

    def resume(self) -> None:
        """Run on, or start if idle. A converged search is given some more generations."""
        with self._commanded():
            if self.search is None and not self._commands:
                self._start_as_set()
                return
            if self.search and self.search.converged:
                self._least_generations = self.search.generation + QUIET_GENERATIONS
            self._drop_finishing()
            self.running, self._cancelled = True, False
            self._keep()
            self._wake()

    def cancel(self) -> None:
        """Drop the waiting commands and stop, keeping the last generation."""
        with self._commanded():
            self._abandon()
            self._cancelled = True
            self._announce()

    def close(self) -> None:
        """Stop without touching the bookmark, so that a restart carries on from it."""
        with self._changed:
            self._file = None  # the bookmark stays as it is, for the next start
            self.cancel()

    def _start_as_set(self) -> None:
        # The settings may name a shock that the latest caller's study lacks.
        self.start(self.settings, with_shocks(self.study, self.offered.settings.shocks, used={}))

    def _reopen(self, bookmark: Bookmark) -> None:
        shocks = self.study.settings.shocks | bookmark.shocks
        try:
            self.replay(bookmark.log, self.study.changed(shocks=shocks), bookmark.running)
        except InputError:
            return  # it names what the study no longer has
        if bookmark.finishing:
            self.finish(**dict(bookmark.finishing))

    def _current(self) -> Search:
        if self.search is None:
            raise InputError(_("The optimiser has no result yet. Start it first."))
        return self.search

    def _command(self, action: Callable[..., None], argument: object) -> None:
        self._commands.append(partial(action, argument))
        self._cancelled = False
        self._keep()
        self._wake()

    def _drop_commands(self) -> None:
        self._commands.clear()
        self._goal = self._finishing = None
        self._interrupted = True
        self._changed.notify_all()

    def _drop_finishing(self) -> None:
        """Abandon any confirmation of the front, which is about to change."""
        if self._commands and self._commands[-1].func == self._finish:
            self._commands.pop()
            self._interrupted |= not self._commands
        self._finishing = None

    def _abandon(self) -> None:
        self._drop_commands()
        self.running, self.started = False, self.search is not None
        if self.search:
            self.settings = self.search.settings
        self._keep()

    def _log(self) -> SteeringLog | None:
        return self._goal or (self.search.log if self.search else None)

    def _shocks_used(self) -> dict[str, Shock]:
        log = self._log()
        every = [self.settings, *(step.settings for step in (log.steps if log else ()))]
        return shocks_used(self.study, every)

    def _keep(self) -> None:
        if self._file and (log := self._log()):
            if self.settings != log.steps[-1].settings:
                log = log.steered(self.settings)
            shocks, running = self._shocks_used(), self.running
            Bookmark(log=log, shocks=shocks, running=running, finishing=self._finishing).write(
                self._file
            )

    def _resting(self) -> State | None:
        if self._commands:
            return None
        if self._cancelled:
            return "cancelled"
        if self.search is None or not self.running:
            return "done" if self.outcome else "paused"
        settled = self.search.converged and self.search.generation >= self._least_generations
        return "done" if settled else None

    def _counts(self) -> tuple[int, int | None]:
        if self._commands and self._commands[0].func == self._finish:
            return self._finished_steps, FINISHING_STEPS
        generation = self.search.generation if self.search else 0
        return generation, (self._goal.generations or None) if self._goal else None

    def _work(self) -> None:
        with self._changed:
            if self._interrupted or self._resting():
                return
            if not self._commands:
                self._commands.append(partial(self._move, None))
            command = self._commands[0]
        command()
        with self._changed:
            if self._commands and self._commands[0] is command:
                self._commands.popleft()

    def _fail(self, error: StepError, origin: BaseException | None = None) -> None:
        with self._changed:
            super()._fail(error, origin)
            # A log being replayed stays in hand, so that resuming loses none of it.
            if self.failure and not self._goal:
                self._abandon()

    def _replay(self, log: SteeringLog) -> None:
        self._publish(Search.from_json(self._compute(starting(self.study, log))), "start")
        for settings in log.moves():
            self._move(settings)
        with self._changed:
            if self._goal is log:
                self._goal = None

    def _move(self, settings: OptimiserSettings | None) -> None:
        search = self._in_hand()
        if settings != search.settings:
            text = self._compute(moving(self.study, search, settings))
            self._publish(Search.from_json(text), "steer" if settings else "generation")

    def _ease(self, _nothing: None) -> None:
        search = self._in_hand()
        names = exported_indicators(self.study, search)
        text = self._compute(Step("confirm", self.study, names, {"search": search.to_json()}))
        settings = eased(
            search.settings, self.study.fund.indicators, Confirmation.from_json(text).missed
        )
        with self._changed:
            if self._interrupted or self.settings != search.settings:
                return  # someone has steered meanwhile
            self.settings = settings
        self._move(settings)

    def _undo(self, earlier: Search) -> None:
        self._publish(earlier, "undo")

    def _finish(self, finishing: Finishing) -> None:
        search = self._in_hand()
        names = exported_indicators(self.study, search)
        seed = (self.study.settings.seed + 1) % 2**63
        # These three steps are too unlike to tell the time left.
        self._finished_steps, self._pace = 0, self._pace[:1]
        confirmed = Confirmation.from_json(
            self._conclude("confirm", names, search=search.to_json())
        )
        if confirmed.front is None:
            self.missed = confirmed.missed
            raise StepError(str(confirmed.refusal(self.study.fund)), refused=True)
        front = confirmed.front.to_json()
        fresh = self._conclude("check", names, front=front, seed=seed)
        limits = self._conclude("limits", names, front=front, **dict(finishing))
        found = confirmed.front, FreshCheck.from_json(fresh), seed
        self._publish(
            search, "finish", SearchOutcome(search.log, *found, FrontLimits.from_json(limits))
        )

    def _conclude(self, kind: str, indicators: tuple[str, ...], **arguments: Any) -> str:
        text = self._compute(Step(kind, self.study, indicators, arguments))
        with self._changed:
            self._finished_steps += 1
            self._announce()
        return text

    def _in_hand(self) -> Search:
        with self._changed:
            if self._interrupted or self.search is None:
                raise Interrupted
            return self.search

    def _publish(
        self, search: Search, kind: EventKind, outcome: SearchOutcome | None = None
    ) -> None:
        event = Event.of(search, kind)
        with self._changed:
            if self._interrupted:
                raise Interrupted
            if kind == "start":
                self._events.clear()
            self.search, self.outcome, self.missed = search, outcome, ()
            self._step_ends[event.step :] = [search]
            while self._events and self._events[-1].step > event.step:
                self._events.pop()
            self._mark_pace()
            self._announce()
            self._events.append(replace(event, cursor=self._cursor))
            if not self._goal:
                self._keep()
