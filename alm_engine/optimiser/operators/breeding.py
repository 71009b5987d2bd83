"""A generation of children: selection, crossover, mutation."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.operators import gaussian, polynomial
from alm_engine.optimiser.operators.crossover import cross
from alm_engine.optimiser.operators.tournament import select
from alm_engine.optimiser.settings import Operators
from alm_engine.optimiser.space import Space

SURPLUS = 1.3  # bred to make up for children that repeat an individual


def breed(
    ranked: Floats, count: int, space: Space, operators: Operators, random: np.random.Generator
) -> Floats:
    """Up to `count` new individuals that obey the allocation constraints, from genes best first."""
    bred = int(SURPLUS * count) + 4
    children, mates = np.split(select(ranked, 2 * bred, space, operators, random), 2)
    crossing = random.random(bred) < operators.crossover_probability
    crossed = cross(children[crossing], mates[crossing], operators.crossover_index, random)
    children[crossing] = space.repair(crossed, random)
    mutating = ~crossing | (random.random(bred) < operators.mutation_probability)
    if operators.mutation == "gaussian":
        mutants = gaussian.mutate(children[mutating], space, operators.gaussian_step, random)
    else:
        mutants = polynomial.mutate(children[mutating], space, operators.polynomial_index, random)
    children[mutating] = space.repair(mutants, random)
    return distinct(children, known=ranked)[:count]


def distinct(genes: Floats, known: Floats | None = None) -> Floats:
    """The rows that repeat neither an earlier one nor a known one, in their order."""
    seen = set() if known is None else {row.tobytes() for row in known}
    places = {row.tobytes(): place for place, row in enumerate(genes)}
    return genes[[place for row, place in places.items() if row not in seen]]
