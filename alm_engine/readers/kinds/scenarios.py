"""Scenario files and market quotes: figures with no blank among them."""

import math
import re
import statistics
from dataclasses import replace
from itertools import pairwise

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.kinds.series import named_columns
from alm_engine.readers.meanings import Clue, clue_for, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column, read_columns
from alm_engine.readers.words import is_missing

_LEVEL = Column("", "number", "", "", required=True, bounds=(1e-12, 1e12))
_RATE = Column("", "rate", "", "", required=True, bounds=(-0.5, 1), usual=0.5)
_CURVE = re.compile(r"(real[ _]?)?(?:rate|zc|spot|taux)[ _]?(\d+(?:[.,]\d+)?) ?y?", re.IGNORECASE)
_TENOR = re.compile(r"\d+ ?(?:y|yrs?|years?|a|ans?)?", re.IGNORECASE)


def read_known(table: Table) -> Columns:
    """The kind's own columns, and no other."""
    table.require(*(each.name for each in table.kind.columns if each.required))
    table.check()
    table.note_unread()
    return read_columns(table)


def read_swaptions(table: Table) -> Columns:
    """A row for each quote, or the market's matrix: expiries down the side, tenors across."""
    tenors = table.headers[1:]
    if tenors and all(map(_TENOR.fullmatch, tenors)):
        quotes = [
            (number, [cells[0], tenor, volatility])
            for number, cells in zip(table.numbers, table.rows, strict=True)
            for tenor, volatility in zip(tenors, cells[1:], strict=False)
            if not is_missing(volatility)
        ]
        table.numbers, table.rows = [each[0] for each in quotes], [each[1] for each in quotes]
        table.headers = ["expiry", "tenor", "volatility"]
        table.positions = {name: position for position, name in enumerate(table.headers)}
    return read_known(table)


def read_long(table: Table) -> Columns:
    """A row for each scenario and year, with a column for each maturity of its curves."""
    curves = {}
    for header, position in named_columns(table).items():
        if (found := _CURVE.fullmatch(header)) and (term := float(found[2].replace(",", "."))):
            name = f"{'real_' if found[1] else ''}rate_{term:g}"
            curves[name] = read_column(table, replace(_RATE, name=name), position)
            table.positions[name] = position
    table.require(*(each.name for each in table.kind.columns if each.required))
    table.check()
    table.note_unread()
    known = [each for each in table.kind.columns if each.name in table]
    columns = {each.name: read_column(table, each.needed()) for each in known if not each.topics}
    table.check()
    columns |= {each.name: _levels(table, each, columns) for each in known if each.topics}
    return {each.name: columns[each.name] for each in known} | curves


def _levels(table: Table, column: Column, keys: Columns) -> list[float]:
    """An index, even if the file gives its change over each year."""
    position = table.positions[column.name]
    rows = sorted(range(len(table.rows)), key=lambda k: (keys["scenario"][k], keys["year"][k]))
    figures, clue = table.rough(position), clue_for(table, "series", column, position)
    later = [figures[row] for row in rows if keys["year"][row] > 0] or [1.0]
    near_one = min(later) > 0 and 0.7 < statistics.median(later) < 1.4
    if clue and clue.sense == "returns" and clue.sure and statistics.median(later) > 50:
        clue = clue._replace(sure=False)
    if clue is None and not (
        table.literal or _could_be_levels(figures, rows, keys["year"], column)
    ):
        clue = Clue("factors" if near_one else "returns", f"'{table.headers[position]}'")
    sense = settle(table, "series", clue, column.name)
    if sense == "levels":
        asked = clue and clue.sense != "levels" and column.name + "_series" not in table.conversions
        return figures if asked else read_column(table, column.needed())
    usual = 0.3 if column.name == "inflation" else 1.5
    as_rate = replace(column, unit="rate", bounds=(-0.9999, 100), usual=usual)
    changes = read_column(table, replace(column if sense == "factors" else as_rate, required=False))
    growth = {"factors": float, "returns": lambda rate: 1 + rate, "log_returns": math.exp}[sense]
    levels, level = [1.0] * len(rows), 1.0
    table.check()
    for row in rows:
        if keys["year"][row] and math.isnan(changes[row]):
            table.fault(_("a value is required."), row, position)
        level = levels[row] = level * growth(changes[row]) if keys["year"][row] else 1.0
    return levels


def _could_be_levels(
    figures: list[float], rows: list[int], years: list[float], column: Column
) -> bool:
    """Levels are positive, and a year's move is not undone by the next, as a return's is."""
    if min(figures) <= 0:
        return sum(figure <= 0 for figure in figures) < max(2, len(figures) / 50)
    moves = [math.log(figures[b] / figures[a]) if years[b] else None for a, b in pairwise(rows)]
    if column.name == "inflation" and max((abs(move or 0) for move in moves), default=0) > 0.3:
        return False
    pairs = [(a, b) for a, b in pairwise(moves) if a is not None and b is not None]
    earlier, later = [a for a, __ in pairs], [b for __, b in pairs]
    if len(pairs) < 100 or min(map(statistics.pstdev, (earlier, later))) < 0.002:
        return True  # too few to tell, or a certain path whose moves differ by rounding alone
    return statistics.correlation(earlier, later) > -0.35


def read_levels(table: Table) -> Columns:
    """Read an index from a row for each scenario and a column for each year."""
    return _matrix(table, _LEVEL)


def read_curves(table: Table) -> Columns:
    """Read one year's curves from a row for each scenario and a column for each maturity."""
    return _matrix(table, _RATE)


def _matrix(table: Table, column: Column) -> Columns:
    """Columns are named by the number in their header; a column of labels is left out."""
    columns = {}
    for position, header in enumerate(table.headers):
        if number := parse_number(header):
            name = f"{min(each for each in (number.point, number.comma) if each is not None):g}"
            columns[name] = read_column(table, replace(column, name=name), position)
    return columns
