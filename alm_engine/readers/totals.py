"""Rows of totals and subtotals, which would count their lines twice."""

import math
import re
from itertools import accumulate

from alm_engine.common.i18n import _
from alm_engine.readers.headers import is_figure
from alm_engine.readers.meanings import Clue, about_rows, settle
from alm_engine.readers.table import Table, few
from alm_engine.readers.words import Cell, folded, text_of

_IDENTIFYING = ("class", "name", "issuer", "contract", "status", "age")
_TOTAL = r"(?:(?:sub|sous|grand) ?)?(?:totals?|totaux|sum|somme|ensemble)(?: general)?"
_TOTAL_ALONE = re.compile(_TOTAL)
_TOTAL_OF = re.compile(rf"{_TOTAL}(?: .*)?|.* {_TOTAL}")


def drop_totals(table: Table) -> None:
    """Drop the rows of totals. A label is not enough, since a security may be called Total."""
    labels = {row: found for row, cells in enumerate(table.rows) if (found := _label(cells))}
    amounts = [c for c in table.kind.columns if c.summed and c.name in table]
    unlabelled = bool(amounts) and len(table.rows) > 2 and _is_all_amounts(table)
    values = table.rough(table.positions[amounts[0].name]) if amounts else []
    names = {table.positions.get(name) for name in ("name", "issuer", "contract")}
    named = {row: position for row, (position, __) in labels.items() if position in names}
    sums = _sums(values, list(labels)) if values else {}
    if all(count == 1 and row in named for row, count in sums.items()):
        # Two holdings may well have the same value, unless one leaves blank what the other fills.
        sums = {r: 1 for r in sums if table.rows[r].count("") > table.rows[r - 1].count("")}
    totals = [row for row in labels if row in sums or _cannot_be_data(table, row, *labels[row])]
    if values:
        _report_doubts(table, sorted(labels.keys() - sums.keys()), set(totals), named)
    if unlabelled and not totals and _agrees(values[-1], sum(values[:-1]), len(values) - 1):
        totals.append(len(values) - 1)
    if totals:
        numbers = few([table.numbers[row] for row in totals])
        table.note(_("Rows left out as totals: {rows}.").format(rows=numbers))
        table.leave_out(totals)
    if amounts and not table.literal and not table.kind.key and len(table.rows) > 2:
        _drop_subtotals(table, table.rough(table.positions[amounts[0].name]) if totals else values)


def _report_doubts(table: Table, rows: list[int], totals: set[int], named: dict[int, int]) -> None:
    """Report the labelled `rows` that are no sum. `named` gives a label's column if a name."""
    for row in sorted(totals & named.keys() & set(rows)):
        cause = _("this total is not the sum of the rows. Delete it, or rename the line.")
        table.fault(cause, row, named[row])
    if unequal := [table.numbers[row] for row in rows if row in totals]:
        note = _("Totals that are not the sum of their rows, in rows: {rows}.")
        table.note(note.format(rows=few(unequal)))
    if kept := [table.numbers[row] for row in rows if row not in totals]:
        note = _("Rows that speak of a total but are not a sum, read as data: {rows}.")
        table.note(note.format(rows=few(kept)))


def _cannot_be_data(table: Table, row: int, position: int, label: str) -> bool:
    """Whether the label stands in for a required value, or is the only word of the last row."""
    cells, bare = table.rows[row], bool(_TOTAL_ALONE.fullmatch(label))
    required = [c for c in table.kind.columns if c.required and c.name in table]
    if any(table.positions[c.name] == position and (bare or c.unit != "text") for c in required):
        return True
    if bare and any(cells[table.positions[c.name]] == "" and not c.summed for c in required):
        return True
    alone = sum(cell != "" and not is_figure(cell) for cell in cells) == 1
    last = row == len(table.rows) - 1
    return bare and alone and last and table.cells(position).count(cells[position]) == 1


def _label(cells: list[Cell]) -> tuple[int, str] | None:
    text = "|".join([cell for cell in cells if type(cell) is str]).lower()
    if not ("tota" in text or "sum" in text or "somme" in text or "ensemble" in text):
        return None
    texts = (folded(text_of(cell)[:100]) for cell in cells)
    return next(((k, text) for k, text in enumerate(texts) if _TOTAL_OF.fullmatch(text)), None)


def _agrees(total: float, parts: float, count: int) -> bool:
    rounding = min(0.5 * count, 1e-3 * abs(total)) if count > 1 else 0
    return total != 0 and math.isclose(total, parts, rel_tol=1e-9, abs_tol=rounding)


def _sums(values: list[float], labelled: list[int]) -> dict[int, int]:
    """The labelled rows that add up the rows above them, or else below, and how many."""
    above = _sums_of_rows_above(values, labelled)
    last = len(values) - 1
    below = _sums_of_rows_above(values[::-1], [last - row for row in reversed(labelled)])
    return above if len(above) >= len(below) else {last - row: n for row, n in below.items()}


def _sums_of_rows_above(values: list[float], labelled: list[int]) -> dict[int, int]:
    running = [0.0, *accumulate(values)]
    found: dict[int, int] = {}
    start, counted = 0, 0.0
    for row in labelled:
        block = _agrees(values[row], running[row] - running[start], row - start)
        if block or _agrees(values[row], running[row] - counted, row):
            found[row] = row - start if block else row
            start, counted = row + 1, counted + values[row]
    return found


def _is_all_amounts(table: Table) -> bool:
    """Whether the last row lacks all that identifies a row: words, an age or a year, a number."""
    *body, last = table.rows
    keys = [c for c in table.kind.columns if c.required and not c.summed and c.name in table]
    return (
        all(cell == "" or is_figure(cell) for cell in last)
        and all(last[table.positions[key.name]] == "" for key in keys)
        and any(cell == "" and all(row[k] != "" for row in body) for k, cell in enumerate(last))
    )


def _drop_subtotals(table: Table, amounts: list[float]) -> None:
    """Rows with no word for a total that add up the rows above them, or else below."""
    order = range(len(table.rows))
    ways = [_unlabelled_sums(table, amounts, way) for way in (order, order[::-1])]
    found, summed = max(ways, key=lambda way: (sum(way[0].values()), len(way[0])))
    if len(order) > 30 and 3 * summed < len(order):  # in a long list, some rows add up by chance
        found = {row: False for row, sure in found.items() if sure}
    if found:
        rows = sorted(found)
        clue = Clue("totals", about_rows(table, rows), all(found.values()))
        if settle(table, "subtotals", clue) == "totals":
            table.leave_out(rows)


def _unlabelled_sums(
    table: Table, amounts: list[float], order: range
) -> tuple[dict[int, bool], int]:
    """Whether each row that adds up those before it is sure to be no line; and the lines summed."""
    found: dict[int, bool] = {}
    sizes: list[int] = []
    lines: list[int] = []
    running, starts, start, total = [0.0], {0: 0}, 0, 0.0
    for row in order:
        value = amounts[row]
        before, slack = total - value, abs(value) / 1000
        # The lines since the last subtotal, all the lines, or any run that gives the very sum.
        run = starts.get(round(before))
        if run is not None or abs(before - running[start]) < slack or abs(before) < slack:
            firsts = (
                first for first in (start, 0, run or 0) if abs(before - running[first]) < slack
            )
            blocks = ((first, lines[first:]) for first in dict.fromkeys(firsts))
            verdicts = (
                (_verdict(table, row, b, first == start), len(b)) for first, b in blocks if b
            )
            if subtotal := next((each for each in verdicts if each[0] is not None), None):
                found[row], start = bool(subtotal[0]), len(lines)
                sizes.append(subtotal[1])
                continue
        lines.append(row)
        running.append(total := total + value)
        starts[round(total)] = len(lines)
    return (found, sum(sizes)) if max(sizes, default=0) > 1 else ({}, 0)


def _verdict(table: Table, row: int, block: list[int], whole: bool) -> bool | None:
    """True for a subtotal, False for what may be one, None for a line that is a sum by chance.

    The `block` is `whole` if it holds all the lines since the last subtotal.
    """
    cells, lines = table.rows[row], [table.rows[k] for k in block]
    lacks = any(c == "" and all(line[k] != "" for line in lines) for k, c in enumerate(cells))
    if not (lacks or (whole and len(block) > 1)):
        return None
    totals = set()
    for position in {
        table.positions[c.name] for c in table.kind.columns if c.summed and c.name in table
    }:
        *parts, total = table.rough(position, [*block, row])
        if total and not _agrees(total, math.fsum(parts), len(parts)):
            return None
        totals |= {total} - {0}
    telling = (k for name, k in table.positions.items() if name in _IDENTIFYING)
    if lacks and all(cells[k] == "" or all(line[k] == cells[k] for line in lines) for k in telling):
        return True
    # Round figures add up by chance; several odd ones seldom do.
    digits = sum(len(f"{abs(each):.0f}".rstrip("0")) for each in totals)
    unlikely = digits > 3 and (lacks or len(totals) > 1)
    return False if unlikely and whole and len(block) > 1 else None
