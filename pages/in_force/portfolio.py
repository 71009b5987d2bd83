"""Checking a portfolio against the limits in force."""

from collections.abc import Mapping
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.reports import register
from alm_engine.scoring import Limits
from alm_engine.study import Study
from pages._ui import SHARE, alert, card, limits_table, percent_input
from pages.in_force.ids import InForceId

TONES: dict[str, Literal["info", "warning", "error"]] = {
    "inside": "info",
    "other_mix": "warning",
    "breach": "error",
}


def own_weights(study: Study) -> dict[str, float]:
    """Today's weights, by class."""
    return {each.name: each.today for each in study.fund.classes}


def findings(limits: Limits, weights: Mapping[str, float | None]) -> tuple[Any, Any]:
    """The limits beside these weights, and the verdict on them."""
    held = register.checked(limits, weights)
    kind, sentences = register.verdict(held)
    return limits_table(held, _("Portfolio")), alert("\n".join(sentences), TONES[kind])


def cards(limits: Limits, study: Study) -> list[html.Section]:
    """The limits and the form that checks a portfolio, open on the study's own weights."""
    own = own_weights(study)
    labels = {name: each.label for name, each in limits.classes.items()}
    labels |= {each.name: each.label for each in study.fund.classes}
    fields = [
        percent_input(
            {"type": InForceId.WEIGHT, "name": name},
            label,
            typed(own, name),
            SHARE,
            debounce=False,
        )
        for name, label in labels.items()
    ]
    buttons = [
        dmc.Button(_("Check"), id=InForceId.CHECK),
        dmc.Button(_("Use the study's own"), id=InForceId.OWN, variant="default"),
    ]
    table, verdict = findings(limits, own)
    return [
        card(_("Limits in force"), html.Div(table, id=InForceId.LIMITS)),
        card(
            _("Check a portfolio"),
            html.Div(verdict, id=InForceId.VERDICT),
            html.P(_("Type the weights of any portfolio, at market value."), className="note"),
            html.Div(fields, className="fields"),
            html.Div(buttons, className="row"),
        ),
    ]


def typed(weights: Mapping[str, float], name: str) -> float:
    """A class's weight as its field shows it; nil for a class that is not held."""
    return round(weights.get(name, 0.0), 4)
