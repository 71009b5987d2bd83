"""Columns of figures: their decimal mark and, for rates, their unit."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.evidence import in_one_unit, unflagged, without_codes
from alm_engine.readers.headers import rate_unit
from alm_engine.readers.meanings import Clue, clue_for, settle
from alm_engine.readers.numbers import Number, as_fraction, parse_number
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Table, decimal_question
from alm_engine.readers.tenors import tenor_years
from alm_engine.readers.vocabulary import PERIODS_A_YEAR
from alm_engine.readers.words import Cell, Percentage, folded, is_missing, quoted, text_of

NAN = math.nan
Plausible = Callable[[list[float]], bool]
_PERIODS_A_YEAR = {
    1.0: r"y|yrs?|years?|a|ans?|\+",
    12.0: r"m|mo|months?|mois",
    52.0: r"w|weeks?|semaines?",
    365.0: r"d|j|days?|jours?",
}
_TENOR = re.compile(r"(.{1,20}?) ?([a-z]+|\+)")


def read_numbers(table: Table, position: int, cells: Sequence[Cell] | None = None) -> list[float]:
    """Return a column's numbers, NaN for blanks. `cells`, if given, replace the column's own."""
    values, units = _parsed(table, position, table.cells(position) if cells is None else cells)
    for row, unit in enumerate(units):
        if unit:
            cause = _("'{cell}' is a rate, which this column does not hold.")
            table.fault(cause.format(cell=quoted(table.rows[row][position])), row, position)
    return values


def read_years(
    table: Table,
    column: Column,
    position: int,
    cells: Sequence[Cell] | None = None,
    clue: Clue | None = None,
) -> list[float]:
    """Numbers of years, or tenors such as 6M. `clue` is what the figures say of their unit."""
    cells = list(table.cells(position) if cells is None else cells)
    if cells.count("") == len(cells):
        return [NAN] * len(cells)
    own: dict[Cell, tuple[Cell, float]] = {}
    for cell in set(cells):
        if isinstance(cell, str) and cell and not parse_number(cell):
            tenor = _TENOR.fullmatch(cell.lower())
            if tenor and parse_number(tenor[1]) and (count := _periods_a_year(tenor[2])):
                own[cell] = tenor[1], count
            elif (years := tenor_years(cell)) is not None:
                own[cell] = years, 1.0
    if table.literal:
        words = [word for word in folded(table.headers[position]).split() if len(word) > 2]
        usual = next(filter(None, map(_periods_a_year, reversed(words))), 1.0)
    elif any(cell not in own and cell != "" for cell in cells):
        clue = clue_for(table, "time", column, position) or clue
        usual = PERIODS_A_YEAR[settle(table, "time", clue, column.name)]
    else:
        usual = 1.0
    pairs = [own.get(cell) or (cell, usual) for cell in cells]
    values = read_numbers(table, position, [cell for cell, __ in pairs])
    return [value / count for value, (__, count) in zip(values, pairs, strict=True)]


def _periods_a_year(word: str) -> float | None:
    return next((n for n, words in _PERIODS_A_YEAR.items() if re.fullmatch(words, word)), None)


def _parsed(
    table: Table, position: int, cells: Sequence[Cell]
) -> tuple[list[float], list[str | None]]:
    """Each cell's number as written, and the unit written with it."""
    spelt = table.spelt(cells)
    plain = {cell: unflagged(cell) for cell, number in spelt.items() if number is None}
    if flagged := [cell for cell in plain if plain[cell] != cell and _may_be_flagged(table, cell)]:
        note = _("Flags such as that of '{cell}' were left out.")
        table.note(note.format(cell=quoted(flagged[0])))
        spelt = table.spelt(cells := [plain.get(cell, cell) for cell in cells])
    mark = _decimal_mark(table, position, cells, spelt)
    read = {cell: number and number.value(mark) for cell, number in spelt.items()}
    if faulty := {cell for cell, value in read.items() if value is None and not is_missing(cell)}:
        for row, cell in enumerate(cells):
            if cell in faulty:
                table.fault(_not_a_number(cell, spelt[cell], mark), row, position)
    values = [NAN if (value := read[cell]) is None else value + 0.0 for cell in cells]
    return values, [number.unit if (number := spelt[cell]) else None for cell in cells]


def _may_be_flagged(table: Table, cell: Cell) -> bool:
    """Whether a letter after a figure is a flag: after an amount, it may be a multiple."""
    return not table.kind.additive or unflagged(cell) == ""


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
    table.ask(decimal_question(doubtful), cells.index(doubtful), position)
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


def read_rates(
    table: Table, column: Column, position: int, plausible: Plausible | None = None
) -> list[float]:
    """Return rates as fractions. `plausible` tells whether bare figures can be fractions."""
    values, units = _parsed(table, position, cells := table.cells(position))
    values = without_codes(table, column, position, values)
    steady = table.kind.key == "date" or (
        table.kind.key == "maturity" and max(values) > column.usual
    )
    if steady and not any(units):
        values = in_one_unit(table, column, position, values)
    marked = next(filter(None, units), None)
    shown = [] if table.literal else [r for r, cell in enumerate(cells) if type(cell) is Percentage]
    # A coupon typed as 3 in such a cell shows 300%: the format is then no evidence.
    if formatted := bool(shown) and max(abs(values[row]) for row in shown) <= column.usual:
        for row in shown:
            units[row] = "fraction"
    bare = {row: abs(v) for row, v in enumerate(values) if abs(v) > 0 and not units[row]}
    unit = marked or ("percent" if formatted else None)
    if bare:
        likely = table.literal or plausible is None or plausible(values)
        unit = _unit_of_bare_rates(table, column, position, bare, bool(marked) or not likely)
    table.sources[column.name] = Source(column.name, table.headers[position], unit or "fraction")
    if bare and unit is None:
        return [NAN] * len(values)
    return [as_fraction(v, own or unit or "fraction") for v, own in zip(values, units, strict=True)]


def _unit_of_bare_rates(
    table: Table, column: Column, position: int, bare: dict[int, float], doubtful: bool
) -> str | None:
    options, header = table.options, table.headers[position]
    if column.name in options.units:
        return options.units[column.name]
    row = max(bare, key=bare.__getitem__)
    could_be_fraction = bare[row] <= column.usual and not doubtful
    headed = rate_unit(header, table.literal)
    if not (headed or table.literal or options.rates) and column.required and table.kind.key:
        headed = next(filter(None, map(rate_unit, table.titles)), None)
    # A spreadsheet shows 0.03 as 3%, under a header that says % all the same.
    suspect = min(column.usual, 1) if table.sheet.name is not None else min(column.usual / 2, 0.1)
    if headed and (headed != "percent" or bare[row] > suspect):
        return headed
    if options.rates:
        return options.rates
    if could_be_fraction and not headed:
        if header != column.name and math.isfinite(column.usual):
            table.note(_("Rates with no unit were read as fractions: 0.03 is 3%."))
        return "fraction"
    _ask_unit(table, column, position, row, bare[row])
    return None


def _ask_unit(table: Table, column: Column, position: int, row: int, largest: float) -> None:
    cell, most = quoted(table.rows[row][position]), column.bounds[1]
    choices: dict[str, str] = {
        "percent": _("A percentage: 3 is 3%"),
        "fraction": _("A fraction: 0.03 is 3%"),
        "per_mille": _("Per thousand: 30 is 3%"),
        "basis_points": _("Basis points: 300 is 3%"),
    }
    if column.name == "qx":
        choices["per_100000"] = _("Per 100,000: 3,000 is 3%")
        choices["per_million"] = _("Per million: 30,000 is 3%")
    if all(as_fraction(largest, unit) > most for unit in choices):
        cause = _("'{cell}' is too large for a rate in any unit. Is this the right table?")
        table.fault(cause.format(cell=cell), row, position)
        return
    text = _("Is '{cell}' a percentage or a fraction?")
    if as_fraction(largest, "percent") > most:  # it can be neither
        text = _("In which unit is '{cell}' written?")
    table.ask(Question("units", text.format(cell=cell), choices, column.name), row, position)
