"""The job that projects an allocation's solvency ratio beside today's, part by part."""

from collections.abc import Mapping
from typing import TypeAlias

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, indicator_name
from alm_engine.fund.outlook import RATIO, Part, Ratios, RatioSpread
from alm_engine.review.comparison import outlook_of
from alm_engine.study import Study
from alm_engine.study.tables import digest_of
from workers.backend import Backend
from workers.cache import Cache
from workers.job import Job
from workers.steps import Chunk, Step

Steps: TypeAlias = Mapping[tuple[Part, str], Step]  # by part, and by shock or by whose it is


class OutlookJob(Job):
    """Projects the solvency ratio. In its results, today's allocation is the first row."""

    kind = "outlook"

    def __init__(self, name: str, steps: Steps, backend: Backend, cache: Cache) -> None:
        super().__init__(name, next(iter(steps.values())).study, backend)
        self.bridge: Ratios | None = None
        self.paths: Mapping[str, Ratios] = {}  # by shock; the central one is ""
        self.spreads: Mapping[str, RatioSpread] = {}  # "own" and "today"
        self._steps, self._cache, self._done = list(steps.items()), cache, 0

    def _counts(self) -> tuple[int, int]:
        return self._done, len(self._steps)

    def _work(self) -> None:
        (part, name), step = self._steps[self._done]
        answer = self._compute(step)
        with self._changed:
            if part == "bridge":
                self.bridge = Ratios.from_json(answer)
            elif part == "path":
                self.paths = {**self.paths, name: Ratios.from_json(answer)}
            else:
                self.spreads = {**self.spreads, name: RatioSpread.from_json(answer)}
            self._done += 1
            self._announce()


def outlook_steps(study: Study, both: Allocations) -> Steps:
    """Return the steps by part and name. `both` is today's allocation, then the other."""
    if (outlook := outlook_of(study)) is None:
        raise InputError(_("This fund has no solvency ratio to project."))
    sizes = {"years": outlook.years, "runs": outlook.nested_runs}

    def step(part: Part, allocations: Allocations, shock: str = "") -> Step:
        indicator = indicator_name(RATIO, shock)
        arguments = {"chunk": Chunk.of(allocations).to_json(), "part": part, **sizes}
        return Step("outlook", study, (indicator,), arguments)

    return {
        ("bridge", ""): step("bridge", both),
        **{("path", shock): step("path", both, shock) for shock in ("", *study.settings.shocks)},
        ("spread", "own"): step("spread", both[1:]),
        ("spread", "today"): step("spread", both[:1]),
    }


def outlook_name(steps: Steps) -> str:
    """Return the id of the job made of these steps."""
    return digest_of([step.key for step in steps.values()])
