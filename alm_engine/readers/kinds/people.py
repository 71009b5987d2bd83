"""Tables with a row for each person or group: an age, or a date of birth that gives it."""

import math
import statistics

from alm_engine.common.i18n import _
from alm_engine.readers.dates import years_between
from alm_engine.readers.meanings import Clue, clue_for, sense_of, settle
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.tenors import bands_in
from alm_engine.readers.values import (
    bounded,
    read_column,
    read_columns,
    read_needed,
    valuation_date,
)

_MOST_FOR_ONE = 400_000  # a year; a usual salary or pension above it may be that of a group


def read_people(table: Table) -> Columns:
    """Return the columns of a census or of model points, with ages as at the valuation date."""
    born = "age" not in table and "birth_date" in table
    table.require(
        *(c.name for c in table.kind.columns if c.required and (c.name, born) != ("age", True))
    )
    if "age" in table:
        _take_middles(table, table.positions["age"])
    columns = read_columns(table, "birth_date")
    if born:
        columns["age"] = _ages(table)
    table.check()
    if not table.literal:
        _bring_to_today(table, columns)
        _to_policy_or_row(table, columns)
        table.check()
    table.note_unread()
    return columns


def _take_middles(table: Table, position: int) -> None:
    bands = bands_in([cell for cell in table.cells(position) if not str(cell)[:-1].isdigit()])
    for cells in table.rows if bands else ():
        if band := bands.get(cells[position]):
            # A band with no start, 'under 25', is taken to be five years wide.
            cells[position] = ((band[0] or max(band[1] - 4, 0)) + band[1]) / 2
            table.note(_("Each band of ages was read as its middle."))


def _bring_to_today(table: Table, columns: Columns) -> None:
    """Move an age at entry, or a guarantee's whole term, to the valuation date."""
    since = "seniority" if "seniority" in table.kind.by_name else "service"
    for name, sign in (("age", 1), ("guarantee_years", -1)):
        if name in table and sense_of(table, "origin", name, possible=since in table) == "entry":
            pairs = zip(columns[name], read_needed(table, since), strict=True)
            moved = [max(value + sign * years, 0.0) for value, years in pairs]
            columns[name] = bounded(table, table.kind.by_name[name], table.positions[name], moved)


def _to_policy_or_row(table: Table, columns: Columns) -> None:
    """Reserves and premiums are those of the row; salaries and pensions, those of one member."""
    for name in ("reserve", "premium"):
        if (
            name in table
            and sense_of(table, "basis", name, possible="policies" in table) == "average"
        ):
            counts = read_needed(table, "policies")
            columns[name] = [value * n for value, n in zip(columns[name], counts, strict=True)]
    for name in ("salary", "pension"):
        if name not in table or not any(count > 1 for count in columns.get("count", ())):
            continue
        lines = list(zip(columns[name], columns["count"], strict=True))
        clue = clue_for(table, "share", table.kind.by_name[name], table.positions[name])
        groups = [value for value, count in lines if count > 1 and value > 0]
        if clue is None and groups and statistics.median(groups) > _MOST_FOR_ONE:
            clue = Clue("total", f"'{table.header(name)}'")
        if settle(table, "share", clue, name) == "total":
            columns[name] = [value / count if count > 0 else value for value, count in lines]


def _ages(table: Table) -> list[float]:
    known, position = table.kind.by_name, table.positions["birth_date"]
    births = read_column(table, known["birth_date"].needed())
    today = valuation_date(table, position)
    table.note(_("Ages are the years completed at the valuation date."))
    ages = [float(years_between(day, today) // 1) if day and today else math.nan for day in births]
    return bounded(table, known["age"], position, ages)
