"""The job of a grid whose study asks for control variates or the combined method."""

import numpy as np

from alm_engine.review.precision.windows import window_of
from alm_engine.scoring import Grid
from alm_engine.shortcuts.precision.plans import ShortcutPlan
from alm_engine.shortcuts.preview import Preview
from workers.backend import Backend
from workers.cells import CellRequest, Cells
from workers.evaluation import Chunks
from workers.grid import GridJob


class ShortcutJob(GridJob):
    """Estimates a grid by a `ShortcutPlan`. Today and the plan's first part are exact."""

    def __init__(
        self,
        name: str,
        request: CellRequest,
        backend: Backend,
        cells: Cells,
        grid: Grid,
        plan: ShortcutPlan,
    ) -> None:
        # As when it ends on firm limits, cells that happen to be cached must not change the result.
        super().__init__(name, request, backend, cells, grid, until_firm=True)
        self._shortcut = plan

    def _counts(self) -> tuple[int, int]:
        cells, to_fetch = len(self.grid), sum(len(part.cells) for part in self._shortcut.parts)
        return cells * self._fetched // to_fetch, cells

    def _plan(self) -> Chunks:
        return self._chunks(np.append(0, self._shortcut.parts[0].cells + 1))

    def _work(self) -> None:
        self._fetched, plan, names = 0, self._shortcut, self.indicators
        super()._work()
        results = [
            self._fetch(
                CellRequest(window_of(self.study, p.window), self.allocations[p.cells], names)
            )
            for p in plan.parts
        ]
        indicators = self.study.fund.indicators
        estimates = {
            name: plan.estimate(indicators[name], [each[name] for each in results])
            for name in names
        }
        with self._changed:
            self._preview, self._firm = Preview.of(self.grid, estimates), True
            self._announce()

    def _refit(self) -> Preview:
        return self._preview
