"""Investment limits, whether they come from an accepted zone or from an optimiser's front."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from alm_engine.common.arrays import Floats
from alm_engine.fund import AssetClass
from alm_engine.scoring.settings import TOLERANCE

UNSEEN = 0.0005  # of a weight: less than this is lost when it is shown


@dataclass(frozen=True)
class ClassLimit:
    """One class's range and target, as shares. An untested limit is only the grid's edge.

    A class off a grid's axes `follows` from those on them. Its weight was never tested by itself,
    so its narrow range describes the mix that was assumed, and is no limit.
    """

    label: str
    min: float
    target: float
    max: float
    today: float | None = None
    untested_below: bool = False
    untested_above: bool = False
    follows: bool = False

    @property
    def range(self) -> tuple[float, float]:
        """The range that is shown and checked; rounded outwards for a class that follows."""
        if not self.follows:
            return self.min, self.max
        low, high = 100 * (self.min + TOLERANCE), 100 * (self.max - TOLERANCE)
        return math.floor(low) / 100, math.ceil(high) / 100

    def holds(self, weight: float) -> bool:
        """Return whether a weight lies within `range`."""
        (low, high), slack = self.range, UNSEEN if self.follows else TOLERANCE
        return low - slack <= weight <= high + slack


@dataclass(frozen=True)
class Limits:
    """The range and target of every class, with how they were chosen."""

    classes: Mapping[str, ClassLimit]  # by name
    basis: str  # how they were chosen, in sentences
    notes: tuple[str, ...] = ()

    @classmethod
    def spanning(
        cls,
        classes: Sequence[AssetClass],
        weights: Floats,
        target: Floats,
        basis: str,
        notes: Iterable[str] = (),
    ) -> Self:
        """The range of each class over `weights`, (allocations, classes); `target` is one row."""
        limits = {
            each.name: ClassLimit(
                each.label,
                float(column.min()),
                float(aim),
                float(column.max()),
                None if math.isnan(each.today) else float(each.today),
            )
            for each, column, aim in zip(classes, weights.T, target, strict=True)
        }
        return cls(limits, basis, tuple(notes))

    @property
    def limited(self) -> list[str]:
        """The classes that do not follow from others."""
        return [name for name, limit in self.classes.items() if not limit.follows]

    @property
    def outside_today(self) -> list[str]:
        """The classes whose weight today lies outside their range."""
        return [
            name
            for name, limit in self.classes.items()
            if limit.today is not None and not limit.holds(limit.today)
        ]

    @property
    def breached_today(self) -> list[str]:
        """The limited classes whose weight today lies outside their range."""
        return [name for name in self.outside_today if not self.classes[name].follows]

    def held(self, weights: Mapping[str, float]) -> Self:
        """The same limits, with these weights in place of today's."""
        classes = {n: replace(each, today=weights.get(n)) for n, each in self.classes.items()}
        return replace(self, classes=classes)
