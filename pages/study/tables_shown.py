"""Cells of clean tables as people read them."""

import math
from typing import Any

import pandas as pd
from babel.numbers import get_currency_symbol
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language, ngettext
from alm_engine.readers import KINDS, Column
from pages._ui import named

PREVIEWED = 5


def cell_text(column: Column, value: Any) -> str:
    """A cell's value, written in its column's unit."""
    if isinstance(value, str) or math.isnan(value):
        return value if isinstance(value, str) else ""
    if column.unit == "rate":
        return formatting.percent(value, 4, trim=True)
    if column.name in ("generation", "year"):
        return formatting.number(value, 2, trim=True) if value % 1 else f"{value:.0f}"
    return formatting.number(
        value, 6 if column.unit == "number" else 2, trim=column.unit != "amount"
    )


def row_count(count: int) -> str:
    """A number of rows, in words."""
    return ngettext("{count} row", "{count} rows", count).format(count=formatting.number(count))


def totals(kind: str, frame: pd.DataFrame, currency: str = "") -> dict[str, str]:
    """By label, for the columns whose sum means something. Amounts take the currency, if given."""
    summed = [each for each in KINDS[kind].columns if each.summed and each.name in frame]
    sums = {each: cell_text(each, math.fsum(frame[each.name].dropna())) for each in summed}
    sign = get_currency_symbol(currency, language()) if currency else ""
    in_money = _("{sign}{amount}")
    return {
        _(each.label): in_money.format(sign=sign, amount=total)
        if sign and each.unit == "amount"
        else total
        for each, total in sums.items()
    }


def preview(kind: str, frame: pd.DataFrame) -> html.Div:
    """The first rows of a table that has been read."""
    columns = [KINDS[kind].column(name) for name in frame]
    rows = [
        [str(number), *(cell_text(each, cell) for each, cell in zip(columns, cells, strict=True))]
        for number, *cells in frame.head(PREVIEWED).itertuples()
    ]
    return scrolling(
        _("The first rows, as understood"), [_("Row"), *(_(c.label) for c in columns)], rows
    )


def scrolling(name: str, header: list[str], rows: list[list[str]]) -> html.Div:
    """A captioned table of texts that scrolls sideways."""
    top = html.Thead(html.Tr([html.Th(title, scope="col") for title in header]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    table = html.Table([html.Caption(name), top, body], className="figures")
    return html.Div(table, className="study-scroll", tabIndex=0, role="region", **named(name))
