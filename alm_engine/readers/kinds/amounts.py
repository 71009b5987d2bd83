"""The amounts of asset lines: whole, with accrued interest, and in the study's currency."""

import math
from dataclasses import replace

from alm_engine.common.i18n import _
from alm_engine.readers.headers import multiple, rate_unit
from alm_engine.readers.meanings import Clue, clue_for, clue_in, sense_of, settle
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column, read_needed

_AMOUNTS = ("market_value", "book_value", "nominal", "provision", "accrued_interest")
_PRICES = {"market_value": "price", "book_value": "unit_cost"}
_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP"} | {c: c for c in ("EUR", "USD", "GBP", "CHF")}
_SMALL_UNITS = {"JPY", "KRW", "HUF", "INR", "IDR", "ISK", "CZK", "SEK", "NOK", "DKK", "CNY", "HKD",
                "MXN", "ZAR", "BRL", "PLN", "TRY", "THB", "TWD", "RON"}  # fmt: skip


def can_be_priced(table: Table, name: str) -> bool:
    """Whether quantities and prices make up for this missing column."""
    return (
        name not in table and _PRICES[name] in table and ("quantity" in table or "nominal" in table)
    )


def complete(table: Table, columns: Columns) -> None:
    """Make the amounts those of whole lines, with accrued interest, in the study's currency."""
    for name in _AMOUNTS[:3]:
        if (
            name in table
            and sense_of(table, "holding", name, possible="quantity" in table) == "unit"
        ):
            pairs = zip(columns[name], read_needed(table, "quantity", blanks=True), strict=True)
            columns[name] = [value * count for value, count in pairs]
    for name in ("book_value", "market_value"):
        if can_be_priced(table, name):
            columns[name] = _priced(table, columns, name)
    table.check()
    valued = "market_value" if "market_value" in table else "price"
    if sense_of(table, "accrued", valued, possible="accrued_interest" in table) == "excluded":
        pairs = zip(
            columns["market_value"],
            read_needed(table, "accrued_interest", blanks=True),
            strict=True,
        )
        columns["market_value"] = [value + (0 if math.isnan(due) else due) for value, due in pairs]
    _convert(table, columns, valued)


def _priced(table: Table, columns: Columns, name: str) -> list[float]:
    """A bond's price is a percentage of its nominal, which may stand under 'Quantity'."""
    price, position = table.kind.by_name[_PRICES[name]], table.positions[_PRICES[name]]
    header, scale = table.headers[position], table.options.scale or 1
    marked = [bool((n := parse_number(cell)) and n.unit) for cell in table.cells(position)]
    for cells, is_marked in zip(table.rows, marked, strict=True):
        cells[position] = str(cells[position]).rstrip(" %\u00a0") if is_marked else cells[position]
    prices = read_column(table, price.needed())
    blank = [math.nan] * len(prices)
    counts = read_needed(table, "quantity", blanks=True) if "quantity" in table else blank
    other = columns.get("book_value" if name == "market_value" else "market_value", blank)
    table.sources[name] = Source(name, header)
    values = []
    for row, (each, count) in enumerate(zip(prices, counts, strict=True)):
        nominal, whole = columns.get("nominal", blank)[row], each * count * scale
        in_percent = marked[row] or rate_unit(header) == "percent"
        if nominal > 0 and (in_percent or math.isnan(count) or nominal == count * scale):
            whole = nominal * each / (100 if each > 3 or in_percent else 1)
        elif in_percent or (20 < each < 200 and 50 * other[row] < whole < 200 * other[row]):
            whole /= 100
        elif math.isnan(count) and not math.isnan(each):
            table.fault(_("a value is required."), row, table.positions.get("quantity"))
        if whole != each * count * scale:
            table.note(_("Prices of bonds were read as percentages of their nominal."))
        values.append(round(whole, 6))
    note = _("'{label}' was worked out as the quantity times '{price}'.")
    table.note(note.format(label=_(table.kind.by_name[name].label), price=header))
    return values


def _convert(table: Table, columns: Columns, valued: str) -> None:
    known, signs = table.kind.by_name, _currency_signs(table, valued)
    currencies = signs or columns.get("currency", [])
    named = {name: name if name in table else _PRICES.get(name, "") for name in _AMOUNTS[:4]}
    named = {name: source for name, source in named.items() if name in columns}
    clues = {n: clue_for(table, "currency", known[s], table.positions[s]) for n, s in named.items()}
    clue = next((each for each in clues.values() if each and each.sense == "local"), None)
    rated = "exchange_rate" in table or bool(table.options.exchange_rates)
    in_own = {n for n, s in named.items() if clues[n] or multiple(table.header(s))}
    if clue is None and rated and len(set(currencies) - {""}) > 1 and "market_value" not in in_own:
        beside = f", '{table.header('exchange_rate')}'" if "exchange_rate" in table else ""
        clue = Clue(
            "local", f"'{table.header(valued)}'{beside}", bool(table.options.exchange_rates)
        )
    if clue is None and signs:
        clue = Clue("local", f"'{table.header(valued)}' ({', '.join(sorted(set(signs) - {''}))})")
    if settle(table, "currency", clue and clue._replace(sure=clue.sure and rated)) == "study":
        if len(set(currencies) - {""}) > 1:
            table.note(
                _("Amounts were taken to be in the study's currency already, on every line.")
            )
        return
    rates = _exchange_rates(table, currencies, valued)
    local = {name for name, each in clues.items() if each and each.sense == "local"}
    if "market_value" in local or "market_value" not in in_own:
        local |= named.keys() - in_own  # a column that says nothing goes with the market values
    for name in local or named:
        columns[name] = [round(v * r, 6) for v, r in zip(columns[name], rates, strict=True)]


def _currency_signs(table: Table, valued: str) -> list[str]:
    """The currency of each line, if the amounts themselves carry more than one."""
    cells = [cell if isinstance(cell, str) else "" for cell in table.cells(table.positions[valued])]
    text = "".join(cells).upper()
    if len({code for sign, code in _SIGNS.items() if sign in text}) < 2:
        return []
    return [next((c for sign, c in _SIGNS.items() if sign in cell.upper()), "") for cell in cells]


def _exchange_rates(table: Table, currencies: list[str], valued: str) -> list[float]:
    """The worth of one unit of each line's currency."""
    given = {code.upper(): rate for code, rate in table.options.exchange_rates.items()}
    if "exchange_rate" in table and not given:
        rates = read_column(table, replace(table.kind.by_name["exchange_rate"], required=True))
        table.check()
        header = table.header("exchange_rate")
        small = [r for r, code in zip(rates, currencies, strict=False) if code in _SMALL_UNITS]
        clue = clue_in("direction", header) or Clue(
            "divide", f"'{table.header(valued)}', '{header}'"
        )
        if small and (max(small) < 0.5 or min(small) > 2):  # a yen is worth less than a euro
            clue = Clue("multiply" if max(small) < 0.5 else "divide", f"'{header}'", True)
        inverse = set(rates) != {1} and settle(table, "direction", clue) == "divide"
        return [1 / rate if inverse else rate for rate in rates]
    if not currencies:
        table.require("currency")
    for code in dict.fromkeys(filter(None, currencies)):
        if code not in given:
            text = _("What is 1 {currency} worth in the study's currency?").format(currency=code)
            table.ask(Question("exchange_rates", text, key=code))
    table.check()
    return [given.get(code, 1.0) for code in currencies]
