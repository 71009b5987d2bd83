"""A sheet with its header found: its columns by clean name, and all that is said about them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import itemgetter
from typing import NoReturn

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.common.schema import suggestion
from alm_engine.common.sentences import joined
from alm_engine.readers import headers
from alm_engine.readers.columns import Column, Kind
from alm_engine.readers.numbers import Number, parse_number
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Conversion, Question, ReadError, Source, plain_choices
from alm_engine.readers.sheets import MOST_CELLS, Sheet, beyond
from alm_engine.readers.words import Cell, folded, is_missing, quoted, text_of

MOST_FAULTS_A_COLUMN = 200
MOST_CHOICES = 500

Columns = dict[str, list]
"""Clean values by clean name, one for each row that the table keeps."""


class Table:
    """A sheet being read. Faults and questions gather until `check`, to be told all at once."""

    def __init__(self, file: str, sheet: Sheet, kind: Kind, options: ReadOptions) -> None:
        self.file, self.sheet, self.kind, self.options = file, sheet, kind, options
        self.literal = options.as_written
        self.notes = list(sheet.notes)
        self.conversions: dict[str, Conversion] = {}
        self.titles = list(sheet.titles)  # and footnotes: all that is said outside the table
        self._spelt: dict[Cell, Number | None] = {}
        self.sources: dict[str, Source] = {}
        self.positions: dict[str, int] = {}
        self.marks: set[str] | None = None  # the decimal marks that its cells prove
        self._problems: list[str] = []
        self._questions: dict[tuple[str, str | None], Question] = {}
        self._faults: Counter[int | None] = Counter()
        self.headers: list[str] = []
        self.rows: list[list[Cell]] = []
        self.numbers: list[int] = []  # of the rows, in the file
        self.rivals: dict[str, list[int]] = {}  # headers that name one column equally well
        self.sample: tuple[tuple[str, ...], ...] = ()
        self._split_at_header()
        self._match_columns()
        if not self.literal:
            self._match_loosely()

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def header(self, name: str) -> str:
        """Return the file's header for this clean column."""
        return self.headers[self.positions[name]]

    def cells(self, position: int) -> list[Cell]:
        """Return one column's cells, in the rows kept so far."""
        return list(map(itemgetter(position), self.rows))

    def spelt(self, cells: Iterable[Cell]) -> dict[Cell, Number | None]:
        """Each distinct cell as a number. No cell is parsed twice."""
        known = self._spelt
        spelt = {c: known[c] if c in known else parse_number(c) for c in dict.fromkeys(cells)}
        known |= spelt
        return spelt

    def rough(self, position: int, rows: Iterable[int] | None = None) -> list[float]:
        """A column's figures before its faults and questions are dealt with; 0 for the rest."""
        cells = self.cells(position) if rows is None else [self.rows[k][position] for k in rows]
        spelt = self.spelt(cells)
        proven = (number.mark for number in spelt.values() if number and number.mark)
        mark: str | None = self.options.decimal or next(proven, None)
        values = {cell: (number and number.value(mark)) or 0.0 for cell, number in spelt.items()}
        return [values[cell] for cell in cells]

    def add_column(self, name: str, header: str, cells: Iterable[Cell]) -> None:
        """Map a column that is worked out from the file's own."""
        width = self.positions[name] = len(self.headers)
        self.headers.append(header)
        self.rows = [[*row[:width], cell] for row, cell in zip(self.rows, cells, strict=True)]
        self.rivals.pop(name, None)

    def unmapped(self) -> list[int]:
        """The positions of the columns that hold something and feed no clean column."""
        taken = set(self.positions.values())
        free = (k for k in range(len(self.headers)) if k not in taken)
        return [k for k in free if any(row[k] != "" for row in self.rows)]

    def position_of(self, header: str) -> int | None:
        """Find a header as written, or else by its one match ignoring case and accents."""
        if header in self.headers:
            return self.headers.index(header)
        alike = [k for k, text in enumerate(self.headers) if folded(text) == folded(header)]
        return alike[0] if len(alike) == 1 else None

    def adopt(self, positions: Mapping[str, int]) -> None:
        """Map columns that a layout implies, unless the user has mapped them."""
        self.positions |= {n: k for n, k in positions.items() if n not in self.options.columns}

    def keep(self, kept: Iterable[int]) -> None:
        """Keep these rows, in this order."""
        kept = list(kept)
        self.rows = [self.rows[k] for k in kept]
        self.numbers = [self.numbers[k] for k in kept]

    def leave_out(self, dropped: Iterable[int]) -> None:
        """Drop these rows, counted from 0 among those kept."""
        if dropped := set(dropped):
            self.keep(k for k in range(len(self.rows)) if k not in dropped)

    def note(self, text: str) -> None:
        """Record an assumption for the user, once."""
        if text not in self.notes:
            self.notes.append(text)

    def fault(self, cause: str, row: int | None = None, position: int | None = None) -> None:
        """Record a fault. `row` counts the rows kept, from 0; the message uses the file's."""
        self._faults[position] += 1
        if self._faults[position] <= MOST_FAULTS_A_COLUMN:
            place = self._place(row, position)
            self._problems.append(_("{place}: {cause}").format(place=place, cause=cause))

    def ask(self, question: Question, row: int | None = None, position: int | None = None) -> None:
        """Record a question as a fault, once for each option and key."""
        if question.option == "columns" and self.sheet.label:
            question = replace(question, key=f"{self.sheet.label}!{question.key}")
        if (question.option, question.key) not in self._questions:
            self._questions[question.option, question.key] = question
            self.fault(str(question), row, position)

    def ask_for(self, column: Column, among: Iterable[int] | None = None) -> None:
        """Ask which header holds this column, among these positions or all."""
        text = _("Which column holds '{label}' ({name})?")
        choices = self.headers if among is None else [self.headers[k] for k in among]
        text = text.format(label=_(column.label), name=column.name)
        if self.header_row is None:
            text = joined(
                " ", [_("The file has no header, so its columns go by their letters."), text]
            )
        self.ask(Question("columns", text, plain_choices(choices), column.name))

    def require(self, *names: str) -> None:
        """Ask for each of these clean columns that is not mapped."""
        for name in names:
            if name not in self:
                self.ask_for(self.kind.by_name[name])

    def note_unread(self) -> None:
        """Add a note that lists the filled columns which nothing has read."""
        idle = [c.name for c in self.kind.evidence if c.name in self and c.name not in self.sources]
        idle = [n for n in idle if self.header(n) not in {s.header for s in self.sources.values()}]
        positions = sorted([*self.unmapped(), *(self.positions[name] for name in idle)])
        if unread := [f"'{self.headers[k]}'" for k in positions]:
            self.note(_("Columns not read: {headers}.").format(headers=few(unread, 25)))

    def choices_in(self, position: int) -> dict[str, str]:
        """Return a column's distinct values, as the choices of a question."""
        values = [text for text in dict.fromkeys(map(text_of, self.cells(position))) if text]
        return plain_choices(values[:MOST_CHOICES])

    def check(self) -> None:
        """Raise ReadError if any fault or question has been recorded."""
        if self._problems:
            self.stop()

    def stop(self, cause: str | None = None) -> NoReturn:
        """Raise ReadError now, with all that is recorded and this last cause."""
        if cause:
            self.fault(cause)
        questions = self._questions.values()
        raise ReadError(self._problems, questions, self.headers, self.sheet.name, self.sample)

    def _place(self, row: int | None, position: int | None) -> str:
        parts = [self.file]
        if self.sheet.name is not None:
            parts.append(_("sheet '{sheet}'").format(sheet=self.sheet.name))
        down = None if row is None else self.numbers[row]
        across = None if position is None else self.headers[position]
        if self.sheet.turned:
            down, across = across and f"'{across}'", down and headers.letter_of(down - 1)  # type: ignore[assignment]
        if down is not None:
            parts.append(_("row {row}").format(row=down))
        if across is not None:
            parts.append(_("column '{header}'").format(header=across))
        return joined(", ", parts)

    def _split_at_header(self) -> None:
        rows, at = self.sheet.rows, self._header_position()
        top = [] if at is None else rows[at][1]
        body = rows if at is None else rows[at + 1 :]
        self.header_row = None if at is None else rows[at][0]
        self.above = [cells for __, cells in rows[: at or 0]]
        self.titles += [text_of(cell) for cells in self.above for cell in cells if cell != ""]
        if top and body and headers.is_row_of_units(units := body[0][1]):
            marks = [f" ({unit})" if str(unit).strip("-") else "" for unit in units]
            marks += [""] * len(top)
            top, body = [text_of(c) + mark for c, mark in zip(top, marks, strict=False)], body[1:]
        width = len(top) or max(len(cells) for __, cells in body)
        if width * len(body) > MOST_CELLS:
            raise beyond(self.file, "cells")
        self.headers = headers.header_texts(top or [""] * width)
        self.numbers = [number for number, __ in body]
        self.rows = [cells for __, cells in body]
        self.short_rows = [number for number, cells in body if len(cells) < width]
        for k, cells in enumerate(self.rows):
            if len(cells) < width:
                self.rows[k] = cells + [""] * (width - len(cells))
        self.sample = tuple(tuple(map(quoted, cells[:width])) for cells in self.rows[:5])
        if at:
            note = _("The header is in row {row}; what stands above it was not read as data.")
            self.note(note.format(row=self.header_row))

    def _header_position(self) -> int | None:
        stated = self.options.header_row
        if self.sheet.turned:
            return 0
        if stated is None:
            mapped = [header for header in self.options.columns.values() if header]
            at, first = (
                headers.find_header(self.kind, self.sheet.rows, mapped),
                self.sheet.rows[0][1],
            )
            # One word beside a blank corner, as programs write a single series.
            lone = len(first) == 2 and first[0] == "" and not headers.is_figure(first[1])
            return 0 if at is None and lone else at
        numbers = [number for number, __ in self.sheet.rows]
        if stated and stated not in numbers:
            self.stop(_("row {row}, given as the header, is empty.").format(row=stated))
        return numbers.index(stated) if stated else None

    def _match_columns(self) -> None:
        known = self.kind.by_name
        for name, header in self.options.columns.items():
            if name not in known and not self.kind.open:
                cause = _("'{name}' is not a column of this kind of table.").format(name=name)
                self.fault(f"{cause} {suggestion(name, known)}")
            elif header and (position := self.position_of(header)) is not None:
                self.positions[name] = position
            elif name in known and known[name].summed and (terms := self._terms(header)):
                self._add_up(name, header, terms)
            elif header:
                text = _("There is no column '{header}'. Which one holds {name}?")
                text = text.format(header=header, name=name)
                self.ask(Question("columns", text, plain_choices(self.headers), name))
        for column in (*self.kind.columns, *self.kind.alternatives):
            if (name := column.name) not in self.options.columns:
                taken = set(self.positions.values())
                free = ["" if k in taken else text for k, text in enumerate(self.headers)]
                found = headers.candidates(column, free)
                if column.required and not found:  # one header may feed two columns
                    found = headers.candidates(column, self.headers)
                if found:
                    self.positions[name] = found[0]
                if len(found) > 1:
                    self.rivals[name] = found

    def _match_loosely(self) -> None:
        # A column 'Type' is the class only where nothing else gives it; SimBEL's is the issuer's.
        classed = self.options.asset_class or self.position_of("num_mp") is not None
        settled = {*self.options.columns, *(["class"] if classed else [])}
        for name, column in self.kind.by_name.items():
            if name not in self and name not in settled and (column.topics or not self.kind.open):
                taken = set(self.positions.values())
                free = ["" if k in taken else text for k, text in enumerate(self.headers)]
                found = headers.candidates(column, free) or headers.loose_candidates(column, free)
                if found and (len(found) == 1 or column.required):
                    self.positions[name] = found[0]
                if len(found) > 1 and column.required:
                    self.rivals[name] = found
        self._match_bare_pair()

    def _match_bare_pair(self) -> None:
        """Two columns with no header can only be the keys and their figures."""
        key, measure = self.kind.key, headers.main_measure(self.kind)
        if not (key and measure and len(self.headers) == 2) or self.options.columns:
            return
        keys = self.rough(0)
        bare = self.header_row is None and not any(b < a for a, b in pairwise(keys))
        if bare:
            self.positions[key] = 0
            note = _("The file has no header: its columns were read as '{key}' and '{measure}'.")
            self.note(note.format(key=_(self.kind.by_name[key].label), measure=_(measure.label)))
        # Death rates and survivors, like spot and forward rates, are told apart by their readers.
        if (bare or self.sheet.turned) and self.kind.key not in ("age", "maturity"):
            self.positions.setdefault(measure.name, 1)

    def _terms(self, header: str) -> list[int]:
        """The columns of 'Pensions + Lump sums'."""
        found = [self.position_of(term.strip()) for term in header.split(" + ")]
        return [] if None in found or not header else [k for k in found if k is not None]

    def _add_up(self, name: str, header: str, terms: list[int]) -> None:
        sums: list[Cell] = [math.fsum(each) for each in zip(*map(self.rough, terms), strict=True)]
        for position in terms:
            spelt = self.spelt(cells := self.cells(position))
            doubt = not self.options.decimal and not any(n and n.mark for n in spelt.values())
            for row, cell in enumerate(cells):
                number = spelt[cell]
                if number and number.ambiguous and doubt:
                    self.ask(decimal_question(cell), row, position)
                elif not number and not is_missing(cell):
                    sums[row] = cell  # so that it is reported
            self.positions[f"{name} {position}"] = position
        self.add_column(name, header, sums)


def decimal_question(cell: Cell) -> Question:
    """Return the question of which mark is the decimal one, for a cell such as 1,234."""
    text = _("'{cell}' can be read in two ways. Which is the decimal mark?")
    choices = {".": _("The point: 1,234.5"), ",": _("The comma: 1.234,5")}
    return Question("decimal", text.format(cell=quoted(cell)), choices)


def few(items: Sequence[object], most: int = 8) -> str:
    """The first items, and how many more there are."""
    shown = [str(item) for item in items[:most]]
    if more := len(items) - len(shown):
        rest = ngettext("{count} other", "{count} others", more)
        shown.append(rest.format(count=formatting.number(more)))
    return formatting.listing(shown)
