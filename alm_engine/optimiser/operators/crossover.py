"""Simulated binary crossover with one spread for all genes (Pierrat, III.4.6)."""

import numpy as np

from alm_engine.common.arrays import Floats


def spread(uniforms: Floats, index: float) -> Floats:
    """β = (2u)^(1/(η+1)) for u < ½, and (1/(2(1−u)))^(1/(η+1)) otherwise."""
    return np.where(uniforms < 0.5, 2 * uniforms, 0.5 / (1 - uniforms)) ** (1 / (index + 1))


def cross(parents: Floats, mates: Floats, index: float, random: np.random.Generator) -> Floats:
    """A child per pair, on the line through both and near the first. It may need repair."""
    beta = spread(random.random((len(parents), 1)), index)
    return ((1 + beta) * parents + (1 - beta) * mates) / 2
