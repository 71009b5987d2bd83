"""Jobs that evaluate a list of allocations, chunk by chunk."""

from collections import deque
from collections.abc import Mapping
from concurrent.futures import Future
from typing import ClassVar, TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate
from alm_engine.scoring.grid import Integers
from alm_engine.study import Study
from workers.backend import Backend
from workers.cells import CellRequest, Cells, Delivery, blocks
from workers.job import Job, Kind, State
from workers.steps import estimate_from

LOOK_SECONDS = 0.25  # between two looks for a worker that has joined

Chunks: TypeAlias = deque[tuple[list[int], list[int]]]  # the rows and the columns of each


class CellsJob(Job):
    """A job that projects allocations, under its study's settings or under others."""

    def __init__(self, name: str, study: Study, backend: Backend, cells: Cells) -> None:
        super().__init__(name, study, backend)
        self._cells = cells
        self._fetched = 0  # allocations that `_fetch` has brought so far

    @property
    def _chunk(self) -> int:
        return self.study.kind.chunk

    def _fetch(self, request: CellRequest) -> dict[str, Estimate]:
        """Compute the request, a chunk per worker at a time. Finished chunks stay cached."""
        rows, columns = np.arange(len(request.allocations)), range(len(request.indicators))
        chunks = np.array_split(rows, max(1, round(len(rows) / self._chunk)))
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


class EvaluationJob(CellsJob):
    """Evaluates allocations and today's, the request's first row, which progress leaves out."""

    kind: ClassVar[Kind] = "evaluation"

    def __init__(self, name: str, request: CellRequest, backend: Backend, cells: Cells) -> None:
        super().__init__(name, request.study, backend, cells)
        self.allocations, self.indicators = request.allocations[1:], request.indicators
        self.reused = 0  # allocations that the cache held in full at the start
        self._request = request
        self._known = np.zeros((len(request.allocations), len(request.indicators)), dtype=bool)
        self._figures: dict[int, Floats] = {}  # by column, laid out as in `Figures`
        self._places: dict[str, list[tuple[int, int]]] = {}  # rows and columns, by cell

    def estimates(self) -> Mapping[str, Estimate]:
        """Return each indicator's estimate, a row per allocation, NaN until computed."""
        return self._estimates(slice(1, None))

    def today(self) -> Mapping[str, Estimate]:
        """Return each indicator's estimate for today's allocation, as a single row."""
        return self._estimates(slice(1))

    def _resting(self) -> State | None:
        return "done" if self._known.all() else "cancelled" if self._cancelled else None

    def _counts(self) -> tuple[int, int]:
        return int(self._known[1:].all(axis=1).sum()), len(self.allocations)

    def _estimates(self, rows: slice) -> dict[str, Estimate]:
        with self._changed:
            blank = np.full((len(self._known), 4), np.nan)
            tables = [self._figures.get(k, blank)[rows] for k in range(len(self.indicators))]
            return dict(zip(self.indicators, map(estimate_from, tables), strict=True))

    def _work(self) -> None:
        if not self._places:
            self._take(self._read_cache(), timed=False)
        chunks = self._plan()
        orders: list[set[Future[Delivery]]] = []
        while chunks or orders:
            # One chunk per worker, so that jobs take turns and cancelling wastes little.
            while chunks and len(orders) < max(1, self._backend.health().workers):
                orders.append(self._cells.order(self._request, *chunks.popleft()))
                for future in orders[-1]:
                    self._follow(future)
            awaited = set().union(*orders)
            self._first_done(awaited, LOOK_SECONDS)
            finished = {future for future in awaited if future.done()}
            for future in finished:
                self._take(future.result(), timed=True)
            orders = [rest for order in orders if (rest := order - finished)]

    def _read_cache(self) -> Delivery:
        for (row, column), key in np.ndenumerate(self._request.keys):
            self._places.setdefault(key, []).append((row, column))
        cached = self._cells.cached(self._places)
        self.reused = sum(all(key in cached for key in row) for row in self._request.keys[1:])
        return Delivery(cached)

    def _plan(self) -> Chunks:
        """Return the chunks to compute next. It is called again while something is missing."""
        return self._chunks(np.arange(len(self._known)))

    def _chunks(self, rows: Integers) -> Chunks:
        """Even chunks that depend on the request alone, so other processes ask for the same."""
        return deque(
            (part.tolist(), columns)
            for some, columns in blocks(~self._known[rows])
            for part in np.array_split(rows[some], max(1, round(len(some) / self._chunk)))
        )

    def _take(self, delivery: Delivery, timed: bool) -> None:
        with self._changed:
            for key, figures in delivery.cells.items():
                for row, column in self._places.get(key, ()):
                    if column not in self._figures:
                        self._figures[column] = np.full((len(self._known), len(figures)), np.nan)
                    self._figures[column][row] = figures
                    self._known[row, column] = True
            self.scenario_years += delivery.scenario_years
            if timed:
                self._mark_pace()
            self._announce()
