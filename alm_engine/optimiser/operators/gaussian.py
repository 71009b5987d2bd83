"""Gaussian mutation (Pierrat, III.4.7), with a step that does not vanish on a bound."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.space import Space

SHORTEST_STEP = 0.05  # of the longest: long steps explore and short ones polish
CHANCE_TO_LEAVE_A_BOUND = 0.25


def mutate(genes: Floats, space: Space, step: float, random: np.random.Generator) -> Floats:
    """Add noise in proportion to each gene's range, keeping sums. The result may need repair.

    Optima lie on bounds, so a gene that has reached one usually stays while the others move.
    """
    lower, upper = space.lower, space.upper
    on_bound = (genes <= lower) | (genes >= upper)
    moving = ~on_bound | (random.random(genes.shape) < CHANCE_TO_LEAVE_A_BOUND)
    lengths = step * SHORTEST_STEP ** random.random((len(genes), 1))
    deviations = lengths * (upper - lower) * moving
    noise = deviations * random.standard_normal(genes.shape)
    for columns, _region in space.blocks:
        # The normal law given that the noise sums to zero.
        variances = deviations[:, columns] ** 2
        shares = variances / np.maximum(variances.sum(axis=1, keepdims=True), 1e-300)
        noise[:, columns] -= shares * noise[:, columns].sum(axis=1, keepdims=True)
    return genes + noise
