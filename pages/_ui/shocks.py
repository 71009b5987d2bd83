"""Describing a shock, and typing one in."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.study import Shock
from alm_engine.study.wording import IN_POINTS, MOVES
from pages._ui.controls import percent_input, select
from pages._ui.numbers import as_fraction


def shock_form(name: str) -> html.Div:
    """The fields of a shock. Each id is `{"type": name, "key": ...}`."""

    def field(key: str) -> dict[str, str]:
        return {"type": name, "key": key}

    moves = [
        percent_input(
            field(key),
            _(label),
            None,
            debounce=False,
            placeholder="0",
            rightSection=_("pt") if key in IN_POINTS else "%",
        )
        for key, label in MOVES.items()
    ]
    fates = {"no": _("Drift back to their long-run levels"), "yes": _("Stay moved for good")}
    lasting = select(field("long_run"), fates, label=_("Afterwards, rates and inflation"))
    parts = [
        dmc.TextInput(id=field("label"), label=_("Name"), value=""),
        html.P(_("Type a fall with a minus sign: −30 for equity down 30%."), className="note"),
        html.Div(moves, className="fields"),
        lasting,
    ]
    return html.Div(parts, className="stack")


def shock_from(typed: Mapping[str, Any]) -> Shock:
    """The shock that the form's values describe. Faults are in the form's words and units."""
    moves = {key: as_fraction(typed.get(key), _(title)) or 0.0 for key, title in MOVES.items()}
    label = (typed.get("label") or "").strip()
    faults = [] if label else [_("Give the shock a name.")]
    if not any(moves.values()):
        faults.append(_("Give the shock at least one move."))
    schema = Shock.model_json_schema()["properties"]
    for key, size in moves.items():
        low, high = schema[key]["minimum"], schema[key]["maximum"]
        if not low <= size <= high:
            faults.append(
                _("{field}: must be from {low} to {high}.").format(
                    field=_(MOVES[key]),
                    low=formatting.number(100 * low),
                    high=formatting.number(100 * high),
                )
            )
    if faults:
        raise InputError(faults)
    return Shock.parse({"label": label, "long_run": typed.get("long_run") == "yes", **moves})


def shock_name(label: str, taken: Collection[str]) -> str:
    """A key for the study file, made from the label."""
    letters = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = re.sub("[^a-z0-9]+", "_", letters)[:50].strip("_")
    stem = stem if stem[:1].isalpha() else f"shock_{stem}".strip("_")
    names = [stem, *(f"{stem}_{count}" for count in range(2, len(taken) + 2))]
    return next(name for name in names if name not in taken)
