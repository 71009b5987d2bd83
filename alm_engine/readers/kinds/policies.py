"""A savings fund's model points and its lapse table."""

import math
from itertools import pairwise

from alm_engine.common.i18n import _
from alm_engine.readers.kinds.decrements import SINCE_THE_START, leaving, measure_of, rivals_of
from alm_engine.readers.kinds.people import read_people
from alm_engine.readers.meanings import Clue, clue_for
from alm_engine.readers.rows import require_distinct
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.tenors import bands_in
from alm_engine.readers.values import bounded, read_columns, yearly


def read(table: Table) -> Columns:
    """Return the model points, with premiums as rates and technical rates as guarantees."""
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
    """Return yearly lapse rates, partial lapses included, by seniority, age or both."""
    table.require("rate")
    table.check()
    column, position = table.kind.by_name["rate"], table.positions["rate"]
    if others := rivals_of(table, column, position):
        table.ask_for(column, [position, *others])
    for key in (table.positions[name] for name in ("seniority", "age") if name in table):
        bands = bands_in([cell for cell in table.cells(key) if not str(cell)[:-1].isdigit()])
        for cells in (cells for cells in table.rows if cells[key] in bands):
            cells[key] = float(bands[cells[key]][0])
            table.note(_("The rate of a band holds from its first year until the next band."))
    if clue_for(table, "measure", column, position) and max(table.rough(position)) <= 1:
        table.options = table.options.changed(rates=table.options.rates or "fraction")
    columns = read_columns(table)
    table.check()
    if not table.literal:
        _make_yearly(table, columns)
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


def _make_yearly(table: Table, columns: Columns) -> None:
    years = columns.get("seniority", [])
    by_month = len(years) > 2 and all(0 < b - a < 0.09 for a, b in pairwise(years))
    for name in (name for name in ("rate", "partial_rate") if name in columns):
        column, position = table.kind.by_name[name], table.positions[name]
        sense = measure_of(table, column, position, columns[name])
        rates = leaving(sense, columns[name])
        if sense in SINCE_THE_START:
            rates = [1 - now / before if before else 1.0 for before, now in pairwise([1.0, *rates])]
            bounded(table, column, position, rates)
        clue = Clue("month", f"'{table.header('seniority')}'") if by_month else None
        columns[name] = yearly(table, column, position, rates, clue)
    if by_month and "age" not in columns:
        first = min(years[0], 1 / 12) - 1e-9  # months counted from 1 end the year at 12
        whole = [float(math.floor(year - first)) for year in years]
        starts = [whole.index(year) for year in dict.fromkeys(whole)]
        for key, rates in columns.items():
            spans = [rates[a:b] for a, b in pairwise([*starts, len(whole)])]
            columns[key] = [1 - math.prod(1 - r for r in each) ** (1 / len(each)) for each in spans]
        columns["seniority"] = list(dict.fromkeys(whole))
        table.keep(starts)
        table.note(_("The rates of the months of each year were combined."))
