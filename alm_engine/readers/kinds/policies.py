"""A savings fund's model points and its lapse table."""

import math

from alm_engine.i18n import _
from alm_engine.readers.kinds.people import read_people
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_columns


def read(table: Table) -> Columns:
    columns = read_people(table)
    if "premium" in columns and "premium_rate" not in columns:
        pairs = zip(columns["premium"], columns["reserve"], strict=True)
        columns["premium_rate"] = [
            p / reserve if reserve > 1e-9 else math.nan for p, reserve in pairs
        ]
        table.note(_("Premium rates are the yearly premiums divided by the reserves."))
    if "technical_rate" in columns:
        _apply_technical_rates(table, columns)
    return columns


def _apply_technical_rates(table: Table, columns: Columns) -> None:
    blank = [math.nan] * len(table.rows)
    for row, rate in enumerate(columns["technical_rate"]):
        if rate > 0 and not rate <= columns.get("guaranteed_rate", blank)[row]:
            columns.setdefault("guaranteed_rate", blank.copy())[row] = rate
            if "technical_years" in columns or "guaranteed_rate" in table:
                term = columns.get("technical_years", blank)[row]
                columns.setdefault("guarantee_years", blank.copy())[row] = term
            table.note(_("Where the technical rate is the higher, it is the guaranteed rate."))


def read_lapses(table: Table) -> Columns:
    table.require("rate")
    columns = read_columns(table)
    table.check()
    keys = [[repr(v) for v in columns[name]] for name in ("seniority", "age") if name in columns]
    if not keys and len(table.rows) > 1:
        table.require("seniority")
    elif keys:
        position = table.positions["seniority" if "seniority" in table else "age"]
        require_distinct(table, list(zip(*keys, strict=True)), position)
    if any(rate > 0 for rate in columns.get("partial_rate", ())):
        pairs = zip(columns["rate"], columns["partial_rate"], strict=True)
        columns["rate"] = [full + (1 - full) * part if part > 0 else full for full, part in pairs]
        table.note(_("Partial lapses of the policies that stay were added to the lapse rates."))
    table.note_unread()
    return columns
