"""The jobs that complete a proposal: its leading figures, its shocks and its trades."""

from collections.abc import Collection
from dataclasses import replace

from alm_engine.common.i18n import _
from alm_engine.common.permission import Forbidden
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Indicator
from alm_engine.reports.figures import Measured
from alm_engine.reports.proposal import Proposal
from alm_engine.review.comparison import paths_of
from alm_engine.review.comparison.candidates import held_today
from alm_engine.scoring import Decision, resilience
from alm_engine.study import Study
from workers.evaluation import EvaluationJob
from workers.job import Job
from workers.jobs import Jobs


def unknown_leading(study: Study, known: Collection[str]) -> dict[str, Indicator]:
    """Return the fund's leading indicators that are not among `known`, by name."""
    indicators = study.fund.indicators.items()
    return {name: each for name, each in indicators if each.leads and name not in known}


class Leading:
    """Evaluates, for one allocation and today's, the leading indicators that are not `known`.

    They lead every summary even if the study scores none of them.
    """

    def __init__(
        self, jobs: Jobs, study: Study, allocation: Allocations, known: Collection[str]
    ) -> None:
        self._wanted = unknown_leading(study, known)
        self.job = jobs.evaluation(study, allocation, list(self._wanted)) if self._wanted else None

    def result(self) -> list[Measured]:
        """Return the leading figures, or an empty list until the job is done."""
        if self.job is None or self.job.progress.state != "done":
            return []
        found, today = self.job.estimates(), self.job.today()
        return [Measured(each, found[name], today[name]) for name, each in self._wanted.items()]


class Proposing:
    """Starts or joins a proposal's jobs. `with_today` adds the paths of today's allocation."""

    def __init__(self, jobs: Jobs, proposal: Proposal, *, with_today: bool = False) -> None:
        self._proposal, study = proposal, proposal.study
        self.leading = Leading(jobs, study, proposal.target, proposal.source.estimates)
        self.shocks: EvaluationJob | None = None
        if isinstance(decision := proposal.source, Decision):
            named = {
                name: resilience.shocked_names(decision, name) for name in study.settings.shocks
            }
            self._striking = [shock for shock, names in named.items() if names]
            if names := [name for each in named.values() for name in each.values()]:
                self.shocks = self._shocking(jobs, decision, names)
        followed = [proposal.target, held_today(study)][: 1 + with_today] if paths_of(study) else []
        self.profiles = [jobs.profile(study, each) for each in followed]
        self.jobs: list[Job] = [*filter(None, [self.leading.job, self.shocks]), *self.profiles]

    def result(self) -> Proposal:
        """Return the proposal, completed by the jobs that have finished."""
        profile, today, *_none = *(job.result for job in self.profiles), None, None
        proposal = replace(
            self._proposal, profile=profile, today_profile=today, leading=self.leading.result()
        )
        decision, job = proposal.source, self.shocks
        if job is None or job.progress.state != "done" or not isinstance(decision, Decision):
            return proposal
        found = self._cells, job.estimates(), job.today()
        shocked = [resilience.under_shock(decision, shock, *found) for shock in self._striking]
        return replace(proposal, shocked=shocked)

    def finished(self, patience: float) -> Proposal:
        """Wait for each job and return the whole proposal, or raise InputError."""
        for job in self.jobs:
            if (progress := job.wait(patience)).state != "done":
                message = _("A computation that this needs has not finished: see the Jobs page.")
                raise InputError(f"{message} {progress.cause}".strip())
        return self.result()

    def _shocking(self, jobs: Jobs, decision: Decision, names: list[str]) -> EvaluationJob:
        study, allocations = self._proposal.study, decision.grid.allocations
        try:
            self._cells = resilience.cells_to_shock(decision.zone)
            return jobs.evaluation(study, allocations[self._cells], names)
        except Forbidden:  # a viewer may join any job, but start only a small one
            self._cells = resilience.cells_to_shock(decision.zone, most=0)
            return jobs.evaluation(study, allocations[self._cells], names)
