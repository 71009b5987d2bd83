"""A small table to type in. Cells are text, so that either decimal mark will do."""

from typing import Any, TypeAlias

import dash_ag_grid as dag

from pages._ui import PERCENT, PLAIN, as_typed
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
    """The text of a cell, which `number_in` reads back."""
    return "" if value is None else as_typed(round(scale * value, decimals))


def number_in(row: Row, field: str, title: str, scale: float = 1) -> float | None:
    """None for a blank cell. `scale` is 100 for a percentage; `title` names the column."""
    rule = PERCENT if scale == 100 else PLAIN
    return rule.read(row.get(field), f"{row.get('name') or ''}, {title}".removeprefix(", "))
