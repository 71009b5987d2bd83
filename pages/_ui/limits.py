"""Limits in words, as a table and as files, whether they come from a zone or from a front."""

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine import formatting
from alm_engine.formatting import in_sentence
from alm_engine.i18n import N_, _
from alm_engine.reports import FrontTable, Provenance, limits_csv, limits_json, limits_xlsx
from alm_engine.scoring import ClassLimit, Decision, Limits
from pages._ui.blocks import table

FORMATS = {"xlsx": N_("Excel workbook"), "csv": N_("CSV table"), "json": N_("JSON file")}


def limits_headline(limits: Limits, names: Iterable[str]) -> str:
    """Such as: Hold 4% to 6% equity and 9% property."""
    ranges = [_range(limits.classes[name]) for name in names]
    return _("Hold {ranges}").format(ranges=formatting.listing(ranges))


def _range(limit: ClassLimit) -> str:
    low, high = _weight(limit.min), _weight(limit.max)
    wording = _("{low} {label}") if low == high else _("{low} to {high} {label}")
    return wording.format(low=low, high=high, label=in_sentence(limit.label))


def _weight(fraction: float, decimals: int = 1) -> str:
    """A grid's level, such as 4.25%, is never rounded."""
    exact = abs(fraction - round(fraction, 4)) < 1e-9
    return formatting.percent(fraction, max(decimals, 2 * exact), trim=True)


def limits_table(limits: Limits) -> html.Div:
    outside = limits.breached_today
    rows = [_row(limit, name in outside) for name, limit in limits.classes.items()]
    untested = any(each.untested_below or each.untested_above for each in limits.classes.values())
    keys = [_("▲ ▼ Today is above or below the limits.")] * bool(outside)
    keys += [_("* The edge of what was tested.")] * untested
    header = [_("Class"), _("Min"), _("Target"), _("Max"), _("Today")]
    return html.Div([table(header, rows), html.P(" ".join(keys), className="note")])


def _row(limit: ClassLimit, outside: bool) -> list[Any]:
    decimals = 1
    today: Any = formatting.MISSING if limit.today is None else _weight(limit.today)
    if outside and limit.today is not None:
        arrow, passed = ("▲", limit.max) if limit.today > limit.max else ("▼", limit.min)
        while decimals < 4 and _weight(limit.today, decimals) == _weight(passed, decimals):
            decimals += 1  # or a breach would read as the limit itself
        today = html.Span(f"{arrow} {_weight(limit.today, decimals)}", className="outside")
    return [
        limit.label,
        _weight(limit.min, decimals) + "*" * limit.untested_below,
        html.B(_weight(limit.target, decimals)),
        _weight(limit.max, decimals) + "*" * limit.untested_above,
        today,
    ]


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
