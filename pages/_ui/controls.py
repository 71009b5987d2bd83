"""Buttons and labelled inputs. Fractions are typed and shown as percentages."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import dash_mantine_components as dmc

from alm_engine.common.i18n import _
from alm_engine.fund.units import IndicatorUnit
from pages._ui.blocks import named
from pages._ui.numbers import PERCENT, PLAIN, NumberRule, as_percent, as_typed, rule_for


def small_button(label: str, id: Any, **props: Any) -> dmc.Button:
    """A secondary button; `props` may replace its look."""
    return dmc.Button(label, id=id, **({"variant": "default", "size": "xs"} | props))


def options_of(labels: Mapping[Any, str]) -> list[dict[str, Any]]:
    """Labels by value, as the `data` of a list or a switch."""
    return [{"value": value, "label": label} for value, label in labels.items()]


def select(id: Any, labels: Mapping[Any, str], **props: Any) -> dmc.Select:
    """A list that always has a choice: the first, unless a `value` is given."""
    defaults: dict[str, Any] = {"value": next(iter(labels)), "allowDeselect": False}
    return dmc.Select(id=id, data=options_of(labels), **(defaults | props))


def switch(id: str, name: str, labels: Mapping[Any, str], **props: Any) -> dmc.SegmentedControl:
    """A row of choices that starts on the first. `name` is for screen readers."""
    first = next(iter(labels))
    return dmc.SegmentedControl(id=id, data=options_of(labels), value=first, **named(name), **props)


def dialog(id: str, content: Any = None, **props: Any) -> dmc.Modal:
    """A dialog, closed at first."""
    return dmc.Modal(content, id=id, closeButtonProps=named(_("Close")), **props)


def number_input(
    id: Any,
    label: str,
    value: float | None,
    rule: NumberRule = PLAIN,
    *,
    amount: bool = False,
    **props: Any,
) -> dmc.TextInput:
    """A field that reports its text untouched, on Enter or on leaving it; read it with `rule`.

    `value` is in the unit typed. `assets/numbers.js` shows any refusal under the field.
    """
    # A tablet's number pad has no minus sign.
    pad = "decimal" if rule.low is not None and rule.low >= 0 else "text"
    defaults = {
        "debounce": True,
        "spellCheck": False,
        "inputProps": {"inputMode": pad},
        "rightSection": "%" if rule.percent else None,
        "data-number": json.dumps(asdict(rule)),
    }
    shown = as_typed(value, amount=amount)
    return dmc.TextInput(id=id, label=label, value=shown, **(defaults | props))


def percent_input(
    id: Any, label: str, fraction: float | None, rule: NumberRule = PERCENT, **props: Any
) -> dmc.TextInput:
    """A `number_input` that is given a fraction, as its `rule` gives one back."""
    return number_input(id, label, as_percent(fraction), rule, **props)


def level_input(
    id: Any, label: str, figure: float | None, unit: IndicatorUnit, **props: Any
) -> dmc.TextInput:
    """A `number_input` for a figure in an indicator's unit. Read it with `as_level`."""
    return number_input(id, label, figure, rule_for(unit), **(props | unit_sign(unit.suffix)))


def unit_sign(suffix: str) -> dict[str, Any]:
    """Return the properties that write a unit at the right of a field."""
    sign = suffix.strip()
    return {"rightSection": sign} | ({"rightSectionWidth": 12 + 8 * len(sign)} if sign[2:] else {})
