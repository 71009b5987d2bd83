"""How many scenarios the wanted margin needs."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund.units import FRACTION
from alm_engine.reports.figures import other_units
from alm_engine.review.precision.counts import FEWEST, MOST, margin_with, scenarios_of
from alm_engine.review.precision.windows import plan_of
from alm_engine.scenarios import BATCH
from alm_engine.scoring import Grid
from alm_engine.shortcuts.precision.measures import TOTAL, Precision
from alm_engine.study import Study
from pages._ui import Colour, Figure, figure, plain, table
from pages.precision.aim import SCORE, Aim, margin_of, titles_of, unit_of
from pages.precision.ids import PrecisionId

TICKS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)


def headline(study: Study, precision: Mapping[str, Precision]) -> str:
    """The title: the total score's margin with today's scenarios."""
    return _("{count} scenarios give the total score within {margin}").format(
        count=formatting.number(scenarios_of(study)),
        margin=margin_of(SCORE, precision[TOTAL].typical),
    )


def lead(study: Study, grid: Grid) -> str:
    """A sentence on what that margin includes."""
    if study.settings.shortcut.method == "none":
        return _("This is the simulation's noise alone. Halving it takes four times the scenarios.")
    if plan_of(study, grid) is None:
        return _("The study's shortcut is not used: there are too few scenarios or cells for it.")
    return _("This includes the shortcut's error. More scenarios reduce its noise, not its bias.")


def finding(aim: Aim, needed: int | None, now: int) -> str:
    """How many scenarios the wanted margin needs, in a title."""
    if needed is None:
        wording = _("{figure}: even {count} scenarios would not reach {margin}")
    elif needed <= now:
        wording = _("{figure}: {count} scenarios are enough for {margin}")
    else:
        wording = _("{figure}: {margin} needs {count} scenarios")
    count = formatting.number(needed or MOST)
    return wording.format(figure=aim.title, count=count, margin=aim.margin(aim.wanted))


def offer(needed: int | None, now: int) -> list[Any]:
    """The button that adopts the needed number, with its cost in time."""
    if needed is None or needed == now:
        return []
    label = _("Use {count} scenarios").format(count=formatting.number(needed))
    cost = _("A run would take about {factor} times as long.").format(
        factor=formatting.number(needed / now, 2 if needed < now else 1, trim=True)
    )
    button = dmc.Button(label, id={"type": PrecisionId.ADOPT, "method": "", "scenarios": needed})
    return [button, html.Span(cost, className="note")]


def curve(aim: Aim, precision: Precision, now: int, needed: int | None) -> Figure:
    """The margin against the number of scenarios, with today's and the needed one marked."""
    scale = aim.unit.scale
    first = max(min(now, needed or now) // 3, FEWEST)
    last = min(3 * max(now, needed or MOST), MOST)
    counts = np.unique((np.geomspace(first, last, 60) / BATCH).round().astype(int) * BATCH).tolist()
    line = {
        "x": counts,
        "y": [scale * margin_with(count, precision.noise) for count in counts],
        "mode": "lines",
        "line": {"color": Colour.BRAND, "width": 2.5},
        "hovertemplate": _("{count} scenarios: ± {margin}").format(
            count="%{x:,}", margin=aim.unit.as_gap("%{y:.2r}")
        )
        + "<extra></extra>",
    }
    marks = [_mark(now, scale * precision.typical, _("Now: {count}"), "circle", Colour.DEEP)]
    if needed not in (None, now):
        reached = scale * margin_with(needed, precision.noise)
        marks.append(_mark(needed, reached, _("Needed: {count}"), "diamond", Colour.LIMIT_TEXT))
    wanted = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": scale * aim.wanted,
        "y1": scale * aim.wanted,
        "line": {"color": Colour.LIMIT, "dash": "dash", "width": 1.5},
        "label": {
            "text": plain(_("Wanted: {margin}").format(margin=aim.margin(aim.wanted))),
            "textposition": "start",
            "yanchor": "top",
            "font": {"color": Colour.LIMIT_TEXT},
        },
    }
    unit = SCORE if aim.unit == FRACTION else aim.unit  # errors of percentages are in points
    title = _("Margin of error, {unit}").format(unit=unit.phrase)
    ticks = {"tickvals": TICKS, "ticktext": [formatting.number(each) for each in TICKS]}
    return figure(
        [line, *marks],
        revision=f"{aim.name} {needed}",
        showlegend=False,
        shapes=[wanted],
        xaxis={"type": "log", "title": {"text": _("Scenarios")}, **ticks},
        yaxis={"rangemode": "tozero", "title": {"text": title}},
    )


def _mark(count: int, margin: float, wording: str, symbol: str, colour: str) -> dict[str, Any]:
    return {
        "x": [count],
        "y": [margin],
        "mode": "markers+text",
        "text": [wording.format(count=formatting.number(count))],
        "textposition": "top right",
        "textfont": {"color": colour},
        "marker": {"size": 11, "symbol": symbol, "color": colour},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def margins(study: Study, precision: Mapping[str, Precision]) -> list[Any]:
    """The table of each figure's typical and widest margin."""
    rows = [
        [
            title,
            *(
                margin_of(unit_of(study, name), each)
                for each in (precision[name].typical, precision[name].widest)
            ),
        ]
        for name, title in titles_of(study).items()
    ]
    note = _(
        "At 95%, over the allocations of the grid. Indicators are in points of percentage. "
        "Neighbouring allocations meet the same scenarios, so their differences are much surer."
    )
    shown = (study.fund.indicators[name] for name in titles_of(study) if name != TOTAL)
    note = f"{note} {other_units(shown)}".strip()
    return [table([_("Figure"), _("Typical"), _("Widest")], rows), html.P(note, className="note")]
