"""Which rows are data: not totals, footnotes or repeated headers, and not filtered out."""

import re
from collections.abc import Hashable, Sequence

from alm_engine.i18n import _
from alm_engine.readers.headers import is_figure
from alm_engine.readers.reading import Question
from alm_engine.readers.table import Table, few
from alm_engine.readers.totals import drop_totals
from alm_engine.readers.words import folded, text_of
from alm_engine.schema import suggestion

_FOOTNOTE = re.compile(r"[#*(©]|(?:sources?|notes?|nb)\b|\S+ \S+ \S+ \S", re.IGNORECASE)


def keep_data(table: Table) -> None:
    _drop_remarks(table)
    _check_widths(table)
    drop_totals(table)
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
