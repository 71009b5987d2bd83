"""Limits in words, as a table and as files, whether they come from a zone or from a front."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import N_, _
from alm_engine.reports import limits_csv, limits_json, limits_xlsx
from alm_engine.reports.drift_report import DriftReport, marked_chance
from alm_engine.reports.limit_rows import LimitRow, row_groups, row_keys
from alm_engine.reports.proposal import Proposal
from alm_engine.scoring import Limits
from alm_engine.scoring.drift import Drift
from pages._ui.blocks import table

FORMATS = {"xlsx": N_("Excel workbook"), "csv": N_("CSV table"), "json": N_("JSON file")}


def limits_table(
    limits: Limits, held: str | None = None, drift: DriftReport | None = None
) -> html.Div:
    """The limits by class. `held` retitles today's column; `drift` adds the breaches."""
    header = [_("Class"), _("Min"), _("Target"), _("Max"), held or _("Today")]
    keys, drifts = row_keys(limits), {}
    if drift and drift.moves:
        header, keys, drifts = [*header, _("Breach")], [*keys, drift.key], drift.drifts
    shown = table(header, [])
    shown.children[1:] = [_group(title, rows, drifts) for title, rows in row_groups(limits)]
    return html.Div([shown, html.P(" ".join(keys), className="note")])


def _group(title: str, rows: list[LimitRow], drifts: Mapping[str, Drift]) -> html.Tbody:
    top = [html.Tr(html.Th(title, scope="rowgroup", colSpan=5 + bool(drifts)))] if title else []
    body = [_row(row, drifts) for row in rows]
    return html.Tbody([*top, *body], className="following" if title else "")


def _row(row: LimitRow, drifts: Mapping[str, Drift]) -> html.Tr:
    low, target, high, today = row.texts
    cells = [
        low,
        html.B(target),
        high,
        html.Span(today, className="outside") if row.arrow else today,
    ]
    if drift := drifts.get(row.name):
        cells.append(html.Span(marked_chance(drift), className="outside" * drift.flagged))
    elif drifts:
        cells.append("")
    return html.Tr([html.Th(row.limit.label, scope="row"), *map(html.Td, cells)])


def export_menu(name: str, **button: Any) -> dmc.Menu:
    """The menu of formats. Its button's id is `name`; an entry's has a `type` and a `format`."""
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


def limits_file(suffix: str, proposal: Proposal) -> tuple[bytes, str]:
    """The content and the name of the file, for one of `FORMATS`."""
    if suffix == "xlsx":
        return limits_xlsx(proposal), "limits.xlsx"
    if suffix == "csv":
        return limits_csv(proposal.limits, proposal.provenance), "limits.csv"
    return limits_json(proposal.limits, proposal.provenance, proposal.drift), "limits.json"
