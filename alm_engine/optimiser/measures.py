"""How good a population is: its violations, its front, and the front's hypervolume."""

from collections.abc import Mapping
from typing import Self

import moocore
import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.common.portable import Record
from alm_engine.optimiser.conditions import Requirement
from alm_engine.optimiser.population import Population

MOST_CRITERIA_FOR_EXACT_VOLUME = 4
DIRECTIONS_FOR_ESTIMATED_VOLUME = 2048
STEEPEST_TRADE_OFF = 100


class CriterionScale(Record):
    """An indicator's spread over the first individuals evaluated on it. It then stays fixed."""

    low: float
    width: float
    deviation: float

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Measure the finite values. If they are all equal, the width is 0.01."""
        values = values[np.isfinite(values)]
        if len(values) == 0 or np.ptp(values) == 0:
            return cls(low=values.max(initial=0), width=0.01, deviation=0.01)
        return cls(low=values.min(), width=np.ptp(values), deviation=values.std())


def violations(
    population: Population,
    requirements: Mapping[str, Requirement],
    scales: Mapping[str, CriterionScale],
) -> Floats:
    """(indicators, individuals): the distance to each required range, in deviations."""
    ranges = [requirements.get(name, Requirement(name)) for name in population.values]
    return np.array([population.misses(each) / scales[each.indicator].deviation for each in ranges])


def tempered(costs: Floats) -> Floats:
    """Return costs that each include a little of the others, once scaled (α-domination).

    Against a cap on a criterion, a poor allocation can be a hair nearer to the cap than any
    good one. Strictly it is not dominated, and it would stretch the limits read from the front.
    """
    front = costs[moocore.is_nondominated(costs)]
    widths = np.ptp(front, axis=0)
    scaled = (costs - front.min(axis=0)) / np.where(widths > 0, widths, 1)
    return scaled + scaled.sum(axis=1, keepdims=True) / STEEPEST_TRADE_OFF


def on_front(costs: Floats, feasible: NDArray[np.bool_], strict: bool = False) -> NDArray[np.bool_]:
    """Mark who is feasible and not dominated by another who is; in tempered costs unless strict."""
    front = feasible.copy()
    if feasible.any():
        compared = costs[feasible] if strict else tempered(costs[feasible])
        front[feasible] = moocore.is_nondominated(compared, keep_weakly=True)
    return front


def compromise(costs: Floats) -> int:
    """Return the row of costs nearest to the best of each, once scaled to their ranges."""
    regrets = (costs - costs.min(axis=0)) / np.maximum(np.ptp(costs, axis=0), 1e-300)
    return int((regrets**2).sum(axis=1).argmin())


def scaled_costs(
    population: Population, signs: Mapping[str, int], scales: Mapping[str, CriterionScale]
) -> Floats:
    """(individuals, criteria): 0 at the best end of each scale and 1 at the worst."""
    positions = np.column_stack(
        [(population.values[name] - scales[name].low) / scales[name].width for name in signs]
    )
    return np.where(np.array(list(signs.values())) > 0, 1 - positions, positions)


def hypervolume(costs: Floats, reference: float) -> float:
    """The volume that the points dominate up to (reference, …), as a share of [0, reference]ᵈ."""
    costs = costs[(costs < reference).all(axis=1)] / reference
    if len(costs) == 0:
        return 0.0
    corner = np.ones(costs.shape[1])
    if len(corner) <= MOST_CRITERIA_FOR_EXACT_VOLUME:
        return float(moocore.hypervolume(costs, ref=corner))
    return float(moocore.hv_approx(costs, ref=corner, nsamples=DIRECTIONS_FOR_ESTIMATED_VOLUME))


def gain(before: Floats, after: Floats) -> float:
    """The relative growth in hypervolume between two fronts of scaled costs.

    It is measured in the box that the two span, so that a front squeezed into a narrow band
    is held to the same standard as a wide one.
    """
    both = np.vstack([before, after])
    best, widths = both.min(axis=0), np.maximum(np.ptp(both, axis=0), 1e-3)
    old, new = (hypervolume((front - best) / widths, 1.1) for front in (before, after))
    return (new - old) / max(old, new)
