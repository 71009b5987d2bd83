"""An optimiser's front, as the exports see it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from alm_engine.fund import Allocations, AssetClass, Estimate, Indicator


@dataclass(frozen=True)
class FrontTable:
    classes: Sequence[AssetClass]
    indicators: Mapping[str, Indicator]
    allocations: Allocations
    estimates: Mapping[str, Estimate]  # by indicator name, a row per allocation
    target: int | None = None  # the row that the limits aim at
    today_estimates: Mapping[str, Estimate] = field(default_factory=dict)  # a single row each
