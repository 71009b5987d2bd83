"""Jobs of a single cached step: an allocation's paths, or a study's scenarios."""

from typing import ClassVar, Generic, TypeVar

from alm_engine.common.i18n import _
from alm_engine.common.portable import Record
from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.fund.paths import Scenario, check_scenario
from alm_engine.review.comparison import paths_of
from alm_engine.study import Study
from workers.backend import Backend
from workers.cache import Cache
from workers.job import Job, Kind
from workers.steps import Chunk, Step

Found = TypeVar("Found", bound=Record)


class PathsJob(Job, Generic[Found]):
    """A job of one cached step, whose answer is in `result` once it is done."""

    kind: ClassVar[Kind] = "paths"

    def __init__(self, step: Step, answer: type[Found], backend: Backend, cache: Cache) -> None:
        super().__init__(step.key, step.study, backend)
        self.result: Found | None = None
        self._step, self._cache = step, cache
        self._answer: type[Found] = answer

    def _counts(self) -> tuple[int, int]:
        return int(self.result is not None), 1

    def _work(self) -> None:
        result = self._answer.from_json(self._compute(self._step))
        with self._changed:
            self.result = result
            self._announce()


class ScenariosJob(PathsJob[Found]):
    """A one-step job that the Jobs page lists as work on scenarios."""

    kind = "scenarios"


def paths_step(study: Study, allocation: Allocations, scenario: Scenario | None = None) -> Step:
    """Return the step for the allocation's profile or, given a scenario, its accounts there."""
    if (paths := paths_of(study)) is None:
        raise InputError(_("This fund has no projection to follow through time."))
    if scenario is not None:
        check_scenario(scenario, paths.scenarios)
    chunk = Chunk.of(allocation).to_json()
    arguments = {"chunk": chunk, "scenario": scenario, "adverse": paths.adverse.moves()}
    return Step("paths", study, (), arguments)
