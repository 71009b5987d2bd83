"""Choosing an indicator to score or to bound, and typing in a shock."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.fund import indicator_name
from alm_engine.study import Study
from pages._ui import level_input, select
from pages.scores.ids import ScoresId
from pages.scores.shocks import shock_title

NO_SHOCK = "-"


def indicator_form(study: Study, bounding: bool, shock: str = NO_SHOCK) -> html.Div:
    """The choice of an indicator and a shock, and of a level if `bounding`."""
    plain = [each for each in study.fund.indicators.values() if each.condition is None]
    unscored = [each for each in plain if each.name not in study.settings.scores]
    first = unscored[0] if unscored and shock == NO_SHOCK and not bounding else plain[0]
    shocks = {name: shock_title(name, each) for name, each in study.settings.shocks.items()}
    fields = [
        _select("indicator", _("Indicator"), {each.name: each.title for each in plain}, first.name),
        _select("shock", _("Measured under"), {NO_SHOCK: _("No shock"), **shocks}, shock),
    ]
    if bounding:
        level = {"type": ScoresId.NEW_FIELD, "key": "level"}
        hint = _("A minimum where higher is better, a maximum where lower is.")
        fields.append(
            level_input(level, _("Level"), None, first.unit, description=hint, debounce=False)
        )
    return form(fields, ScoresId.NEW_FAULT, ScoresId.NEW_ADD)


def form(fields: list[Any], fault: ScoresId, submit: ScoresId) -> html.Div:
    """These fields, over a place for faults and an Add button."""
    parts = [*fields, html.Div(id=fault), dmc.Button(_("Add"), id=submit)]
    return html.Div(parts, className="stack")


def chosen_indicator(typed: Mapping[str, Any]) -> str:
    """The name of the chosen indicator, under the chosen shock if any."""
    name, shock = typed["indicator"], typed["shock"]
    return name if shock == NO_SHOCK else indicator_name(name, shock)


def _select(key: str, label: str, options: Mapping[str, str], value: str) -> dmc.Select:
    return select({"type": ScoresId.NEW_FIELD, "key": key}, options, label=label, value=value)
