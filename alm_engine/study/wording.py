"""A study's keys and values as a reader sees them, in the current language."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from alm_engine.common import class_labels, formatting
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.fund.conditions import Shock
from alm_engine.study.keys import Key

SEPARATOR = " › "
DECIMALS = 6  # at most

MOVES = {
    "rates": N_("Interest rates"),
    "inflation": N_("Inflation"),
    "spreads": N_("Credit spreads"),
    "sovereign_spreads": N_("Sovereign spreads"),
    "equity": N_("Equity"),
    "property": N_("Property"),
    "mass_lapse": N_("Policies lapsing at once"),
    "lapses": N_("Yearly lapses"),
}
IN_POINTS = ("rates", "inflation", "spreads", "sovereign_spreads")


def place(root: Key, path: Sequence[str], names: Mapping[str, str]) -> str:
    """Return a path in words, as "Markets › Equity". `names` labels classes, shocks and so on."""
    words, key = [], root
    for part in path:
        if part in key.children:
            key = key.children[part]
            words.append(_(key.term.label))
        else:
            words.append(item_label(key, part, names))
            key = key.item or key
    return SEPARATOR.join(words)


def item_label(collection: Key, name: str, names: Mapping[str, str]) -> str:
    """Return the name on screen of one entry of a list or a mapping."""
    term, counted = collection.term, collection.shape == "list" and name.isdecimal()
    if counted and int(name) < len(term.entries):
        return _(term.entries[int(name)])
    if term.each:
        return _(term.each).format(name=int(name) + 1 if counted else name)
    return names.get(name) or class_labels.shown(class_labels.spelt_out(name))


def shown(key: Key, value: Any) -> str:
    """Return any value of a setting as text, with its unit."""
    if value in (None, "", [], {}):
        return _("none")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if key.shape == "choice":
        return _(key.term.choices.get(value, str(value)))
    if key.shape == "date":
        with suppress(ValueError):  # a draft may hold anything that was typed
            return formatting.date(datetime.date.fromisoformat(value))
    if isinstance(value, list):
        return f"({'; '.join(shown(key.item or key, each) for each in value)})"
    return quantity(key, value) if isinstance(value, int | float) else str(value)


def quantity(key: Key, value: float) -> str:
    """Return a number in the key's unit on screen, such as "3.5%" or "10 years"."""
    unit = key.term.unit
    if unit == "percent":
        return formatting.percent(value, DECIMALS, trim=True)
    if unit == "points":
        return _("{number} pt").format(number=formatting.number(100 * value, DECIMALS, trim=True))
    number = formatting.number(value, 2 if unit == "amount" else DECIMALS, trim=True)
    if unit == "years":
        return ngettext("{number} year", "{number} years", 1 if value == 1 else 2).format(
            number=number
        )
    return number


def shock_summary(shock: Shock) -> str:
    """Return a shock's moves on one line, such as "Interest rates −1 pt · Equity −35%"."""
    moves = []
    for key, label in MOVES.items():
        if size := getattr(shock, key):
            number = formatting.number(100 * size, 2, signed=key != "mass_lapse", trim=True)
            unit = _("{number} pt") if key in IN_POINTS else _("{number}%")
            moves.append(f"{_(label)} {unit.format(number=number)}")
    return " · ".join(moves + [_("Lasting")] * shock.long_run)
