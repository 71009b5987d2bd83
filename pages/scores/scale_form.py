"""The form of one indicator's scale. Every id names the indicator, so no value strays."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import N_, _
from alm_engine.fund import Indicator
from alm_engine.scoring import Scale
from pages._ui import level_input, number_input, select, small_button
from pages.scores.ids import ScoresId
from pages.scores.scales import form_values, is_level

SHAPES = {
    "linear": N_("Straight line"),
    "square_root": N_("Square root: first gains count most"),
    "power": N_("Power"),
    "points": N_("My own points"),
}
LABELS = {
    "worst": N_("Worst level"),
    "min_points": N_("Points at worst"),
    "best": N_("Best level"),
    "max_points": N_("Points at best"),
    "exponent": N_("Power"),
    "floor": N_("Floor: fewest points"),
}


def scale_form(indicator: Indicator, scale: Scale) -> list[Any]:
    """The indicator's meaning, the choice of shape and that shape's fields."""
    id = {"type": ScoresId.SCALE_FIELD, "indicator": indicator.name, "key": "shape"}
    shapes = {name: _(label) for name, label in SHAPES.items()}
    shape = select(id, shapes, label=_("Shape"), value=scale.shape)
    return [
        html.P(indicator.explanation, className="note"),
        shape,
        html.Div(level_fields(indicator, scale), id=ScoresId.SCALE_LEVELS, className="stack tight"),
    ]


def level_fields(indicator: Indicator, scale: Scale) -> list[Any]:
    """The fields and buttons that depend on the scale's shape."""
    name, values = indicator.name, form_values(scale, indicator.unit)
    fields = [_field(indicator, key, value) for key, value in values.items() if key != "shape"]
    actions = {"point": _("Add a point")} if scale.shape == "points" else {}
    actions |= {"propose": _("Propose levels"), "remove": _("Stop scoring")}
    buttons = [
        small_button(label, {"type": ScoresId.SCALE_ACTION, "indicator": name, "action": action})
        for action, label in actions.items()
    ]
    return [html.Div(fields, className="fields pairs"), html.Div(buttons, className="row")]


def _field(indicator: Indicator, key: str, value: float | None) -> dmc.TextInput:
    kind, _separator, row = key.partition("_")
    if key in LABELS:
        label = _(LABELS[key])
    else:
        wording = _("Level {number}") if kind == "level" else _("Points {number}")
        label = wording.format(number=int(row) + 1)
    hints = {"worst": _("The grid's"), "best": _("The grid's"), "floor": _("None")}
    id = {"type": ScoresId.SCALE_FIELD, "indicator": indicator.name, "key": key}
    if is_level(key):
        return level_input(id, label, value, indicator.unit, placeholder=hints.get(key, ""))
    return number_input(id, label, value, placeholder=hints.get(key, ""))
