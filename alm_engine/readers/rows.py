"""Which rows are data: not totals, footnotes or repeated headers, and not filtered out."""

import re
from bisect import bisect_right
from collections.abc import Hashable, Sequence

from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.readers.headers import is_figure
from alm_engine.readers.meanings import Clue, about_rows, settle
from alm_engine.readers.reading import Question
from alm_engine.readers.table import Table, few
from alm_engine.readers.totals import drop_totals
from alm_engine.readers.words import folded, header_key, text_of

COUNTRY_HEADERS = dict.fromkeys(["country", "pays", "geo", "refarea", "location", "iso"]).keys()
_FOOTNOTE = re.compile(r"[#*(©]|(?:sources?|notes?|nb)\b|\S+ \S+ \S+ \S", re.IGNORECASE)


def keep_data(table: Table) -> None:
    """Drop remarks, totals and filtered rows from the table. Stop if no row is left."""
    _drop_remarks(table)
    _check_widths(table)
    if not table.literal:
        _fill_merged_cells(table)
        _review_hidden_rows(table)
    drop_totals(table)
    for header, value in table.options.where.items():
        if (position := table.position_of(header)) is None:
            cause = _("there is no column '{header}' to filter on.").format(header=header)
            table.stop(f"{cause} {suggestion(header, table.headers)}")
        keep_where(table, position, value, Question("where", "", key=header))
    if not table.rows:
        table.stop(_("there is no row of data under the header."))


def keep_where(table: Table, position: int, value: str, answer: Question) -> None:
    """Keep the rows that hold `value` in this column, or ask `answer` again if none does."""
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
    """Stop if keys repeat: with a question if other columns tell them apart, else faults."""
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
    if further := _further_keys(table, keys):
        for other in further:
            text = _("The file holds a table for each '{header}'. Which one should be read?")
            text = text.format(header=table.headers[other])
            table.ask(Question("where", text, table.choices_in(other), table.headers[other]))
        table.stop()
    first: dict[Hashable, int] = {}
    for row, key in enumerate(keys):
        if first.setdefault(key, row) != row:
            cause = _("this repeats row {row}.").format(row=table.numbers[first[key]])
            table.fault(cause, row, position)
    table.stop()


def _further_keys(table: Table, keys: Sequence[Hashable]) -> list[int]:
    """The fewest columns of labels that tell the rows apart, together; none if they cannot."""
    columns = {other: table.cells(other) for other in table.unmapped()}
    chosen = [k for k, cells in columns.items() if 1 < len(set(cells)) <= len(keys) / 2]

    def tell_apart(others: list[int]) -> bool:
        return len(set(zip(keys, *(columns[k] for k in others), strict=True))) == len(keys)

    if not tell_apart(chosen):
        return []
    for other in sorted(chosen, key=lambda k: -len(set(columns[k]))):
        if tell_apart(fewer := [k for k in chosen if k != other]):
            chosen = fewer
    return chosen


def _fill_merged_cells(table: Table) -> None:
    """A label merged over several rows belongs to each. An amount would be counted twice."""
    summed = {table.positions.get(c.name) for c in table.kind.by_name.values() if c.summed}
    row_of = {number: k for k, number in enumerate(table.numbers)} if table.sheet.merged else {}
    for first, last, position in table.sheet.merged:
        if first in row_of and position not in summed and position < len(table.headers):
            for row in range(row_of[first] + 1, bisect_right(table.numbers, last)):
                table.rows[row][position] = table.rows[row_of[first]][position]
                table.note(_("A merged cell was read on each of the rows that it covers."))


def _review_hidden_rows(table: Table) -> None:
    hidden = set(table.sheet.hidden)
    rows = [row for row, number in enumerate(table.numbers) if number in hidden]
    if table.kind.key == "date" and COUNTRY_HEADERS & set(map(header_key, table.headers)):
        return  # the filter of a panel chooses a country, which is asked for anyway
    if rows and settle(table, "hidden", Clue("visible", about_rows(table, rows))) == "visible":
        table.leave_out(rows)


def _drop_remarks(table: Table) -> None:
    rows, top = table.rows, [folded(header) for header in table.headers[:3]]
    remarks = []
    trailing = len(table.headers) > 1
    for row in reversed(range(len(rows))):
        cells = rows[row]
        lead = cells[0]
        if not trailing and lead != "" and lead != table.headers[0] and "#" not in str(lead):
            continue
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
            table.titles += [] if repeated else [text_of(cell) for cell in cells if cell != ""]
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
