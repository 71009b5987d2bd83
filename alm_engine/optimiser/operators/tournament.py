"""Selection by tournament, with novelty (Pierrat, III.4.5)."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.operators.sampler import sample
from alm_engine.optimiser.settings import Operators
from alm_engine.optimiser.space import Space


def select(
    ranked: Floats, count: int, space: Space, operators: Operators, random: np.random.Generator
) -> Floats:
    """`count` parents from genes sorted best first; a share of them are drawn afresh."""
    entrants = random.integers(len(ranked), size=(count, operators.tournament_size))
    parents = ranked[entrants.min(axis=1)]
    novel = random.random(count) < operators.novelty
    if novel.any():
        parents[novel] = sample(space, int(novel.sum()), random)
    return parents
