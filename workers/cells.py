"""Cells, each one indicator of one allocation: computed once, whichever job asks."""

import hashlib
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations
from alm_engine.study import Study
from workers.backend import Backend
from workers.cache import Cache
from workers.keys import measure_key
from workers.steps import Chunk, Figures, Result, Step


@dataclass(frozen=True)
class CellRequest:
    """The indicators wanted for some allocations of a study."""

    study: Study
    allocations: Allocations
    indicators: tuple[str, ...]

    @cached_property
    def measures(self) -> list[str]:
        """The cache key of each indicator, whatever the allocation."""
        return [measure_key(self.study, name) for name in self.indicators]

    @cached_property
    def keys(self) -> NDArray[Any]:
        """The cache key of each cell, (allocations, indicators)."""
        levers = sorted(self.allocations.levers.items())
        heading = " ".join(lever for lever, _values in levers).encode()
        table = np.column_stack([self.allocations.weights, *(values for _lever, values in levers)])
        rows = [hashlib.sha256(heading + row.tobytes()).hexdigest() for row in table.astype("<f8")]
        keys = [[measure + row[:32] for measure in self.measures] for row in rows]
        return np.array(keys, dtype=object).reshape(len(rows), len(self.measures))

    def step(self, rows: Sequence[int], columns: Sequence[int]) -> Step:
        """Return the step that evaluates these allocations (rows) on these indicators."""
        chunk = Chunk.of(self.allocations[rows])
        indicators = tuple(self.indicators[column] for column in columns)
        return Step("evaluate", self.study, indicators, {"chunk": chunk.to_json()})


@dataclass
class Delivery:
    """Computed cells by key, each a row of `Figures`, and the work that they took."""

    cells: Mapping[str, Floats]  # each laid out as a row of `Figures`
    scenario_years: int = 0


class Cells:
    """Serves cells from the cache, from a step under way, or else from a new step."""

    def __init__(self, backend: Backend, cache: Cache) -> None:
        self._backend, self._cache = backend, cache
        self._lock = threading.RLock()
        self._under_way: dict[str, Future[Delivery]] = {}

    def cached(self, keys: Iterable[str]) -> dict[str, Floats]:
        """Return the figures of those cells that the cache holds."""
        return {key: np.frombuffer(each, "<f8") for key, each in self._cache.read(keys).items()}

    def order(
        self, request: CellRequest, rows: Sequence[int], columns: Sequence[int]
    ) -> set[Future[Delivery]]:
        """Return futures that together bring these cells, computing only the missing ones."""
        keys = request.keys[np.ix_(rows, columns)]
        with self._lock:
            known = self.cached(keys.flat)
            futures = {self._under_way[key] for key in keys.flat if key in self._under_way}
            new = [[key not in known and key not in self._under_way for key in row] for row in keys]
            for some_rows, some_columns in blocks(np.array(new)):
                places = [rows[k] for k in some_rows], [columns[k] for k in some_columns]
                futures.add(self._submit(request, *places))
        if known:
            futures.add(ready := Future[Delivery]())
            ready.set_result(Delivery(known))
        return futures

    def _submit(
        self, request: CellRequest, rows: list[int], columns: list[int]
    ) -> Future[Delivery]:
        step, future = request.step(rows, columns), Future[Delivery]()
        keys = dict(zip(step.indicators, request.keys[np.ix_(rows, columns)].T, strict=True))
        self._under_way |= {key: future for column in keys.values() for key in column}
        self._backend.submit(step).add_done_callback(partial(self._deliver, keys, future))
        return future

    def _deliver(
        self, keys: Mapping[str, Iterable[str]], future: Future[Delivery], computed: Future[Result]
    ) -> None:
        try:
            delivery = self._keep(keys, computed.result())
        except Exception as error:
            self._release(keys)
            future.set_exception(error)
        else:
            self._release(keys)
            future.set_result(delivery)

    def _keep(self, keys: Mapping[str, Iterable[str]], result: Result) -> Delivery:
        rows = Figures.from_json(result.content).rows
        cells = {key: row for name in keys for key, row in zip(keys[name], rows[name], strict=True)}
        self._cache.write({key: row.astype("<f8").tobytes() for key, row in cells.items()})
        return Delivery(cells, result.scenario_years)

    def _release(self, keys: Mapping[str, Iterable[str]]) -> None:
        with self._lock:
            for column in keys.values():
                for key in column:
                    self._under_way.pop(key, None)


def blocks(wanted: NDArray[np.bool_]) -> Iterator[tuple[list[int], list[int]]]:
    """Group the rows that want the same columns, so that one step projects each group."""
    groups: dict[tuple[bool, ...], list[int]] = {}
    for row, pattern in enumerate(wanted.tolist()):
        if any(pattern):
            groups.setdefault(tuple(pattern), []).append(row)
    for columns, rows in groups.items():
        yield rows, np.flatnonzero(columns).tolist()
