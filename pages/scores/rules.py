"""The rules of acceptance: their form, and what each one rejects."""

from collections.abc import Iterator, Mapping
from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.fund import Indicator
from alm_engine.scoring import Acceptance, Decision
from pages._grid.words import accepted_count
from pages._ui import as_level, as_number, level_input, number_input, table
from pages.scores.ids import ScoresId

ON_THE_TOTAL = {
    "min_score": N_("Lowest total score"),
    "within": N_("Distance to the best"),
    "top": N_("Only the best (count)"),
    "utility_slope": N_("Worth of a risk point"),
}
SIDES = {"min": N_("At least"), "max": N_("At most")}
TOTAL = ""  # in place of an indicator's name

Typed = Mapping[tuple[str, str], Any]  # by indicator and key


def form_values(
    accept: Acceptance, indicators: Mapping[str, Indicator]
) -> dict[tuple[str, str], float | None]:
    """The rules as typed, by indicator and key."""
    values = {(TOTAL, key): getattr(accept, key) for key in ON_THE_TOTAL}
    for name, bounds in accept.require.items():
        values |= {
            (name, side): indicators[name].unit.figure(getattr(bounds, side)) for side in SIDES
        }
    return values


def rules_form(accept: Acceptance, indicators: Mapping[str, Indicator]) -> list[Any]:
    """The fields of the rules on the total, then of each bounded indicator."""
    values = form_values(accept, indicators)

    def field(name: str, key: str, label: str) -> Any:
        id = {"type": ScoresId.RULE_FIELD, "indicator": name, "key": key}
        hint = "1" if key == "utility_slope" else _("No rule")
        if name == TOTAL:
            return number_input(id, _(label), values[name, key], placeholder=hint)
        return level_input(id, _(label), values[name, key], indicators[name].unit, placeholder=hint)

    totals = [field(TOTAL, key, label) for key, label in ON_THE_TOTAL.items()]
    bounds = [
        html.Fieldset(
            [
                html.Legend(indicators[name].title),
                *(field(name, side, label) for side, label in SIDES.items()),
            ],
            className="fields pairs",
        )
        for name in accept.require
    ]
    return [html.Div(totals, className="fields pairs"), *bounds]


def edited(accept: Acceptance, indicators: Mapping[str, Indicator], typed: Typed) -> Acceptance:
    """The rules that the form describes. A blank field is no rule."""
    units = {name: each.unit for name, each in indicators.items()}
    numbers = {
        (name, key): as_number(value, _(ON_THE_TOTAL[key]))
        if name == TOTAL
        else units[name].figure(as_level(units[name], value, indicators[name].title))
        for (name, key), value in typed.items()
    }
    if numbers == form_values(accept, indicators):
        return accept
    totals = {key: numbers[TOTAL, key] for key in ON_THE_TOTAL}
    require: dict[str, dict[str, float]] = {}
    for (name, side), value in typed.items():
        if name != TOTAL and (level := as_level(units[name], value)) is not None:
            require.setdefault(name, {})[side] = level
    if faults := list(_faults(totals, require, indicators)):
        raise InputError(faults)
    given = {key: value for key, value in totals.items() if value is not None}
    return Acceptance.parse({**given, "require": require})


def _faults(
    totals: Mapping[str, float | None],
    require: Mapping[str, Mapping[str, float]],
    indicators: Mapping[str, Indicator],
) -> Iterator[str]:
    for key in ("within", "utility_slope"):
        if (totals[key] or 0) < 0:
            yield _("{field}: must not be negative.").format(field=_(ON_THE_TOTAL[key]))
    if (top := totals["top"]) is not None and (top < 1 or top % 1):
        yield _("{field}: must be a whole number from 1.").format(field=_(ON_THE_TOTAL["top"]))
    for name, bounds in require.items():
        if len(bounds) == len(SIDES) and bounds["min"] > bounds["max"]:
            message = _("{field}: the lower bound is above the upper one.")
            yield message.format(field=indicators[name].title)


def effects(decision: Decision) -> list[Any]:
    """The table of how many allocations each rule rejects."""
    rows = [
        [rule.statement, formatting.number(rule.rejected.sum())] for rule in decision.zone.rules
    ]
    count = html.P(accepted_count(decision), className="note")
    return [table([_("Rule in force"), _("Rejects")], rows), count] if rows else [count]
