"""Every criterion and every weight at once: an allocation is a line across upright axes.

Plotly's own parallel coordinates can be neither clicked nor dashed, so these are plain lines.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from alm_engine.common.arrays import Floats
from pages._ui import Colour, Figure, figure, plain
from pages.optimiser.axes import FrontAxis, Span, axes_of
from pages.optimiser.marks import LEGEND, LEGEND_PIXELS, FrontLayer, layers, lookup
from pages.optimiser.scene import Scene

LINES: dict[str, dict[str, Any]] = {
    "beaten": {"width": 0.5, "dash": "dash"},
    "infeasible": {"width": 0.7, "dash": "dot"},
    "front": {"width": 0.8},
    "today": {"width": 2.5, "dash": "dash"},
    "inspected": {"width": 3},
}
LANDMARK_DASHES = ("dashdot", "longdash")


def parallel_figure(scene: Scene) -> Figure:
    """Each allocation as a line across all axes, with better values at the top."""
    axes = list(axes_of(scene).values())
    spans = [axis.span(scene) for axis in axes]
    names = {"tickvals": list(range(len(axes))), "ticktext": [_name(axis) for axis in axes]}
    return figure(
        [_lines(layer, axes, spans) for layer in layers(scene, [axis.key for axis in axes])],
        revision="parallel",
        meta={"rows": lookup(scene)},
        dragmode=False,
        xaxis=names | {"range": [-0.4, len(axes) - 0.6], "showgrid": False, "tickangle": 0},
        yaxis={"range": [-0.07, 1.07], "visible": False},
        shapes=[
            shape
            for place, (axis, span) in enumerate(zip(axes, spans, strict=True))
            for shape in _upright(scene, place, axis, span)
        ],
        annotations=[
            note
            for place, (axis, span) in enumerate(zip(axes, spans, strict=True))
            for note in _ends(place, axis, span)
        ],
        legend=LEGEND,
        margin={"l": 8, "r": 8, "t": LEGEND_PIXELS},
    )


def _height(values: Floats, axis: FrontAxis, span: Span) -> Floats:
    share = np.clip((values - span.low) / (span.high - span.low), 0, 1)
    return np.round(1 - share if axis.sign < 0 else share, 4)


def _name(axis: FrontAxis) -> str:
    lines = "<br>".join(map(plain, textwrap.wrap(axis.name, 11, break_long_words=False)))
    return f"<b>{lines}</b>" if axis.sign else lines


def _lines(layer: FrontLayer, axes: Sequence[FrontAxis], spans: Sequence[Span]) -> dict[str, Any]:
    """One trace for the whole layer, with a gap after each allocation."""
    values = [layer.columns[axis.key] for axis in axes]
    gap = np.full(len(values[0]), math.nan)
    heights = [_height(*each) for each in zip(values, axes, spans, strict=True)]
    columns = [axis.figures(each) for axis, each in zip(axes, values, strict=True)]
    figures = np.column_stack([*columns, gap]).ravel().tolist()
    rows = np.repeat(layer.rows or [-1], len(axes) + 1).tolist()
    line = LINES.get(layer.kind, {"width": 2, "dash": LANDMARK_DASHES[layer.variant % 2]})
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": layer.name,
        "meta": layer.kind,
        "x": [*range(len(axes)), None] * len(gap),
        "y": np.column_stack([*heights, gap]).ravel().tolist(),
        "line": {"color": layer.marker["color"], **line},
        "opacity": 1 if layer.rows is None else 0.45,
    }
    if layer.kind == "inspected":
        return trace | {"hoverinfo": "skip"}
    suffixes = [axis.unit.suffix for axis in axes]
    if mixed := len(set(suffixes)) > 1:
        trace["text"] = [*suffixes, ""] * len(gap)
    level = "%{customdata[1]:.2f}" + ("%{text}" if mixed else suffixes[0])
    return trace | {
        "customdata": [list(each) for each in zip(rows, figures, strict=True)],
        "hovertemplate": f"{layer.name}: <b>{level}</b><extra></extra>",
    }


def _upright(scene: Scene, place: int, axis: FrontAxis, span: Span) -> Iterator[dict[str, Any]]:
    at = {"type": "line", "x0": place, "x1": place}
    yield at | {"y0": 0, "y1": 1, "line": {"color": Colour.MUTED, "width": 1}}
    required = np.array(scene.required(axis.key))
    if np.isfinite(required).any():
        start, end = _height(required, axis, span).tolist()
        yield at | {"y0": start, "y1": end, "line": {"color": Colour.LIMIT, "width": 5}}


def _ends(place: int, axis: FrontAxis, span: Span) -> Iterator[dict[str, Any]]:
    for level in (span.low, span.high):
        height = float(_height(np.array(level), axis, span))
        yield {
            "text": axis.unit.text(level, span.decimals(axis.unit), trim=True),
            "x": place,
            "y": height,
            "yanchor": "bottom" if height else "top",
            "showarrow": False,
            "font": {"size": 11, "color": Colour.MUTED},
        }
