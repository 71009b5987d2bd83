"""A figure per cell over a slice of the grid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Estimate
from alm_engine.reports.figures import margin
from alm_engine.scoring import Decision, Slice
from pages._grid.marks import MOST_LABELLED, MOST_WIDE, MapAxis, marks
from pages._ui import Colour, Figure, figure, plain, switch


@dataclass(frozen=True)
class Tone:
    """A range of colours for cells, with the font of their figures."""

    worst: str
    best: str
    font: dict[str, Any]
    verdict: str = ""  # untranslated


NEUTRAL = Tone("#f1f9fa", "#58b0c0", {"color": Colour.INK})
REJECTED = Tone("#f4f6f8", "#c6ced6", {"color": "#3c4852"}, N_("Rejected"))
ACCEPTED = Tone("#0e8095", Colour.DEEP, {"color": Colour.WHITE, "weight": 700}, N_("Accepted"))


@dataclass(frozen=True)
class MapLayer:
    """What the cells show."""

    name: str
    values: Floats  # (cells,), as shown
    decimals: int = 0
    unit: str = ""
    sign: int = 1  # multiplies a value so that more is better
    span: tuple[float, float] | None = None  # of the colours, if not that of the values
    by_acceptance: bool = False
    labels: Floats | None = None  # (cells,), already rounded, in place of the values
    errors: Floats | None = None  # (cells,), standard errors of the values


def points_layer(name: str, points: Estimate) -> MapLayer:
    """A layer of points, with a decimal only if whole ones would hide the differences."""
    low, high = _span(points.value)
    return MapLayer(name, points.value, decimals=int(0 < high - low < 8), errors=points.se)


def total_layer(decision: Decision) -> MapLayer:
    """The layer of total scores. A near miss keeps a decimal, to tell it from a pass."""
    total, accepted = decision.zone.total, decision.zone.accepted
    layer = replace(points_layer(_("Total score"), decision.scores.total), by_acceptance=True)
    if layer.decimals or not accepted.any():
        return layer
    lowest = total[accepted].min()
    near = (total < lowest) & (total.round() == lowest.round())
    return replace(layer, labels=np.where(near, np.floor(10 * total) / 10, total.round()))


def heatmap(decision: Decision, plane: Slice, layer: MapLayer, chosen: int | None = None) -> Figure:
    """The layer over a slice, with the limits, the target, today and any `chosen` cell."""
    grid, accepted = decision.grid, decision.zone.accepted
    x, y = MapAxis(plane.x_levels), MapAxis(plane.y_levels)
    parts = [(NEUTRAL, layer.values)]
    if layer.by_acceptance:
        parts = [
            (REJECTED, np.where(accepted, np.nan, layer.values)),
            (ACCEPTED, np.where(accepted, layer.values, np.nan)),
        ]
    shapes, annotations = marks(decision, plane, chosen)
    return figure(
        [_cells(decision, plane, layer, tone, values) for tone, values in parts],
        revision=f"{plane.x} {x.low} {x.high} {plane.y} {y.low} {y.high}",
        xaxis=x.layout(grid.labels[plane.x]),
        yaxis=y.layout(grid.labels[plane.y]),
        shapes=shapes,
        plot_bgcolor=Colour.WHITE if decision.complete else REJECTED.worst,
        annotations=annotations,
        margin={"l": 60, "r": 8, "t": 8, "b": 44},
    )


def layer_switch(id: str, layers: Mapping[str, str]) -> dmc.SegmentedControl:
    """The switch between `layers`, which holds untranslated labels by name."""
    labels = {name: _(label) for name, label in layers.items()}
    return switch(id, _("What the map shows"), labels, size="xs")


def map_key(decision: Decision, layer: MapLayer, note: str = "") -> list[Any]:
    """The heatmap's legend, followed by a note."""
    if layer.by_acceptance:
        entries = {"accepted": _("Accepted (bold)"), "rejected": _("Rejected")}
    else:
        entries = {"shades": _("Darker is better")}
    if decision.zone.estimated.any():
        entries["estimated"] = _("Estimated (folded corner)")
    entries |= {"limits": _("Limits"), "target": _("Target"), "today": _("Today")}
    return [*key_entries(**entries), html.Span(note)]


def key_entries(**words: str) -> list[html.Span]:
    """A legend's entries, from their words by the kind of mark that `grid.css` draws."""
    return [html.Span(text, className=f"key key-{kind}") for kind, text in words.items()]


def _span(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)


def _labels(plane: Slice, layer: MapLayer, values: Floats) -> dict[str, Any]:
    if max(plane.cells.shape) > MOST_LABELLED:
        return {}
    if layer.labels is None or len(plane.x_levels) > MOST_WIDE:  # no room for a decimal
        return {"texttemplate": f"%{{z:.{layer.decimals}f}}"}
    shown = plane.take(np.where(np.isnan(values), np.nan, layer.labels))
    words = {each: formatting.number(each, 1, trim=True) for each in set(shown[~np.isnan(shown)])}
    return {
        "texttemplate": "%{text}",
        "text": [[words.get(each, "") for each in row] for row in shown],
    }


def _doubts(decision: Decision, plane: Slice, layer: MapLayer) -> list[list[str]]:
    """A last line of each cell's tooltip, for those that are estimated."""

    def line(cell: int) -> str:
        if not decision.zone.estimated[cell]:
            return ""
        error = "" if layer.errors is None else margin(layer.errors[cell], layer.decimals + 1)
        return "<br>" + _("Estimated {margin}").format(margin=error).strip()

    return [[line(cell) for cell in row] for row in plane.cells]


def _cells(
    decision: Decision, plane: Slice, layer: MapLayer, tone: Tone, values: Floats
) -> dict[str, Any]:
    grid, (low, high) = decision.grid, layer.span or _span(values)
    doubts = {"hovertext": _doubts(decision, plane, layer)} if decision.zone.estimated.any() else {}
    x, y = MapAxis(plane.x_levels), MapAxis(plane.y_levels)
    hover = [
        f"{plain(grid.labels[plane.x])} {_('{number}%').format(number='%{x:.4~g}')}",
        f"{plain(grid.labels[plane.y])} {_('{number}%').format(number='%{y:.4~g}')}",
        f"{plain(layer.name)} <b>%{{z:.{layer.decimals + 1}f}}{layer.unit}</b>",
        *([_(tone.verdict)] if tone.verdict else []),
    ]
    return {
        "type": "heatmap",
        "x0": x.levels[0],
        "dx": x.step,
        "y0": y.levels[0],
        "dy": y.step,
        "z": plane.take(values).round(6).tolist(),
        "customdata": plane.cells.tolist(),
        "zmin": low if high > low else low - 1,
        "zmax": high,
        "colorscale": [[0, tone.worst], [1, tone.best]],
        "reversescale": layer.sign < 0,
        "showscale": False,
        **_labels(plane, layer, values),
        "textfont": tone.font,
        "hovertemplate": "<br>".join(hover) + "%{hovertext}" * bool(doubts) + "<extra></extra>",
        **doubts,
        "hoverongaps": False,
    }
