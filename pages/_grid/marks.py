"""What is drawn over the heatmap's cells: the limits, the target, today and the chosen cell."""

from typing import Any, TypeAlias

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.scoring import Decision, Slice
from pages._ui import Colour, plain

MOST_WIDE = 16  # columns; up to here each has a tick, and room beside its figure
MOST_TALL = 8  # rows; up to here there is room for a label above a figure
FOLD = 0.14  # of a cell's width
MOST_LABELLED = 30  # columns or rows; beyond, the figures are too small to read

Marks: TypeAlias = list[dict[str, Any]]


class MapAxis:
    """Evenly spaced levels and the edges of their cells, in percent."""

    def __init__(self, levels: Floats) -> None:
        self.levels = (100 * levels).round(8)
        self.step = float(self.levels[1] - self.levels[0]) if len(levels) > 1 else 1.0
        self.edges = self.levels[0] + self.step * (np.arange(len(levels) + 1) - 0.5)
        self.low, self.high = float(self.edges[0]), float(self.edges[-1])

    def layout(self, label: str) -> dict[str, Any]:
        """The Plotly axis, with round ticks and room for the limits' line."""
        ticks = self.levels[:: -(-len(self.levels) // MOST_WIDE)]
        room = (self.high - self.low) / 200  # for the limits' line on the grid's edge
        return {
            "title": {"text": plain(_("{label}, share of the portfolio").format(label=label))},
            "range": [self.low - room, self.high + room],
            "tickvals": ticks.tolist(),
            "ticktext": [formatting.percent(tick / 100, 2, trim=True) for tick in ticks],
            "showgrid": False,
            "automargin": False,
        }

    def near_a_level(self, weight: float) -> bool:
        """Whether a weight, in percent, falls on a cell's figure."""
        return bool(np.abs(self.levels - weight).min() < self.step / 4)


def marks(decision: Decision, plane: Slice, chosen: int | None) -> tuple[Marks, Marks]:
    """The figure's shapes and its annotations."""
    x, y = MapAxis(plane.x_levels), MapAxis(plane.y_levels)
    settled = decision.complete and not decision.zone.unconfirmed
    limits = {"color": Colour.LIMIT, "width": 4, "dash": "solid" if settled else "dot"}
    today = {each.name: 100 * each.today for each in decision.grid.classes}
    diamonds, label = _today(today[plane.x], today[plane.y], x, y)
    shapes = [
        *([_joints(x, y)] if max(plane.cells.shape) <= MOST_LABELLED else []),
        *_folds(plane.take(decision.zone.estimated) == 1, x, y),
        *_box(plane.take(decision.zone.inside) == 1, x, y, limits),
        *_box(plane.cells == chosen, x, y, {"color": Colour.WHITE, "width": 6}),
        *_box(plane.cells == chosen, x, y, {"color": Colour.INK, "width": 2}),
        *diamonds,
    ]
    stars = [_star(x, y, *place) for place in np.argwhere(plane.cells == decision.zone.target)]
    return shapes, [label, *stars]


def _joints(x: MapAxis, y: MapAxis) -> dict[str, Any]:
    """White lines between cells. Plotly's own gaps make it paint the map pixel by pixel."""
    lines = [f"M{edge:g},{y.low:g}V{y.high:g}" for edge in x.edges]
    lines += [f"M{x.low:g},{edge:g}H{x.high:g}" for edge in y.edges]
    return {"type": "path", "path": "".join(lines), "line": {"color": Colour.WHITE, "width": 2}}


def _folds(cells: Any, x: MapAxis, y: MapAxis) -> Marks:
    """A folded corner on each of these cells, (y levels, x levels): the estimated ones."""
    wide, tall = x.step * FOLD, y.step * min(2 * FOLD, 1)
    corners = [(x.edges[column + 1], y.edges[row + 1]) for row, column in np.argwhere(cells)]
    path = "".join(f"M{a - wide:g},{b:g}H{a:g}V{b - tall:g}Z" for a, b in corners)
    look = {"fillcolor": Colour.ESTIMATE, "line": {"width": 0}}
    return [{"type": "path", "path": path, **look}] if corners else []


def _box(cells: Any, x: MapAxis, y: MapAxis, line: dict[str, Any]) -> Marks:
    """Around these cells, (y levels, x levels), if there are any."""
    rows, columns = np.nonzero(cells)
    if not len(rows):
        return []
    left, right = x.edges[[columns.min(), columns.max() + 1]]
    bottom, top = y.edges[[rows.min(), rows.max() + 1]]
    return [{"type": "rect", "x0": left, "x1": right, "y0": bottom, "y1": top, "line": line}]


def _star(x: MapAxis, y: MapAxis, row: int, column: int) -> dict[str, Any]:
    """Beside the cell's figure, or above it when cells are narrow."""
    wide = len(x.levels) <= MOST_WIDE
    return {
        "text": "★",
        "x": x.edges[column] if wide else x.levels[column],
        "y": y.levels[row],
        "xshift" if wide else "yshift": 11,
        "showarrow": False,
        "font": {
            "color": Colour.TARGET,
            "size": 17 if wide else 13,
            "shadow": f"0 0 2px {Colour.INK}",
        },
    }


def _today(across: float, up: float, x: MapAxis, y: MapAxis) -> tuple[Marks, dict[str, Any]]:
    """A diamond at its exact weights or the nearest edge, and a label that hides no figure."""
    left, bottom = min(max(across, x.low), x.high), min(max(up, y.low), y.high)
    on_a_figure = x.near_a_level(across) and y.near_a_level(up)
    reach = 16 if on_a_figure else 6  # pixels: wide enough to ring a figure, not hide it
    diamond = {
        "type": "path",
        "path": f"M{-reach},0L0,{reach}L{reach},0L0,{-reach}Z",
        "xsizemode": "pixel",
        "ysizemode": "pixel",
        "xanchor": left,
        "yanchor": bottom,
    }
    halo = diamond | {"line": {"color": Colour.WHITE, "width": 4}}
    outline = diamond | {"line": {"color": Colour.INK, "width": 2}}
    side = 1 if left < x.low + 0.75 * (x.high - x.low) else -1
    tall, inner = len(y.levels) <= MOST_TALL, y.edges[1:-1]
    words = _("Today") if (left, bottom) == (across, up) else _("Today, off the grid")
    label = {
        "text": f"<b>{words}</b>",
        "x": left,
        "xanchor": "left" if side > 0 else "right",
        "xshift": 9 * side,
        "y": bottom if tall else inner[np.abs(inner - bottom).argmin()],
        "yshift": 15 * tall,
        "showarrow": False,
        "bgcolor": Colour.WHITE,
        "bordercolor": Colour.INK,
        "borderpad": 0,
        "font": {"size": 10},
    }
    return [halo, outline if on_a_figure else outline | {"fillcolor": Colour.WHITE}], label
