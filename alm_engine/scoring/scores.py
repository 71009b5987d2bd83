"""Points per indicator and their sums, with simulation errors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate, Indicator
from alm_engine.scoring.scales import to_points
from alm_engine.scoring.settings import Scale


@dataclass(frozen=True)
class Scores:
    """Points, of which more is always better: a high risk score means a safe allocation.

    All share one layout of batches, so `scores.total - today.total` is a paired difference.
    """

    points: Mapping[str, Estimate]  # by indicator name
    performance: Estimate
    risk: Estimate
    total: Estimate


def score(
    scales: Mapping[str, Scale],
    indicators: Mapping[str, Indicator],
    estimates: Mapping[str, Estimate],
    on_grid: Mapping[str, Estimate],
) -> Scores:
    """Score `estimates`; scales without levels take theirs from `on_grid`."""
    counts = sorted({estimates[name].batches.shape[1] for name in scales})
    points = {}
    for name, scale in scales.items():
        estimate, extremes = estimates[name], on_grid[name].value
        errors = deviations(estimate)
        count = errors.shape[1]
        se = np.sqrt((errors**2).sum(axis=1) / max(count * (count - 1), 1))
        around = np.array([estimate.value - se, estimate.value, estimate.value + se])
        below, value, above = to_points(scale, indicators[name], around, extremes)
        # A secant, since the tangent jumps where the scale is clamped and can be vertical.
        slope = (above - below) / np.where(se > 0, 2 * se, 1)
        batches = value[:, None] + _side_by_side(slope[:, None] * errors, counts)
        points[name] = Estimate(value, batches, estimate.rough, estimate.completed)

    def family(wanted: str) -> Iterable[Estimate]:
        return (points[name] for name in scales if indicators[name].family == wanted)

    shape = next(iter(points.values())).batches.shape
    performance, risk = _sum(family("performance"), shape), _sum(family("risk"), shape)
    return Scores(points, performance, risk, _sum([performance, risk], shape))


def deviations(estimate: Estimate) -> Floats:
    """Each batch less the mean of all, (allocations, batches); NaN if the error is not known."""
    if estimate.batches.shape[1] < 2:
        return np.full_like(estimate.batches, np.nan)
    return estimate.batches - estimate.batches.mean(axis=1, keepdims=True)


def _side_by_side(errors: Floats, counts: list[int]) -> Floats:
    """Place deviations in the block of columns kept for their number of batches.

    Indicators with equal numbers share a block, so their covariance counts; the others are
    independent. Rescaling by √(n(n − 1)) keeps the standard error as it was.
    """
    count, width = errors.shape[1], max(sum(counts), 2)
    start = sum(counts[: counts.index(count)])
    wide = np.zeros((len(errors), width))
    factor = np.sqrt(width * (width - 1) / max(count * (count - 1), 1))
    wide[:, start : start + count] = factor * errors
    return wide


def _sum(parts: Iterable[Estimate], shape: tuple[int, ...]) -> Estimate:
    value, batches, rough = np.zeros(shape[0]), np.zeros(shape), False
    completed = np.zeros(shape[0], dtype=bool)
    for part in parts:
        value += part.value
        batches += part.batches
        rough |= part.rough
        completed |= part.estimated
    return Estimate(value, batches, rough, completed)
