"""Asset lines: any inventory, once a fixed layout has mapped its own columns."""

import math
from dataclasses import replace
from typing import NoReturn

from alm_engine.common.i18n import _
from alm_engine.readers.kinds import amounts, asset_list, simbel, tripartite
from alm_engine.readers.kinds.ratings import step_of
from alm_engine.readers.kinds.series import holds_numbers
from alm_engine.readers.kinds.terms import bond_maturities
from alm_engine.readers.meanings import Clue, about_rows, settle
from alm_engine.readers.reading import Question, Source
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import locate, read_column, read_columns
from alm_engine.readers.words import carried_down, folded, quoted, slug, text_of


def read(table: Table) -> Columns:
    """Return the clean columns of an inventory, in a known layout or in any other."""
    layout = next((each for each in (asset_list, tripartite, simbel) if each.fits(table)), None)
    if layout:
        for column in table.kind.evidence:  # a layout knows what its own columns mean
            table.positions.pop(column.name, None)
        layout.prepare(table)
    else:
        _spread_headings(table)
        table.require(
            *(n for n in ("market_value", "book_value") if not amounts.can_be_priced(table, n))
        )
    columns = read_columns(table, "class", "maturity", "rating")
    if "class" in table:  # a blank may be filled by the options
        columns["class"] = read_column(table, replace(table.kind.by_name["class"], required=False))
    if maturities := bond_maturities(table):
        columns["maturity"] = maturities
    if "rating" in table:
        columns["rating"] = _ratings(table)
    if layout:
        table.check()
        layout.complete(table, columns)
    columns["class"] = _classes(table, columns.get("class"))
    if "currency" in columns:
        columns["currency"] = _currencies(table, columns["currency"])
    table.check()
    if not (layout or table.literal):
        amounts.complete(table, columns)
    elif len(set(columns.get("currency", ())) - {""}) > 1:
        table.note(_("Amounts were taken to be in the study's currency already, on every line."))
    if "portfolio" in columns or table.options.portfolio != "fund":
        named = columns.get("portfolio", [""] * len(table.rows))
        columns["portfolio"] = [name or table.options.portfolio for name in named]
    table.note_unread()
    return columns


def _spread_headings(table: Table) -> None:
    """A word alone on its row, from the first row on, names the class of the lines under it."""
    width = len(table.headers)
    if (
        table.literal
        or table.options.asset_class
        or width < 3
        or table.rows[0][1:].count("") < width - 1
    ):
        return
    alone = [cells[1:].count("") >= width - 1 for cells in table.rows]
    if "class" in table and any(
        c != "" and not a for c, a in zip(table.cells(table.positions["class"]), alone, strict=True)
    ):
        return
    words = (
        cells[0] if is_alone else "" for cells, is_alone in zip(table.rows, alone, strict=True)
    )
    table.add_column("class", "class", carried_down(words))
    table.leave_out(row for row, is_alone in enumerate(alone) if is_alone)
    table.note(_("Each heading gave the class of the lines under it."))


def _classes(table: Table, names: list[str] | None) -> list[str]:
    options = table.options
    if names is None and not options.asset_class and table.sheet.heading:
        names = [table.sheet.heading] * len(table.rows)
        table.note(_("Each heading gave the class of the lines under it."))
    if names is None and not options.asset_class:
        _ask_for_class(table)
    if names and names[0] and not options.asset_class and not all(names):
        rows = [row for row, name in enumerate(names) if not name]
        if settle(table, "blanks", Clue("above", about_rows(table, rows))) == "above":
            names = carried_down(names)
        elif "blanks" not in options.meanings:
            table.check()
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
    return codes


def _ratings(table: Table) -> list[float]:
    position = locate(table, table.kind.by_name["rating"])
    table.sources["rating"] = Source("rating", table.headers[position])
    cells = table.cells(position)
    steps = {cell: step_of(text_of(cell)) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if steps[cell] is None:
            cause = _("'{cell}' is neither a rating such as BBB+ nor a step from 0 to 6.")
            table.fault(cause.format(cell=quoted(cell)), row, position)
    if any(text_of(cell) in ("7", "9") for cell in steps):
        table.note(_("Ratings are credit quality steps, 0 being AAA; 7 and 9 mean unrated."))
    return [math.nan if (step := steps[cell]) is None else step for cell in cells]
