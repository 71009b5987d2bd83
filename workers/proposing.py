"""The jobs that complete a proposal: its limits under each shock, and its trades."""

from dataclasses import replace

from alm_engine.comparison import paths_of
from alm_engine.comparison.candidates import held_today
from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.permission import Forbidden
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Decision, resilience
from workers.evaluation import EvaluationJob
from workers.job import Job
from workers.jobs import Jobs


class Proposing:
    """Starts or joins the work. `with_today` also follows today's allocation through time."""

    def __init__(self, jobs: Jobs, proposal: Proposal, *, with_today: bool = False) -> None:
        self._proposal, study = proposal, proposal.study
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
        self.jobs: list[Job] = [*filter(None, [self.shocks]), *self.profiles]

    def result(self) -> Proposal:
        """With what is finished so far."""
        profile, today, *_none = *(job.result for job in self.profiles), None, None
        proposal = replace(self._proposal, profile=profile, today_profile=today)
        decision, job = proposal.source, self.shocks
        if job is None or job.progress.state != "done" or not isinstance(decision, Decision):
            return proposal
        found = self._cells, job.estimates(), job.today()
        shocked = [resilience.under_shock(decision, shock, *found) for shock in self._striking]
        return replace(proposal, shocked=shocked)

    def finished(self, patience: float) -> Proposal:
        """Waits for each job, and refuses to give a proposal with a part missing."""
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
