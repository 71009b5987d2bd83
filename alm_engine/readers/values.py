"""The cells of a column as clean values. A cell that cannot be read is a fault of the table."""

import datetime
import re
from collections.abc import Sequence

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.dates import parse_date
from alm_engine.readers.evidence import unflagged, without_codes
from alm_engine.readers.figures import Plausible, read_numbers, read_rates, read_years
from alm_engine.readers.meanings import Clue, clue_for, settle
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.vocabulary import PERIODS_A_YEAR
from alm_engine.readers.words import Cell, folded, is_missing, quoted, text_of

_GUARDED = re.compile(r"(^|;)'(?=[\s\"]*[=+\-@])")


def read_columns(table: Table, *skipped: str) -> Columns:
    """Read every mapped column but those skipped. Evidence is read where it is needed."""
    columns = (c for c in (*table.kind.columns, *table.kind.alternatives) if c.name in table)
    return {each.name: read_column(table, each) for each in columns if each.name not in skipped}


def read_column(
    table: Table, column: Column, position: int | None = None, plausible: Plausible | None = None
) -> list:
    """Return a column's clean values: yearly, in years, in fractions and to scale."""
    position = locate(table, column) if position is None else position
    table.sources[column.name] = Source(column.name, table.headers[position])
    if column.required:
        cells = table.cells(position)
        blanks = {c for c in set(cells) if type(c) is str and not c[-1:].isdigit() and _is_blank(c)}
        for row, cell in enumerate(cells if blanks else ()):
            if cell in blanks:
                table.fault(_("a value is required."), row, position)
    if column.unit == "date":
        return dates(table, column, position)
    if column.unit in ("text", "choice"):
        texts = _texts(table, position)
        return _choices(table, column, position, texts) if column.choices else texts
    if column.unit == "rate":
        values = read_rates(table, column, position, plausible)
    elif column.unit == "years":
        values = read_years(table, column, position)
    else:
        values = read_numbers(table, position)
    if column.unit == "amount":
        values = without_codes(table, column, position, values)
        if (scale := table.options.scale) not in (None, 1):
            values = [value * scale for value in values]
    values = bounded(table, column, position, values)
    if "period" in column.topics and "measure" not in column.topics:
        values = yearly(table, column, position, values)
    return values


def read_needed(table: Table, name: str, *, blanks: bool = False) -> list:
    """Read a column that a conversion needs, or stop and ask which it is."""
    table.require(name)
    table.check()
    column = table.kind.by_name[name]
    return read_column(table, column if blanks else column.needed())


def _is_blank(cell: Cell) -> bool:
    return is_missing(cell) or unflagged(cell) == ""


def yearly(
    table: Table, column: Column, position: int, values: list[float], clue: Clue | None = None
) -> list[float]:
    """Turn monthly or quarterly figures into yearly ones. `clue` counts if no word tells."""
    clue = clue_for(table, "period", column, position) or clue
    if clue and column.name == "coupon":  # a yearly rate may be paid in instalments
        clue = clue._replace(sure=False)
    count = PERIODS_A_YEAR[settle(table, "period", clue, column.name)]
    if count == 1:
        return values
    if "measure" in column.topics:  # each period's leavers are a share of those who stayed
        return [1 - (1 - value) ** count for value in values]
    if column.name in ("guaranteed_rate", "technical_rate"):
        return [(1 + value) ** count - 1 for value in values]
    return [value * count for value in values]


def locate(table: Table, column: Column) -> int:
    """Return a mapped column's position, and ask which it is if several headers name it."""
    if column.name in table.rivals:
        table.ask_for(column, table.rivals[column.name])
    return table.positions[column.name]


def bounded(table: Table, column: Column, position: int, values: list[float]) -> list[float]:
    """Record a fault for each value outside the column's bounds, and return them all."""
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


def _texts(table: Table, position: int) -> list[str]:
    cells = table.cells(position)
    texts = {cell: "" if is_missing(cell) else text_of(cell) for cell in set(cells)}
    texts |= {cell: _GUARDED.sub(r"\1", text) for cell, text in texts.items() if "'" in text}
    return [texts[cell] for cell in cells]


def _choices(table: Table, column: Column, position: int, texts: list[str]) -> list[str]:
    meanings = {
        folded(spelling): value
        for value, others in column.choices.items()
        for spelling in (value, *others.split(","))
        if spelling
    }
    stated = table.options.values
    if "0" in texts:  # 1 is a man beside 2, but either sex beside 0
        meanings.pop("1", None)
    found = {text: meanings.get(folded(stated.get(text, text))) for text in dict.fromkeys(texts)}
    found[""] = ""
    choices = {value: value for value in column.choices if value}
    for text in [text for text, value in found.items() if value is None][:20]:
        question = _("What does '{cell}' stand for?").format(cell=quoted(text))
        table.ask(Question("values", question, choices, text), texts.index(text), position)
    return [found[text] or "" for text in texts]


def dates(
    table: Table, column: Column, position: int, cells: Sequence[Cell] | None = None
) -> list[datetime.date | None]:
    """Return a column's dates, None for blanks. Ask if day and month cannot be told apart."""
    cells = table.cells(position) if cells is None else cells
    texts = list(map({cell: text_of(cell) for cell in set(cells)}.__getitem__, cells))
    this_year = (table.options.valuation_date or datetime.date.today()).year
    latest = this_year + (90 if column.future else 5)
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
    for text, day in read.items():
        if day and str(day.year) not in text:
            note = _("Dates such as '{cell}' were read as {date}.")
            table.note(note.format(cell=text, date=formatting.date(day)))
            break
    for row, text in enumerate(texts):
        if read[text] is None and not is_missing(text):
            table.fault(_("'{cell}' is not a date.").format(cell=quoted(text)), row, position)
    return [read[text] for text in texts]


def valuation_date(table: Table, position: int) -> datetime.date | None:
    """Return the valuation date of the options, or ask for it and return None."""
    if table.options.valuation_date is None:
        text = _("Dates count from the valuation date. What is it, as YYYY-MM-DD?")
        table.ask(Question("valuation_date", text), None, position)
    return table.options.valuation_date
