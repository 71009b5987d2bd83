"""From samples to checks, whose bands allow for how scenarios are drawn and for their number."""

import math
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.validation.report import RISK, ScenarioCheck

ROUNDING = 1e-7  # so that a figure with nothing random in it can pass


@dataclass(frozen=True)
class Sample:
    """Independent values whose mean should be `expected`."""

    test: str
    year: int
    expected: float
    values: Floats
    tolerance: float = ROUNDING  # a gap that passes whatever the band


def independent(values: Floats, together: int) -> Floats:
    """The means of the scenarios that were drawn together: a pair, or a batch."""
    return values[: len(values) // together * together].reshape(-1, together).mean(axis=1)


def checks_of(samples: list[Sample], tests: int) -> tuple[ScenarioCheck, ...]:
    """Check each sample, at an equal share of the risk of all the report's `tests` (Bonferroni)."""
    return tuple(_check(each, RISK / tests) for each in samples)


def _check(sample: Sample, risk: float) -> ScenarioCheck:
    """Student's band, stretched on the side where a skewed sample's mean strays further.

    A sample that misses its rare large values has both a low mean and a low deviation. The
    stretch is the first term of the Cornish-Fisher expansion for a studentised mean.
    """
    from scipy.special import stdtrit

    values, count = sample.values, len(sample.values)
    deviation, width = values.std(ddof=1), -stdtrit(count - 1, risk / 2)
    skew = np.mean((values - values.mean()) ** 3) / deviation**3 if deviation > 1e-12 else 0.0
    lean = skew * (2 * width**2 + 1) / (6 * math.sqrt(count))
    below, above = (width + np.maximum([lean, -lean], 0)) * deviation / math.sqrt(count)
    return ScenarioCheck(
        test=sample.test,
        year=sample.year,
        expected=sample.expected,
        found=values.mean(),
        low=sample.expected - max(below, sample.tolerance),
        high=sample.expected + max(above, sample.tolerance),
    )
