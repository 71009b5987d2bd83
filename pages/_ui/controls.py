"""Buttons and labelled inputs. Fractions are typed and shown as percentages."""

from typing import Any

import dash_mantine_components as dmc
from babel.numbers import get_decimal_symbol

from alm_engine.errors import InputError
from alm_engine.i18n import _, language


def small_button(label: str, id: Any) -> dmc.Button:
    return dmc.Button(label, id=id, variant="default", size="xs")


def number_input(id: Any, label: str, value: float | None, **props: Any) -> dmc.NumberInput:
    """Reports its value on Enter or on leaving it; read it with `as_number`."""
    defaults = {
        "debounce": True,
        "hideControls": True,
        "decimalSeparator": get_decimal_symbol(language()),
        "allowedDecimalSeparators": [".", ","],
    }
    shown = "" if value is None else value
    return dmc.NumberInput(id=id, label=label, value=shown, **(defaults | props))


def percent_input(id: Any, label: str, fraction: float | None, **props: Any) -> dmc.NumberInput:
    """Read it with `as_fraction`."""
    return number_input(id, label, as_percent(fraction), **({"rightSection": "%"} | props))


def as_percent(fraction: float | None) -> float | None:
    return None if fraction is None else round(100 * fraction, 10)


def as_number(typed: float | str | None) -> float | None:
    """None for a blank field. The browser sends some numbers, such as 0.50, as text."""
    if typed is None or typed == "":
        return None
    try:
        return float(typed)
    except ValueError:
        raise InputError(_("'{text}' is not a number.").format(text=typed)) from None


def as_fraction(typed: float | str | None) -> float | None:
    percent = as_number(typed)
    return None if percent is None else round(percent / 100, 12)
