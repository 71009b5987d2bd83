"""Tables with a row for each person or group: an age, or a date of birth that gives it."""

import math

from alm_engine.i18n import _
from alm_engine.readers.dates import years_between
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import bounded, read_column, read_columns, valuation_date


def read_people(table: Table) -> Columns:
    born = "age" not in table and "birth_date" in table
    table.require(
        *(c.name for c in table.kind.columns if c.required and (c.name, born) != ("age", True))
    )
    columns = read_columns(table, "birth_date")
    if born:
        columns["age"] = _ages(table)
    table.check()
    table.note_unread()
    return columns


def _ages(table: Table) -> list[float]:
    known, position = table.kind.by_name, table.positions["birth_date"]
    births = read_column(table, known["birth_date"].needed())
    today = valuation_date(table, position)
    table.note(_("Ages are the years completed at the valuation date."))
    ages = [float(years_between(day, today) // 1) if day and today else math.nan for day in births]
    return bounded(table, known["age"], position, ages)
