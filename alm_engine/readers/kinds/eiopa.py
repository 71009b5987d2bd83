"""EIOPA's monthly term structures: a column for each country, parameters above the rates."""

import datetime
import re
from itertools import pairwise

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Question, plain_choices
from alm_engine.readers.sheets import Row
from alm_engine.readers.table import Table
from alm_engine.readers.words import folded, text_of

_CODE = re.compile(r"([A-Z]{2,3})_(\d\d)_(\d\d)_(\d{4})_[A-Z]+_LLP_(\d+)_EXT_\d+_UFR_([\d.]+)")
_PARAMETERS = {"coupon freq", "llp", "convergence", "ufr", "alpha", "cra", "va"}
_CURRENCIES = {
    "EUR": "Euro", "AUD": "Australia", "BGN": "Bulgaria", "BRL": "Brazil", "CAD": "Canada",
    "CHF": "Switzerland", "CLP": "Chile", "CNY": "China", "COP": "Colombia",
    "CZK": "Czechia,Czech Republic", "DKK": "Denmark", "GBP": "United Kingdom",
    "HKD": "Hong Kong", "HRK": "Croatia", "HUF": "Hungary", "INR": "India", "ISK": "Iceland",
    "JPY": "Japan", "KRW": "South Korea", "MXN": "Mexico", "MYR": "Malaysia", "NOK": "Norway",
    "NZD": "New Zealand", "PLN": "Poland", "RON": "Romania", "RUB": "Russia", "SEK": "Sweden",
    "SGD": "Singapore", "THB": "Thailand", "TRY": "Turkey", "TWD": "Taiwan",
    "USD": "United States", "ZAR": "South Africa",
}  # fmt: skip


def sheet_name(options: ReadOptions) -> str:
    """Return the sheet of spot rates to read, with or without volatility adjustment."""
    return "RFR_spot_with_VA" if options.volatility_adjustment else "RFR_spot_no_VA"


def header_row(rows: list[Row]) -> int | None:
    """The row of countries, if the sheet is laid out as EIOPA's: the one above their codes."""
    for above, below in pairwise(rows[:6]):
        if any(_CODE.fullmatch(text_of(cell)) for cell in below[1]):
            return above[0]
    return None


def country_column(table: Table, codes: list[str]) -> int | None:
    """Find the column of the country asked for, by name, currency or code; by default the euro."""
    wanted = table.options.country or "EUR"
    names = {folded(name) for name in (wanted, *_CURRENCIES.get(wanted.upper(), "").split(","))}
    prefixes = ("UK_", "GB_") if wanted.upper() in ("UK", "GB") else (f"{wanted.upper()}_",)
    for position in table.unmapped():
        coded = position < len(codes) and codes[position].startswith(prefixes)
        if coded or folded(table.headers[position]) in names:
            return position
    if table.options.country and len(table.unmapped()) > 1:
        text = _("There is no curve for '{country}'. Which one should be read?")
        choices = plain_choices(table.headers[k] for k in table.unmapped())
        table.ask(Question("country", text.format(country=wanted), choices))
        table.stop()
    return None


def is_shocked(sheet: str | None) -> bool:
    """Whether this is the name of one of EIOPA's sheets of shocked rates."""
    return bool(re.fullmatch(r"Spot_(?:NO|WITH)_VA_shock_(?:UP|DOWN)", sheet or ""))


def prepare(table: Table) -> None:
    """Map the maturities and the country's rates, and leave the parameters out of the rows."""
    codes = [text_of(cell) for cell in table.rows[0]]
    labels = next(k for k, code in enumerate(codes) if _CODE.fullmatch(code)) - 1
    table.adopt({"maturity": max(labels, 0)})
    if "rate" not in table and (position := country_column(table, codes)) is not None:
        table.adopt({"rate": position})
    table.require("maturity", "rate")
    table.check()
    names = [folded(text_of(cell)) for cell in table.cells(table.positions["maturity"])]
    stated = dict(zip(names, table.cells(table.positions["rate"]), strict=True))
    table.leave_out([0, *(row for row, name in enumerate(names) if name in _PARAMETERS)])
    table.notes.clear()
    if table.sheet.name and "rate" not in table.options.units:
        table.options = table.options.model_copy(update={"units": {"rate": "fraction"}})
    if code := _CODE.fullmatch(codes[table.positions["rate"]]):
        _describe(table, code, text_of(stated.get("va", "")))


def _describe(table: Table, code: re.Match[str], adjustment: str) -> None:
    try:
        day = datetime.date(int(code[4]), int(code[3]), int(code[2]))
    except ValueError:
        return
    if adjustment[:1].isdigit() or adjustment.startswith("-"):
        note = _("EIOPA's curve for {country} at {date}, with a volatility adjustment of {bp} bp.")
    else:
        note = _("EIOPA's curve for {country} at {date}, without volatility adjustment.")
    table.note(note.format(country=table.header("rate"), date=formatting.date(day), bp=adjustment))
    if (valued := table.options.valuation_date) and valued != day:
        note = _("The curve's date is not the valuation date, {date}.")
        table.note(note.format(date=formatting.date(valued)))
