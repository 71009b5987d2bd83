"""Columns of figures: their decimal mark and, for rates, their unit."""

import math
import re
from collections.abc import Iterable, Sequence

from alm_engine.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.headers import rate_unit
from alm_engine.readers.numbers import Number, as_fraction, parse_number
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Table
from alm_engine.readers.words import Cell, folded, is_missing, quoted, text_of

NAN = math.nan
_PERIODS_A_YEAR = {
    1.0: r"y|yrs?|years?|a|ans?|\+",
    12.0: r"m|mo|months?|mois",
    52.0: r"w|weeks?|semaines?",
    365.0: r"d|j|days?|jours?",
}
_TENOR = re.compile(r"(.{1,20}?) ?([a-z]+|\+)")


def read_numbers(table: Table, position: int, cells: Sequence[Cell] | None = None) -> list[float]:
    """`cells` stand in for the column's own."""
    values, units = _parsed(table, position, table.cells(position) if cells is None else cells)
    for row, unit in enumerate(units):
        if unit:
            cause = _("'{cell}' is a rate, which this column does not hold.")
            table.fault(cause.format(cell=quoted(table.rows[row][position])), row, position)
    return values


def read_years(table: Table, position: int, cells: Sequence[Cell] | None = None) -> list[float]:
    """Numbers of years, or tenors such as 6M."""
    cells = list(table.cells(position) if cells is None else cells)
    words = [word for word in folded(table.headers[position]).split() if len(word) > 2]
    per_year = [next(filter(None, map(_periods_a_year, reversed(words))), 1.0)] * len(cells)
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and not cell[-1:].isdigit():
            tenor = _TENOR.fullmatch(cell.lower())
            if tenor and parse_number(tenor[1]) and (count := _periods_a_year(tenor[2])):
                cells[row], per_year[row] = tenor[1], count
    values = read_numbers(table, position, cells)
    return [value / count for value, count in zip(values, per_year, strict=True)]


def _periods_a_year(word: str) -> float | None:
    return next((n for n, words in _PERIODS_A_YEAR.items() if re.fullmatch(words, word)), None)


def _parsed(
    table: Table, position: int, cells: Sequence[Cell]
) -> tuple[list[float], list[str | None]]:
    """Each cell's number as written, and the unit written with it."""
    spelt = {cell: parse_number(cell) for cell in dict.fromkeys(cells)}
    mark = _decimal_mark(table, position, cells, spelt)
    read = {cell: number and number.value(mark) for cell, number in spelt.items()}
    if faulty := {cell for cell, value in read.items() if value is None and not is_missing(cell)}:
        for row, cell in enumerate(cells):
            if cell in faulty:
                table.fault(_not_a_number(cell, spelt[cell], mark), row, position)
    values = [NAN if (value := read[cell]) is None else value + 0.0 for cell in cells]
    return values, [number.unit if (number := spelt[cell]) else None for cell in cells]


def _not_a_number(cell: Cell, number: Number | None, mark: str | None) -> str:
    if cell == "=?":
        return _("this formula was saved without its result. Open the workbook and save it again.")
    if number:
        cause = _("'{cell}' is not a number when the decimal mark is '{mark}'.")
        return cause.format(cell=quoted(cell), mark=mark)
    return _("'{cell}' is not a number.").format(cell=quoted(cell))


def _decimal_mark(
    table: Table, position: int, cells: Sequence[Cell], spelt: dict[Cell, Number | None]
) -> str | None:
    """Needed for the likes of 1,234 alone: the column settles it, or the table, or the user."""
    doubtful = next((cell for cell, number in spelt.items() if number and number.ambiguous), None)
    if table.options.decimal or doubtful is None:
        return table.options.decimal
    marks = _marks(spelt.values()) or _marks_of_table(table)
    if not marks and table.sheet.separator == "," and "." in text_of(doubtful):
        return "."
    if len(marks) == 1:
        return marks.pop()
    text = _("'{cell}' can be read in two ways. Which is the decimal mark?")
    choices = {".": _("The point: 1,234.5"), ",": _("The comma: 1.234,5")}
    question = Question("decimal", text.format(cell=quoted(doubtful)), choices)
    table.ask(question, cells.index(doubtful), position)
    return "." if "." in text_of(doubtful) else ","


def _marks(spelt: Iterable[Number | None]) -> set[str]:
    return {number.mark for number in spelt if number and number.mark}


def _marks_of_table(table: Table) -> set[str]:
    if table.marks is None:
        known = table.kind.by_name
        worded = {k for n, k in table.positions.items() if n in known and known[n].unit == "text"}
        rows = table.rows[: 20_000 // len(table.headers)]
        sample = {c for row in rows for k, c in enumerate(row) if k not in worded}
        table.marks = _marks(map(parse_number, sample))
    return set(table.marks)


def read_rates(table: Table, column: Column, position: int) -> list[float]:
    values, units = _parsed(table, position, table.cells(position))
    bare = {row: abs(v) for row, v in enumerate(values) if abs(v) > 0 and not units[row]}
    marked = next(filter(None, units), None)
    unit = _unit_of_bare_rates(table, column, position, bare, marked) if bare else marked
    table.sources[column.name] = Source(column.name, table.headers[position], unit or "fraction")
    if bare and unit is None:
        return [NAN] * len(values)
    return [as_fraction(v, own or unit or "fraction") for v, own in zip(values, units, strict=True)]


def _unit_of_bare_rates(
    table: Table, column: Column, position: int, bare: dict[int, float], marked: str | None
) -> str | None:
    options, header = table.options, table.headers[position]
    if column.name in options.units:
        return options.units[column.name]
    row = max(bare, key=bare.__getitem__)
    could_be_fraction = bare[row] <= column.usual
    headed = rate_unit(header)
    # A spreadsheet shows 0.03 as 3%, under a header that says % all the same.
    suspect = min(column.usual, 1) if table.sheet.name is not None else min(column.usual / 2, 0.1)
    if headed and (headed != "percent" or bare[row] > suspect):
        return headed
    if options.rates:
        return options.rates
    if could_be_fraction and not headed and not marked:
        if header != column.name and math.isfinite(column.usual):
            table.note(_("Rates with no unit were read as fractions: 0.03 is 3%."))
        return "fraction"
    _ask_unit(table, column, position, row, bare[row])
    return None


def _ask_unit(table: Table, column: Column, position: int, row: int, largest: float) -> None:
    cell, most = quoted(table.rows[row][position]), column.bounds[1]
    if as_fraction(largest, "basis_points") > most:
        cause = _("'{cell}' is too large for a rate in any unit. Is this the right table?")
        table.fault(cause.format(cell=cell), row, position)
        return
    text = _("Is '{cell}' a percentage or a fraction?")
    if as_fraction(largest, "percent") > most:  # it can be neither
        text = _("In which unit is '{cell}' written?")
    choices: dict[str, str] = {
        "percent": _("A percentage: 3 is 3%"),
        "fraction": _("A fraction: 0.03 is 3%"),
        "per_mille": _("Per thousand: 30 is 3%"),
        "basis_points": _("Basis points: 300 is 3%"),
    }
    table.ask(Question("units", text.format(cell=cell), choices, column.name), row, position)
