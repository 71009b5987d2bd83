"""Typing in an allocation."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, AssetClass, Lever
from alm_engine.review.comparison.candidates import LEVERS
from alm_engine.scoring import complete_allocation
from alm_engine.study import Study
from pages._pins import LONGEST_NAME
from pages._ui import SHARE, WHOLE, as_fraction, as_number, number_input, percent_input
from pages.compare.ids import CompareId

MOST_YEARS = 120


def allocation_form(study: Study) -> html.Div:
    """A field for each weight and lever, with today's value as a hint."""
    fund, balancing = study.fund, study.settings.grid.balancing_class

    def share(key: str, label: str, today: float) -> dmc.TextInput:
        now = _("Today {weight}").format(weight=formatting.weight(today))
        return percent_input(_field(key), label, None, SHARE, placeholder=now, debounce=False)

    fields = [share(f"weight.{each.name}", each.label, each.today) for each in fund.classes]
    if (linked := fund.levers.get("index_linked_share")) is not None:
        fields.append(share("index_linked_share", _(LEVERS["index_linked_share"]), linked))
    if (period := fund.levers.get("rebalancing_period")) is not None:
        id, label = _field("rebalancing_period"), _(LEVERS["rebalancing_period"])
        now = _("Today {weight}").format(weight=formatting.number(period))
        fields.append(number_input(id, label, None, WHOLE, placeholder=now, debounce=False))
    labels = {each.name: each.label for each in fund.classes}
    rule = (
        _("Type only what changes: {label} takes up the difference.").format(
            label=labels[balancing]
        )
        if balancing
        else _("Type only what changes: the classes left blank share the rest as they do today.")
    )
    parts = [
        html.P(rule, className="note"),
        html.Div(fields, className="fields"),
        dmc.TextInput(id=_field("name"), label=_("Name (optional)"), value=""),
        html.Div(id=CompareId.FAULT),
        dmc.Button(_("Compare"), id=CompareId.SUBMIT),
    ]
    return html.Div(parts, className="stack")


def typed_allocation(typed: Mapping[str, Any], study: Study) -> tuple[Allocations, str]:
    """The allocation and its name. Faults are told in the form's own words and units."""
    classes, name = study.fund.classes, (typed.get("name") or "").strip()
    weights = {
        each.name: as_fraction(typed.get(f"weight.{each.name}"), each.label) for each in classes
    }
    linked = as_fraction(typed.get("index_linked_share"), _(LEVERS["index_linked_share"]))
    period = as_number(typed.get("rebalancing_period"), _(LEVERS["rebalancing_period"]))
    shares = [(each.label, weights[each.name]) for each in classes]
    faults = [
        _("{field}: must be from {low} to {high}.").format(field=label, low=0, high=100)
        for label, share in (*shares, (_(LEVERS["index_linked_share"]), linked))
        if share is not None and not 0 <= share <= 1
    ]
    if period is not None and period not in range(1, MOST_YEARS + 1):
        message = _("{field}: must be a whole number from 1 to {high}.")
        faults.append(message.format(field=_(LEVERS["rebalancing_period"]), high=MOST_YEARS))
    if len(name) > LONGEST_NAME:
        faults.append(
            _("The name must have at most {count} characters.").format(count=LONGEST_NAME)
        )
    chosen = {key: weight for key, weight in weights.items() if weight is not None}
    given = zip(LEVERS, (linked, period), strict=True)
    levers: dict[Lever, Floats] = {key: np.array([v]) for key, v in given if v is not None}
    if not chosen and not levers:
        faults.append(_("Type at least one weight."))
    if faults:
        raise InputError(faults)
    balancing = study.settings.grid.balancing_class
    whole = complete_allocation(chosen, classes, balancing, place=_("Allocation"))
    _check_covered(classes, whole)
    return Allocations(whole[None], levers), name


def _check_covered(classes: Sequence[AssetClass], whole: Floats) -> None:
    """Imported results say nothing reliable beyond the weights that they cover."""
    message = _("{label}: the results cover {low} to {high}, and this allocation holds {weight}.")
    if beyond := [
        message.format(
            label=each.label,
            low=formatting.weight(each.span[0]),
            high=formatting.weight(each.span[1]),
            weight=formatting.weight(weight),
        )
        for each, weight in zip(classes, whole, strict=True)
        if not each.span[0] - 1e-9 <= weight <= each.span[1] + 1e-9
    ]:
        raise InputError(beyond)


def _field(key: str) -> dict[str, str]:
    return {"type": CompareId.FIELD, "key": key}
