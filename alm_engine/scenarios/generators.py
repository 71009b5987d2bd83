"""The generators, by the name that a study gives them."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias

from alm_engine.scenarios import ahlgrim, hull_white, nelson_siegel, short_rate, three_factor
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.scenarios.reduction import reduced
from alm_engine.scenarios.scenario_set import Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets

RealWorldModel: TypeAlias = Literal[
    "three_factor", "ahlgrim", "vasicek", "cir", "nelson_siegel", "imported"
]
Model: TypeAlias = Literal[RealWorldModel, "hull_white"]

NO_SHIFT = Shift()

_GENERATORS: dict[Model, Callable[[Markets, Curve, Draws, Shift], ScenarioSet]] = {
    "three_factor": three_factor.generate,
    "vasicek": partial(three_factor.generate, bonds=short_rate.vasicek),
    "cir": partial(three_factor.generate, bonds=short_rate.cir),
    "nelson_siegel": partial(three_factor.generate, bonds=nelson_siegel.prices),
    "ahlgrim": ahlgrim.generate,
    "hull_white": hull_white.generate,
}


def generate(
    model: Model,
    markets: Markets,
    curve: Curve,
    draws: Draws,
    shift: Shift = NO_SHIFT,
    *,
    own: OwnSet | None = None,
) -> ScenarioSet:
    """Return a model's scenarios, each the same whatever batches, horizon or maturities.

    "imported" reads `own`, a study's `own_scenarios`.
    """
    if model == "imported":
        if own is None:
            raise ValueError("The imported generator needs `own`.")
        return own.real_world(markets, draws, shift)
    generator = _GENERATORS[model]
    if markets.reduction.group_size == 1 or model == "hull_white":
        return generator(markets, curve, draws, shift)
    return reduced(lambda pool: generator(markets, curve, pool, shift), markets.reduction, draws)
