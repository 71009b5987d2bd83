"""Limits in words, as a table and as files, whether they come from a zone or from a front."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.i18n import N_, _
from alm_engine.reports import FrontTable, Provenance, limits_csv, limits_json, limits_xlsx
from alm_engine.reports.limit_rows import LimitRow, row_groups, row_keys
from alm_engine.scoring import Decision, Limits
from pages._ui.blocks import table

FORMATS = {"xlsx": N_("Excel workbook"), "csv": N_("CSV table"), "json": N_("JSON file")}


def limits_table(limits: Limits, held: str | None = None) -> html.Div:
    """`held` is the title of the last column, if its weights are not today's."""
    shown = table([_("Class"), _("Min"), _("Target"), _("Max"), held or _("Today")], [])
    shown.children[1:] = [_group(title, rows) for title, rows in row_groups(limits)]
    return html.Div([shown, html.P(" ".join(row_keys(limits)), className="note")])


def _group(title: str, rows: list[LimitRow]) -> html.Tbody:
    top = [html.Tr(html.Th(title, scope="rowgroup", colSpan=5))] if title else []
    return html.Tbody([*top, *map(_row, rows)], className="following" if title else "")


def _row(row: LimitRow) -> html.Tr:
    low, target, high, today = row.texts
    held = html.Span(today, className="outside") if row.arrow else today
    cells = map(html.Td, [low, html.B(target), high, held])
    return html.Tr([html.Th(row.limit.label, scope="row"), *cells])


def export_menu(name: str, **button: Any) -> dmc.Menu:
    """The button's id is `name`; an entry's is `{"type": name, "format": ...}`."""
    entries = [
        dmc.MenuItem(f"{_(label)} (.{suffix})", id={"type": name, "format": suffix})
        for suffix, label in FORMATS.items()
    ]
    target = dmc.MenuTarget(
        dmc.Button(_("Export limits"), id=name, **button), boxWrapperProps={"role": "group"}
    )
    return dmc.Menu(
        [target, dmc.MenuDropdown(entries)], position="bottom-end", shadow="md", keepMounted=True
    )


def limits_file(
    suffix: str, limits: Limits, provenance: Provenance, source: Decision | FrontTable
) -> tuple[bytes, str]:
    """The content and the name of the file, for one of `FORMATS`."""
    if suffix == "xlsx":
        return limits_xlsx(limits, provenance, source), "limits.xlsx"
    if suffix == "csv":
        return limits_csv(limits, provenance), "limits.csv"
    return limits_json(limits, provenance), "limits.json"
