"""A solvency ratio under the coming rules and in the coming years, for any fund that has one."""

from typing import Literal, Protocol, TypeAlias

import numpy as np

from alm_engine.common.portable import Array, Record
from alm_engine.fund import Allocations, Estimate
from alm_engine.fund.conditions import Shock
from alm_engine.fund.sampling import mean_of

Part: TypeAlias = Literal["bridge", "path", "spread"]

RATIO = "solvency_ratio"


class Ratios(Record):
    """Each allocation's ratio at several stages, all on the same draws."""

    values: Array  # (allocations, stages)
    batches: Array  # (allocations, stages, batches)
    scenario_years: int

    def of(self, row: int) -> Estimate:
        """Return one allocation's ratios as an estimate with a row for each stage."""
        return Estimate(self.values[row], self.batches[row])


class RatioSpread(Record):
    """The ratio of one allocation over real-world scenarios."""

    ratios: Array  # (years, scenarios) from year 1, by the proxy
    nested: Array  # (runs,) the ratios that it was fitted to
    left_out: Array  # (runs,) what it gives for each when fitted to the others
    scenario_years: int

    @property
    def proxy_error(self) -> float:
        """The proxy's root mean square error on nested runs left out of its fit."""
        return float(np.sqrt(np.square(self.left_out - self.nested).mean()))

    def chance_below(self, level: float) -> Estimate:
        """Return the chance of a ratio below `level` in each year, then in any of them."""
        below = self.ratios < level
        return mean_of(np.vstack([below, below.any(axis=0)]).astype(float))


class Outlook(Protocol):
    """Projects a fund's solvency ratio. Building one from a study computes nothing."""

    years: int
    level: float  # that the ratio should stay above
    nested_runs: int
    rules: list[int]  # under which each year end is valued, from year 0

    def bridge(self, allocations: Allocations) -> Ratios:
        """Return the ratio under the rules of 2026, then as each of `regime.PARTS` is revised."""

    def path(self, allocations: Allocations, shock: Shock) -> Ratios:
        """Return the ratio at years 0, 1… of the central path, after a lasting first-day shock."""

    def spread(self, allocation: Allocations) -> RatioSpread:
        """Return the distribution of one allocation's ratio in each year, through a proxy."""
