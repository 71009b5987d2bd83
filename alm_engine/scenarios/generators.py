"""The generators, by the name that a study gives them."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from alm_engine.scenarios import ahlgrim, hull_white, three_factor
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets

Model: TypeAlias = Literal["three_factor", "ahlgrim", "hull_white"]

NO_SHIFT = Shift()

_GENERATORS: dict[Model, Callable[[Markets, Curve, Draws, Shift], ScenarioSet]] = {
    "three_factor": three_factor.generate,
    "ahlgrim": ahlgrim.generate,
    "hull_white": hull_white.generate,
}


def generate(
    model: Model, markets: Markets, curve: Curve, draws: Draws, shift: Shift = NO_SHIFT
) -> ScenarioSet:
    """A scenario is the same to the last bit whatever batches, horizon or maturities are asked."""
    return _GENERATORS[model](markets, curve, draws, shift)
