"""The cells of a column as clean values. A cell that cannot be read is a fault of the table."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence

from alm_engine import formatting
from alm_engine.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.dates import parse_date
from alm_engine.readers.headers import rate_unit
from alm_engine.readers.numbers import Number, as_fraction, parse_number
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.words import Cell, folded, is_missing, text_of

NAN = math.nan
_TENOR = re.compile(r"(.{1,20}?) ?(?:(y|yrs?|years?|a|ans?|\+)|(m|mo|months?|mois)|(w|weeks?))")
_GUARDED = re.compile(r"(^|;)'(?=[\s\"]*[=+\-@])")


def read_columns(table: Table, *skipped: str) -> Columns:
    """Every mapped column but these."""
    columns = (column for name, column in table.kind.by_name.items() if name in table)
    return {each.name: read_column(table, each) for each in columns if each.name not in skipped}


def read_column(table: Table, column: Column, position: int | None = None) -> list:
    position = locate(table, column) if position is None else position
    table.sources[column.name] = Source(column.name, table.headers[position])
    if column.required:
        for row, cell in enumerate(table.cells(position)):
            if is_missing(cell):
                table.fault(_("a value is required."), row, position)
    if column.unit in ("text", "choice", "date"):
        return {"text": _texts, "choice": _choices, "date": dates}[column.unit](
            table, column, position
        )
    values = {"rate": _rates, "years": years}.get(column.unit, numbers)(table, column, position)
    if column.unit == "amount" and table.options.scale != 1:
        values = [value * table.options.scale for value in values]
    return bounded(table, column, position, values)


def locate(table: Table, column: Column) -> int:
    if column.name in table.rivals:
        table.ask_for(column, table.rivals[column.name])
    return table.positions[column.name]


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return text if len(text) <= 40 else text[:39] + "…"


def bounded(table: Table, column: Column, position: int, values: list[float]) -> list[float]:
    low, high = column.bounds
    for row, value in enumerate(values):
        if value < low or value > high:
            cause = (
                _("'{cell}' is below {bound}, the least allowed.")
                if value < low
                else _("'{cell}' is above {bound}, the most allowed.")
            )
            bound = low if value < low else high
            shown = formatting.weight(bound) if column.unit == "rate" else text_of(float(bound))
            cell = quoted(table.rows[row][position])
            table.fault(cause.format(cell=cell, bound=shown), row, position)
    return values


def _texts(table: Table, column: Column, position: int) -> list[str]:
    texts = ("" if is_missing(cell) else text_of(cell) for cell in table.cells(position))
    return [_GUARDED.sub(r"\1", text) if "'" in text else text for text in texts]


def _choices(table: Table, column: Column, position: int) -> list[str]:
    meanings = {"": ""} | {
        folded(spelling): value
        for value, others in column.choices.items()
        for spelling in (value, *others.split(","))
    }
    texts = _texts(table, column, position)
    stated = table.options.values
    found = {text: meanings.get(folded(stated.get(text, text))) for text in dict.fromkeys(texts)}
    choices = {value: value for value in column.choices if value}
    for text in [text for text, value in found.items() if value is None][:20]:
        question = _("What does '{cell}' stand for?").format(cell=quoted(text))
        table.ask(Question("values", question, choices, text), texts.index(text), position)
    return [found[text] or "" for text in texts]


def numbers(
    table: Table, column: Column, position: int, cells: Sequence[Cell] | None = None
) -> list[float]:
    """`cells` stand in for the column's own."""
    values, units = _parsed(table, position, table.cells(position) if cells is None else cells)
    for row, unit in enumerate(units):
        if unit:
            cause = _("'{cell}' is a rate, which this column does not hold.")
            table.fault(cause.format(cell=quoted(table.rows[row][position])), row, position)
    return values


def years(
    table: Table, column: Column, position: int, cells: Sequence[Cell] | None = None
) -> list[float]:
    """Numbers of years, or tenors such as 6M."""
    cells = list(table.cells(position) if cells is None else cells)
    monthly = re.search(r"\b(?:months?|mois)\b", folded(table.headers[position]))
    per_year = [12 if monthly else 1] * len(cells)
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and not cell[-1:].isdigit():
            tenor = _TENOR.fullmatch(cell.lower())
            if tenor and parse_number(tenor[1]):
                cells[row], per_year[row] = tenor[1], 1 if tenor[2] else 12 if tenor[3] else 52
    values = numbers(table, column, position, cells)
    return [value / count for value, count in zip(values, per_year, strict=True)]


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
        sample = {c for row in table.rows[:1000] for k, c in enumerate(row) if k not in worded}
        table.marks = _marks(map(parse_number, sample))
    return set(table.marks)


def _rates(table: Table, column: Column, position: int) -> list[float]:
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
    text = _("Is '{cell}' a percentage or a fraction?").format(
        cell=quoted(table.rows[row][position])
    )
    choices: dict[str, str] = {
        "percent": _("A percentage: 3 is 3%"),
        "fraction": _("A fraction: 0.03 is 3%"),
        "per_mille": _("Per thousand: 30 is 3%"),
        "basis_points": _("Basis points: 300 is 3%"),
    }
    table.ask(Question("units", text, choices, column.name), row, position)
    return None


def dates(
    table: Table,
    column: Column,
    position: int,
    cells: Sequence[Cell] | None = None,
    *,
    future: bool = False,
) -> list[datetime.date | None]:
    """Years of two digits are past ones unless `future`."""
    texts = [text_of(cell) for cell in (table.cells(position) if cells is None else cells)]
    this_year = (table.options.valuation_date or datetime.date.today()).year
    latest = this_year + (90 if future else 5)
    spelt = {text: parse_date(text, latest) for text in dict.fromkeys(texts)}
    order: str | None = table.options.date_order
    doubtful = next((text for text, day in spelt.items() if day and day.ambiguous), None)
    proven = {day.order for day in spelt.values() if day and day.order}
    if order is None and len(proven) == 1:
        order = proven.pop()
    elif order is None and doubtful:
        text = _("Does the day or the month come first in '{cell}'?").format(cell=doubtful)
        choices = {"dmy": _("The day: 31/12/2025"), "mdy": _("The month: 12/31/2025")}
        table.ask(Question("date_order", text, choices), texts.index(doubtful), position)
    read = {text: day and day.value(order) for text, day in spelt.items()}
    for row, text in enumerate(texts):
        if read[text] is None and not is_missing(text):
            table.fault(_("'{cell}' is not a date.").format(cell=quoted(text)), row, position)
    return [read[text] for text in texts]


def valuation_date(table: Table, position: int) -> datetime.date | None:
    """Asked for if the options do not give it."""
    if table.options.valuation_date is None:
        text = _("Dates count from the valuation date. What is it, as YYYY-MM-DD?")
        table.ask(Question("valuation_date", text), None, position)
    return table.options.valuation_date
