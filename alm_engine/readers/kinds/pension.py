"""A pension scheme's cash flows and its members."""

import math
import re
from itertools import pairwise

from alm_engine.i18n import _
from alm_engine.readers.kinds.people import read_people
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Source
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.values import dates, locate, read_column, read_columns
from alm_engine.readers.words import folded, is_missing, text_of


def read_census(table: Table) -> Columns:
    return read_people(table)


def read_cashflows(table: Table) -> Columns:
    table.require("year", "benefits")
    columns = read_columns(table, "year")
    years = _years(table) if "year" in table else []
    table.check()
    require_distinct(table, years, table.positions["year"])
    order = sorted(range(len(years)), key=years.__getitem__)
    table.keep(order)
    if gaps := [f"{a + 1:.0f}" for a, b in pairwise(sorted(years)) if b > a + 1]:
        table.note(_("The years are not consecutive: no row for {years}.").format(years=few(gaps)))
    words = folded(f"{table.file} {table.header('benefits')}")
    if re.search(r"\b(?:nominal|nominaux|courants)\b", words):
        table.note(_("These flows seem to be nominal: check that the study says so."))
    elif re.search(r"\b(?:real|reels?|constants|cpi basis)\b", words):
        table.note(_("These flows seem to be in real terms: check that the study says so."))
    table.note_unread()
    return {
        name: [values[k] for k in order] for name, values in (columns | {"year": years}).items()
    }


def _years(table: Table) -> list[float]:
    column = table.kind.by_name["year"]
    position = locate(table, column)
    cells = table.cells(position)
    if any(is_missing(cell) or (parse_number(cell) and len(text_of(cell)) != 5) for cell in cells):
        years = read_column(table, column)
        for row, year in enumerate(years):
            if year % 1 > 0:
                table.fault(_("a year must be a whole number."), row, position)
        return years
    table.sources["year"] = Source("year", table.headers[position])
    table.note(_("Each date stands for its calendar year."))
    days = dates(table, column, position, future=True)
    return [float(day.year) if day else math.nan for day in days]
