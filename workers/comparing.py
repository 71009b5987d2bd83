"""The jobs behind a comparison with today, seen as one."""

from collections.abc import Sequence

from alm_engine.common.i18n import _
from alm_engine.fund import Allocations
from alm_engine.review.comparison import Candidate, Comparison, paths_of
from alm_engine.review.comparison.candidates import compared_indicators, held_today
from alm_engine.study import Study
from workers.job import Job, Progress, State
from workers.jobs import Jobs

_MOST_TELLING: tuple[State, ...] = (
    "waiting",
    "compiling",
    "running",
    "failed",
    "cancelled",
    "done",
)


class Comparing:
    """Starts or joins the work for today's allocation and for these, each with its label.

    Each allocation has jobs of its own, so adding one computes none of the others again.
    """

    def __init__(self, jobs: Jobs, study: Study, others: Sequence[tuple[str, Allocations]]) -> None:
        today, names = held_today(study), compared_indicators(study)
        self._study, self._named = study, [(_("Today"), today), *others]
        # Every evaluation holds today's allocation, so that one asks for nothing more.
        self._evaluations = [jobs.evaluation(study, today[:0], names)]
        self._evaluations += [jobs.evaluation(study, each, names) for _label, each in others]
        projected = self._named if paths_of(study) else []
        self._profiles = [jobs.profile(study, each) for _label, each in projected]
        self.jobs: list[Job] = [*self._evaluations, *self._profiles]

    @property
    def progress(self) -> Progress:
        """The progress of all the jobs, counted in allocations, today's included."""
        each, count = [job.progress for job in self.jobs], len(self._named)
        done = sum(all(part.state == "done" for part in each[row::count]) for row in range(count))
        telling = min(each, key=lambda part: _MOST_TELLING.index(part.state))
        return Progress(telling.state, done, count, cause=telling.cause)

    def result(self) -> Comparison:
        """Return the comparison, with the figures computed so far."""
        today, *others = self._evaluations
        estimates = [today.today(), *(job.estimates() for job in others)]
        profiles = [job.result for job in self._profiles] or [None] * len(self._named)
        rows = zip(self._named, estimates, profiles, strict=True)
        first, *rest = (Candidate(*named, found, profile) for named, found, profile in rows)
        return Comparison(self._study, first, rest)
