"""Columns kept under their own names, in histories and tables of results."""

import math
import re
from itertools import islice

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.dates import parse_date
from alm_engine.readers.evidence import unflagged
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.table import Table
from alm_engine.readers.words import Cell, carried_down, header_key, is_missing, text_of

_ORNAMENT = re.compile(r"^[mqt](?=\d)|[.,]0+$")  # M01, Q3, 12.0
_PARTS = {
    "year": ("year", "yr", "yyyy", "annee", "an", "aaaa", "exercice"),
    "month": ("month", "mth", "mo", "mm", "mois"),
    "quarter": ("quarter", "qtr", "q", "trimestre", "trim"),
    "day": ("day", "dd", "jour", "jj"),
}


def named_columns(table: Table) -> dict[str, int]:
    """Return the positions of free columns by header or given name, less those left out."""
    known, mapped = table.kind.by_name, table.options.columns
    renamed = {
        k: name for name, k in table.positions.items() if name in mapped and name not in known
    }
    taken = set(table.positions.values())
    return {
        renamed.get(position, header): position
        for position, header in enumerate(table.headers)
        if position in renamed or not (position in taken or header in mapped or header in known)
    }


def holds_numbers(table: Table, position: int) -> bool:
    """Whether at least half of the column's filled cells are numbers."""
    cells = (cell if table.literal else unflagged(cell) for cell in table.cells(position))
    filled = list(islice((cell for cell in cells if not is_missing(cell)), 500))
    return bool(filled) and 2 * sum(bool(parse_number(cell)) for cell in filled) >= len(filled)


def figures(name: str) -> Column:
    """Return a column of numbers kept as written, unless marked as rates by a unit."""
    return Column(name, "rate", name, "", usual=math.inf)


def date_parts(table: Table) -> tuple[str, list[Cell]] | None:
    """The headers and the dates of a year in one column, and a month or quarter in another."""
    keys = [header_key(header) for header in table.headers]
    found = {
        part: k for k, key in enumerate(keys) for part, names in _PARTS.items() if key in names
    }
    within = next((part for part in ("month", "quarter") if part in found), None)
    if (
        table.literal
        or table.kind.key in table.options.columns
        or not within
        or "year" not in found
    ):
        return None
    used = [found[part] for part in ("year", within, "day") if part in found]
    years = carried_down(table.cells(used[0]))
    days: list[Cell] = []
    for year, cells in zip(years, table.rows, strict=True):
        period, *day = (_ORNAMENT.sub("", text_of(cells[k]).lower()) for k in used[1:])
        joined = (
            f"{text_of(year)[:4]} {'q' * (within == 'quarter')}{period} {' '.join(day)}".strip()
        )
        if not (spelt := parse_date(joined)):
            return None
        days.append(str(spelt.dmy))
    table.positions |= {f"date {k}": k for k in used}
    header = " + ".join(table.headers[k] for k in used)
    table.note(_("Dates were read from '{header}'.").format(header=header))
    return header, days
