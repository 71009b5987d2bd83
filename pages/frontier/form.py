"""From the page's fields to a market and its room, and from those to both frontiers."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from dash import Input

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.progress import Report
from alm_engine.errors import InputError
from alm_engine.frontier import (
    RISKS,
    Assumptions,
    Frontier,
    Market,
    Risk,
    Room,
    efficient_frontier,
    market_from_history,
)
from alm_engine.study import Study
from pages._ui import NumberRule
from pages._ui.sheet import Row, number_in
from pages.frontier import sheets
from pages.frontier.ids import FrontierId

BUDGET = NumberRule(percent=True, low=0, high=200)
RISK_FREE = NumberRule(percent=True, low=-50, high=50, required=True)
RISK_AVERSION = NumberRule(low=0.1, high=100, required=True)

FORM = (
    *(Input(each, "value") for each in (FrontierId.SOURCE, FrontierId.TURNOVER, FrontierId.SERIES)),
    Input(FrontierId.SHEETS, "data"),
)


class FrontierForm(NamedTuple):
    """The values of `FORM`."""

    source: str
    turnover: Any
    series: str  # auto, prices, or the unit of returns
    state: dict[str, Any]

    @property
    def rows(self) -> list[Row]:
        """The chosen source's classes that are ticked for use."""
        return [row for row in self.state.get(self.source, []) if row.get("use", True)]


@dataclass(frozen=True)
class Solved:
    """A market, the room to move in it, and the frontiers found there."""

    market: Market  # its names are the classes' labels
    room: Room
    frontiers: dict[Risk, Frontier]
    long_only: Frontier  # of volatility, within the bounds at any turnover
    onto_study: Floats | None  # (classes, the study's classes), if each has its place there
    notes: list[str]


def solve(form: FrontierForm, study: Study, report: Report) -> Solved:
    """Read the form and find its frontiers; raise InputError on a fault in it."""
    rows = form.rows
    names = [str(row.get("name") or "").strip() for row in rows]
    if not all(names) or max(Counter(names).values(), default=1) > 1:
        raise InputError(_("Each class needs a name of its own."))
    market, notes = _market(form, names, study)
    today = [_figure(row, "today") for row in rows]
    if form.source == "study":
        today = [each.today for each in study.fund.classes]
    elif all(weight is None for weight in today):
        today = [1 / len(rows)] * len(rows)
        notes.append(_("Today's weights are blank, so equal weights stand for them."))
    bounds = [(_figure(row, "min") or 0.0, _figure(row, "max", 1.0)) for row in rows]
    room = Room.of(
        names,
        {name: weight or 0.0 for name, weight in zip(names, today, strict=True)},
        BUDGET.read(form.turnover, _("Turnover budget")),
        dict(zip(names, bounds, strict=True)),
    )
    frontiers = {risk: efficient_frontier(market, room, risk, report=report) for risk in RISKS}
    long_only = efficient_frontier(market, replace(room, turnover=None))
    places = names if form.source == "study" else [row.get("study") for row in rows]
    onto = np.array([[p == label for label in sheets.labels_of(study.fund)] for p in places], float)
    return Solved(market, room, frontiers, long_only, onto if onto.any(1).all() else None, notes)


def _figure(row: Row, field: str, blank: float | None = None) -> Any:
    title, scale = sheets.FIGURES[field]
    value = number_in(row, field, _(title), scale)
    return blank if value is None else value


def _market(form: FrontierForm, names: list[str], study: Study) -> tuple[Market, list[str]]:
    if form.source == "study":
        market = sheets.study_market(study)
        note = _(
            "Total returns over one of the next ten years, in {count} of the study's scenarios. "
            "Bonds are those that each class buys."
        )
        count = formatting.number(len(market.returns if market.returns is not None else ()))
        return replace(market, names=tuple(names)), [note.format(count=count)]
    if form.source == "typed":
        return _typed(form, names).market(), []
    rates = form.series if form.series in ("fraction", "percent") else None
    reading = sheets.reading_of(form.state["file"], rates)
    series: Any = "returns" if rates else None if form.series == "auto" else "prices"
    try:
        market = market_from_history(reading, names, series, unit_given=rates is not None)
    except InputError as error:  # here the switch above stands for the command's options
        raise InputError(re.sub(r" \(--\w+\)", "", each) for each in error.problems) from None
    return market, [*market.notes, *reading.notes]


def _typed(form: FrontierForm, names: list[str]) -> Assumptions:
    keys, matrix = ("mean", "volatility", "skewness", "kurtosis"), np.eye(len(names))
    classes = {}
    for position, (name, row) in enumerate(zip(names, form.rows, strict=True)):
        classes[name] = {key: _figure(row, key) for key in keys if _figure(row, key) is not None}
        if not classes[name].keys() >= {"mean", "volatility"}:
            raise InputError(_("{name}: type its return and its volatility.").format(name=name))
        for other in range(position):
            value = number_in(row, f"with_{other}", names[other]) or 0.0
            matrix[position, other] = matrix[other, position] = value
    typed = {"classes": classes, "correlations": matrix.tolist()}
    return Assumptions.parse(typed | {"periods_a_year": form.state["periods"]})
