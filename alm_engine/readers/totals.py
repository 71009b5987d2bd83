"""Rows of totals and subtotals, which would count their lines twice."""

import math
import re
from itertools import accumulate

from alm_engine.i18n import _
from alm_engine.readers.headers import is_figure
from alm_engine.readers.meanings import Clue, about_rows, settle
from alm_engine.readers.table import Table, few
from alm_engine.readers.words import Cell, folded, text_of

_HINTS = ("tota", "sum", "somme", "ensemble")
_IDENTIFYING = ("class", "name", "issuer", "contract", "status", "age")
_TOTAL = r"(?:(?:sub|sous|grand) ?)?(?:totals?|totaux|sum|somme|ensemble)(?: general)?"
_TOTAL_ALONE = re.compile(_TOTAL)
_TOTAL_OF = re.compile(rf"{_TOTAL}(?: .*)?|.* {_TOTAL}")


def drop_totals(table: Table) -> None:
    """A label is not enough, since a security may be called Total."""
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
        _drop_subtotals(table, list(dict.fromkeys(table.positions[c.name] for c in amounts)))


def _report_doubts(table: Table, rows: list[int], totals: set[int], named: dict[int, int]) -> None:
    """`rows` have a label but are no sum; `named` gives its column where it may be a name."""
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
    if not any(map(text.__contains__, _HINTS)):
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


def _drop_subtotals(table: Table, positions: list[int]) -> None:
    """Rows with no word for a total that add up the rows above them, or else below."""
    columns, order = [table.rough(position) for position in positions], range(len(table.rows))
    above = _unlabelled_sums(table, columns, order)
    below = _unlabelled_sums(table, columns, order[::-1])
    found = max(above, below, key=lambda sums: (sum(sums.values()), len(sums)))
    if found:
        rows = sorted(found)
        clue = Clue("totals", about_rows(table, rows), all(found.values()))
        if settle(table, "subtotals", clue) == "totals":
            table.leave_out(rows)


def _unlabelled_sums(table: Table, columns: list[list[float]], order: range) -> dict[int, bool]:
    """Each row that adds up those before it in this order, and whether it is sure to be no line."""
    found: dict[int, bool] = {}
    lone: list[int] = []  # rows that repeat the one line before them
    lines: list[int] = []
    running, starts, start = [0.0], {0: 0}, 0
    for row in order:
        value, total = columns[0][row], running[-1]
        # The lines since the last subtotal, all the lines, or any run that gives the very sum.
        for first in (start, 0, starts.get(round(total - value), 0)):
            if abs(total - running[first] - value) <= 0.5 * (len(lines) - first) and value:
                block = lines[first:]
                if (verdict := _verdict(table, columns, row, block)) is not None:
                    break
        else:
            lines.append(row)
            running.append(total + value)
            starts[round(running[-1])] = len(lines)
            continue
        found[row], start = verdict, len(lines)
        lone += [row] * (len(block) == 1)
    return found if len(found) > len(lone) else {}


def _verdict(table: Table, columns: list[list[float]], row: int, block: list[int]) -> bool | None:
    """True for a subtotal, False for what may be one, None for a line that is a sum by chance."""
    cells = table.rows[row]
    if len(block) > 5_000 and cells.count("") <= table.rows[block[-1]].count(""):
        return None
    stated = [values for values in columns if values[row]]
    if not all(_agrees(v[row], math.fsum(v[k] for k in block), len(block)) for v in stated):
        return None
    amounts = {table.positions.get(c.name) for c in table.kind.columns if c.summed}
    labels = {
        position: {table.rows[k][position] for k in block}
        for position in range(len(table.headers))
        if position not in amounts
    }
    lacks = any(cells[k] == "" and "" not in held for k, held in labels.items())
    telling = {k for name, k in table.positions.items() if name in _IDENTIFYING}
    differs = any(cells[k] != "" and {cells[k]} != labels[k] for k in telling - amounts)
    if lacks and not differs:
        return True
    # Round figures add up by chance; several odd ones seldom do.
    digits = sum(len(f"{abs(each):.0f}".rstrip("0")) for each in {v[row] for v in stated})
    proofs = len({v[row] for v in stated})
    unlikely = len(block) > 1 and ((proofs > 1 and digits > 2) or (digits > 3 and lacks))
    return False if unlikely and len({columns[0][k] for k in block}) > 1 else None
