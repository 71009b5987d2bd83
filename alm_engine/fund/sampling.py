"""Means and quantiles over scenarios, with what each independent batch says about them."""

import math
from statistics import NormalDist

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate
from alm_engine.scenarios import BATCH


def mean_of(values: Floats) -> Estimate:
    """Estimate each allocation's mean from `values`, (allocations, scenarios)."""
    batches = _batch_means(values)
    return Estimate(batches.mean(axis=1), batches)


def quantile_of(values: Floats, level: float) -> Estimate:
    """The quantile of all the scenarios together, as `numpy.quantile` defines it.

    A batch moves it by its excess of scenarios above it, over the density there (Bahadur).
    """
    ordered = np.sort(values, axis=1)
    value, width = _at(ordered, level), _bandwidth(level, values.shape[1])
    low, high = max(level - width, 0.0), min(level + width, 1.0)
    sparsity = (_at(ordered, high) - _at(ordered, low)) / (high - low)
    above = _batch_means(values > value[:, None])
    excess = above - above.mean(axis=1, keepdims=True)
    return Estimate(value, value[:, None] + sparsity[:, None] * excess)


def _batch_means(values: np.ndarray) -> Floats:
    allocations, scenarios = values.shape
    return values.reshape(allocations, scenarios // BATCH, BATCH).mean(axis=2)


def _at(ordered: Floats, level: float) -> Floats:
    position = level * (ordered.shape[1] - 1)
    below, above = ordered[:, math.floor(position)], ordered[:, math.ceil(position)]
    return below + (above - below) * (position % 1)


def _bandwidth(level: float, count: int) -> float:
    """Hall and Sheather's half-width of the levels over which the density is measured."""
    normal = NormalDist()
    score = normal.inv_cdf(level)
    return (1.96**2 * 1.5 * normal.pdf(score) ** 2 / (2 * score**2 + 1) / count) ** (1 / 3)
