"""FinDatEx's Tripartite template (TPT), whose fields are known by their numbers."""

import re
from dataclasses import replace

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import dates, read_column
from alm_engine.readers.words import folded, quoted, text_of

_FIELDS = {
    "name": "17", "nominal": "19", "currency": "21", "market_value": "24", "coupon": "33",
    "maturity": "39", "issuer": "46", "rating": "59",
}  # fmt: skip
# By the category of the CIC code, its third character, or by its third and fourth.
_CLASSES = {
    "1": "government", "2": "corporate", "3": "equity", "4": "fund",
    "41": "equity", "43": "cash", "45": "property", "47": "private_equity",
    "5": "structured", "6": "structured", "7": "cash", "8": "loans", "9": "property",
    "0": "other", **dict.fromkeys("ABCDEF", "derivatives"),
}  # fmt: skip
_EURO_AREA = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK"
_EEA_CURRENCIES = dict.fromkeys(_EURO_AREA.split(), "EUR") | {
    "CZ": "CZK", "DK": "DKK", "HU": "HUF", "IS": "ISK", "LI": "CHF", "NO": "NOK", "PL": "PLN",
    "RO": "RON", "SE": "SEK",
}  # fmt: skip


def _fields(table: Table) -> dict[str, int]:
    numbered = (re.match(r"(\d+[a-z]?) [a-z]", folded(header)) for header in table.headers)
    return {found[1]: position for position, found in enumerate(numbered) if found}


def _texts(table: Table, field: str) -> list[str]:
    if (position := _fields(table).get(field)) is None:
        return [""] * len(table.rows)
    return [text_of(cell) for cell in table.cells(position)]


def fits(table: Table) -> bool:
    """Whether the table has the template's CIC code (12) and market value (24)."""
    return {"12", "24"} <= _fields(table).keys()


def prepare(table: Table) -> None:
    """Map the numbered fields, ask which portfolio to read, and take the file's date."""
    fields = _fields(table)
    table.adopt({name: fields[field] for name, field in _FIELDS.items() if field in fields})
    table.require("market_value")
    if len(set(_texts(table, "1"))) > 1:
        text = _("The file holds several portfolios. Which one should be read?")
        position = fields["1"]
        table.ask(Question("where", text, table.choices_in(position), table.headers[position]))
        table.stop()
    if "6" in fields and table.options.valuation_date is None:
        day = dates(table, table.kind.by_name["maturity"], fields["6"])[0]
        table.options = table.options.model_copy(update={"valuation_date": day})
        if day:
            note = _("Maturities count from the file's valuation date, {date}.")
            table.note(note.format(date=formatting.date(day)))


def complete(table: Table, columns: Columns) -> None:
    """Add book values, classes and issuers; convert nominals, and use floating margins."""
    fields = _fields(table)
    if "book_value" not in columns:
        columns["book_value"] = columns["market_value"]
        table.note(_("The Tripartite template has no book values: market values stand for them."))
    codes = [code.upper() for code in _texts(table, "12")]
    rate_types = [folded(text) for text in _texts(table, "32")]
    if "class" not in columns:
        columns["class"] = classes_of(table, fields["12"], codes, rate_types)
        table.note(_("Classes follow the CIC codes and the types of interest rate."))

    countries = _texts(table, "52")
    currencies = columns.get("currency", [""] * len(codes))
    lines = zip(codes, countries, currencies, _texts(table, "55"), strict=True)
    columns.setdefault("issuer_type", [issuer_type(*line) for line in lines])
    if "issuer" in columns:
        groups = zip(_texts(table, "49"), columns["issuer"], strict=True)
        columns["issuer"] = [group or issuer for group, issuer in groups]
    if "nominal" in columns and "22" in fields:
        _convert_nominals(table, columns, fields["22"])
    if "floating" in rate_types and "coupon" in columns:
        _use_margins(table, columns["coupon"], rate_types)
    table.adopt(
        {f"field {k}": fields[k] for k in ("6", "12", "32", "37", "49", "52", "55") if k in fields}
    )
    table.check()


def _convert_nominals(table: Table, columns: Columns, position: int) -> None:
    """Nominals are in the currency of quotation, as is the market value in field 22."""
    column = replace(table.kind.by_name["nominal"], name="quoted_value")
    lines = zip(columns["market_value"], read_column(table, column, position), strict=True)
    for row, (value, as_quoted) in enumerate(lines):
        if abs(as_quoted) > 1e-9 and value != as_quoted:
            columns["nominal"][row] *= value / as_quoted
            table.note(_("Nominals were converted at the rate implied by fields 22 and 24."))


def _use_margins(table: Table, coupons: list[float], rate_types: list[str]) -> None:
    if (position := _fields(table).get("37")) is None:
        table.stop(_("floating-rate lines need their margin, field 37."))
    column = replace(table.kind.by_name["coupon"], name="margin", usual=0.1)
    for row, margin in enumerate(read_column(table, column, position)):
        if rate_types[row] == "floating":
            coupons[row] = margin


def classes_of(table: Table, position: int, codes: list[str], rate_types: list[str]) -> list[str]:
    """Return the class of each CIC code in this column. An unknown code is a fault."""
    table.sources["class"] = Source("class", table.headers[position])
    classes = [_class_of(*line) for line in zip(codes, rate_types, strict=True)]
    for row in (row for row, name in enumerate(classes) if not name):
        table.fault(_("'{cell}' is not a CIC code.").format(cell=quoted(codes[row])), row, position)
    return classes


def _class_of(code: str, rate_type: str) -> str:
    """The class of a CIC code; empty if it is none."""
    if len(code) != 4:
        return ""
    if code[2] in "12" and rate_type in ("floating", "inflation linked"):
        return "floating" if rate_type == "floating" else "index_linked"
    return _CLASSES.get(code[2:]) or _CLASSES.get(code[2], "")


def issuer_type(code: str, country: str, currency: str, covered: str) -> str:
    """Return a bond's type of issuer from its CIC code; empty for any other line."""
    if code[2:3] == "1":
        at_home = _EEA_CURRENCIES.get(country.upper() or code[:2]) == currency.upper()
        return "sovereign" if at_home or code[2:] == "12" else "other_sovereign"
    if code[2:3] == "2":
        return "covered" if code[2:] in ("26", "27") or covered.upper() == "C" else "corporate"
    return ""
