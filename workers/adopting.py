"""What a decision records of its computation, and computing it again from nothing."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.optimiser import SteeringLog
from alm_engine.records import Adoption, Motion
from alm_engine.records.corrections import stamped
from alm_engine.reports import FrontTable, front_to_export
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision, Limits
from alm_engine.study import Study
from workers.backend import Backend
from workers.embedded import Embedded
from workers.grid import is_large
from workers.job import Interrupted, Job, State
from workers.jobs import Jobs
from workers.keys import build
from workers.search_results import SearchOutcome
from workers.steps import StepError

LOOK_SECONDS = 0.2


def zone_proposal(study: Study, decision: Decision) -> Proposal:
    """Return the proposal of a grid's accepted zone, or raise InputError if it is empty."""
    return Proposal(study, decision.zone.limits_to_export(), decision)


def front_proposal(study: Study, outcome: SearchOutcome, tighter: bool) -> Proposal:
    """Return the proposal of a finished search: its envelope, or its `tighter` limits."""
    table, limits = front_to_export(
        outcome.front, outcome.limits, study.fund, outcome.fresh, tighter=tighter
    )
    return Proposal(study, limits, table)


def search_record(outcome: SearchOutcome, tighter: bool) -> dict[str, Any]:
    """Return what a decision must keep to replay its search, as JSON data."""
    log = outcome.log.model_dump(mode="json")
    return {"log": log, "target": outcome.limits.target, "tighter": tighter, "rounded": True}


def motion_of(proposal: Proposal, search: Mapping[str, Any] | None = None) -> Motion:
    """Return what adopting a proposal records. `search` is the `search_record` of a front."""
    values = {name: float(each.value[0]) for name, each in proposal.at_target.items()}
    # A front's other indicators depend on the scores of the version that the search began on.
    names = proposal.source.criteria if isinstance(proposal.source, FrontTable) else values
    figures = {name: values[name] for name in names}
    return Motion(proposal.limits, figures, stamped(build(), proposal.study), search)


def reproduction_name(adoption: Adoption) -> str:
    """Return the id of the job that computes this decision again."""
    return f"{adoption.study_id}-{adoption.number}"


def start_reproduction(jobs: Jobs, study: Study, adoption: Adoption) -> "ReproductionJob":
    """Compute a decision again. It runs in this process, since workers keep their answers."""
    name = reproduction_name(adoption)
    job = jobs.joined(name, lambda _name: ReproductionJob(study, adoption, jobs.backend))
    job.resume()
    return job


class ReproductionJob(Job):
    """Runs a decision's study through jobs of its own, whose cache is empty."""

    kind = "reproduction"

    def __init__(self, study: Study, adoption: Adoption, backend: Backend) -> None:
        super().__init__(reproduction_name(adoption), study, backend)
        self.result: Motion | None = None
        self._kept = adoption.motion
        self._reached: tuple[int, int | None] = 0, None

    def resume(self) -> None:
        """It starts from nothing, even if it has finished before."""
        with self._commanded():
            self._cancelled, self.result = False, None
            self._wake()

    def _resting(self) -> State | None:
        return "done" if self.result else "cancelled" if self._cancelled else None

    def _counts(self) -> tuple[int, int | None]:
        return self._reached

    def _work(self) -> None:
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            Jobs(Embedded(), Path(folder)) as jobs,
        ):
            try:
                search = self._kept.search
                found = motion_of(self._front(jobs, search), search) if search else self._zone(jobs)
            except InputError as error:
                raise StepError(str(error)) from None
        with self._changed:
            self.result = found
            self._announce()

    def _zone(self, jobs: Jobs) -> Motion:
        """The figures are those of the target on record, even if another one is now best."""
        study, kept = self.study, self._kept
        grid = jobs.grid(study, until_firm=is_large(study))
        self._see_through(grid)
        zone = grid.confirmed(study).zone
        target = [kept.limits.classes[each.name].target for each in study.fund.classes]
        job = jobs.evaluation(study, Allocations(np.array([target])), list(kept.figures))
        self._see_through(job)
        self.scenario_years += grid.scenario_years + job.scenario_years
        figures = {name: float(each.value[0]) for name, each in job.estimates().items()}
        return Motion(
            zone.limits or Limits({}, str(zone.why_empty)), figures, stamped(build(), study)
        )

    def _front(self, jobs: Jobs, search: Mapping[str, Any]) -> Proposal:
        job = jobs.search(None, self.study)
        job.replay(SteeringLog.parse(search["log"]))
        self._see_through(job)
        job.finish(target=search["target"], rounded=search.get("rounded", False))
        self._see_through(job)
        self.scenario_years += job.scenario_years
        assert job.outcome is not None
        return front_proposal(self.study, job.outcome, search["tighter"])

    def _see_through(self, job: Job) -> None:
        while True:
            progress = job.wait(LOOK_SECONDS)
            with self._changed:
                if self._interrupted:
                    raise Interrupted
                self._reached = progress.done, progress.total
                self._announce()
            if job.failure:
                raise job.failure
            if not progress.active:
                return
