"""Jobs that need allocations projected under other settings than their study's."""

from concurrent.futures import Future

import numpy as np

from alm_engine.fund import Estimate, Floats
from workers.cells import Cells, Delivery, Request
from workers.evaluation import CHUNK, CHUNKS
from workers.job import Job
from workers.steps import estimate_from


class Fetching(Job):
    _cells: Cells
    _fetched = 0  # allocations so far

    def _fetch(self, request: Request) -> dict[str, Estimate]:
        """One chunk per worker at a time. What is finished stays in the cache."""
        rows, columns = np.arange(len(request.allocations)), range(len(request.indicators))
        size = CHUNKS.get(request.study.settings.model, CHUNK)
        chunks = np.array_split(rows, max(1, round(len(rows) / size)))
        found: dict[str, Floats] = {}
        while chunks:
            workers = max(1, self._backend.health().workers)
            now, chunks = chunks[:workers], chunks[workers:]
            futures: set[Future[Delivery]] = set()
            for chunk in now:
                futures |= self._cells.order(request, chunk.tolist(), columns)
            for future in futures:
                self._follow(future)
                self._first_done([future])
                found |= future.result().cells
                self.scenario_years += future.result().scenario_years
            with self._changed:
                self._fetched += sum(map(len, now))
                self._mark_pace()
                self._announce()
        return {
            name: estimate_from(np.array([found[key] for key in keys]))
            for name, keys in zip(request.indicators, request.keys.T, strict=True)
        }
