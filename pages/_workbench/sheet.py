"""A small table to type in. Cells are text, so that either decimal mark will do."""

from typing import Any, TypeAlias

import dash_ag_grid as dag

from alm_engine import formatting
from alm_engine.errors import InputError
from alm_engine.i18n import _
from pages._ui.tables import grid_words

Row: TypeAlias = dict[str, Any]


def sheet(id: str) -> dag.AgGrid:
    """Its `cellValueChanged` tells of an edit, and its `rowData` holds the result."""
    return dag.AgGrid(
        id=id,
        rowData=[],
        columnDefs=[],
        defaultColDef={
            "sortable": False,
            "suppressMovable": True,
            "cellDataType": False,
            "wrapHeaderText": True,
            "autoHeaderHeight": True,
            "flex": 1,
            "minWidth": 76,
        },
        dashGridOptions={
            "domLayout": "autoHeight",
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressColumnVirtualisation": True,
            "localeText": grid_words(),
            "rowHeight": 32,
            "scrollbarWidth": 14,  # else a floating scrollbar covers the last row
        },
        className="workbench-sheet",
        style={"height": None},
    )


def column(field: str, title: str, *, text: bool = False, **more: Any) -> dict[str, Any]:
    look = {"minWidth": 150, "flex": 2} if text else {"type": "rightAligned"}
    return {"field": field, "headerName": title, "editable": True, **look, **more}


def cell(value: float | None, scale: float = 1, decimals: int = 2) -> str:
    return "" if value is None else formatting.number(scale * value, decimals, trim=True)


def number_in(row: Row, field: str, title: str, scale: float = 1) -> float | None:
    """None for a blank cell. `scale` is 100 for a percentage; `title` names the column."""
    typed = str(row.get(field) or "")
    text = "".join(typed.split()).removesuffix("%").replace("−", "-")
    # In English 1,250 is over a thousand; a comma anywhere else can only be a decimal mark.
    groups = text.partition(".")[0].split(",")
    grouped = "," in formatting.number(1000) and all(len(each) == 3 for each in groups[1:])
    grouped = grouped and groups[0].lstrip("-") not in ("", "0")
    try:
        return round(float(text.replace(",", "" if grouped else ".")) / scale, 12) if text else None
    except ValueError:
        message = _("{row}, {column}: '{text}' is not a number.")
        raise InputError(message.format(row=row.get("name"), column=title, text=typed)) from None
