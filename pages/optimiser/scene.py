"""All that the charts and the cards show of a search at one moment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.fund import Fund
from alm_engine.optimiser import FreshCheck, Front, Population, Search
from alm_engine.optimiser.measures import compromise
from pages.optimiser.points import Columns, Point, columns_of, point_at, row_of


class Landmark(NamedTuple):
    """An allocation that is drawn for comparison."""

    kind: Literal["today", "reference", "pin"]
    label: str
    point: Point


@dataclass(frozen=True)
class Scene:
    """A search, or its confirmed front, with what one browser has selected and pinned."""

    fund: Fund
    search: Search
    trail: Sequence[Columns] = ()  # earlier fronts, by criterion
    others: Sequence[Landmark] = ()  # references and pins
    confirmed: Front | None = None  # shown in place of the search's own population
    fresh: FreshCheck | None = None
    target: int | None = None  # the row of `confirmed` that the limits aim at
    clicked: Point | None = None

    @property
    def population(self) -> Population:
        """The allocations on show."""
        return (self.confirmed or self.search).population

    @cached_property
    def columns(self) -> Columns:
        """The population's weights, levers, indicators and errors, by key."""
        return columns_of(self.population, self.search.classes)

    @cached_property
    def feasible(self) -> NDArray[np.bool_]:
        """Whether each allocation meets the constraints."""
        return np.ones(len(self.population), bool) if self.confirmed else self.search.feasible

    @cached_property
    def on_front(self) -> NDArray[np.bool_]:
        """Whether each allocation is among the best trade-offs."""
        return self.feasible if self.confirmed else self.search.on_front

    @cached_property
    def front_rows(self) -> list[int]:
        """The rows on the front, by rising value of the first criterion."""
        rows = np.flatnonzero(self.on_front)
        return rows[self.columns[self.search.criteria[0]][rows].argsort(kind="stable")].tolist()

    @cached_property
    def today(self) -> Point:
        """The weights and figures of today's allocation."""
        return point_at(columns_of((self.confirmed or self.search).today, self.search.classes), 0)

    @cached_property
    def default_row(self) -> int | None:
        """The limits' target, or else the front's compromise."""
        if self.target is not None or not self.front_rows:
            return self.target
        costs = self.population.costs(self.search.signs)[self.front_rows]
        return self.front_rows[compromise(costs)]

    @cached_property
    def inspected_row(self) -> int | None:
        """The selected allocation's row, or None once the search has dropped it."""
        return self.default_row if self.clicked is None else row_of(self.clicked, self.columns)

    @cached_property
    def inspected(self) -> Point | None:
        """The selected allocation, which stays on show after the search has dropped it."""
        row = self.inspected_row
        return self.clicked if row is None else point_at(self.columns, row)

    def neighbour(self, direction: int) -> Point | None:
        """The next allocation along the front (1) or the one before (−1)."""
        if not self.front_rows:
            return None
        start = self.inspected_row if self.inspected_row in self.front_rows else self.default_row
        place = self.front_rows.index(start or 0) + direction
        return point_at(self.columns, self.front_rows[np.clip(place, 0, len(self.front_rows) - 1)])

    def required(self, key: str) -> tuple[float, float]:
        """The range required of an indicator; an open end is infinite."""
        wanted = self.search.settings.requirements.get(key)
        return (wanted.minimum, wanted.maximum) if wanted else (-math.inf, math.inf)

    def shown(self, name: str, value: float) -> str:
        """A level of an indicator, marked if the search only has an estimate of it."""
        text = self.fund.indicators[name].text(value)
        approximate = name in self.population.rough or self.population.estimated(name)
        return f"≈{text}" if approximate and math.isfinite(value) else text

    def reached(self, key: str) -> Floats:
        """Every finite value of a column that the search has shown, today's included."""
        parts = [each[key] for each in (self.columns, *self.trail) if key in each]
        values = np.concatenate([*parts, [self.today.get(key, math.nan)]])
        return values[np.isfinite(values)]
