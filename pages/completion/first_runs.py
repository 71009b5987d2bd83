"""Planning the first runs of the user's own model, before there is any result."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.readers.words import slug
from alm_engine.scoring.settings import Axis
from alm_engine.shortcuts.completion import planning
from pages._shell import View, clicked, download, reads, responds
from pages._shell.actions import page_link
from pages._ui import SHARE, NumberRule, card, error_alert, number_input, percent_input
from pages.completion.ids import CompletionId

RUNS = NumberRule(low=1, high=200, whole=True, required=True)
_KEYS = ("name", "min", "max", "step")
_FIELDS = [({"type": CompletionId.AXIS, "key": key, "row": ALL}, "value") for key in _KEYS]


def planner(view: View) -> html.Section:
    """The card that plans first runs, from the study's axes and a blank row for one more."""
    labels = {each.name: each.label for each in view.study.fund.classes}
    axes = [(labels[name], axis) for name, axis in view.study.settings.grid.axes.items()]
    rows = [_axis(row, *each) for row, each in enumerate([*axes, ("", None)])]
    runs = count_input(CompletionId.FIRST_COUNT, planning.USUAL_FIRST_RUNS)
    tools = [
        runs,
        dmc.Button(_("Download the first runs"), id=CompletionId.FIRST_FILE, variant="default"),
    ]
    start = _("Start a study of imported results with it.")
    steps = [
        html.Li(_("Download the table, and add a column for each indicator of your model.")),
        html.Li(page_link(start, "/study", view, inherit=True)),
        html.Li(_("Come back here for the methods' comparison, and the next runs to make.")),
    ]
    form = html.Div([*rows, html.Div(tools, className="row completion-tools")], className="stack")
    found = html.Div([html.Div(id=CompletionId.FIRST), html.Ol(steps)], className="stack")
    return card(
        _("Starting from nothing? Run the ends of each range and even steps between"),
        html.Div([form, found], className="columns"),
    )


def count_input(id: str, value: int) -> dmc.TextInput:
    """The field for a number of runs; read it with `count_of`."""
    return number_input(id, _("Runs you can afford"), value, RUNS, w=200)


def count_of(typed: float | str | None) -> int:
    """The number of runs typed."""
    return int(RUNS.number(typed, _("Runs you can afford")))


@reads(
    Output(CompletionId.FIRST, "children"),
    Input(CompletionId.FIRST_COUNT, "value"),
    *(Input(*f) for f in _FIELDS),
)
def show_first(count: float | str | None, *fields: list[Any]) -> Any:
    """List the allocations to run first, or the form's fault."""
    try:
        labels, weights = _plan(count, fields)
    except InputError as error:
        return error_alert(error)
    mixes = [" / ".join(formatting.percent(w, 2, trim=True) for w in row) for row in weights]
    return [
        html.P(" / ".join(labels), className="note"),
        html.Ul([html.Li(each) for each in mixes], className="completion-runs"),
    ]


@responds(
    Input(CompletionId.FIRST_FILE, "n_clicks"),
    State(CompletionId.FIRST_COUNT, "value"),
    *(State(*field) for field in _FIELDS),
)
def download_first(_clicks: int, count: float | str | None, *fields: list[Any]) -> None:
    """Download the first runs as a table to fill in."""
    clicked()
    labels, weights = _plan(count, fields)
    download(planning.table_to_fill(list(map(slug, labels)), weights, ()), "first.csv")


def _plan(count: float | str | None, fields: Sequence[list[Any]]) -> tuple[list[str], Floats]:
    labels, axes = [], {}
    for label, *typed in zip(*fields, strict=True):
        if not (label := (label or "").strip()):
            continue
        low, high, step = (SHARE.read(each, label) for each in typed)
        if low is None or high is None or not step or not 0 <= low < low + step <= high + 1e-9:
            message = _("{label}: give two weights, at least one step apart, the lower first.")
            raise InputError(message.format(label=label))
        if not slug(label) or slug(label) in axes:
            raise InputError(_("{label}: give each class a name of its own.").format(label=label))
        labels.append(label)
        axes[slug(label)] = Axis.parse({"min": low, "max": high, "step": step}, label)
    if len(axes) < 2:
        raise InputError(_("Name at least two classes whose weights vary."))
    return labels, planning.first_runs(axes, count_of(count))


def _axis(row: int, label: str, axis: Axis | None) -> html.Div:
    def id(key: str) -> dict[str, Any]:
        return {"type": CompletionId.AXIS, "key": key, "row": row}

    name = dmc.TextInput(
        id=id("name"), label=_("Class"), value=label, placeholder=_("Optional"), debounce=True
    )
    titles = {"min": _("From"), "max": _("To"), "step": _("Step")}
    fields = [
        percent_input(id(k), title, getattr(axis, k, None), SHARE) for k, title in titles.items()
    ]
    return html.Div([name, *fields], className="completion-axis")
