"""The front against two axes or three. Each is drawn in its own unit."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from alm_engine.common.i18n import _
from pages._ui import Colour, Figure, figure, plain
from pages.optimiser.axes import FrontAxis, Span, axes_of
from pages.optimiser.marks import LEGEND, LEGEND_PIXELS, FrontLayer, layers, lookup
from pages.optimiser.scene import Scene

SHADE = "rgba(217, 115, 13, 0.07)"
# plotly draws larger marks in 3D, and huge crosses
SIZE_IN_SPACE = {"infeasible": 0.35, "front": 0.7}


def pair_figure(scene: Scene, across: FrontAxis, up: FrontAxis, drag: str = "zoom") -> Figure:
    """The front against two axes. `drag` is what dragging does: "zoom" or "select"."""
    axes = {"x": across, "y": up}
    spans = {side: axis.span(scene) for side, axis in axes.items()}
    traces = [
        _trace(scene, layer, axes) | {"unselected": {"marker": {"opacity": 1}}}
        for layer in layers(scene, [across.key, up.key])
    ]
    levels = [level for side in axes for level in _levels(scene, side, axes[side], spans[side])]
    return figure(
        traces,
        revision=f"{across.key} {up.key}",
        meta={"rows": lookup(scene), "axes": [across.key, up.key]},
        dragmode=drag,
        selectdirection="d",
        shapes=[shape for shapes, _note in levels for shape in shapes],
        annotations=[note for _shapes, note in levels],
        legend=LEGEND,
        margin={"t": LEGEND_PIXELS},
        **{
            f"{side}axis": _axis(axes[side]) | _steady(spans[side], axes[side].unit.scale)
            for side in axes
        },
    )


def space_figure(scene: Scene, across: FrontAxis, up: FrontAxis, deep: FrontAxis) -> Figure:
    """The front against three axes."""
    axes = {"x": across, "y": deep, "z": up}
    keys = [axis.key for axis in axes.values()]
    traces = []
    for layer in layers(scene, keys):
        size = layer.marker["size"] * SIZE_IN_SPACE.get(layer.kind, 0.55)
        marker = layer.marker | {"size": size}
        traces.append(_trace(scene, layer, axes) | {"type": "scatter3d", "marker": marker})
    walls = {
        f"{side}axis": {
            "title": {"text": plain(axis.name), "font": {"size": 12}},
            "ticksuffix": axis.unit.suffix,
            "tickfont": {"size": 11},
        }
        for side, axis in axes.items()
    }
    return figure(
        traces,
        revision=" ".join(keys),
        meta={"rows": lookup(scene)},
        scene=walls | {"aspectmode": "cube", "camera": _facing(across, deep)},
        legend=LEGEND,
        margin={"l": 0, "r": 0, "b": 0, "t": LEGEND_PIXELS},
    )


def _facing(across: FrontAxis, deep: FrontAxis) -> dict[str, Any]:
    """From the side where both are best, since a front is seen edge on from the others."""
    eye = {"x": 1.6 * (across.sign or 1), "y": 1.1 * (deep.sign or 1), "z": 0.45}
    return {"eye": eye, "center": {"x": 0, "y": 0, "z": -0.15}}


def _trace(scene: Scene, layer: FrontLayer, axes: dict[str, FrontAxis]) -> dict[str, Any]:
    trace: dict[str, Any] = {
        "type": "scatter",
        "mode": "markers",
        "name": layer.name,
        "meta": layer.kind,
        "marker": layer.marker,
        **{side: axis.figures(layer.columns[axis.key]) for side, axis in axes.items()},
    }
    if layer.kind in ("today", "pin"):
        font = {"color": layer.marker["color"], "weight": 600}
        trace |= {"mode": "markers+text", "text": [layer.name], "textfont": font}
        side = "bottom" if layer.kind == "today" else "top"
        trace |= {"textposition": f"{side} center", "showlegend": False}
    elif layer.rows is None and layer.kind != "reference":
        return trace | {"hoverinfo": "skip"}
    return trace | _hover(scene, layer)


def _hover(scene: Scene, layer: FrontLayer) -> dict[str, Any]:
    """`customdata` starts with the row, or −1 for a point that is not of the population."""
    shown = [axis for axis in axes_of(scene).values() if axis.key in layer.columns]
    lines = [
        f"{plain(axis.name)}: <b>%{{customdata[{place}]:.{axis.decimals}f}}{axis.unit.suffix}</b>"
        for place, axis in enumerate(shown, 1)
    ]
    figures = [axis.figures(layer.columns[axis.key]) for axis in shown]
    return {
        "customdata": [list(row) for row in zip(layer.rows or [-1], *figures, strict=True)],
        "hovertemplate": "<br>".join([f"<b>{layer.name}</b>", *lines]) + "<extra></extra>",
    }


def _axis(axis: FrontAxis) -> dict[str, Any]:
    return {"title": {"text": plain(axis.title)}, "ticksuffix": axis.unit.suffix}


def _steady(span: Span, scale: float) -> dict[str, Any]:
    """A `range` that changed would undo the visitor's zoom; the ends of an autorange do not."""
    margin = 0.03 * (span.high - span.low)  # room for the landmarks' names
    ends = {"minallowed": scale * (span.low - margin), "maxallowed": scale * (span.high + margin)}
    return {"autorange": True, "autorangeoptions": ends}


def _levels(
    scene: Scene, side: str, axis: FrontAxis, span: Span
) -> Iterator[tuple[Sequence[dict[str, Any]], dict[str, Any]]]:
    """Each level required along one side: its line, the shade beyond it, and its label."""
    other, width = "y" if side == "x" else "x", span.high - span.low
    whole = {f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1, "layer": "below"}
    wordings = _("at least {level}"), _("at most {level}")
    for level, outwards, wording in zip(scene.required(axis.key), (-1, 1), wordings, strict=True):
        if not math.isfinite(level):
            continue
        at, beyond = axis.unit.scale * level, axis.unit.scale * (level + 2 * outwards * width)
        line = {"type": "line", "line": {"color": Colour.LIMIT, "width": 1.5, "dash": "dash"}}
        shade = {"type": "rect", "fillcolor": SHADE, "line": {"width": 0}}
        anchors = {"x": ("right", "left"), "y": ("top", "bottom")}
        note = {
            "text": wording.format(level=axis.unit.exact(level)),
            "font": {"color": Colour.LIMIT_TEXT, "size": 12},
            "showarrow": False,
            side: at,
            f"{side}anchor": anchors[side][outwards > 0],
            other: 0,
            f"{other}ref": "paper",
        }
        shapes = [
            whole | shade | {f"{side}0": at, f"{side}1": beyond},
            whole | line | {f"{side}0": at, f"{side}1": at},
        ]
        yield shapes, note
