"""The supervisor's list of assets, S.06.02, whose columns are known by their codes."""

import math
import re

from alm_engine.common.i18n import _
from alm_engine.readers.kinds import tripartite
from alm_engine.readers.meanings import Clue, about_rows, settle
from alm_engine.readers.reading import Source
from alm_engine.readers.sheets import Row, Sheet
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column
from alm_engine.readers.words import Cell, folded, text_of

_CODE = re.compile(r"(?<![A-Za-z0-9])C0[0-4]\d[0-9](?!\d)", re.IGNORECASE)
_IDENTIFIER, _VALUE, _COST, _CIC = "C0040", "C0170", "C0160", "C0290"
_FIELDS = {
    "market_value": (_VALUE,), "name": ("C0190", _IDENTIFIER), "nominal": ("C0140",),
    "issuer": ("C0240", "C0200"), "rating": ("C0340", "C0320"), "maturity": ("C0390",),
}  # fmt: skip


def _codes(cells: list[Cell]) -> dict[str, int]:
    """Return the positions by code, if the row heads one of the template's two tables."""
    found = ((_CODE.search(cell), k) for k, cell in enumerate(cells) if isinstance(cell, str))
    codes = {code[0].upper(): k for code, k in found if code}
    own = _IDENTIFIER in codes and (_VALUE in codes or _CIC in codes)
    if not (own or {_VALUE, _CIC} <= codes.keys()):
        return {}
    added = (k for k, cell in enumerate(cells) if cell != "" and k not in codes.values())
    return codes | {text_of(cells[k]): k for k in added}  # such as coupons


def holds_codes(sheet: Sheet) -> bool:
    """Whether the sheet starts with a table of the template."""
    return any(_codes(cells) for __, cells in sheet.rows[:30])


def joined(sheets: list[Sheet]) -> Sheet | None:
    """The positions, each with what the table of assets says of it; None for any other file."""
    tables = [(sheet, *each) for sheet in sheets if holds_codes(sheet) for each in _tables(sheet)]
    positions = [each for each in tables if _VALUE in each[2]]
    if len(positions) != 1:
        return None
    sheet, header, codes, rows = positions[0]
    names = list(codes)
    lines = [(number, _cells(cells, list(codes.values()))) for number, cells in rows]
    for _sheet, _header, others, assets in tables:
        if (extra := [code for code in others if code not in names]) and _IDENTIFIER in codes:
            at, key = [others[code] for code in extra], names.index(_IDENTIFIER)
            known = {_cells(c, [others[_IDENTIFIER]])[0]: _cells(c, at) for __, c in assets}
            lines = [(n, [*cells, *known.get(cells[key], _cells([], at))]) for n, cells in lines]
            names += extra
    titles = (
        text_of(cell) for n, cells in sheet.rows if n < header for cell in cells if cell != ""
    )
    top: Row = (header, [*names])
    return Sheet(
        [top, *lines], sheet.name, sheet.separator, sheet.notes, sheet.hidden, titles=tuple(titles)
    )


def _cells(cells: list[Cell], positions: list[int]) -> list[Cell]:
    return [cells[k] if k < len(cells) else "" for k in positions]


def _tables(sheet: Sheet) -> list[tuple[int, dict[str, int], list[Row]]]:
    """Each row of codes with the rows under it, less the titles and labels around such rows."""
    tables: list[tuple[int, dict[str, int], list[Row]]] = []
    for number, cells in sheet.rows:
        if codes := _codes(cells):
            tables.append((number, codes, []))
        elif tables and len(cells) - cells.count("") > 1:
            figure = _cells(cells, [tables[-1][1].get(_VALUE, 0)])[0]
            worded = isinstance(figure, str) and figure[:1].isalpha() and _VALUE in tables[-1][1]
            labels = any(
                re.search(r"\b(?:asset id|code d identification)", folded(text_of(c)))
                for c in cells[:3]
            )
            if not (labels or (worded and not tables[-1][2])):
                tables[-1][2].append((number, cells))
    return tables


def fits(table: Table) -> bool:
    """Whether the table is such a list, once joined."""
    return not table.literal and _VALUE in table.headers


def _texts(table: Table, code: str) -> list[str]:
    if code not in table.headers:
        return [""] * len(table.rows)
    return [text_of(cell) for cell in table.cells(table.headers.index(code))]


def prepare(table: Table) -> None:
    """Map the codes, and settle whether the assets of unit-linked contracts are read."""
    if "coupon" not in table:
        table.note(_("The file is the supervisor's list of assets, S.06.02, which has no coupons."))
    for name, codes in _FIELDS.items():
        if found := [code for code in codes if any(_texts(table, code))]:
            table.adopt({name: table.headers.index(found[0])})
    for code in ("C0260", "C0280"):  # exports differ on the code of the currency
        if re.fullmatch(r"(?:[A-Z]{3})+", "".join(_texts(table, code))):
            table.adopt({"currency": table.headers.index(code)})
    table.require("market_value")
    kinds = map(folded, _texts(table, "C0090"))
    linked = re.compile(r"1\b|unit|index|yes|oui|uc\b|en unites|s2c lb x136")
    rows = [row for row, text in enumerate(kinds) if linked.match(text)]
    if rows and settle(table, "linked", Clue("left_out", about_rows(table, rows))) == "left_out":
        table.leave_out(rows)
    if not table.rows:
        table.stop(_("there is no row of data under the header."))


def complete(table: Table, columns: Columns) -> None:
    """Add the book values, classes and types of issuer that the list's codes imply."""
    if "book_value" not in columns:
        costs = [math.nan] * len(table.rows)
        if _COST in table.headers:
            table.adopt({"book_value": table.headers.index(_COST)})
            column = table.kind.by_name["provision"]  # an amount that may be blank
            costs = read_column(table, column, table.headers.index(_COST))
            del table.sources["provision"]
            table.sources["book_value"] = Source("book_value", _COST)
        pairs = zip(costs, columns["market_value"], strict=True)
        columns["book_value"] = [value if math.isnan(cost) else cost for cost, value in pairs]
        table.note(_("Acquisition values (C0160) stand for book values, or else market values."))
    if _CIC not in table.headers:
        return
    codes, position = [c.upper()[-4:] for c in _texts(table, _CIC)], table.headers.index(_CIC)
    table.adopt({_CIC: position})
    if "class" not in columns:
        columns["class"] = tripartite.classes_of(table, position, codes, [""] * len(codes))
    if "issuer" in columns:
        groups = zip(columns["issuer"], _texts(table, "C0200"), strict=True)
        columns["issuer"] = [group or issuer for group, issuer in groups]
    currencies = columns.get("currency", ["EUR"] * len(codes))
    lines = zip(codes, _texts(table, "C0270"), currencies, strict=True)
    columns.setdefault("issuer_type", [tripartite.issuer_type(*line, "") for line in lines])
    table.check()
