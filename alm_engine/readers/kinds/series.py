"""Columns kept under their own names, in histories and tables of results."""

import math

from alm_engine.readers.columns import Column
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.table import Table
from alm_engine.readers.words import is_missing


def named_columns(table: Table) -> dict[str, int]:
    """By header, or by the name that the user gave it; an empty mapping leaves a column out."""
    known, mapped = table.kind.by_name, table.options.columns
    renamed = {k: name for name, k in table.positions.items() if name not in known}
    taken = {k for name, k in table.positions.items() if name in known}
    return {
        renamed.get(position, header): position
        for position, header in enumerate(table.headers)
        if position in renamed or not (position in taken or header in mapped or header in known)
    }


def holds_numbers(table: Table, position: int) -> bool:
    """Whether half its cells do, in which case the others are faults."""
    filled = [cell for cell in table.cells(position) if not is_missing(cell)][:500]
    return bool(filled) and 2 * sum(bool(parse_number(cell)) for cell in filled) >= len(filled)


def figures(name: str) -> Column:
    """Numbers as written; those that a cell, the header or an option marks become fractions."""
    return Column(name, "rate", name, "", usual=math.inf)
