"""A pension scheme's cash flows."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers.dates import parse_date, years_between
from alm_engine.readers.evidence import in_one_unit
from alm_engine.readers.kinds.decrements import rivals_of
from alm_engine.readers.kinds.series import date_parts
from alm_engine.readers.meanings import clue_in
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, plain_choices
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.tenors import tenor_years
from alm_engine.readers.values import locate, read_column, read_columns
from alm_engine.readers.vocabulary import DERIVED, PERIODS_A_YEAR, said
from alm_engine.readers.words import folded, spoken, text_of

FIRST_CALENDAR_YEAR = 1900
FIRST_SERIAL_DAY = 10_000  # larger numbers are dates as a spreadsheet counts them


def read_cashflows(table: Table) -> Columns:
    """Return the flows with one row a year, in order, counted from any valuation date."""
    within = None if table.literal else _periods_within_years(table)
    _find_benefits(table)
    table.require("year", "benefits")
    columns = read_columns(table, "year")
    years = _years(table) if "year" in table else []
    table.check()
    if within:
        require_distinct(table, within, table.positions["year"])
        years, columns = _added_up(table, years, columns)
    columns["benefits"] = in_one_unit(
        table, table.kind.by_name["benefits"], table.positions["benefits"], columns["benefits"]
    )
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


def _find_benefits(table: Table) -> None:
    """Asks which columns to add up, if several hold payments."""
    column, position = table.kind.by_name["benefits"], table.positions.get("benefits")
    if position is not None and said(DERIVED, spoken(table.headers[position])):
        return
    others = rivals_of(table, column, position or 0)
    others = [k for k in others if not said(DERIVED, spoken(table.headers[k]))]
    headers = [table.headers[k] for k in sorted({*others, position} - {None})]  # type: ignore[index, type-var]
    if len(headers) > 1:
        text = _("Several columns hold payments: {headers}. Which should be read?")
        choices = {" + ".join(headers): _("All of them, together")} | plain_choices(headers)
        listed = few([f"'{header}'" for header in headers])
        table.ask(Question("columns", text.format(headers=listed), choices, "benefits"))
        table.stop()


def _periods_within_years(table: Table) -> list[Any] | None:
    """What tells the rows apart, if they are months or quarters rather than years."""
    if parts := date_parts(table):
        table.add_column("year", parts[0], parts[1])
    counters = [table.positions["year"]] if "year" in table else table.unmapped()[:1]
    for position in counters:
        cells, clue = table.cells(position), clue_in("time", table.headers[position])
        days = [parse_date(text_of(cell)) for cell in cells]
        if all(days) and any(len(text_of(cell)) > 4 for cell in cells):
            table.adopt({"year": position})
            years = {(day.dmy or day.mdy).year for day in days if day}  # type: ignore[union-attr]
            by_period = len(set(cells)) > len(years) and not all(
                _closing_year(text_of(c)) for c in cells
            )
            break
        by_period = bool(clue and clue.sense != "year" and not all(days))
        if clue and by_period:
            count = PERIODS_A_YEAR[clue.sense]
            years_of = [float(math.ceil(number / count)) for number in table.rough(position)]
            table.adopt({"period": position})
            table.add_column("year", f"{table.headers[position]} / {count}", years_of)
    if not (counters and by_period):
        return None
    # The rows already say that each flow is that of a month.
    periods = {f"{c.name}_period": "year" for c in table.kind.columns if c.summed}
    table.options = table.options.changed(meanings=periods | table.options.meanings)
    return cells


def _added_up(table: Table, years: list[float], columns: Columns) -> tuple[list[float], Columns]:
    rows: dict[float, list[int]] = {}
    for row, year in enumerate(years):
        rows.setdefault(year, []).append(row)
    table.keep(each[0] for each in rows.values())
    table.note(_("The flows of each year were added up."))
    sums = {
        name: [math.fsum(values[k] for k in each if values[k] >= 0) for each in rows.values()]
        for name, values in columns.items()
    }
    return list(rows), sums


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
    if not table.literal and not any(parse_date(text_of(cell)) for cell in cells):
        for cells_of_row in table.rows:  # 'Year 1'
            cells_of_row[position] = tenor_years(cells_of_row[position]) or cells_of_row[position]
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
