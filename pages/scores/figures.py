"""A scale's curve, and performance against risk."""

from typing import Any

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.scoring import Decision, to_points
from pages._ui import Colour, Figure, figure, plain

CURVE_STEPS = 60
MOST_DRAWN_AS_SVG = 3000
TODAY = {"symbol": "diamond", "size": 12, "color": Colour.WHITE, "line": {"width": 2}}
TARGET = {"symbol": "star", "size": 16, "color": Colour.TARGET, "line": {"width": 1}}


def curve(decision: Decision, name: str) -> Figure:
    """Points against the indicator's level, over a band that spans the grid's values."""
    scale, indicator = decision.scales[name], decision.indicators[name]
    values, points = decision.estimates[name].value, decision.scores.points[name].value
    today = decision.today_estimates[name].value
    levels, unit = _levels_to_draw(decision, name), indicator.unit
    line = {
        "x": (unit.scale * levels).tolist(),
        "y": to_points(scale, indicator, levels, values).tolist(),
        "mode": "lines",
        "line": {"color": Colour.BRAND, "width": 3},
        "hovertemplate": f"%{{x:.{indicator.decimals}f}} → %{{y:.1f}}<extra></extra>",
    }
    traces = [
        line,
        _mark(
            _("Today's mix"), unit.scale * today, decision.today_scores.points[name].value, TODAY
        ),
    ]
    if (target := decision.zone.target) is not None:
        traces.append(_mark(_("Target"), unit.scale * values[[target]], points[[target]], TARGET))
    if scale.floor is not None and len(levels):
        traces.append(_dashes(_("Floor"), unit.scale * levels[[0, -1]], np.full(2, scale.floor)))
    known = unit.scale * values[np.isfinite(values)]
    return figure(
        traces,
        revision=name,
        xaxis=_axis(f"{indicator.title}, {unit.phrase}"),
        yaxis=_axis(_("Points")),
        shapes=[_band(known.min(), known.max())] if len(known) else [],
        showlegend=False,
        margin={"l": 48, "r": 8, "t": 8, "b": 44},
    )


def _levels_to_draw(decision: Decision, name: str) -> Floats:
    """A little beyond the scale, the grid and today, with every corner of the curve."""
    corners = [
        *decision.levels(name),
        *(level for level, _points in decision.scales[name].points or ()),
    ]
    if np.isnan(corners).any():
        return np.array([])
    seen = [*corners, *decision.estimates[name].value, *decision.today_estimates[name].value]
    low, high = np.nanmin(seen), np.nanmax(seen)
    room = (high - low) / 12 or 0.01
    slope = np.linspace(corners[0], corners[1], CURVE_STEPS)
    return np.unique([low - room, high + room, *corners, *slope])


def _band(low: float, high: float) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": low,
        "x1": high,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "fillcolor": Colour.BRAND,
        "opacity": 0.12,
        "line": {"width": 0},
        "layer": "below",
    }


def trade_off(decision: Decision) -> Figure:
    """Each allocation's two scores; up and to the right is better."""
    grid, zone, found = decision.grid, decision.zone, decision.trade_off
    risk, performance = decision.scores.risk.value, decision.scores.performance.value
    axes = [list(grid.labels).index(axis) for axis in grid.axes]
    weights = [
        f"{plain(grid.labels[axis])} {_('{number}%').format(number=f'%{{customdata[{k}]}}')}"
        for k, axis in enumerate(grid.axes)
    ]

    def cloud(name: str, cells: Any, marker: dict[str, Any]) -> dict[str, Any]:
        return _mark(name, risk[cells], performance[cells], marker) | {
            "type": "scatter" if len(grid) <= MOST_DRAWN_AS_SVG else "scattergl",
            "customdata": (100 * grid.weights[cells][:, axes]).round(2).tolist(),
            "hovertemplate": "<br>".join([*weights, name]) + "<extra></extra>",
        }

    hollow = {"symbol": "circle-open", "size": 6, "color": Colour.FAINT}
    traces = [
        cloud(_("Rejected"), zone.computed & ~zone.accepted, hollow),
        cloud(_("Accepted"), zone.accepted, {"size": 7, "color": Colour.BRAND}),
    ]
    if found is not None:
        frontier = _dashes(_("Frontier"), risk[found.frontier], performance[found.frontier])
        ends = _utility_ends(risk, performance, found.best, found.slope)
        traces += [
            frontier | {"line": {"color": Colour.DEEP, "width": 1.5}},
            _dashes(_("Utility line"), ends, found.line(ends)),
        ]
    today = decision.today_scores
    traces.append(_mark(_("Today"), today.risk.value, today.performance.value, TODAY))
    if zone.target is not None:
        traces.append(cloud(_("Target"), [zone.target], TARGET))
    return figure(
        traces,
        xaxis=_axis(_("Risk score, in points: higher is safer")),
        yaxis=_axis(_("Performance score, in points")),
    )


def _utility_ends(risk: Floats, performance: Floats, best: int, slope: float) -> Floats:
    """Risk scores between which the line stays near the cloud of points."""
    width, height = (np.nanmax(each) - np.nanmin(each) for each in (risk, performance))
    reach = (min(width, height / slope) if slope else width) / 3
    return np.array([risk[best] - reach, risk[best] + reach])


def _axis(title: str) -> dict[str, Any]:
    return {"title": {"text": plain(title)}, "automargin": False}


def _mark(name: str, x: Floats, y: Floats, marker: dict[str, Any]) -> dict[str, Any]:
    return {
        "name": name,
        "x": x.round(4).tolist(),
        "y": y.round(4).tolist(),
        "mode": "markers",
        "marker": marker,
        "hovertemplate": f"{name}<extra></extra>",
    }


def _dashes(name: str, x: Floats, y: Floats) -> dict[str, Any]:
    line = {"color": Colour.LIMIT, "dash": "dash", "width": 2}
    points = {"x": x.tolist(), "y": y.tolist()}
    return {"name": name, **points, "mode": "lines", "line": line, "hoverinfo": "skip"}
