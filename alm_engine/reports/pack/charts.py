"""The pack's pictures. Positions are shares of the plot's width and height."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund import Indicator
from alm_engine.fund.paths import Series
from alm_engine.fund.units import FRACTION
from alm_engine.reports.figures import marked
from alm_engine.reports.front import FrontTable
from alm_engine.reports.limit_rows import weight
from alm_engine.reports.pack.blocks import Block
from alm_engine.scoring import Decision, Slice

MOST_LABELS = 20  # along an axis
MOST_COLUMNS = 30  # a finer map, or one with more rows than labels, has no room for its scores


@dataclass(frozen=True)
class Ruler:
    """Round ticks that enclose some values."""

    ticks: Floats

    @classmethod
    def around(cls, *values: Floats) -> Self:
        """Return round ticks that enclose all these values."""
        known = np.concatenate([np.ravel(each) for each in values])
        low, high = float(np.nanmin(known)), float(np.nanmax(known))
        room = 0.03 * (high - low) or 0.01 * abs(high) or 0.01
        least = (high - low + 2 * room) / 6
        power = 10.0 ** math.floor(math.log10(least))
        step = next(k * power for k in (1, 2, 5, 10) if k * power >= least)
        first, last = math.floor((low - room) / step), math.ceil((high + room) / step)
        return cls(step * np.arange(first, last + 1, dtype=np.float64))

    def at(self, values: Floats) -> Floats:
        """Return where values fall, from 0 at the first tick to 1 at the last."""
        return (values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    def axis(self, title: str, written: Callable[[float], str]) -> Block:
        """Return the axis, with its ticks put into words by `written`."""
        ticks = zip(self.at(self.ticks).tolist(), map(written, self.ticks), strict=True)
        return {"title": title, "ticks": list(ticks)}


def heatmap(decision: Decision, plane: Slice) -> Block:
    """The total scores of one plane of the grid, with the limits and today's mix."""
    zone, labels = decision.zone, decision.grid.labels
    rows, columns = plane.cells.shape
    shades = (zone.total - zone.total.min()) / (np.ptp(zone.total) or 1)
    legible = rows <= MOST_LABELS and columns <= MOST_COLUMNS
    cells = [
        {
            "at": [column / columns, row / rows],
            "text": marked(decision.scores.total[[int(cell)]], formatting.number)
            if legible
            else "",
            "accepted": bool(zone.accepted[cell]),
            "estimated": bool(zone.estimated[cell]),
            "target": bool(cell == zone.target),
            "shade": float(shades[cell]),
        }
        for (row, column), cell in np.ndenumerate(plane.cells)
    ]
    up, across = np.nonzero(zone.inside[plane.cells])
    today = {each.name: each.today for each in decision.grid.classes}
    spot = [_along(plane.x_levels, today[plane.x]), _along(plane.y_levels, today[plane.y])]
    key = {
        "accepted": _("Accepted (bold)"),
        "rejected": _("Rejected"),
        "limits": _("Limits"),
        "target": _("Target"),
    }
    if None not in spot:
        key["today"] = _("Today")
    if zone.estimated[plane.cells].any():
        key["estimated"] = _("Estimated (folded corner)")
    return {
        "kind": "heatmap",
        "x": _levels(labels[plane.x], plane.x_levels),
        "y": _levels(labels[plane.y], plane.y_levels),
        "size": [1 / columns, 1 / rows],
        "cells": cells,
        "limits": [
            [across.min() / columns, up.min() / rows],
            [(across.max() + 1) / columns, (up.max() + 1) / rows],
        ],
        "today": None if None in spot else spot,
        "key": key,
    }


def front(table: FrontTable, criteria: Sequence[str]) -> Block:
    """The chart of a front, with the first criterion up and the second across."""
    names = criteria[1::-1]
    values = [table.estimates[name].value for name in names]
    today = [table.today_estimates[name].value for name in names]
    rulers = [Ruler.around(*each) for each in zip(values, today, strict=True)]
    x, y = (
        ruler.axis(_titled(table.indicators[name]), table.indicators[name].unit.exact)
        for ruler, name in zip(rulers, names, strict=True)
    )
    points = _points(rulers, *values)
    point = _("On the front (estimated)") if table.estimated.any() else _("On the front")
    return {
        "kind": "front",
        "x": x,
        "y": y,
        "points": points,
        "target": points[table.target or 0],
        "today": next(iter(_points(rulers, *today)), None),
        "key": {"point": point, "target": _("Target"), "today": _("Today's mix")},
    }


def fan(target: Series, today: Series, first_year: int, currency: str) -> Block:
    """The median and the 5% and 95% points of one quantity through time."""
    years = first_year + np.arange(len(target.mean), dtype=float)
    up = Ruler.around(target.percentiles, today.percentiles)
    rulers = Ruler(years[[0, -1]]), up
    marks = years[:: math.ceil(len(years) / 11)]
    ticks = zip(rulers[0].at(marks).tolist(), (f"{year:.0f}" for year in marks), strict=True)

    def written(value: float) -> str:
        return (
            formatting.money(value, currency) if target.unit == "amount" else FRACTION.exact(value)
        )

    def lines(series: Series) -> list[list[list[float]]]:
        return [_points(rulers, years, series.percentiles[row]) for row in (0, 2, -1)]

    return {
        "kind": "fan",
        "x": {"title": "", "ticks": list(ticks)},
        "y": up.axis(target.title, written),
        "target": lines(target),
        "today": lines(today),
        "key": {"band": _("Target"), "dashed": _("Today")},
    }


def _points(rulers: Sequence[Ruler], x: Floats, y: Floats) -> list[list[float]]:
    points = np.column_stack([rulers[0].at(x), rulers[1].at(y)])
    return points[np.isfinite(points).all(axis=1)].tolist()


def _levels(title: str, levels: Floats) -> Block:
    shown = range(0, len(levels), math.ceil(len(levels) / MOST_LABELS))
    return {"title": title, "ticks": [[(k + 0.5) / len(levels), weight(levels[k])] for k in shown]}


def _along(levels: Floats, share: float) -> float | None:
    """None for a weight that is off the map."""
    if not levels[0] - 1e-9 <= share <= levels[-1] + 1e-9:
        return None
    return float(np.interp(share, levels, np.arange(len(levels))) + 0.5) / len(levels)


def _titled(indicator: Indicator) -> str:
    wording = (
        _("{indicator} (higher is better)")
        if indicator.better == "higher"
        else _("{indicator} (lower is better)")
    )
    return wording.format(indicator=indicator.title)
