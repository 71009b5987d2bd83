"""The years left to a maturity, from years, tenors, dates or calendar years."""

import datetime
import math
import re

from alm_engine.common.i18n import _
from alm_engine.readers.dates import parse_date, years_between
from alm_engine.readers.figures import read_years
from alm_engine.readers.meanings import Clue, clue_for, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Source
from alm_engine.readers.table import Table
from alm_engine.readers.tenors import tenor_years
from alm_engine.readers.values import bounded, dates, locate, valuation_date
from alm_engine.readers.words import Cell, is_missing, quoted, text_of

PERPETUAL_YEARS = 100.0
_PERPETUAL = re.compile(r"perp\w*\.?|9999-12-31|31/12/9999|12/31/9999", re.IGNORECASE)
_TENOR = re.compile(r"[\d.,]+ ?[a-z]+", re.IGNORECASE)


def years_left(table: Table, name: str = "maturity") -> list[float]:
    """Return the years from the valuation date to each maturity in this column."""
    column = table.kind.by_name[name]
    position = locate(table, column)
    table.sources["maturity"] = Source("maturity", table.headers[position])
    cells = table.cells(position)
    forms = {cell: _form(cell) for cell in set(cells)}
    terms = [cell if forms[cell] == "years" else "" for cell in cells]
    left = read_years(table, column, position, terms)
    if {"date", "calendar"} & set(forms.values()):
        spelt = {"date": "{}", "calendar": "{}-12-31"}
        texts = {cell: spelt.get(form, "").format(text_of(cell)) for cell, form in forms.items()}
        days = dates(table, column, position, [texts[cell] for cell in cells])
        if today := valuation_date(table, position):
            years = {day: years_between(today, day) for day in set(days) if day}
            left = [years[day] if day else term for day, term in zip(days, left, strict=True)]
        for row, day in enumerate(days):
            if day and today and day < today:
                cause = _("'{cell}' is before the valuation date.")
                table.fault(cause.format(cell=quoted(cells[row])), row, position)
                left[row] = math.nan
    if "calendar" in forms.values():
        table.note(_("A maturity given as a calendar year was taken to fall on 31 December."))
    if "perpetual" in forms.values():
        table.note(_("Perpetual bonds were given a maturity of 100 years."))
        pairs = zip(cells, left, strict=True)
        left = [PERPETUAL_YEARS if forms[cell] == "perpetual" else t for cell, t in pairs]
    return bounded(table, column, position, left)


def _form(cell: Cell) -> str:
    text = text_of(cell)
    if _PERPETUAL.fullmatch(text):
        return "perpetual"
    if text.isdigit() and len(text) > 3:
        return "calendar" if len(text) == 4 else "date"
    if text.count("/") == 2 or is_missing(cell):
        return "years" if is_missing(cell) else "date"
    plain = parse_number(cell) or _TENOR.fullmatch(text)
    return "years" if plain or (not parse_date(text) and tenor_years(cell)) else "date"


def holds_dates(table: Table, position: int) -> bool:
    """Whether any of the column's first cells is a date or a calendar year."""
    return any(_form(cell) in ("date", "calendar") for cell in table.cells(position)[:2000])


def bond_maturities(table: Table) -> list[float] | None:
    """Return the years left, if given. Dates prevail over terms, which may run from issue."""
    dated = "redemption_date" in table and holds_dates(table, table.positions["redemption_date"])
    if "maturity" not in table:
        return years_left(table, "redemption_date") if dated else None
    left, position = years_left(table), table.positions["maturity"]
    if table.literal or holds_dates(table, position):
        return left
    if dated and "maturity" not in table.options.columns:
        return _checked_against_dates(table, left)
    clue = clue_for(table, "origin", table.kind.by_name["maturity"], position)
    if clue is None and "issue_date" in table and table.header("maturity") != "maturity":
        clue = Clue("entry", f"'{table.header('maturity')}', '{table.header('issue_date')}'")
    sure = bool(clue and clue.sure and "issue_date" in table)
    if settle(table, "origin", clue and clue._replace(sure=sure), "maturity") == "now":
        return left
    table.require("issue_date")
    table.check()
    issued = dates(table, table.kind.by_name["issue_date"], table.positions["issue_date"])
    today = valuation_date(table, position)
    run = [years_between(day, today) if day and today else math.nan for day in issued]
    left = [round(term - years, 6) for term, years in zip(left, run, strict=True)]
    return bounded(table, table.kind.by_name["maturity"], position, left)


def _checked_against_dates(table: Table, terms: list[float]) -> list[float]:
    """Terms are years left if they all count from one day, that of the valuation."""
    position, today = table.positions["redemption_date"], table.options.valuation_date
    origin = today or datetime.date(2000, 1, 1)
    days = [(parse_date(text_of(cell), origin.year + 90), cell) for cell in table.cells(position)]
    gaps = [
        years_between(origin, day) - term
        for (spelt, cell), term in zip(days, terms, strict=True)
        if spelt and (day := spelt.dmy or spelt.mdy) and term == term and _form(cell) != "perpetual"
    ]
    spread = max(gaps, default=0) - min(gaps, default=0)
    if (
        (max(map(abs, gaps), default=0) < 1)
        if today
        else (spread < 1.5 and "issue_date" not in table)
    ):
        return terms
    note = _("Maturities were read from '{dates}', as '{terms}' does not give the years left.")
    table.note(note.format(dates=table.headers[position], terms=table.header("maturity")))
    left = years_left(table, "redemption_date")
    return [term if math.isnan(years) else years for years, term in zip(left, terms, strict=True)]
