"""The jobs of one process, and the way in to them."""

import hashlib
import os
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Self, TypeVar, cast

import numpy as np

from alm_engine.common import progress
from alm_engine.common.home import home
from alm_engine.common.i18n import _, language
from alm_engine.common.permission import admission, read_only
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.fund.paths import Profile, Scenario, YearlyAccounts
from alm_engine.records.folder import CACHE, SEARCHES
from alm_engine.review.precision.windows import plan_of
from alm_engine.scenarios.calibration.results import Calibration
from alm_engine.scenarios.validation.report import Report
from alm_engine.scoring import build_grid, needed_indicators
from alm_engine.study import Study
from alm_engine.study.tables import digest_of
from workers.backend import Backend, Health
from workers.cache import Cache
from workers.cells import CellRequest, Cells
from workers.embedded import Embedded
from workers.evaluation import EvaluationJob
from workers.grid import GridJob
from workers.job import Job
from workers.keys import build, measure_key
from workers.outlook import OutlookJob, outlook_name, outlook_steps
from workers.paths import Found, PathsJob, ScenariosJob, paths_step
from workers.search import SearchJob
from workers.shortcut import ShortcutJob
from workers.steps import Step
from workers.trial import TrialJob
from workers.workbench import Answer, WorkbenchJob

MOST_RESTING = 64  # jobs kept in memory once they have nothing to do
QUICK_SECONDS = 0.2  # a workbench's answer that comes within this needs no progress bar

SomeJob = TypeVar("SomeJob", bound=Job)


class Jobs:
    """Starts jobs. Asking twice for the same work gives the same job, whatever its state."""

    def __init__(self, backend: Backend, folder: Path) -> None:
        build()  # of the code that is loaded now, whatever is installed later
        self.backend, self._folder = backend, folder
        self._cache = Cache(folder / CACHE / "results")
        self._cells = Cells(backend, self._cache)
        self._lock = threading.Lock()
        self._jobs: dict[str, Job] = {}  # oldest first
        self._last_asked: dict[str, None] = {}  # their ids, least recently asked for first

    @classmethod
    def open(cls) -> Self:
        """Use Celery workers if `ALM_REDIS_URL` is set, and otherwise this process."""
        if url := os.environ.get("ALM_REDIS_URL", "").strip():
            from workers.remote.dispatcher import Dispatcher

            return cls(Dispatcher(url), home())
        return cls(Embedded(), home())

    def grid(self, study: Study, also: Sequence[str] = (), *, until_firm: bool = False) -> GridJob:
        """Start or join the job of the grid, for the indicators scored or bounded, and `also`.

        With `until_firm` the job ends once this study's limits are firm, and is its alone.
        A study's shortcut, where it saves anything, replaces both ways of working.
        """
        settings = study.settings
        names = _checked(study, [*needed_indicators(settings.scores, settings.accept), *also])

        def create(name: str) -> GridJob:
            grid = build_grid(settings.grid, study.fund.classes)
            request = CellRequest(study, _after_today(study, grid.allocations), names)
            if plan := plan_of(study, grid):
                return ShortcutJob(name, request, self.backend, self._cells, grid, plan)
            return GridJob(name, request, self.backend, self._cells, grid, until_firm)

        sections = {"grid", "scores", "accept"} if until_firm else {"grid"}
        if settings.shortcut.method != "none":
            sections.add("shortcut")
        job = self.joined(_name(study, names, settings.model_dump_json(include=sections)), create)
        job.aim = study
        return job

    def evaluation(
        self, study: Study, allocations: Allocations, indicators: Sequence[str]
    ) -> EvaluationJob:
        """Start or join the full evaluation of these allocations and today's."""
        request = CellRequest(study, _after_today(study, allocations), _checked(study, indicators))
        content = hashlib.sha256(request.allocations.weights.tobytes())
        for lever, values in sorted(request.allocations.levers.items()):
            content.update(lever.encode() + values.tobytes())
        return self.joined(
            _name(study, request.indicators, content.hexdigest()),
            lambda name: EvaluationJob(name, request, self.backend, self._cells),
        )

    def trial(self, study: Study) -> TrialJob:
        """Start or join the measurement of every way of spending scenarios on this study."""
        return self.joined(
            _trial_name(study), lambda name: TrialJob(name, study, self.backend, self._cells)
        )

    def started_trial(self, study: Study) -> TrialJob | None:
        """Return the study's trial if someone has started it, and otherwise None."""
        return cast(TrialJob | None, self.get(_trial_name(study)))

    def profile(self, study: Study, allocation: Allocations) -> PathsJob[Profile]:
        """Start or join the job that gives an allocation's paths, waterfalls and trades."""
        return self._one_step(PathsJob, paths_step(study, allocation), Profile)

    def accounts(
        self, study: Study, allocation: Allocations, scenario: Scenario
    ) -> PathsJob[YearlyAccounts]:
        """Start or join the job that gives an allocation's yearly accounts in one scenario."""
        return self._one_step(PathsJob, paths_step(study, allocation, scenario), YearlyAccounts)

    def outlook(self, study: Study, allocation: Allocations) -> OutlookJob:
        """Start or join the projection of its solvency ratio, beside today's."""
        steps = outlook_steps(study, _after_today(study, allocation))
        return self.joined(
            outlook_name(steps), lambda name: OutlookJob(name, steps, self.backend, self._cache)
        )

    def started_outlook(self, study: Study, allocation: Allocations) -> OutlookJob | None:
        """Return the outlook if it is started or cached. It is too long to start unasked."""
        steps = outlook_steps(study, _after_today(study, allocation))
        if self.get(outlook_name(steps)) or self._cache.holds(step.key for step in steps.values()):
            return self.outlook(study, allocation)
        return None

    def validation(self, study: Study) -> PathsJob[Report]:
        """Start or join the tests of the study's scenario sets."""
        return self._one_step(ScenariosJob, Step("validate", study, (), {}), Report)

    def calibration(self, study: Study, request: str) -> PathsJob[Calibration]:
        """Start or join a calibration. `request` is a `CalibrationRequest` as JSON."""
        step = Step("calibrate", study, (), {"request": request})
        return self._one_step(ScenariosJob, step, Calibration)

    def workbench(
        self, study: Study, inputs: Any, work: Callable[[progress.Report], Answer]
    ) -> WorkbenchJob[Answer]:
        """Start or join `work`, which depends only on the fund and on `inputs`, a JSON value."""
        name = digest_of(["workbench", study.fund_digest, language(), inputs])
        job = self.joined(name, lambda _name: WorkbenchJob(name, study, self.backend, work))
        if job.wanted():
            job.wait(QUICK_SECONDS)
        return job

    def search(self, room: str | int | None, study: Study) -> SearchJob:
        """The optimiser that everyone in this room shares, for as long as the fund is the same.

        It is idle until started, and outlives the process. With no room it is the caller's alone.
        """
        name = digest_of([os.urandom(8).hex() if room is None else str(room), study.fund_digest])
        file = None if room is None else self._folder / SEARCHES / f"{name}.json"
        job = self.joined(
            name, lambda _name: SearchJob(name, study, self.backend, self._cache, file)
        )
        job.offered = study
        return job

    def all(self) -> list[Job]:
        """Return the jobs, newest first, without the optimisers that nobody has started."""
        with self._lock:
            jobs = list(reversed(self._jobs.values()))
        return [job for job in jobs if not isinstance(job, SearchJob) or job.started or job.failure]

    def get(self, name: str) -> Job | None:
        """The job with this `id`."""
        return self._jobs.get(name)

    def health(self) -> Health:
        """Return the back end's state as last seen, without waiting for an answer."""
        return self.backend.health()

    def close(self) -> None:
        """Stop every job, then close the back end and the cache."""
        for job in self.all():
            job.close()
        self.backend.close()
        self._cache.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def joined(self, name: str, create: Callable[[str], SomeJob]) -> SomeJob:
        """The job of this name, which is created, if the caller may, when there is none."""
        admit = admission()
        with self._lock, read_only(None):
            if name not in self._jobs:
                admit(job := create(name))
                self._forget_old()
                self._jobs[name] = job
                if isinstance(job, EvaluationJob | OutlookJob | PathsJob | TrialJob):
                    job.resume()
            self._last_asked.pop(name, None)
            self._last_asked[name] = None
            return cast(SomeJob, self._jobs[name])

    def _one_step(self, job: type[PathsJob], step: Step, answer: type[Found]) -> PathsJob[Found]:
        return self.joined(step.key, lambda _name: job(step, answer, self.backend, self._cache))

    def _forget_old(self) -> None:
        resting = [name for name in self._last_asked if not self._jobs[name].progress.active]
        for name in resting[:-MOST_RESTING]:
            del self._jobs[name], self._last_asked[name]


def _checked(study: Study, indicators: Sequence[str]) -> tuple[str, ...]:
    known = study.fund.indicators
    message = _("The fund has no indicator '{name}'. {hint}")
    if unknown := [name for name in indicators if name not in known]:
        raise InputError(
            message.format(name=name, hint=suggestion(name, known)) for name in unknown
        )
    return tuple(dict.fromkeys(indicators))


def _name(study: Study, indicators: Sequence[str], allocations: str) -> str:
    return digest_of([indicators, [measure_key(study, name) for name in indicators], allocations])


def _trial_name(study: Study) -> str:
    settings = study.settings
    names = needed_indicators(settings.scores, settings.accept)
    return _name(study, names, f"trial {settings.shortcut.share} {settings.grid.model_dump_json()}")


def _after_today(study: Study, allocations: Allocations) -> Allocations:
    """Today's strategy, then these. A glide path that ends where it starts is none."""
    fund = study.fund
    today = Allocations.held(fund.classes).weights
    if unknown := [lever for lever in allocations.levers if lever not in fund.levers]:
        raise InputError(_("This fund has no lever '{name}'.").format(name=unknown[0]))
    levers = {
        lever: np.concatenate([today if lever == "final_weights" else [fund.levers[lever]], values])
        for lever, values in allocations.levers.items()
    }
    return Allocations(np.vstack([today, allocations.weights]), levers)
