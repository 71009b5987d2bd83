"""How each kind of allocation is drawn, in every view. Shape tells them apart, not only colour."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from alm_engine.common.i18n import _
from pages._ui import Colour, plain
from pages.optimiser.points import Columns, Point
from pages.optimiser.scene import Scene

REFERENCE_COLOUR = "#7a4f9e"
MOST_POINTS_IN_TRAIL = 400  # each is an SVG node, styled again at every frame

STYLES: Mapping[str, Mapping[str, Any]] = {
    "trail": {"symbol": "circle", "size": 4, "color": "#c5cdd5"},
    "beaten": {"symbol": "circle-open", "size": 6, "color": "#4aa6b7"},
    "infeasible": {"symbol": "x", "size": 7, "color": Colour.LIMIT},
    "fresh": {"symbol": "diamond-open", "size": 6, "color": Colour.MUTED},
    "front": {"symbol": "circle", "size": 8, "color": Colour.BRAND},
    "reference": {"symbol": "square", "size": 11, "color": REFERENCE_COLOUR},
    "pin": {"symbol": "cross", "size": 12, "color": Colour.LIMIT_TEXT},
    "today": {"symbol": "diamond", "size": 14, "color": Colour.INK},
    "inspected": {"symbol": "circle-open", "size": 18, "color": Colour.INK, "line": {"width": 2}},
}


LEGEND = {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}, "y": 1}
LEGEND_PIXELS = 52  # two lines, so that the chart keeps its size as entries come and go


class FrontLayer(NamedTuple):
    """The allocations that are drawn with one kind of mark."""

    kind: str  # a key of STYLES
    name: str  # ready for a chart
    columns: Columns
    rows: Sequence[int] | None = None  # in the scene's population, for those that can be clicked
    variant: int = 0  # tells references apart

    @property
    def marker(self) -> dict[str, Any]:
        """Its Plotly marker."""
        if self.kind == "reference" and self.variant % 2:
            return {**STYLES[self.kind], "symbol": "square-open", "line": {"width": 2}}
        return dict(STYLES[self.kind])


def layers(scene: Scene, keys: Sequence[str]) -> list[FrontLayer]:
    """The layers that have values in all of these columns, from back to front."""
    return [
        layer
        for layer in _layers(scene, keys)
        if all(len(layer.columns.get(key, ())) for key in keys)
    ]


def lookup(scene: Scene) -> dict[str, Any]:
    """The population's columns for a figure's `meta`, where the browser reads a clicked row."""
    return {key: values.tolist() for key, values in scene.columns.items()}


def _layers(scene: Scene, keys: Sequence[str]) -> Iterator[FrontLayer]:
    yield FrontLayer("trail", _("Earlier generations"), _trail(scene, keys))
    yield _members(scene, "beaten", _("Beaten by another"), scene.feasible & ~scene.on_front)
    yield _members(scene, "infeasible", _("Misses a constraint"), ~scene.feasible)
    if scene.fresh:
        yield FrontLayer("fresh", _("On fresh scenarios"), scene.fresh.population.values)
    yield _members(scene, "front", _("Best trade-offs"), scene.on_front)
    for place, each in enumerate(scene.others):
        yield _single(each.kind, plain(each.label), each.point)._replace(variant=place)
    yield _single("today", _("Today"), scene.today)
    if scene.inspected:
        yield _single("inspected", _("Selected"), scene.inspected)


def _members(scene: Scene, kind: str, name: str, mask: Any) -> FrontLayer:
    columns = {key: values[mask] for key, values in scene.columns.items()}
    return FrontLayer(kind, name, columns, np.flatnonzero(mask).tolist())


def _single(kind: str, name: str, point: Point) -> FrontLayer:
    return FrontLayer(kind, name, {key: np.array([value]) for key, value in point.items()})


def _trail(scene: Scene, keys: Sequence[str]) -> Columns:
    fronts = [front for front in scene.trail if all(key in front for key in keys)]
    if not fronts:
        return {}
    columns = {key: np.concatenate([front[key] for front in fronts]) for key in keys}
    stride = 1 + len(columns[keys[0]]) // MOST_POINTS_IN_TRAIL
    return {key: values[::stride] for key, values in columns.items()}
