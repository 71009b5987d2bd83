"""One labelled input for one key of a study, and the callbacks that keep the draft in step."""

import uuid
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, ctx, html, no_update, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.study.drafts import editing
from alm_engine.study.keys import Key, KeyPath
from pages._shell import in_browser, writes
from pages._ui import PERCENT, PLAIN, WHOLE, NumberRule, as_percent, number_input
from pages.study.desk import DESK_STATE, Desk
from pages.study.ids import StudyId

HUNDREDFOLD = ("percent", "points")
_ORDER = ["label", "input", "error", "description"]


def field(desk: Desk, path: KeyPath, value: Any, **props: Any) -> Any:
    """The input for one key. `props` replace what its term says, such as its `label`."""
    key, name = editing.key_at(desk.draft, path), ".".join(path)
    texts = {"label": _(key.term.label), "description": _(key.term.help) if key.term.help else None}
    if key.shape == "flag":
        return dmc.Checkbox(id={"flag": name}, checked=bool(value), **(texts | props))
    props = {**texts, "error": causes(desk).get(name), "inputWrapperOrder": _ORDER, **props}
    id = {"field": name}
    if key.shape == "choice" or "data" in props:
        options = [{"value": str(each), "label": _choice(key, each)} for each in key.choices]
        select = {"data": options, "allowDeselect": key.optional}
        return dmc.Select(id=id, value=None if value is None else str(value), **(select | props))
    if key.shape == "date":
        return dmc.TextInput(
            id=id, value=value or "", debounce=True, inputProps={"type": "date"}, **props
        )
    if key.shape == "text":
        return dmc.TextInput(id=id, value=value or "", debounce=True, **props)
    shown = as_percent(value) if key.term.unit in HUNDREDFOLD else value
    props = _unit(key, desk.draft.value("currency")) | props
    return number_input(id, value=shown, rule=_rule(key), amount=key.term.unit == "amount", **props)


def fault(desk: Desk, path: KeyPath) -> html.P:
    """Where a fault of a whole section shows."""
    name = ".".join(path)
    return html.P(causes(desk).get(name), id={"fault": name}, className="study-fault", role="alert")


def typed_value(key: Key, typed: Any) -> Any:
    """From what a field reports to what the study holds. An empty field holds None."""
    if typed is None or typed == "":
        return None
    if key.shape == "choice":
        if (choices := {str(each): each for each in key.choices}).get(typed) is None:
            raise InputError(_("'{text}' is not one of the choices.").format(text=typed))
        return choices[typed]
    if key.shape in ("text", "date"):
        return str(typed).strip()
    return _rule(key).read(typed, _(key.term.label))


@writes(Output({"field": MATCH}, "disabled"), Input({"field": MATCH}, "value"), DESK_STATE)
def set_field(typed: Any, data: dict[str, Any]) -> Any:
    """Write a field's value into the draft."""
    desk, path = Desk.of(data), tuple(ctx.triggered_id["field"].split("."))
    value = typed_value(editing.key_at(desk.draft, path), typed)
    # Other fields depend on these two.
    redraw = path[-1] in ("kind", "currency")
    desk.edit(lambda draft: editing.with_setting(draft, path, value), redraw=redraw)
    set_props(StudyId.TYPED, {"data": {"id": ctx.triggered_id, "token": uuid.uuid4().hex}})
    return no_update


# A field applies on being left, so the tab that was clicked next may have been drawn without it.
in_browser("study.followEdit", Input(StudyId.TYPED, "data"), State(StudyId.TABS, "value"))


@writes(Output({"flag": MATCH}, "disabled"), Input({"flag": MATCH}, "checked"), DESK_STATE)
def set_flag(checked: bool, data: dict[str, Any]) -> Any:
    """Write a tick box into the draft; it may add or remove a whole section."""
    desk, path = Desk.of(data), tuple(ctx.triggered_id["flag"].split("."))
    if editing.key_at(desk.draft, path).shape == "section":
        desk.edit(lambda draft: editing.with_section(draft, path, checked))
    else:
        desk.edit(lambda draft: editing.with_setting(draft, path, checked), redraw=False)
    return no_update


# Dash lets a late answer overwrite a newer one where outputs have wildcards, so the server
# fills one store and the browser spreads it.
in_browser(
    "study.showFaults",
    Output({"field": ALL}, "error"),
    Output({"fault": ALL}, "children"),
    Output({"count": ALL}, "children"),
    Input(StudyId.FAULTS, "data"),
    State({"field": ALL}, "error"),
    State({"fault": ALL}, "children"),
    State({"count": ALL}, "children"),
)


def counter(name: str, counts: Mapping[str, int] | None = None) -> html.Span:
    """How many things are to be done in a tab."""
    return html.Span((counts or {}).get(name) or None, id={"count": name}, className="study-count")


def causes(desk: Desk) -> dict[str, str]:
    """What is wrong with each key of the draft, by dotted key."""
    found: dict[str, list[str]] = {}
    for problem in desk.problems:
        found.setdefault(".".join(problem.path), []).append(problem.cause)
    joined = {name: " ".join(each).strip() for name, each in found.items()}
    return {name: cause[:1].upper() + cause[1:] for name, cause in joined.items() if cause}


def _choice(key: Key, value: Any) -> str:
    return _(key.term.choices.get(value, str(value)))


def _unit(key: Key, currency: str | None) -> dict[str, Any]:
    signs = {
        "percent": "%",
        "points": _("pt"),
        "years": _("years"),
        "per_year": _("a year"),
        "amount": currency,
    }
    props: dict[str, Any] = {}
    if sign := signs.get(key.term.unit):
        props = {"rightSection": html.Span(sign, className="study-unit")}
        props["rightSectionWidth"] = 24 + 7 * len(sign)
    return props


def _rule(key: Key) -> NumberRule:
    """The study's own checks then say whether the number is in range."""
    return PERCENT if key.term.unit in HUNDREDFOLD else WHOLE if key.shape == "integer" else PLAIN
