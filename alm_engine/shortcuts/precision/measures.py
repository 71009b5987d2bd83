"""The figures whose precision matters: the total score, and the indicators behind the limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund.intervals import interval, margin_of, student
from alm_engine.scenarios import BATCH
from alm_engine.scoring import Decision, needed_indicators

TOTAL = "*total"  # no indicator can have this name


@dataclass(frozen=True)
class Precision:
    """One figure's typical and widest 95% margins over a grid, and one scenario's noise."""

    typical: float  # the root mean square of the cells' margins
    widest: float
    noise: float  # the typical standard error that a single scenario would leave


def precision_of(decision: Decision, scenarios: int) -> Mapping[str, Precision]:
    """Return the precision of the total and of each indicator, on a grid run on `scenarios`."""
    margins = {TOTAL: margin_of(decision.scores.total)}
    for name in needed_indicators(decision.scales, decision.accept):
        low, high = interval(decision.indicators[name], decision.estimates[name])
        margins[name] = (high - low) / 2
    to_noise = math.sqrt(scenarios) / student(scenarios // BATCH)
    return {
        name: Precision(typical(each), float(each.max()), typical(each) * to_noise)
        for name, each in margins.items()
    }


def typical(errors: Floats) -> float:
    """Return the root mean square, or 0 if there are no errors."""
    return float(np.sqrt(np.mean(np.square(errors)))) if len(errors) else 0.0
