"""A pension scheme's cash flows."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from alm_engine import formatting
from alm_engine.i18n import _
from alm_engine.readers.dates import years_between
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.values import locate, read_column, read_columns
from alm_engine.readers.words import folded, text_of

FIRST_CALENDAR_YEAR = 1900
FIRST_SERIAL_DAY = 10_000  # larger numbers are dates as a spreadsheet counts them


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
        table.note(_("These flows seem to be nominal: check their basis in the study."))
    elif re.search(r"\b(?:real|reels?|constants|cpi basis)\b", words):
        table.note(_("These flows seem to be in real terms: check their basis in the study."))
    table.note_unread()
    return {
        name: [values[k] for k in order] for name, values in (columns | {"year": years}).items()
    }


def _closing_year(text: str) -> str:
    span = re.fullmatch(r"([0-9]{4}) ?[/–-] ?([0-9]{2}|[0-9]{4})", text)
    end = str(int(span[1]) + 1) if span else ""
    return end if span and end.endswith(span[2]) else ""


def _years(table: Table) -> list[float]:
    """Counted from the valuation date, where it is known: 1 for the year that follows it."""
    column, today = table.kind.by_name["year"], table.options.valuation_date
    position = locate(table, column)
    cells = table.cells(position)
    if all(ends := [_closing_year(text_of(cell)) for cell in cells]):
        table.note(_("A year such as 2026/27 stands for the one in which it ends."))
        for cells_of_row, end in zip(table.rows, ends, strict=True):
            cells_of_row[position] = end
        cells = table.cells(position)
    numbers = filter(None, map(parse_number, cells))
    if any((number.value(None) or 0) < FIRST_SERIAL_DAY for number in numbers):
        years = read_column(table, column)
        for row, year in enumerate(years):
            if year % 1 > 0:
                table.fault(_("a year must be a whole number."), row, position)
        if not today or not all(year > FIRST_CALENDAR_YEAR for year in years):
            return years
        # Valued on 1 January, the first year to come is the valuation's own.
        last_past = today.year - ((today.month, today.day) == (1, 1))
        terms = [year - last_past for year in years]
    else:
        days = read_column(table, replace(column, unit="date", future=True))
        table.check()
        if not today:
            table.note(_("Each date stands for its calendar year."))
            return [float(day.year) for day in days]
        terms = [float(math.ceil(years_between(today, day) - 0.01)) for day in days]
    if min(terms) < 0:
        cause = _("this is before the valuation date, {date}. Give the file's own, if it is older.")
        table.fault(cause.format(date=formatting.date(today)), terms.index(min(terms)), position)
    note = _("Years count from the valuation date, {date}: year 1 is the one that follows it.")
    table.note(note.format(date=formatting.date(today)))
    return terms
