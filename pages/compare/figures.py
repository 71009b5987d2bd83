"""Fans, fixed scenarios and waterfalls. Pure: results in, a figure out."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund.paths import Series, Waterfall
from alm_engine.review.comparison import Units
from pages._ui import Colour, Figure, figure, plain
from pages._ui.theme import SERIES
from pages.compare.shown import Mark

BAR_HEIGHT = 27  # pixels
COLUMN_WIDTH = 76
COLUMN_LETTERS = 11
DANGER = "rgba(179,38,30,0.07)"
SHOCK_LOOKS = (
    (SERIES[1], "triangle-down"),
    (SERIES[7], "hourglass"),
    (SERIES[2], "triangle-up"),
    (Colour.LIMIT_TEXT, "bowtie"),
    (Colour.DEEP, "hexagram"),
)


class PlottedLine(NamedTuple):
    """One allocation's series. In a list, today's comes first."""

    label: str
    mark: Mark
    series: Series


def fan(curves: Sequence[PlottedLine], focus: int, first_year: int, units: Units) -> Figure:
    """The bands of the allocation in focus, the edges of today's, and everyone's mean."""
    chosen, today = curves[focus], curves[0]
    axes = _Axes.of(chosen.series, first_year, units)
    low, lower, _median, upper, high = chosen.series.percentiles
    traces = [
        *_band(axes, low, high, chosen.mark.colour, 0.13),
        *_band(axes, lower, upper, chosen.mark.colour, 0.2),
    ]
    names = {0: _("{name}, low case"), -1: _("{name}, high case")}
    for curve in {0: today, focus: chosen}.values():
        line = {"color": curve.mark.colour, "dash": "dot", "width": 0 if curve is chosen else 1}
        traces += [
            axes.trace(curve.series.percentiles[edge], name.format(name=curve.label), line=line)
            for edge, name in names.items()
        ]
    for place, curve in enumerate(curves):
        trace = _path(axes, curve, curve.series.mean, place, focus)
        trace["marker"]["size"] = [0] * (len(axes.years) - 1) + [9]
        traces.append(trace)
    return figure(traces, revision=chosen.series.key, **axes.layout())


def fixed_scenario(
    curves: Sequence[PlottedLine],
    focus: int,
    scenario: Literal["central", "adverse"],
    first_year: int,
    units: Units,
    level: float | None = None,
) -> Figure:
    """Each allocation in one fixed scenario, on the scale of both, shaded below `level`."""
    axes = _Axes.of(curves[0].series, first_year, units)
    traces = [
        _path(axes, curve, getattr(curve.series, scenario), place, focus)
        for place, curve in enumerate(curves)
    ]
    both = [path for curve in curves for path in (curve.series.central, curve.series.adverse)]
    reach = axes.factor * np.append(both, np.nan if level is None else level)
    low, high = float(np.nanmin(reach)), float(np.nanmax(reach))
    room = 0.08 * (high - low) or 1.0
    layout = axes.layout()
    layout["yaxis"]["range"] = [low - room, high + room]
    if level is not None:
        ends = {"x0": 0, "x1": 1, "y0": low - room, "y1": axes.factor * level}
        layout["shapes"] = [_danger(ends)]
    return figure(traces, revision=curves[0].series.key, **layout)


def ratio_paths(
    paths: Mapping[str, Floats], today: Floats | None, mark: Mark, first_year: int, level: float
) -> Figure:
    """By name, the central path and then each shock's; `today` is today's central path."""
    axes = _Axes.of_ratios(first_year, len(next(iter(paths.values()))))
    looks = [(mark.colour, mark.symbol), *islice(cycle(SHOCK_LOOKS), len(paths) - 1)]
    traces = [
        axes.trace(
            values,
            name,
            mode="lines+markers",
            line={"color": colour, "width": 1.5 if place else 3},
            marker={"symbol": symbol, "size": 8},
        )
        for place, ((name, values), (colour, symbol)) in enumerate(
            zip(paths.items(), looks, strict=True)
        )
    ]
    if today is not None:
        line = {"color": Colour.INK, "width": 1.3, "dash": "dash"}
        traces.append(axes.trace(today, _("Today's allocation, central path"), line=line))
    return _above(level, traces, axes, showlegend=True)


def ratio_fan(
    own: Floats, today: Floats | None, mark: Mark, first_year: int, level: float
) -> Figure:
    """The ratio's bands, and the edges of today's. Each array is (PERCENTILES, dates)."""
    axes = _Axes.of_ratios(first_year, own.shape[1])
    low, lower, median, upper, high = own
    traces = [
        *_band(axes, low, high, mark.colour, 0.13),
        *_band(axes, lower, upper, mark.colour, 0.2),
        axes.trace(median, _("Median"), line={"color": mark.colour, "width": 2.5}),
        axes.trace(low, _("One scenario in twenty is lower"), line={"width": 0}),
    ]
    if today is not None:
        dotted = {"color": Colour.INK, "dash": "dot", "width": 1}
        name = _("{name}, low case").format(name=_("Today"))
        traces += [axes.trace(today[0], name, line=dotted), axes.trace(today[-1], line=dotted)]
    return _above(level, traces, axes)


def _above(level: float, traces: list[dict[str, Any]], axes: "_Axes", **layout: Any) -> Figure:
    """From zero, with what lies below `level` shaded."""
    ends = {"x0": 0, "x1": 1, "y0": 0, "y1": axes.factor * level}
    layout = axes.layout() | layout
    layout["xaxis"]["range"] = [axes.years[0] - 0.2, axes.years[-1] + 0.2]
    return figure(traces, **layout, shapes=[_danger(ends)])


def _danger(ends: Mapping[str, float]) -> dict[str, Any]:
    look = {"fillcolor": DANGER, "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "xref": "paper", **ends, **look}


def shown_bars(*waterfalls: Waterfall) -> list[int]:
    """The totals, and the steps that are not nil for every one of them."""
    rows = zip(*(each.bars for each in waterfalls), strict=True)
    return [
        place
        for place, bars in enumerate(rows)
        if any(bar.total or abs(bar.amount) >= 0.5 for bar in bars)
    ]


def waterfall(
    own: Waterfall, today: Waterfall | None, label: str, mark: Mark, units: Units
) -> Figure:
    """A row per step, with its amount and today's in columns on the right."""
    columns = [(label, own), *([(_("Today's allocation"), today)] if today else [])]
    places = shown_bars(*(each for _title, each in columns))
    bars, starts, reached = [own.bars[place] for place in places], [], 0.0
    for bar in bars:
        starts.append(0.0 if bar.total else reached)
        reached = starts[-1] + bar.amount
    rows = list(range(len(bars)))
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "x": [bar.amount / units.scale for bar in bars],
        "base": [start / units.scale for start in starts],
        "marker": {
            "color": [
                mark.colour
                if bar.total
                else _tinted(mark.colour, 0.45)
                if bar.amount > 0
                else Colour.FAINT
                for bar in bars
            ]
        },
        "hoverinfo": "skip",
    }
    texts = []
    for column, (title, each) in enumerate(columns, start=1):
        amounts = (each.bars[place] for place in places)
        cells = [_bold(units.cell(bar.amount, signed=not bar.total), bar.total) for bar in amounts]
        colour = mark.colour if each is own else Colour.MUTED
        lines = textwrap.wrap(title, COLUMN_LETTERS, max_lines=2, placeholder="…")
        texts.append(_cell("<br>".join(map(plain, lines)), -1.25, column, colour))
        ink = Colour.INK if each is own else Colour.MUTED
        texts += [_cell(text, row, column, ink) for row, text in enumerate(cells)]
    return figure(
        [trace],
        annotations=texts,
        bargap=0.3,
        margin={"l": 12, "r": COLUMN_WIDTH * len(columns) + 4, "t": 0, "b": 44},
        xaxis={
            "title": {"text": units.name},
            "fixedrange": True,
            "zeroline": True,
            "zerolinecolor": Colour.FAINT,
            "tickformat": ",~r",
        },
        yaxis={
            "range": [len(rows) - 0.5, -2.1],
            "tickvals": rows,
            "ticktext": [_bold(plain(bar.title), bar.total) for bar in bars],
            "tickfont": {"color": Colour.INK},
            "ticklabelstandoff": 8,
            "showgrid": False,
            "fixedrange": True,
        },
    )


@dataclass(frozen=True)
class _Axes:
    """Years across; percentages or scaled amounts up."""

    years: list[int]
    factor: float
    number: str  # as the tooltip writes it
    scale: dict[str, Any]

    @classmethod
    def of(cls, series: Series, first_year: int, units: Units) -> Self:
        years = list(range(first_year + series.is_flow, first_year + len(series.mean)))
        if series.unit == "rate":
            sign = formatting.percent_sign()
            return cls(years, 100, "%{y:.2f}" + sign, {"ticksuffix": sign})
        return cls(years, 1 / units.scale, "%{y:,.1f}", {"title": {"text": units.name}})

    @classmethod
    def of_ratios(cls, first_year: int, dates: int) -> Self:
        sign = formatting.percent_sign()
        scale = {"ticksuffix": sign, "title": {"text": _("Solvency ratio")}}
        return cls(list(range(first_year, first_year + dates)), 100, "%{y:.0f}" + sign, scale)

    def trace(self, values: Floats, name: str = "", **style: Any) -> dict[str, Any]:
        tip = f"{plain(name)}: <b>{self.number}</b><extra></extra>"
        hover = {"name": plain(name), "hovertemplate": tip}
        points = {
            "x": self.years,
            "y": (self.factor * values[-len(self.years) :]).round(6).tolist(),
        }
        return {"mode": "lines", **points, **(hover if name else {"hoverinfo": "skip"}), **style}

    def layout(self) -> dict[str, Any]:
        step = next(each for each in (1, 2, 5, 10, 20) if len(self.years) <= 7 * each)
        return {
            "xaxis": {"dtick": step, "showgrid": False, "fixedrange": True},
            "yaxis": {"fixedrange": True, "tickformat": ",~r", **self.scale},
            "hovermode": "x unified",
            "showlegend": False,
            "margin": {"l": 56, "r": 12, "t": 6, "b": 26},
        }


def _path(
    axes: _Axes, curve: PlottedLine, values: Floats, place: int, focus: int
) -> dict[str, Any]:
    colour, dash = curve.mark.colour, "solid" if place else "dash"
    return axes.trace(
        values,
        curve.label,
        mode="lines+markers",
        line={"color": colour, "width": 2.5 if place == focus else 1.3, "dash": dash},
        marker={
            "symbol": curve.mark.symbol,
            "color": colour,
            "size": 7 if len(axes.years) < 16 else 5,
            "opacity": 1,
            "line": {"width": 0 if place else 1.2, "color": colour},
        },
    )


def _band(
    axes: _Axes, low: Floats, high: Floats, colour: str, opacity: float
) -> list[dict[str, Any]]:
    fill = {"fill": "tonexty", "fillcolor": _tinted(colour, opacity)}
    return [axes.trace(low, line={"width": 0}), axes.trace(high, line={"width": 0}, **fill)]


def _tinted(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _bold(text: str, wanted: bool) -> str:
    return f"<b>{text}</b>" if wanted else text


def _cell(text: str, row: float, column: int, colour: str) -> dict[str, Any]:
    place = {"xref": "paper", "x": 1, "xanchor": "right", "xshift": column * COLUMN_WIDTH, "y": row}
    return {"text": text, "showarrow": False, "align": "right", "font": {"color": colour}, **place}
