"""One file of a table in a spreadsheet-like grid. Rates are typed as percentages."""

import math
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
import pandas as pd
from dash import Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language
from alm_engine.errors import InputError
from alm_engine.readers import KINDS, Column
from alm_engine.study.drafts import Draft, tables
from pages._shell import notify, responds, writes
from pages._ui import as_fraction, as_number, as_percent, named
from pages._ui.sheet import grid_options
from pages.study.blocks import help_text, study_dialog
from pages.study.data import file_at
from pages.study.desk import DESK_STATE, Desk, button, pressed
from pages.study.ids import StudyId

PAGE = 2000  # rows sent to the browser at a time
EDITED = State(StudyId.EDITED, "data")
SELECTED = State(StudyId.EDITOR, "selectedRows")
FIRST_ROW = State(StudyId.EDITOR_ROWS, "value")


def editor_dialog() -> Any:
    """The dialog, empty until a file is opened in it."""
    return study_dialog(StudyId.EDITOR_DIALOG, None, size="95%", closeOnEscape=False)


@pressed("edit-file", access=responds)
def open_editor(desk: Desk, on: str) -> None:
    """Open a file's rows in the editor."""
    kind, file = file_at(desk.draft, on)
    frame = tables.rows_of(desk.draft, kind, file)
    grid = dag.AgGrid(
        id=StudyId.EDITOR,
        columnDefs=_columns(desk.draft, kind, frame),
        rowData=_rows(kind, frame, 0),
        getRowId="params.data.id",
        defaultColDef={
            "editable": True,
            "minWidth": 110,
            "flex": 1,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
        },
        dashGridOptions=grid_options(
            rowSelection={"mode": "multiRow", "headerCheckbox": False},
            selectionColumnDef={"pinned": "left"},
            enterNavigatesVerticallyAfterEdit=True,
        ),
        className="study-editor",
        style={"height": "62vh"},
    )
    pages = dmc.Select(
        id=StudyId.EDITOR_ROWS,
        value="0",
        allowDeselect=False,
        size="xs",
        **_pages(frame),
        **named(_("Rows shown")),
    )
    tools = [
        button("copy-row", _("Add a row")),
        button("delete-rows", _("Delete the ticked rows")),
        pages,
    ]
    help = _(
        "Type in a cell to change it. A new row starts as a copy of the ticked or the last one. "
        "Changes go to your draft."
    )
    content = [help_text(help), html.Div(tools, className="row"), grid]
    set_props(StudyId.EDITED, {"data": {"kind": kind, "file": file}})
    set_props(
        StudyId.EDITOR_DIALOG,
        {"opened": True, "title": file, "children": html.Div(content, className="stack")},
    )


@responds(
    Output(StudyId.EDITOR, "rowData"), Input(StudyId.EDITOR_ROWS, "value"), EDITED, DESK_STATE
)
def turn_page(first: str, edited: dict[str, str], data: dict[str, Any]) -> list[dict[str, Any]]:
    """Show the rows that start at `first`."""
    return _rows(
        edited["kind"],
        tables.rows_of(Desk.of(data).draft, edited["kind"], edited["file"]),
        int(first),
    )


@writes(Input(StudyId.EDITOR, "cellValueChanged"), EDITED, FIRST_ROW, DESK_STATE)
def set_cells(
    changes: list[dict[str, Any]] | None, edited: dict[str, str], first: str, data: dict[str, Any]
) -> None:
    """Write the edited cells into the draft, and show the rows as it then holds them."""
    if not changes:
        raise PreventUpdate
    kind, file = edited["kind"], edited["file"]

    def change(draft: Draft) -> Draft:
        for each in changes:
            column = KINDS[kind].column(each["colId"])
            value = _value(column, each["data"].get(column.name))
            draft = tables.with_cell(draft, kind, file, int(each["rowId"]), column.name, value)
        return draft

    try:
        Desk.of(data).edit(change)
    except InputError as error:
        notify(_("The cell keeps its value. {cause}").format(cause=error), "error")
    _refill(Desk.of(data).draft, edited, int(first))


@pressed("copy-row", EDITED, SELECTED)
def copy_row(
    desk: Desk, _on: str, edited: dict[str, str], selected: list[dict[str, Any]] | None
) -> None:
    """Add a copy of the ticked row, or of the last."""
    count = len(tables.rows_of(desk.draft, edited["kind"], edited["file"]))
    row = int(selected[-1]["id"]) if selected else count - 1
    desk.edit(lambda draft: tables.with_copied_row(draft, edited["kind"], edited["file"], row))
    _refill(desk.latest(), edited, count // PAGE * PAGE)
    set_props(
        StudyId.EDITOR, {"scrollTo": {"rowIndex": max(count % PAGE - 1, 0), "rowPosition": "top"}}
    )


@pressed("delete-rows", EDITED, SELECTED, FIRST_ROW)
def delete_rows(
    desk: Desk, _on: str, edited: dict[str, str], selected: list[dict[str, Any]] | None, first: str
) -> None:
    """Remove the ticked rows from the draft."""
    if not selected:
        raise InputError(_("First tick the rows to delete."))
    rows = [int(each["id"]) for each in selected]
    desk.edit(lambda draft: tables.without_rows(draft, edited["kind"], edited["file"], rows))
    set_props(StudyId.EDITOR, {"selectedRows": []})
    _refill(desk.latest(), edited, int(first))


def _refill(draft: Draft, edited: dict[str, str], first: int) -> None:
    """The reader may have tidied or reordered what was typed."""
    part = tables.parts(draft, edited["kind"]).get(edited["file"])
    if part is None:
        set_props(StudyId.EDITOR_DIALOG, {"opened": False})
        return
    first = min(first, (len(part.frame) - 1) // PAGE * PAGE)
    set_props(StudyId.EDITOR, {"rowData": _rows(edited["kind"], part.frame, first)})
    set_props(StudyId.EDITOR_ROWS, {"value": str(first), **_pages(part.frame)})


def _pages(frame: pd.DataFrame) -> dict[str, Any]:
    def label(first: int) -> str:
        ends = {"first": first + 1, "last": min(first + PAGE, len(frame))}
        return _("Rows {first} to {last}").format(
            **{k: formatting.number(v) for k, v in ends.items()}
        )

    data = [{"value": str(first), "label": label(first)} for first in range(0, len(frame), PAGE)]
    return {"data": data, "className": "study-absent" if len(data) < 2 else ""}


def _columns(draft: Draft, kind: str, frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Those that the file leaves blank come last."""
    columns = sorted(
        KINDS[kind].columns or map(KINDS[kind].column, frame),
        key=lambda each: each.name not in frame,
    )
    place = {
        "field": "place",
        "headerName": _("From"),
        "editable": False,
        "pinned": "left",
        "flex": 0,
        "width": 116,
        "sortable": False,
    }
    return [place, *(_column(draft, each) for each in columns)]


def _column(draft: Draft, column: Column) -> dict[str, Any]:
    title = (
        _("{label} (%)").format(label=_(column.label)) if column.unit == "rate" else _(column.label)
    )
    common = {"field": column.name, "headerName": title, "headerTooltip": _(column.help)}
    if column.unit == "choice" or column.name == "class":
        choices = (
            list(draft.value("classes"))
            if column.name == "class"
            else ["", *filter(None, column.choices)]
        )
        editor = {"cellEditor": "agSelectCellEditor", "cellEditorParams": {"values": choices}}
        return common | editor | {"cellDataType": "text", "minWidth": 130}
    if column.unit == "text":
        return common | {"cellDataType": "text", "minWidth": 170}
    shown = f"studyNumber(params.value, '{language()}', '{column.unit}')"
    number = {
        "cellDataType": False,  # the grid's own number editor drops what it cannot read
        "cellEditorParams": {"function": "numberEditor(params.value)"},
        "valueParser": {"function": "numberEdited(params)"},
        "type": "rightAligned",
        "valueFormatter": {"function": shown},
    }
    return common | number | ({"minWidth": 144} if column.unit == "amount" else {})


def _rows(kind: str, frame: pd.DataFrame, first: int) -> list[dict[str, Any]]:
    page, described = frame.iloc[first : first + PAGE], KINDS[kind].column
    return [
        {"id": str(position), "place": place.rpartition(", ")[2]}
        | {name: _shown(described(name), cell) for name, cell in cells.items()}
        for position, (place, cells) in enumerate(
            zip(page.index, page.to_dict("records"), strict=True), first
        )
    ]


def _shown(column: Column, cell: Any) -> Any:
    if isinstance(cell, float) and math.isnan(cell):
        return None
    return as_percent(cell) if column.unit == "rate" else cell


def _value(column: Column, typed: Any) -> Any:
    if column.unit in ("text", "choice"):
        return typed
    return (as_fraction if column.unit == "rate" else as_number)(typed, _(column.label))
