"""The tab of the grid: its axes, and the pilot run that proposes them with the scales."""

import math
from typing import Any

import dash_mantine_components as dmc
from dash import Output, State, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.errors import InputError
from alm_engine.scoring import GridSettings
from alm_engine.study.drafts import Draft, pilot
from pages._shell import poller, responds
from pages._ui import card, named, options_of
from pages.study.balance import labels_of
from pages.study.desk import CHANGED, DESK_STATE, Desk, button, pressed
from pages.study.fields import fault, field
from pages.study.ids import StudyId

AXES = ("grid", "axes")


def grid(desk: Desk) -> html.Div:
    """The pilot's card and the grid's axes."""
    run = [html.Div(id=StudyId.PILOT, className="stack"), poller(StudyId.PILOT_POLL)]
    return html.Div([card(None, *run), _axes(desk)], className="stack")


@pressed("propose-grid")
def propose_grid(desk: Desk, _on: str) -> None:
    """Replace the grid by one around today's weights."""
    proposal = pilot.proposed_grid(desk.draft).model_dump(mode="json")
    desk.edit(lambda draft: draft.with_value(["grid"], proposal))


@pressed("add-axis", State(StudyId.NEW_AXIS, "value"))
def add_axis(desk: Desk, _on: str, name: str | None) -> None:
    """Add a short axis around the chosen class's weight."""
    if not name:
        raise InputError(_("First choose a class."))
    axis = pilot.short_axis(_today(desk).get(name, 0.0))
    desk.edit(lambda draft: draft.with_value([*AXES, name], axis))


@responds(Output(StudyId.GRID_SIZE, "children"), CHANGED, DESK_STATE)
def show_size(_changed: str, data: dict[str, Any]) -> str:
    """Count the grid's allocations again after an edit."""
    return _size(Desk.of(data).draft)


def _size(draft: Draft) -> str:
    try:
        count = math.prod(
            axis.count for axis in GridSettings.parse(draft.value("grid")).axes.values()
        )
    except InputError:
        return (
            _("The grid needs two complete axes")
            if draft.value(*AXES)
            else _("No grid yet: the pilot will propose one")
        )
    title = ngettext(
        "The grid tests {count} allocation", "The grid tests {count} allocations", count
    )
    return title.format(count=formatting.number(count))


def _today(desk: Desk) -> dict[str, float]:
    """Empty while the fund cannot be built."""
    if not desk.has_fund:
        return {}
    return {each.name: each.today for each in desk.draft.unscored.fund.classes}


def _axes(desk: Desk) -> html.Section:
    draft, labels, today = desk.draft, labels_of(desk.draft), _today(desk)
    axes, options = draft.value(*AXES), options_of(labels)
    free = [each for each in options if each["value"] not in axes]
    chooser = dmc.Select(
        id=StudyId.NEW_AXIS,
        data=free,
        placeholder=_("Class"),
        size="xs",
        **named(_("Class of the new axis")),
    )
    tools = [
        chooser,
        button("add-axis", _("Add an axis")),
        button("propose-grid", _("Propose from today's weights"), disabled=not today),
    ]
    path = ("grid", "balancing_class")
    balancing = field(desk, path, draft.value(*path), data=options, placeholder=_("None"), maw=420)
    return card(
        html.Span(_size(draft), id=StudyId.GRID_SIZE),
        fault(desk, AXES),
        *(_axis(desk, name, labels.get(name, name), today.get(name, math.nan)) for name in axes),
        html.Div(tools, className="row"),
        balancing,
    )


def _axis(desk: Desk, name: str, label: str, today: float) -> html.Fieldset:
    path = (*AXES, name)
    fields = [
        field(desk, (*path, key), desk.draft.value(*path, key), description=None)
        for key in ("min", "max", "step")
    ]
    title = _("{name}, {weight} today").format(name=label, weight=formatting.percent(today))
    told = {"aria-label": _("Remove the axis {name}").format(name=label), "variant": "subtle"}
    remove = button("remove-item", _("Remove"), ".".join(path), className="study-remove", **told)
    parts = [html.Legend(label if math.isnan(today) else title), remove, fault(desk, path)]
    return html.Fieldset(
        [*parts, html.Div(fields, className="study-fields study-narrow")], className="study-group"
    )
