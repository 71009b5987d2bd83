"""A draft's tables, file by file. Whatever enters them has been through the reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.sentences import note_on, retold
from alm_engine.errors import InputError
from alm_engine.readers import KINDS, ReadError, Reading, ReadOptions, read_bytes
from alm_engine.readers.sheets import MOST_ROWS, beyond
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import guide_for
from alm_engine.study.parts import clean_csv, clean_options, labelled, parts_of, unused_name
from alm_engine.study.settings import TableFile

# A copied row must differ from its original in this column.
_COUNTERS = {"curve": "maturity", "mortality": "age", "lapses": "seniority", "cashflows": "year"}


@dataclass(frozen=True)
class TablePart:
    """One file's rows of a table, and its entry in the settings."""

    entry: dict[str, Any]  # in the settings: the file's name and how it was read
    frame: pd.DataFrame


def parts(draft: Draft, kind: str) -> dict[str, TablePart]:
    """Return the parts of this kind of table, by file name."""
    if kind not in draft.tables.frames:
        return {}
    given = draft.value(*_path(kind))
    entries = given if isinstance(given, list) else [given]
    frames = parts_of(draft.tables.frames[kind]).items()
    return {
        name: TablePart(entry, frame) for (name, frame), entry in zip(frames, entries, strict=True)
    }


def rows_of(draft: Draft, kind: str, file: str, rows: Sequence[int] = ()) -> pd.DataFrame:
    """One file's part of a table, which must still hold these rows."""
    part = parts(draft, kind).get(file)
    if part is None or not all(0 <= row < len(part.frame) for row in rows):
        raise InputError(_("This table has changed. Reload the page."))
    return part.frame


def notes_on(draft: Draft, file: str) -> list[str]:
    """Return what was assumed in reading this file, without the file's name."""
    start = retold(note_on(file, ""))
    notes = (retold(note) for note in draft.notes if note.startswith(f"{file}: "))
    return [note.removeprefix(start).removeprefix(f"{file}: ") for note in notes]


def with_file(
    draft: Draft,
    kind: str,
    file: str,
    options: ReadOptions,
    reading: Reading,
    replacing: Sequence[str],
) -> Draft:
    """Add a file of this kind, in place of those named in `replacing`."""
    guide = guide_for(draft.model)
    if kind not in guide.tables or kind in guide.unused(draft):
        raise InputError(_("This study has no use for such a table."))
    held = parts(draft, kind)
    gone = set(replacing if guide.tables[kind].several else held)
    kept = {name: part for name, part in held.items() if name not in gone}
    name = unused_name(file, kept)
    entry = {"file": name, **options.model_dump(mode="json", exclude_defaults=True)}
    draft = _without_notes(draft, gone)
    draft = replace(draft, notes=(*draft.notes, *(note_on(name, note) for note in reading.notes)))
    if options.valuation_date and not draft.value("valuation_date"):
        draft = draft.with_value(["valuation_date"], options.valuation_date.isoformat())
    return _with_parts(draft, kind, kept | {name: TablePart(entry, labelled(reading.frame, name))})


def without_file(draft: Draft, kind: str, file: str) -> Draft:
    """Return the draft without this file's rows and notes."""
    kept = {name: part for name, part in parts(draft, kind).items() if name != file}
    return _with_parts(_without_notes(draft, {file}), kind, kept)


def with_cell(draft: Draft, kind: str, file: str, row: int, column: str, value: Any) -> Draft:
    """Change a cell, or raise InputError if the reader refuses it. `row` counts from 0."""
    described, frame = KINDS[kind].column(column), rows_of(draft, kind, file, [row])
    low, high = described.bounds
    if described.unit == "rate" and value is not None and not low <= value <= high:
        message = _("{column} must be from {low} to {high}.")
        bounds = {"low": formatting.weight(low), "high": formatting.weight(high)}
        raise InputError(message.format(column=_(described.label), **bounds))
    cells = frame[column].tolist() if column in frame else [""] * len(frame)
    cells[row] = "" if value is None else value
    return _with_frame(
        draft, kind, file, frame.assign(**{column: pd.Series(cells, frame.index, object)})
    )


def with_row(draft: Draft, kind: str, file: str, values: Mapping[str, Any]) -> Draft:
    """Add a row at the end of the file."""
    frame = rows_of(draft, kind, file)
    # Translators: keep the comma and space after {file}, and add no other comma.
    place = _("{file}, added row {number}")
    places = (place.format(file=file, number=number) for number in range(1, len(frame) + 2))
    added = pd.DataFrame([values], [next(each for each in places if each not in frame.index)])
    return _with_frame(draft, kind, file, pd.concat([frame, added]))


def with_copied_row(draft: Draft, kind: str, file: str, row: int) -> Draft:
    """Add a copy of a row at the end, with the next maturity, age or year if it has one."""
    frame = rows_of(draft, kind, file, [row])
    values = frame.iloc[row].to_dict()
    if (counter := _COUNTERS.get(kind)) in frame:
        values[counter] = float(frame[counter].max()) + 1
    return with_row(draft, kind, file, values)


def without_rows(draft: Draft, kind: str, file: str, rows: Sequence[int]) -> Draft:
    """Delete rows, counted from 0. A file left with none is removed."""
    frame = rows_of(draft, kind, file, rows)
    kept = frame[~pd.RangeIndex(len(frame)).isin(rows)]
    return _with_frame(draft, kind, file, kept) if len(kept) else without_file(draft, kind, file)


def _path(kind: str) -> tuple[str, ...]:
    return ("curve",) if kind == "curve" else ("tables", kind)


def _with_frame(draft: Draft, kind: str, file: str, frame: pd.DataFrame) -> Draft:
    try:
        read = read_bytes(kind, "-", clean_csv(frame), clean_options()).frame
    except ReadError as error:
        # Its places are those of a file that the user never saw.
        raise InputError(
            dict.fromkeys(each.partition(": ")[2] for each in error.problems)
        ) from None
    held = parts(draft, kind)
    held[file] = replace(held[file], frame=read.set_axis(frame.index[read.index - 2]))
    return _with_parts(draft, kind, held)


def _with_parts(draft: Draft, kind: str, held: Mapping[str, TablePart]) -> Draft:
    guide, entries = guide_for(draft.model), [part.entry for part in held.values()]
    table = pd.concat(part.frame for part in held.values()) if held else None
    if kind in ("assets", "policies") and table is not None and len(table) > MOST_ROWS:
        raise beyond(_(guide.tables[kind].label), "rows")
    if kind == "curve":
        how = {k: v for k, v in draft.value(kind).items() if k not in TableFile.model_fields}
        draft = draft.with_value([kind], (entries[0] if entries else {}) | how)
    elif entries:
        draft = draft.with_value(_path(kind), entries if guide.tables[kind].several else entries[0])
    else:
        draft = draft.without(_path(kind))
    return guide.fitted(draft.with_table(kind, table))


def _without_notes(draft: Draft, files: set[str]) -> Draft:
    prefixes = tuple(f"{file}: " for file in files)
    return replace(
        draft, notes=tuple(note for note in draft.notes if not note.startswith(prefixes))
    )
