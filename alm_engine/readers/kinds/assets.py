"""Asset lines: any inventory, once a fixed layout has mapped its own columns."""

import math
import re
from dataclasses import replace
from typing import NoReturn

from alm_engine.i18n import _
from alm_engine.readers.dates import years_between
from alm_engine.readers.figures import read_years
from alm_engine.readers.kinds import simbel, tripartite
from alm_engine.readers.kinds.series import holds_numbers
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import (
    bounded,
    dates,
    locate,
    read_column,
    read_columns,
    valuation_date,
)
from alm_engine.readers.words import Cell, folded, is_missing, quoted, slug, text_of

PERPETUAL_YEARS = 100.0
_PERPETUAL = re.compile(r"perp\w*\.?|9999-12-31|31/12/9999|12/31/9999", re.IGNORECASE)
_TENOR = re.compile(r"[\d.,]+ ?[a-z]+", re.IGNORECASE)
_STEPS = [r"aaa", r"aa[-+123]?", r"a[-+123]?", r"bbb[-+]?|baa[123]?", r"bb[-+]?|ba[123]?",
          r"b[-+123]?", r"c{1,3}[-+]?|caa[123]?|ca|[rs]?d"]  # fmt: skip
_UNRATED = {"nr", "n r", "wr", "unrated", "not rated", "non note", "non notee", "nn", "7", "9"}


def read(table: Table) -> Columns:
    layout = next((each for each in (tripartite, simbel) if each.fits(table)), None)
    if layout:
        layout.prepare(table)
    else:
        table.require("market_value", "book_value")
    columns = read_columns(table, "class", "maturity", "rating")
    if "class" in table:  # a blank may be filled by the options
        columns["class"] = read_column(table, replace(table.kind.by_name["class"], required=False))
    if "maturity" in table:
        columns["maturity"] = _maturities(table)
    if "rating" in table:
        columns["rating"] = _ratings(table)
    if layout:
        table.check()
        layout.complete(table, columns)
    columns["class"] = _classes(table, columns.get("class"))
    table.check()
    if "portfolio" in columns or table.options.portfolio != "fund":
        named = columns.get("portfolio", [""] * len(table.rows))
        columns["portfolio"] = [name or table.options.portfolio for name in named]
    if "currency" in columns:
        columns["currency"] = _currencies(table, columns["currency"])
    table.note_unread()
    return columns


def _classes(table: Table, names: list[str] | None) -> list[str]:
    options = table.options
    if names is None and not options.asset_class:
        _ask_for_class(table)
    names = [name or options.asset_class or "" for name in names or [""] * len(table.rows)]
    renamed = {folded(old): new for old, new in options.classes.items()}
    slugs = {name: slug(renamed.get(folded(name), name)) for name in dict.fromkeys(names)}
    for name in [name for name, found in slugs.items() if name and not found][:20]:
        text = _("Which of the study's classes is '{name}'?").format(name=quoted(name))
        table.ask(Question("classes", text, key=name), names.index(name))
    for row, name in enumerate(names):
        if not name:
            table.fault(_("this line has no asset class."), row, table.positions.get("class"))
    return [slugs[name] for name in names]


def _ask_for_class(table: Table) -> NoReturn:
    if all(holds_numbers(table, position) for position in table.unmapped()):
        table.ask(Question("asset_class", _("Which asset class are these lines of?")))
        table.stop()
    table.require("class")
    table.stop(_("if the lines are all of one class, name it with the option 'asset_class'."))


def _currencies(table: Table, names: list[str]) -> list[str]:
    signs = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "$": "USD"}
    codes = [signs.get(name.upper(), name.upper()) for name in names]
    for row, code in enumerate(codes):
        if code and not (len(code) == 3 and code.isalpha()):
            cause = _("'{cell}' is not a currency code such as EUR.").format(
                cell=quoted(names[row])
            )
            table.fault(cause, row, table.positions["currency"])
    if len(set(codes) - {""}) > 1:
        table.note(_("Amounts were taken to be in the study's currency already, on every line."))
    return codes


def _maturities(table: Table) -> list[float]:
    """Years left, from years, tenors, dates or calendar years."""
    column = table.kind.by_name["maturity"]
    position = locate(table, column)
    table.sources["maturity"] = Source("maturity", table.headers[position])
    cells = table.cells(position)
    forms = {cell: _form(cell) for cell in set(cells)}
    left = read_years(table, position, [c if forms[c] == "years" else "" for c in cells])
    if {"date", "calendar"} & set(forms.values()):
        spelt = {"date": "{}", "calendar": "{}-12-31"}
        texts = [spelt.get(forms[cell], "").format(text_of(cell)) for cell in cells]
        days = dates(table, column, position, texts)
        if today := valuation_date(table, position):
            left = [years_between(today, d) if d else t for d, t in zip(days, left, strict=True)]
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
    return "years" if is_missing(cell) or parse_number(cell) or _TENOR.fullmatch(text) else "date"


def _ratings(table: Table) -> list[float]:
    position = locate(table, table.kind.by_name["rating"])
    table.sources["rating"] = Source("rating", table.headers[position])
    cells = table.cells(position)
    steps = {cell: _step(text_of(cell)) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if steps[cell] is None:
            cause = _("'{cell}' is neither a rating such as BBB+ nor a step from 0 to 6.")
            table.fault(cause.format(cell=quoted(cell)), row, position)
    if any(text_of(cell) in ("7", "9") for cell in steps):
        table.note(_("Ratings are credit quality steps, 0 being AAA; 7 and 9 mean unrated."))
    return [math.nan if (step := steps[cell]) is None else step for cell in cells]


def _step(text: str) -> float | None:
    if is_missing(text) or folded(text) in _UNRATED:
        return math.nan
    if step := re.fullmatch(r"(?:cqs ?)?([0-6])(?:[.,]0+)?", text.lower()):
        return float(step[1])
    rating = re.sub("[−–]", "-", text.lower().replace(" ", ""))
    return next((float(k) for k, form in enumerate(_STEPS) if re.fullmatch(form, rating)), None)
