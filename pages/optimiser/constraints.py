"""The controls that everyone shares: the criteria, and a range for each.

A control's key is "<role> <indicator>", and `data-shown` holds the value it was drawn with, from
which `assets/optimiser.js` tells a visitor's change from a redraw.
"""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import AssetClass, Indicator
from alm_engine.optimiser import OptimiserSettings
from alm_engine.optimiser.settings import MOST_CRITERIA
from pages._ui import as_typed, level_input, options_of
from pages.optimiser.axes import Span, extremes
from pages.optimiser.edits import ends_of
from pages.optimiser.ids import Many
from pages.optimiser.scene import Scene


def indicator_options(indicators: Mapping[str, Indicator]) -> list[dict[str, str]]:
    """The indicators' titles, as the `data` of a list."""
    return options_of({name: each.title for name, each in indicators.items()})


def criteria_picker(criteria: Sequence[str], indicators: Mapping[str, Indicator]) -> Any:
    """The list in which the criteria are chosen."""
    return dmc.MultiSelect(
        id=Many.CONTROL.id("criteria"),
        label=_("Criteria to optimise"),
        data=indicator_options(indicators),
        value=list(criteria),
        maxValues=MOST_CRITERIA,
        hidePickedOptions=True,
        searchable=True,
        placeholder=_("Add one") if len(criteria) < MOST_CRITERIA else None,
        **{
            "data-shown": json.dumps(list(criteria)),
            "data-too-few": _("Choose at least two. Until then the search keeps its criteria."),
        },
    )


def range_rows(
    indicators: Mapping[str, Indicator], settings: OptimiserSettings, scene: Scene | None
) -> list[html.Div]:
    """Each indicator's minimum and maximum, with a slider once the search has values."""
    return [_row(each, ends_of(settings, name), scene) for name, each in indicators.items()]


def in_force(settings: OptimiserSettings, classes: Sequence[AssetClass]) -> str | None:
    """The constraints that no slider or chart shows, or a word on having none."""
    rules = list(settings.limits)
    if settings.turnover is not None:
        rules.append(
            _("turnover at most {budget}").format(budget=formatting.weight(settings.turnover))
        )
    if rules:
        return _("Also in force: {rules}.").format(rules="; ".join(rules))
    free = _("Any class may go from 0% to 100%. Give realistic bounds under 'Settings'.")
    return None if settings.bounds or any(each.span != (0, 1) for each in classes) else free


def _row(indicator: Indicator, ends: Mapping[str, float | None], scene: Scene | None) -> html.Div:
    labels = {
        "minimum": _("{title}: at least").format(title=indicator.title),
        "maximum": _("{title}: at most").format(title=indicator.title),
    }
    hints = {"minimum": _("min"), "maximum": _("max")}
    fields = [
        level_input(
            Many.CONTROL.id(f"{end} {indicator.name}"),
            "",
            indicator.unit.figure(level),
            indicator.unit,
            size="xs",
            placeholder=hints[end],
            rightSectionWidth=22,
            className="range-set" if level is not None else "",
            **{
                "aria-label": labels[end],
                "data-shown": json.dumps(as_typed(indicator.unit.figure(level))),
            },
        )
        for end, level in ends.items()
    ]
    words = [html.H3(indicator.title), *fields]
    parts = [
        html.Div(words, className="range-top"),
        html.P(indicator.explanation, className="note"),
    ]
    if scene and indicator.name in scene.columns:
        parts.append(_slider(indicator, ends, labels, scene))
    return html.Div(parts, className="range", key=indicator.name)


def _slider(
    indicator: Indicator,
    ends: Mapping[str, float | None],
    labels: Mapping[str, str],
    scene: Scene,
) -> Any:
    """A thumb at the end of its track sets no constraint."""
    reached, today = extremes(scene, indicator.name), scene.today[indicator.name]
    span = Span.around([*reached, *(level for level in ends.values() if level is not None)])
    edges, figure = (span.low, span.high), indicator.unit.figure
    value = [
        figure(edge if level is None else level)
        for level, edge in zip(ends.values(), edges, strict=True)
    ]
    marks = []
    if math.isfinite(today):
        label = _("today's mix {level}").format(level=scene.shown(indicator.name, today))
        share = (today - span.low) / (span.high - span.low)
        side = "start" if share < 0.12 else "end" if share > 0.88 else "middle"
        marks = [{"value": figure(today), "label": html.Span(label, className=f"mark-{side}")}]
    return dmc.RangeSlider(
        id=Many.CONTROL.id(f"range {indicator.name}"),
        value=value,
        min=figure(span.low),
        max=figure(span.high),
        step=figure(span.step),
        minRange=figure(span.step),
        precision=span.decimals(indicator.unit),
        marks=marks,
        label={"function": "localNumber"},
        pushOnOverlap=False,
        size="sm",
        thumbSize=18,
        thumbFromLabel=labels["minimum"],
        thumbToLabel=labels["maximum"],
        **{"data-shown": json.dumps(value), "data-ends": json.dumps([*map(figure, edges)])},
    )
