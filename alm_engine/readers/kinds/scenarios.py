"""Scenario files and market quotes: figures with no blank among them."""

import re
from dataclasses import replace

from alm_engine.readers.columns import Column
from alm_engine.readers.kinds.series import named_columns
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
    return {each.name: read_column(table, each.needed()) for each in known} | curves


def read_levels(table: Table) -> Columns:
    """A row for each scenario, under years."""
    return _matrix(table, _LEVEL)


def read_curves(table: Table) -> Columns:
    """A row for each scenario, under maturities."""
    return _matrix(table, _RATE)


def _matrix(table: Table, column: Column) -> Columns:
    """Columns are named by the number in their header; a column of labels is left out."""
    columns = {}
    for position, header in enumerate(table.headers):
        if number := parse_number(header):
            name = f"{min(each for each in (number.point, number.comma) if each is not None):g}"
            columns[name] = read_column(table, replace(column, name=name), position)
    return columns
