"""What a calibration starts from: dropped files, the series to use, and the window."""

import json
from functools import partial
from typing import Any, cast

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.errors import InputError
from alm_engine.readers import KINDS, ReadOptions
from alm_engine.readers.files import read_file
from alm_engine.scenarios.calibration import history, quotes
from alm_engine.scenarios.calibration.results import CalibrationRequest, Form, HistorySeries, Role
from pages._shell import clicked, reads, responds, writes
from pages._ui import WHOLE, as_number, card, named, number_input, select
from pages._ui.drop_zone import drop_zone, dropped_bytes
from pages.scenarios import questions
from pages.scenarios.ids import ScenariosId

Files = dict[str, dict[str, Any]]
"""By name: its kind, then its columns once read, or else its content, options and trouble."""

_KINDS = {"history": KINDS["history"], **quotes.KINDS}
_HINTS = {
    "history": N_("A date, then a column for each yield or index."),
    "swaptions": N_("Expiry, tenor and normal volatility, at the money."),
    "options": N_("Expiry and volatility, at the money."),
}
_RATES = {"percent": N_("Rates in %"), "fraction": N_("Rates as fractions")}
_RETURNS = {
    "price": N_("Prices, without income"),
    "index": N_("Total return index"),
    "percent": N_("Total returns in %"),
    "fraction": N_("Total returns as fractions"),
}
_INFLATION = {
    "index": N_("Price index"),
    "percent": N_("Yearly rates in %"),
    "fraction": N_("Yearly rates as fractions"),
}
_FORMS = {"equity": _RETURNS, "property": _RETURNS, "inflation": _INFLATION}


def sources() -> html.Section:
    """The card with the drop zones, the choice of series and the window."""
    zones = [
        drop_zone(ScenariosId.DROP.of(kind), _(_KINDS[kind].label), _(hint), several=True)
        for kind, hint in _HINTS.items()
    ]
    field = partial(number_input, debounce=False)  # so that a click just after typing counts it
    window = [
        field(ScenariosId.FIRST_YEAR, _("First year"), None, WHOLE, placeholder=_("Earliest")),
        field(ScenariosId.LAST_YEAR, _("Last year"), None, WHOLE, placeholder=_("Latest")),
        field(ScenariosId.PER_YEAR, _("Rows a year, if undated"), None),
    ]
    roles = html.Div([_role(role) for role in history.ROLES], className="scenarios-roles")
    note = _(
        "Choose at least one series, and check what its figures are. Daily series are read "
        "monthly. Ahlgrim's model needs all five."
    )
    mapping = [html.P(note, className="note"), roles, html.Div(window, className="scenarios-roles")]
    return card(
        _("Fit the models to market history or to option prices"),
        html.Div(zones, className="scenarios-panels"),
        html.Div(id=ScenariosId.FILE_LIST, className="stack"),
        html.Div(mapping, id=ScenariosId.MAPPING, className="stack", hidden=True),
        html.Div(dmc.Button(_("Calibrate"), id=ScenariosId.CALIBRATE)),
        dcc.Store(id=ScenariosId.FILES, data={}),
        dcc.Store(id=ScenariosId.REQUEST),
    )


def _role(role: Role) -> html.Div:
    label = _(history.ROLES[role])
    forms = {key: _(text) for key, text in _FORMS.get(role, _RATES).items()}
    series = dmc.Select(
        id=ScenariosId.SERIES.of(role),
        label=label,
        data=[],
        placeholder=_("Not used"),
        searchable=True,
    )
    name = named(_("{series}: what the figures are").format(series=label))
    form = select(ScenariosId.FORM.of(role), forms, value=None, size="xs", disabled=True, **name)
    return html.Div([series, form], className="scenarios-role")


def _read(name: str, kind: str, content: str, options: dict[str, Any]) -> dict[str, Any]:
    try:
        frame = read_file(
            _KINDS[kind], name, dropped_bytes(content), ReadOptions.parse(options)
        ).frame
    except InputError as error:
        trouble = questions.trouble_of(error)
        return {"kind": kind, "content": content, "options": options, "trouble": trouble}
    return {
        "kind": kind,
        "columns": frame.astype(object).where(frame.notna(), None).to_dict("list"),
    }


@writes(
    Output(ScenariosId.FILES, "data"),
    Output(ScenariosId.DROP.of(ALL), "contents"),
    Input(ScenariosId.DROP.of(ALL), "contents"),
    Input(ScenariosId.ANSWER.of(ALL), "value"),
    Input(ScenariosId.REMOVE.of(ALL), "n_clicks"),
    State(ScenariosId.DROP.of(ALL), "filename"),
    State(ScenariosId.FILES, "data"),
)
def change_files(
    contents: list[Any], _answers: list[Any], _clicks: list[Any], names: list[Any], files: Files
) -> tuple[Files, list[None]]:
    """Read a dropped file, read one again with an answer, or remove one."""
    if any(contents):
        for kind, dropped, called in zip(_KINDS, contents, names, strict=True):
            for content, name in zip(dropped or (), called or (), strict=False):
                files[name] = _read(name, kind, content, {})
    elif ctx.triggered_id and ctx.triggered_id["type"] == ScenariosId.ANSWER:
        name, question, value = questions.answer()
        options = questions.answered(files[name]["options"], question, value)
        files[name] = _read(name, files[name]["kind"], files[name]["content"], options)
    else:
        files.pop(bytes.fromhex(clicked()["name"]).decode(), None)
    return files, [None] * len(contents)


def _read_ones(files: Files, kind: str) -> dict[str, dict[str, list[Any]]]:
    return {
        k: each["columns"]
        for k, each in files.items()
        if each["kind"] == kind and "columns" in each
    }


@reads(
    Output(ScenariosId.FILE_LIST, "children"),
    Output(ScenariosId.MAPPING, "hidden"),
    *(Output(ScenariosId.SERIES.of(role), "data") for role in history.ROLES),
    Input(ScenariosId.FILES, "data"),
)
def show_files(files: Files) -> tuple[Any, ...]:
    """List the files, and offer their series for each role."""
    series = [
        {"value": json.dumps([name, column]), "label": f"{column} ({name})"}
        for name, columns in _read_ones(files, "history").items()
        for column in columns
        if column != "date"
    ]
    return [_file(*each) for each in files.items()], not series, *[series] * len(history.ROLES)


def _file(name: str, file: dict[str, Any]) -> html.Div:
    remove = dmc.Button(
        _("Remove"), id=ScenariosId.REMOVE.of(name.encode().hex()), variant="subtle", size="xs"
    )
    if "trouble" in file:
        top = html.Div([html.B(name), remove], className="row")
        return html.Div([top, *questions.fields(ScenariosId.ANSWER, name, file["trouble"])])
    dates, rows = file["columns"].get("date"), len(next(iter(file["columns"].values())))
    told = ngettext("{count} row", "{count} rows", rows).format(count=formatting.number(rows))
    if dates and history.is_dated(dates):
        told = _("{rows}, from {first} to {last}").format(
            rows=told, first=dates[0][:4], last=dates[-1][:4]
        )
    return html.Div([html.B(name), html.Span(told), remove], className="row")


def _column(files: Files, choice: str | None) -> tuple[list[Any], list[Any]] | None:
    """Its dates and its values, unless its file has been removed."""
    name, column = json.loads(choice) if choice else ("", "")
    columns = _read_ones(files, "history").get(name, {})
    return (columns["date"], columns[column]) if column in columns else None


@responds(
    Output(ScenariosId.FORM.of(MATCH), "value"),
    Output(ScenariosId.FORM.of(MATCH), "disabled"),
    Input(ScenariosId.SERIES.of(MATCH), "value"),
    State(ScenariosId.FILES, "data"),
)
def guess_form(choice: str | None, files: Files) -> tuple[Form | None, bool]:
    """Guess from a series' values whether they are prices, percentages or fractions."""
    if not ctx.triggered_id:
        raise PreventUpdate
    if column := _column(files, choice):
        return history.likely_form(ctx.triggered_id["name"], column[1]), False
    return None, True


@writes(
    Output(ScenariosId.REQUEST, "data"),
    Input(ScenariosId.CALIBRATE, "n_clicks"),
    State(ScenariosId.FILES, "data"),
    State(ScenariosId.SERIES.of(ALL), "value"),
    State(ScenariosId.FORM.of(ALL), "value"),
    *(
        State(each, "value")
        for each in (ScenariosId.FIRST_YEAR, ScenariosId.LAST_YEAR, ScenariosId.PER_YEAR)
    ),
)
def ask(_clicks: int, files: Files, choices: list[Any], forms: list[Any], *typed: Any) -> str:
    """Turn the form into a request for calibration, as JSON."""
    clicked()
    if unread := [name for name, file in files.items() if "trouble" in file]:
        message = _("{file} has not been read. Answer its question or remove it.")
        raise InputError(message.format(file=name) for name in unread)
    first, last = WHOLE.read(typed[0], _("First year")), WHOLE.read(typed[1], _("Last year"))
    per_year = as_number(typed[2], _("Rows a year, if undated"))
    series: dict[Role, HistorySeries] = {}
    for role, choice, form in zip(history.ROLES, choices, forms, strict=True):
        if column := _column(files, choice):
            series[role] = history.series_of(
                *column, form or history.likely_form(role, column[1]), per_year
            )

    def rows(kind: str) -> Any:
        names = [each.name for each in _KINDS[kind].columns]
        tables = _read_ones(files, kind).values()
        return tuple(row for each in tables for row in zip(*map(each.get, names), strict=True))

    request = CalibrationRequest(
        history=series,
        first_year=cast(int | None, first),
        last_year=cast(int | None, last),
        swaptions=rows("swaptions"),
        options=rows("options"),
    )
    if not (request.history or request.swaptions or request.options):
        raise InputError(_("Add a history and choose a series, or add quoted volatilities."))
    return request.to_json()
