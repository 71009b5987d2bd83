"""Polynomial mutation by pairs of classes (Pierrat, III.4.7): one buys what the other sells."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.space import Space


def mutate(genes: Floats, space: Space, index: float, random: np.random.Generator) -> Floats:
    """Apply polynomial mutation. Bounds and sums are kept; other limits may need repair.

    Of a pair (i, j) with total s, i moves within max(aᵢ, s − bⱼ) and min(bᵢ, s − aⱼ).
    """
    lower, upper = space.lower, space.upper
    mutants, rows = genes.copy(), np.arange(len(genes))[:, None]
    for columns, region in space.blocks:
        free = columns.start + np.flatnonzero(region.upper > region.lower)
        shuffled, pairs = random.permuted(np.tile(free, (len(genes), 1)), axis=1), len(free) // 2
        first, second = shuffled[:, :pairs], shuffled[:, pairs : 2 * pairs]
        total = genes[rows, first] + genes[rows, second]
        low = np.maximum(lower[first], total - upper[second])
        high = np.minimum(upper[first], total - lower[second])
        mutants[rows, first] = _moved(genes[rows, first], low, high, index, random)
        mutants[rows, second] = total - mutants[rows, first]
    rest = space.scalars
    mutants[:, rest] = _moved(genes[:, rest], lower[rest], upper[rest], index, random)
    return mutants


def _moved(
    values: Floats, low: Floats, high: Floats, index: float, random: np.random.Generator
) -> Floats:
    """A step of δ × (high − low), cut at the ends so that a gene can land on its bound."""
    uniforms = random.random(values.shape)
    size = 1 - (2 * np.minimum(uniforms, 1 - uniforms)) ** (1 / (index + 1))
    return (values + np.sign(uniforms - 0.5) * size * (high - low)).clip(low, high)
