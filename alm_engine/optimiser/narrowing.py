"""Bounds that close in on the survivors of a tighter requirement (Pierrat, III.4.8)."""

from collections.abc import Sequence

from alm_engine.common.portable import Record
from alm_engine.optimiser.conditions import Requirement
from alm_engine.optimiser.population import Population
from alm_engine.optimiser.problem import Bounds
from alm_engine.optimiser.settings import OptimiserSettings

FEWEST_SURVIVORS = 10  # the range of fewer says too little of where the front lies


class Narrowing(Record):
    """Bounds that stand for as long as the requirements that led to them."""

    step: int  # of the steering log
    bounds: dict[str, tuple[float, float]]


def still_stands(then: OptimiserSettings, now: OptimiserSettings) -> bool:
    """Whether `now` poses the same problem, with every requirement at least as tight."""
    keys = ("criteria", "bounds", "limits", "turnover", "genes")
    required = now.requirements
    return (
        now.narrow_bounds
        and all(getattr(then, key) == getattr(now, key) for key in keys)
        and all(
            required.get(name, Requirement(name)) & old == required.get(name)
            for name, old in then.requirements.items()
        )
    )


def half_way(
    bounds: Bounds, classes: Sequence[str], survivors: Population
) -> dict[str, tuple[float, float]]:
    """a ← (a + min w)/2 and b ← (b + max w)/2 for each class."""
    narrowed = {}
    for name, weights in zip(classes, survivors.weights.T, strict=True):
        low, high = bounds.get(name, (0.0, 1.0))
        narrowed[name] = (float(low + weights.min()) / 2, float(high + weights.max()) / 2)
    return narrowed
