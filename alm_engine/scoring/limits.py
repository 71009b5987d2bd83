"""Investment limits, whether they come from an accepted zone or from an optimiser's front."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from alm_engine.fund import AssetClass, Floats
from alm_engine.scoring.settings import TOLERANCE


@dataclass(frozen=True)
class ClassLimit:
    """Shares of the portfolio. An untested limit is the grid's edge, not a finding."""

    label: str
    min: float
    target: float
    max: float
    today: float | None = None
    untested_below: bool = False
    untested_above: bool = False

    def holds(self, weight: float) -> bool:
        return self.min - TOLERANCE <= weight <= self.max + TOLERANCE


@dataclass(frozen=True)
class Limits:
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
    def breached_today(self) -> list[str]:
        """The classes whose weight today lies outside their limits."""
        return [
            name
            for name, limit in self.classes.items()
            if limit.today is not None and not limit.holds(limit.today)
        ]
