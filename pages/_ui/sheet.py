"""A small table to type in. Cells are text, so that either decimal mark will do."""

from typing import Any, TypeAlias

import dash_ag_grid as dag

from alm_engine.common.i18n import _
from pages._ui import PERCENT, PLAIN, as_typed

Row: TypeAlias = dict[str, Any]


def sheet(id: str) -> dag.AgGrid:
    """An empty table. `cellValueChanged` tells of an edit, and `rowData` holds the result."""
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
        dashGridOptions=grid_options(
            domLayout="autoHeight", singleClickEdit=True, suppressColumnVirtualisation=True
        ),
        className="workbench-sheet",
        style={"height": None},
    )


def column(field: str, title: str, *, text: bool = False, **more: Any) -> dict[str, Any]:
    """The definition of an editable column: of figures, unless `text`."""
    look = {"minWidth": 150, "flex": 2} if text else {"type": "rightAligned"}
    return {"field": field, "headerName": title, "editable": True, **look, **more}


def cell(value: float | None, scale: float = 1, decimals: int = 2) -> str:
    """The text of a cell, which `number_in` reads back."""
    return "" if value is None else as_typed(round(scale * value, decimals))


def number_in(row: Row, field: str, title: str, scale: float = 1) -> float | None:
    """The number in a cell of column `title`, or None. `scale` is 100 for a percentage."""
    rule = PERCENT if scale == 100 else PLAIN
    return rule.read(row.get(field), f"{row.get('name') or ''}, {title}".removeprefix(", "))


def grid_options(**more: Any) -> dict[str, Any]:
    """The `dashGridOptions` that every table to type in shares, with these added."""
    return {
        "stopEditingWhenCellsLoseFocus": True,
        "localeText": _grid_words(),
        "rowHeight": 32,
        "scrollbarWidth": 14,  # else a floating scrollbar covers the last row
        **more,
    }


def _grid_words() -> dict[str, str]:
    """For `localeText`: the few phrases that a table shows, or says to a screen reader."""
    return {
        "noRowsToShow": _("No rows"),
        "loadingOoo": _("Working…"),
        "ariaInputEditor": _("Value"),
        "ariaRowSelect": _("Press Space to tick this row"),
        "ariaRowDeselect": _("Press Space to untick this row"),
        "ariaRowToggleSelection": _("Press Space to tick or untick this row"),
        "ariaToggleCellValue": _("Press Space to tick or untick this row"),
        "ariaSortableColumn": _("Press Enter to sort"),
        "ariaChecked": _("ticked"),
        "ariaUnchecked": _("not ticked"),
    }
