"""What a chart's axis or a slider measures, and over which range."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund.units import FRACTION, IndicatorUnit
from pages.optimiser.points import WEIGHT
from pages.optimiser.scene import Scene

STEPS_ALONG_A_SPAN = 150  # at most


class Span(NamedTuple):
    """Round levels that lie strictly around some values, and a round step between them."""

    low: float
    high: float
    step: float

    @classmethod
    def around(cls, values: Iterable[float]) -> Self:
        """The span around these values, of which only the finite count."""
        known = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = min(known), max(known)
        least = max(high - low, 1e-3) / STEPS_ALONG_A_SPAN
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        # The ends move five steps at a time, so that a slider keeps still while a front grows.
        first, last = math.floor(low / step / 5 - 0.2), math.ceil(high / step / 5 + 0.2)
        return cls(round(5 * step * first, 12), round(5 * step * last, 12), round(step, 12))

    def decimals(self, unit: IndicatorUnit) -> int:
        """Return the decimals that a step needs as a figure in this unit."""
        return max(0, -math.floor(math.log10(self.step) + 1e-9) - unit.power)


@dataclass(frozen=True)
class FrontAxis:
    """An indicator or a weight that the front can be drawn against."""

    key: str  # of its column
    label: str
    decimals: int = 1
    sign: int = 0  # 1 if more is better, −1 if less is, 0 for a weight
    rough: bool = False
    unit: IndicatorUnit = FRACTION

    @property
    def name(self) -> str:
        """Its label, marked if its values are rough."""
        return _("{label} (rough)").format(label=self.label) if self.rough else self.label

    @property
    def title(self) -> str:
        """Its label, with the side that is better."""
        hints = {1: [_("higher is better")], -1: [_("lower is better")], 0: []}[self.sign]
        hints += [_("rough estimate")] * self.rough
        return f"{self.label} ({', '.join(hints)})" if hints else self.label

    def figures(self, values: Floats) -> list[float]:
        """Return values as a chart draws them."""
        return (self.unit.scale * values).round(5).tolist()

    def span(self, scene: Scene) -> Span:
        """Its range: all that the search has reached, the constraints and the landmarks."""
        marks = [each.point.get(self.key, math.nan) for each in scene.others]
        span = Span.around([*extremes(scene, self.key), *scene.required(self.key), *marks])
        return span if self.sign else span._replace(low=max(span.low, 0), high=min(span.high, 1))


def extremes(scene: Scene, key: str) -> list[float]:
    """The least and the greatest value reached in a column, if it has any."""
    values = scene.reached(key)
    return [float(values.min()), float(values.max())] if len(values) else []


def axes_of(scene: Scene) -> dict[str, FrontAxis]:
    """By key: the criteria, the other indicators under a constraint, then the weights."""
    axes = {}
    for name in dict.fromkeys([*scene.search.criteria, *scene.search.settings.requirements]):
        indicator, rough = scene.fund.indicators[name], name in scene.population.rough
        axes[name] = FrontAxis(
            name, indicator.title, indicator.decimals, indicator.sign, rough, indicator.unit
        )
    for each in scene.fund.classes:
        label = _("{label} weight").format(label=each.label)
        axes[WEIGHT + each.name] = FrontAxis(WEIGHT + each.name, label)
    return axes


def chosen_axes(scene: Scene, wanted: Iterable[str | None]) -> list[FrontAxis]:
    """Across, up and deep. Left to themselves: the second criterion, the first, the next axis."""
    axes = axes_of(scene)
    first, second, *rest = axes
    keys = [key if key in axes else None for key in wanted]
    spare = (key for key in (second, first, *rest) if key not in keys)
    return [axes[key or next(spare)] for key in keys]
