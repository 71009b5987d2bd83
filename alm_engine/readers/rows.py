"""Which rows are data: not totals, footnotes or repeated headers, and not filtered out."""

import math
import re
from collections.abc import Hashable, Sequence
from itertools import accumulate

from alm_engine.i18n import _
from alm_engine.readers.headers import is_figure
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question
from alm_engine.readers.table import Table, few
from alm_engine.readers.words import Cell, folded, text_of
from alm_engine.schema import suggestion

_HINT = re.compile("tota|sum|somme|ensemble")
_TOTAL = r"(?:(?:sub|sous|grand) ?)?(?:totals?|totaux|sum|somme|ensemble)(?: general)?"
_TOTAL_ALONE = re.compile(_TOTAL)
_TOTAL_OF = re.compile(rf"{_TOTAL}(?: .*)?|.* {_TOTAL}")
_FOOTNOTE = re.compile(r"[#*(©]|(?:sources?|notes?|nb)\b|\S+ \S+ \S+ \S", re.IGNORECASE)


def keep_data(table: Table) -> None:
    _drop_remarks(table)
    _check_widths(table)
    _drop_totals(table)
    for header, value in table.options.where.items():
        if (position := table.position_of(header)) is None:
            cause = _("there is no column '{header}' to filter on.").format(header=header)
            table.stop(f"{cause} {suggestion(header, table.headers)}")
        keep_where(table, position, value, Question("where", "", key=header))
    if not table.rows:
        table.stop(_("there is no row of data under the header."))


def keep_where(table: Table, position: int, value: str, answer: Question) -> None:
    """`answer` names the option that gave the value, to be asked again if no row holds it."""
    cells, wanted = table.cells(position), folded(value)
    matching = {cell for cell in set(cells) if text_of(cell) == value} or {
        cell for cell in set(cells) if folded(text_of(cell)) == wanted
    }
    if not matching:
        text = _("No row holds '{value}'. Which rows should be read?").format(value=value)
        choices = table.choices_in(position)
        table.ask(Question(answer.option, text, choices, answer.key), None, position)
        table.stop()
    table.keep(row for row, cell in enumerate(cells) if cell in matching)
    note = _("Only the rows where '{header}' is '{value}' were read.")
    table.note(note.format(header=table.headers[position], value=value))


def require_distinct(table: Table, keys: Sequence[Hashable], position: int) -> None:
    """Repeated keys are several tables in one, if another column tells them apart, or faults."""
    if len(set(keys)) == len(keys):
        return
    for other in table.unmapped():
        cells = table.cells(other)
        apart = len(set(zip(keys, cells, strict=True))) == len(keys)
        if apart and 2 * len(set(cells)) <= len(keys):
            text = _("The file holds several tables. Which one should be read?")
            question = Question("where", text, table.choices_in(other), table.headers[other])
            table.ask(question, None, other)
            table.stop()
    first: dict[Hashable, int] = {}
    for row, key in enumerate(keys):
        if first.setdefault(key, row) != row:
            cause = _("this repeats row {row}.").format(row=table.numbers[first[key]])
            table.fault(cause, row, position)
    table.stop()


def _drop_remarks(table: Table) -> None:
    rows, top = table.rows, [folded(header) for header in table.headers[:3]]
    remarks = []
    trailing = len(table.headers) > 1
    for row in reversed(range(len(rows))):
        cells = rows[row]
        first = text_of(next(cell for cell in cells if cell != ""))
        if trailing:
            alone = cells.count("") == len(cells) - 1 and not is_figure(first)
            apart = row > 0 and table.numbers[row] > table.numbers[row - 1] + 1
            worded = _FOOTNOTE.match(first) and not any(map(is_figure, cells))
            trailing = bool(worded or (alone and apart))
        comment = first.startswith("# ") and not any(map(is_figure, cells))
        repeated = cells[0] == table.headers[0] and [folded(text_of(c)) for c in cells[:3]] == top
        if trailing or comment or repeated:
            remarks.append(row)
    if remarks:
        numbers = few([table.numbers[row] for row in reversed(remarks)])
        table.note(_("Rows left out as remarks or headers: {rows}.").format(rows=numbers))
        table.leave_out(remarks)


def _check_widths(table: Table) -> None:
    width = len(table.headers)
    for row, cells in enumerate(table.rows):
        if len(cells) > width and any(cell != "" for cell in cells[width:]):
            cause = _(
                "this row has {found} cells and the header {width}. "
                "Is the separator '{separator}' also used inside a number or a name?"
            ).format(found=len(cells), width=width, separator=table.sheet.separator)
            table.fault(cause, row)
    table.check()
    if short := sorted(set(table.short_rows) & set(table.numbers)):
        note = _("Rows with fewer cells than the header, taken to end in blanks: {rows}.")
        table.note(note.format(rows=few(short)))


def _drop_totals(table: Table) -> None:
    """A label is not enough, since a security may be called Total."""
    labels = {row: found for row, cells in enumerate(table.rows) if (found := _label(cells))}
    amounts = [c for c in table.kind.columns if c.summed and c.name in table]
    cells = table.cells(table.positions[amounts[0].name]) if amounts else []
    values = _rough(cells) if labels or (cells and "" in table.rows[-1]) else []
    sums = _sums(values, list(labels)) if values else set()
    totals = [row for row in labels if row in sums or _cannot_be_data(table, row, *labels[row])]
    if unequal := [table.numbers[row] for row in totals if values and row not in sums]:
        note = _("Totals that are not the sum of their rows, in rows: {rows}.")
        table.note(note.format(rows=few(unequal)))
    if kept := [table.numbers[row] for row in sorted(labels.keys() - set(totals)) if values]:
        note = _("Rows that speak of a total but are not a sum, read as data: {rows}.")
        table.note(note.format(rows=few(kept)))
    if values and not totals and _ends_in_bare_total(table, values):
        totals.append(len(values) - 1)
    if totals:
        numbers = few([table.numbers[row] for row in totals])
        table.note(_("Rows left out as totals: {rows}.").format(rows=numbers))
        table.leave_out(totals)


def _cannot_be_data(table: Table, row: int, position: int, label: str) -> bool:
    """Whether the label stands in for a required value, or is the only word of the last row."""
    cells, bare = table.rows[row], bool(_TOTAL_ALONE.fullmatch(label))
    required = [c for c in table.kind.columns if c.required and c.name in table]
    needed = [table.positions[c.name] for c in required if bare or c.unit != "text"]
    if position in needed or any(cells[k] == "" for k in needed):
        return True
    alone = sum(cell != "" and not is_figure(cell) for cell in cells) == 1
    return bare and alone and row == len(table.rows) - 1


def _label(cells: list[Cell]) -> tuple[int, str] | None:
    if not _HINT.search(str(cells).lower()):
        return None
    texts = (folded(text_of(cell)[:100]) for cell in cells)
    return next(((k, text) for k, text in enumerate(texts) if _TOTAL_OF.fullmatch(text)), None)


def _rough(cells: list[Cell]) -> list[float]:
    """Amounts before their faults and questions are dealt with."""
    spelt = [parse_number(cell) for cell in cells]
    mark = next((number.mark for number in spelt if number and number.mark), None)
    return [(number and number.value(mark)) or 0.0 for number in spelt]


def _agrees(total: float, parts: float, count: int) -> bool:
    rounding = min(0.5 * count, 1e-3 * abs(total)) if count > 1 else 0
    return total != 0 and math.isclose(total, parts, rel_tol=1e-9, abs_tol=rounding)


def _sums(values: list[float], labelled: list[int]) -> set[int]:
    """The labelled rows that add up a block or all the rows, above them or else below them."""
    above = _sums_of_rows_above(values, labelled)
    last = len(values) - 1
    below = _sums_of_rows_above(values[::-1], [last - row for row in reversed(labelled)])
    return above if len(above) >= len(below) else {last - row for row in below}


def _sums_of_rows_above(values: list[float], labelled: list[int]) -> set[int]:
    running = [0.0, *accumulate(values)]
    found: set[int] = set()
    start, counted = 0, 0.0
    for row in labelled:
        block = _agrees(values[row], running[row] - running[start], row - start)
        if block or _agrees(values[row], running[row] - counted, row):
            found.add(row)
            start, counted = row + 1, counted + values[row]
    return found


def _ends_in_bare_total(table: Table, values: list[float]) -> bool:
    *body, last = table.rows
    if len(body) < 2 or not _agrees(values[-1], sum(values[:-1]), len(body)):
        return False
    return any(cell == "" and all(row[k] != "" for row in body) for k, cell in enumerate(last))
