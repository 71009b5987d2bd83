"""The job that measures the ways of spending scenarios on a study."""

from alm_engine.review.precision.trial import Figures, Merits, Trial
from alm_engine.study import Study
from workers.backend import Backend
from workers.cells import CellRequest, Cells
from workers.evaluation import CellsJob
from workers.job import State

PILOT_CHUNKS = 13


class TrialJob(CellsJob):
    """Projects the runs of a `Trial`, from which the Precision page compares methods."""

    kind = "trial"

    def __init__(self, name: str, study: Study, backend: Backend, cells: Cells) -> None:
        super().__init__(name, study, backend, cells)
        self._trial = Trial(study, PILOT_CHUNKS * self._chunk)
        self._total = sum(len(allocations) for _study, allocations in self._trial.runs)
        self._results: list[Figures] = []

    def merits(self, study: Study) -> Merits | None:
        """Return each method's merit under this study's scales, or None until it is done."""
        return self._trial.merits(study, self._results) if self._results else None

    def _resting(self) -> State | None:
        return "done" if self._results else "cancelled" if self._cancelled else None

    def _counts(self) -> tuple[int, int]:
        return self._fetched, self._total

    def _work(self) -> None:
        self._fetched, names = 0, self._trial.indicators
        results: list[Figures] = [self._fetch(CellRequest(*run, names)) for run in self._trial.runs]
        with self._changed:
            self._results = results
            self._announce()
