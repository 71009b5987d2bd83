"""The settings form: what an analyst sets, out of a board member's way."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import Fund
from pages._ui import number_input, select, table
from pages.optimiser.form import ENDS, LABELS, ON, rule_of
from pages.optimiser.ids import Many


def form_fields(values: Mapping[str, Any], fund: Fund) -> list[Any]:
    """The form's sections, filled with the values of `form_values`."""
    parts = [
        html.H3(_(LABELS["bounds"])),
        _by_class(values, "bounds", fund),
        _tick(values, "narrow_bounds", _("Close the bounds in when a constraint tightens")),
        _groups(values, fund),
        _number(
            values,
            "turnover",
            description=_("Purchases plus sales from today's allocation. Blank for no budget."),
        ),
    ]
    if fund.levers:
        parts += _levers(values, fund)
    return [*parts, _folded(_("Genetic operators"), _operators(values))]


def _number(values: Mapping[str, Any], key: str, label: str | None = None, **props: Any) -> Any:
    label = _(LABELS[key]) if label is None else label
    return number_input(
        Many.FIELD.id(key), label, values[key], rule_of(key), debounce=False, **props
    )


def _range(values: Mapping[str, Any], key: str, label: str, **props: Any) -> list[Any]:
    names = _("{label}: minimum"), _("{label}: maximum")
    return [
        _number(values, f"{key}.{end}", "", size="xs", w=84, ml="auto", **props | named)
        for end, name in zip(ENDS, names, strict=True)
        for named in [{"aria-label": name.format(label=label)}]
    ]


def _tick(values: Mapping[str, Any], key: str, label: str) -> Any:
    box = dmc.Checkbox(label=label, value=ON, radius="sm")
    return dmc.CheckboxGroup(box, id=Many.FIELD.id(key), value=values[key])


def _folded(title: str, *content: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(list(content), className="stack")])


def _by_class(values: Mapping[str, Any], key: str, fund: Fund) -> html.Table:
    at_start = key == "bounds"
    rows = [
        [
            each.label,
            formatting.weight(each.today),
            *_range(
                values,
                f"{key}.{each.name}",
                each.label if at_start else _("{label}, at the end").format(label=each.label),
            ),
        ]
        for each in fund.classes
    ]
    return table([_("Class"), _("Today"), _("Min"), _("Max")], rows)


def _groups(values: Mapping[str, Any], fund: Fund) -> Any:
    names = [each.name for each in fund.classes]
    description = _("One a line, such as {example}. The classes are {names}.")
    return dmc.Textarea(
        id=Many.FIELD.id("limits"),
        label=_(LABELS["limits"]),
        description=description.format(
            example=f"{' + '.join(names[-2:])} <= 25%", names=formatting.listing(names)
        ),
        value=values["limits"],
        autosize=True,
        minRows=2,
        spellCheck=False,
    )


def _levers(values: Mapping[str, Any], fund: Fund) -> list[Any]:
    units: Mapping[str, dict[str, Any]] = {
        "index_linked_share": {},
        "rebalancing_period": {"rightSection": _("yr")},
    }
    rows = []
    for lever in (lever for lever in units if lever in fund.levers):
        label = _(LABELS[key := f"genes.{lever}"])
        rows.append([label, *_range(values, key, label, **units[lever])])
    parts = [
        html.H3(_("Other levers to search")),
        html.P(_("A lever left blank keeps the study's value."), className="note"),
        table([_("Lever"), _("Min"), _("Max")], rows),
    ]
    if "final_weights" in fund.levers:
        further = _by_class(values, "genes.final_weights", fund)
        parts += [
            _tick(values, "glide", _("Search for a glide path: other weights at the horizon")),
            _folded(_("Further bounds on the end of the glide path"), further),
        ]
    return parts


def _operators(values: Mapping[str, Any]) -> html.Div:
    kinds, name = {"gaussian": _("Gaussian"), "polynomial": _("Polynomial")}, "operators.mutation"
    mutation = select(Many.FIELD.id(name), kinds, label=_(LABELS[name]), value=values[name])
    fields = [_number(values, "population")]
    for key in (key for key in LABELS if key.startswith("operators.")):
        fields.append(mutation if key == name else _number(values, key))
    return html.Div(fields, className="fields")
