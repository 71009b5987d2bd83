"""How often intervals hold the truth, over independent seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations, Estimate, Indicator
from alm_engine.fund.intervals import interval
from alm_engine.scoring import build_grid
from alm_engine.study import Study

LEAST_COVERAGE, MOST_FACTOR = 0.9, 1.5

Figures = Mapping[str, Estimate]


@dataclass(frozen=True)
class Coverage:
    """Arrays have a value per allocation."""

    covered: Floats  # the share of seeds whose interval holds the large-sample value
    naive: Floats  # the same for ± 1.96 standard errors
    ratio: Floats  # the typical standard error over the spread between seeds; NaN with no spread

    @classmethod
    def of(cls, indicator: Indicator, runs: Sequence[Estimate], truth: Floats) -> "Coverage":
        low, high = np.swapaxes([interval(indicator, run) for run in runs], 0, 1)
        values, errors = np.array([run.value for run in runs]), np.array([run.se for run in runs])
        spread = values.std(axis=0, ddof=1)
        return cls(
            ((low <= truth) & (truth <= high)).mean(axis=0),
            (abs(values - truth) <= 1.96 * errors).mean(axis=0),
            np.sqrt((errors**2).mean(axis=0)) / np.where(spread > 0, spread, np.nan),
        )

    @property
    def passes(self) -> bool:
        wrong = abs(np.log(self.ratio)) > np.log(MOST_FACTOR)
        return bool(self.covered.min() >= LEAST_COVERAGE and not wrong.any())


def figures(study: Study, names: Sequence[str]) -> Figures:
    """Of today's allocation and the two ends of the grid."""
    fund = study.fund
    ends = build_grid(study.settings.grid, fund.classes).weights[[0, -1]]
    weights = np.vstack([[each.today for each in fund.classes], ends])
    return fund.evaluate(Allocations(weights), names).estimates
