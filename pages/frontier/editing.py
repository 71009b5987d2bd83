"""Keeping the sheet of classes in step with the source, the dropped file and the buttons."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html, no_update, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.frontier import Assumptions, catalano
from alm_engine.frontier.history import series_in
from alm_engine.frontier.market import MOST_CLASSES
from alm_engine.readers import ReadError, ReadOptions
from pages._shell import VIEW_STATE, View, reads
from pages._ui import error_alert, options_of
from pages._ui.drop_zone import dropped_bytes
from pages.frontier import sheets
from pages.frontier.ids import FrontierId

Sheets = dict[str, Any]
"""The rows of each source by its name, `file`, `periods` (of typed returns) and `stamp`."""

_EDITS = (FrontierId.PRESET, FrontierId.FROM_STUDY, FrontierId.ADD, FrontierId.REMOVE)


@reads(
    Output(FrontierId.SHEETS, "data"),
    Output(FrontierId.SHEET, "rowData"),
    Output(FrontierId.SHEET, "columnDefs"),
    Output(FrontierId.QUESTION, "children"),
    Output(FrontierId.FILE_BOX, "hidden"),
    Output(FrontierId.TYPED_BOX, "hidden"),
    Input(FrontierId.SOURCE, "value"),
    Input(FrontierId.UPLOAD, "contents"),
    Input({"type": FrontierId.ANSWER, "number": ALL}, "value"),
    State(FrontierId.UPLOAD, "filename"),
    State(FrontierId.SHEET, "rowData"),
    State(FrontierId.SHEETS, "data"),
    VIEW_STATE,
    Input(FrontierId.SHEET, "cellValueChanged"),
    *(Input(button, "n_clicks") for button in _EDITS),
)
def edit(
    source: str,
    contents: str | None,
    answers: list[str | None],
    file_name: str,
    shown: list[dict[str, Any]],
    kept: Sheets | None,
    view: View,
    *_events: Any,
) -> tuple[Any, ...]:
    """Apply a change of source, a cell, a button or a dropped file to the sheets."""
    fund, cause, question = view.study.fund, ctx.triggered_id, no_update
    state = dict(kept or {})
    if state.get("stamp") != (stamp := sheets.stamp_of(view.study)):
        state |= {"stamp": stamp, "study": sheets.study_rows(fund, state.get("study", ()))}
        state |= {k: sheets.rematched(state[k], fund) for k in ("typed", "history") if k in state}
    if "typed" not in state or cause == FrontierId.PRESET:
        state |= _typed(catalano(), view)
    if cause == FrontierId.SHEET:
        state[source] = shown
    elif cause == FrontierId.FROM_STUDY:
        state |= _typed(sheets.assumptions_of(view.study), view)
    elif cause == FrontierId.ADD and len(shown) < MOST_CLASSES:
        name = _("Class {number}").format(number=len(shown) + 1)
        state["typed"] = [*shown, sheets.new_row(name)]
    elif cause == FrontierId.REMOVE and len(shown) > 2:
        state["typed"] = shown[:-1]
    elif cause == FrontierId.UPLOAD and contents:
        file = {"key": sheets.keep_file(dropped_bytes(contents)), "name": file_name, "options": {}}
        question = _read(state, file, view, None)
        # else the same file could not be dropped again
        set_props(FrontierId.UPLOAD, {"contents": None})
    elif isinstance(cause, dict) and any(answers):
        question = _read(state, state["pending"], view, answers[0])
    if cause in (FrontierId.SOURCE, FrontierId.UPLOAD):
        set_props(FrontierId.FOLD, {"open": source != "study"})
    rows: Any = state.get(source, [])
    columns: Any = sheets.columns(source, rows, fund)
    if cause == FrontierId.SHEET:
        # redrawing would close the next cell, unless a name heads a column
        names = [[row.get("name") for row in each] for each in (rows, (kept or state)[source])]
        rows, columns = no_update, no_update if names[0] == names[1] else columns
    return state, rows, columns, question, source != "history", source != "typed"


def _typed(typed: Assumptions, view: View) -> Sheets:
    return {"typed": sheets.typed_rows(typed, view.study.fund), "periods": typed.periods_a_year}


def _read(state: Sheets, file: dict[str, Any], view: View, answer: str | None) -> Any:
    """Puts the file in `state` if it can be read. Returns its name, its fault or its question."""
    try:
        names = series_in(sheets.reading_of(file))
    except InputError as error:
        asked = error.questions if isinstance(error, ReadError) else ()
        if not asked or not asked[0].choices:
            return error_alert(error)
        if answer is not None:
            options = asked[0].answered(ReadOptions.parse(file["options"]), answer)
            return _read(state, file | {"options": options.model_dump(mode="json")}, view, None)
        state["pending"] = file
        choices = options_of(asked[0].choices)
        id = {"type": FrontierId.ANSWER, "number": str(hash(asked[0].text))}
        return dmc.Select(id=id, label=asked[0].text, data=choices, searchable=True, maw=520)
    state |= {"file": file, "history": sheets.history_rows(names, view.study.fund)}
    return html.P(file["name"], className="note")
