"""The completion methods side by side, on one indicator."""

import math
from dataclasses import astuple
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language
from alm_engine.reports.figures import MARGIN
from alm_engine.reports.limit_rows import mix
from alm_engine.scoring import Decision, Grid
from alm_engine.shortcuts.completion import (
    METHODS,
    Completion,
    MethodComparison,
    MethodName,
    compare,
)
from alm_engine.shortcuts.completion.methods import fit
from alm_engine.shortcuts.completion.planning import CompletedFund
from pages._grid.slices import best_cell
from pages._ui import Colour, Figure, figure, plain, table
from pages._ui.figures import band
from pages._ui.theme import SERIES

IN_POINTS = (1e4, 100, 1e4, 100, 100)  # each of the criteria, from fractions or their squares
PROFILE_POINTS = 89
DASHES = ("solid", "dot", "dashdot", "dash", "longdash", "solid", "dot")


def comparison_of(fund: CompletedFund, name: str, grid: Grid) -> MethodComparison:
    """Compare the methods on an indicator, at the grid's levels if it varies every class."""
    varied = [grid.levels.get(each.name) for each in fund.classes[:-1]]
    levels = tuple(tuple(each) for each in varied if each is not None)
    return _compared(fund.completions[name], levels * (len(levels) == len(varied)), language())


def title(found: MethodComparison) -> str:
    """The card's title, which names the recommended method."""
    return _("Recommended method: {method}").format(method=_(METHODS[found.recommended].label))


def criteria_table(found: MethodComparison, in_use: MethodName) -> list[Any]:
    """Each method's five criteria, with the least of each in bold, and their meaning."""
    figures = np.array([astuple(each) for each in found.criteria.values()]) * IN_POINTS
    columns = zip(*map(_column, figures.T), strict=True)
    rows = [
        [_named(name, found, in_use), *cells]
        for name, cells in zip(found.criteria, columns, strict=True)
    ]
    rows += [[_named(name, found, in_use), *[formatting.MISSING] * 5] for name in found.refusals]
    header = [
        _("Method"),
        _("Squared error"),
        _("Largest error"),
        _("Backtest"),
        _("Roughness"),
        _("Leave one out"),
    ]
    backtest = (
        _("The backtest is the squared error on the results off your regular table ({count}).")
        if found.held_back
        else _("The backtest needs a regular table of results and a few more off it.")
    )
    notes = [
        _("In percentage points, or their square; less is better, and the least is in bold."),
        _("The first two measure the fit to your results."),
        backtest.format(count=formatting.number(found.held_back)),
        _("Roughness is the sharpest change of slope along a line of the grid, on average."),
        _("Leaving each result out in turn and estimating it from the others decides."),
    ]
    return [table(header, rows), html.P(" ".join(notes), className="note")]


def profile(fund: CompletedFund, name: str, decision: Decision) -> tuple[Figure, str]:
    """Each method less the one in use, along the first class through the target; and a caption."""
    completion, (along, *others) = fund.completions[name], fund.classes[:-1]
    through = decision.grid.weights[best_cell(decision), :-1]
    line = np.tile(through, (PROFILE_POINTS, 1))
    line[:, 0] = np.linspace(*along.span, PROFILE_POINTS)
    x, used = (100 * line[:, 0]).tolist(), completion(line)
    low, high = [100 * side * MARGIN * used.error for side in (-1, 1)]
    traces = [band(x, low, high, _("95% margin"), "#e2eef0")]
    in_use = fit(completion.method, completion.points, completion.values)(line)
    applying = comparison_of(fund, name, decision.grid).criteria
    decimals = fund.indicators[name].decimals
    for (method, each), colour, dash in zip(METHODS.items(), SERIES, DASHES, strict=False):
        if method in applying:
            values = 100 * (fit(method, completion.points, completion.values)(line) - in_use)
            look = {"color": colour, "dash": dash, "width": 2}
            if method == completion.method:
                look = {"color": Colour.INK, "width": 3}
            curve = {"x": x, "y": values.tolist(), "name": _(each.label), "line": look}
            traces.append(curve | {"mode": "lines", "yhoverformat": f"+.{decimals + 1}f"})
    held = dict(zip([each.name for each in others], through[1:], strict=True))
    note = _("How far the methods disagree, with {weights} as in the best allocation.")
    percent = {"ticksuffix": formatting.percent_sign()}
    across = _("{label}, share of the portfolio").format(label=along.label)
    drawn = figure(
        traces,
        revision=name,
        hovermode="x unified",
        xaxis=percent | {"title": {"text": plain(across)}, "hoverformat": ".1f"},
        yaxis={"title": {"text": _("Gap to the method in use, in points")}},
        legend={"y": -0.17, "yanchor": "top", "entrywidth": 0.5, "entrywidthmode": "fraction"},
    )
    return drawn, note.format(weights=mix(decision.grid, held))


@lru_cache(maxsize=32)
def _compared(
    completion: Completion, levels: tuple[tuple[float, ...], ...], _language: str
) -> MethodComparison:
    return compare(completion.points, completion.values, [np.array(each) for each in levels])


def _named(name: MethodName, found: MethodComparison, in_use: MethodName) -> list[Any]:
    tags = [_("Recommended")] * (name == found.recommended) + [_("In use")] * (name == in_use)
    return [
        html.B(_(METHODS[name].label)),
        *(html.Span(tag, className="completion-tag") for tag in tags),
        html.P(found.refusals.get(name) or _(METHODS[name].summary), className="note"),
    ]


def _column(figures: Any) -> list[Any]:
    """To the decimal that gives the largest three digits."""
    largest = np.fmax.reduce(figures)
    decimals = min(max(2 - math.floor(math.log10(largest)), 0), 6) if largest > 0 else 0
    least = np.fmin.reduce(figures) * (1 + 1e-9)
    texts = [formatting.number(each, decimals if each else 0) for each in figures]
    return [html.B(t) if each <= least else t for t, each in zip(texts, figures, strict=True)]
