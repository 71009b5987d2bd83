"""Uniform draws among the strategies that obey the allocation constraints."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.region import Region
from alm_engine.optimiser.space import Space

PROPOSALS_PER_DRAW = 50
MOST_ROUNDS = 10
STEPS_PER_DIMENSION = 30


def sample(space: Space, count: int, random: np.random.Generator) -> Floats:
    """Draw individuals uniformly in the space, (count, genes)."""
    parts = [sample_weights(region, count, random) for region in space.regions]
    for lever, (low, high) in space.ranges.items():
        if lever == "rebalancing_period":
            parts.append(random.integers(int(low), int(high), count, endpoint=True).astype(float))
        else:
            parts.append(random.uniform(low, high, count))
    return np.column_stack(parts)


def sample_weights(region: Region, count: int, random: np.random.Generator) -> Floats:
    """Draw (count, classes) weights: by rejection, or by hit-and-run in a thin region."""
    weights = _by_rejection(region, count, random)
    if missing := count - len(weights):
        weights = np.vstack([weights, _by_hit_and_run(region, missing, random)])
    return region.repair(weights)


def _by_rejection(region: Region, count: int, random: np.random.Generator) -> Floats:
    """Share out, by a flat Dirichlet law, what the minimums leave. May return too few."""
    free, spare = region.upper > region.lower, 1 - region.lower.sum()
    kept = np.empty((0, len(free)))
    for _round in range(MOST_ROUNDS if free.any() else 0):
        shares = random.standard_exponential((PROPOSALS_PER_DRAW * count, len(free))) * free
        proposals = region.lower + spare * shares / shares.sum(axis=1, keepdims=True)
        kept = np.vstack([kept, proposals[region.constraints.hold(proposals)]])
        if not 0 < len(kept) < count:
            break
    return kept[:count]


def _by_hit_and_run(region: Region, count: int, random: np.random.Generator) -> Floats:
    """One chain per draw, each jumping to a uniform point of a random chord (Smith, 1984).

    Chords follow the region's own shape, so that a thin slab is crossed lengthwise.
    """
    shape = (region.corners - region.centre) @ region.directions.T @ region.directions
    weights = np.tile(region.centre, (count, 1))
    today, budget = np.array(region.constraints.today), region.constraints.turnover
    for _step in range(STEPS_PER_DIMENSION * len(region.directions)):
        directions = random.standard_normal((count, len(shape))) @ shape
        speeds = directions @ region.rows.T
        room = np.maximum(region.ceilings - weights @ region.rows.T, 1e-300)
        closing = np.where(np.abs(speeds) > 1e-13, speeds, 0) / room
        back, ahead = 1 / closing.min(axis=1), 1 / closing.max(axis=1)
        moved = weights + (back + (ahead - back) * random.random(count))[:, None] * directions
        if budget is not None:
            # Staying put when the budget is broken keeps the law uniform (Metropolis).
            too_far = np.abs(moved - today).sum(axis=1) > budget + 1e-12
            moved[too_far] = weights[too_far]
        weights = moved
    return weights
