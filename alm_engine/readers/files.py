"""From the bytes of a file to a reading: the steps that every kind of table shares."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pkgutil import resolve_name

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.readers import headers
from alm_engine.readers.columns import Kind
from alm_engine.readers.kinds import eiopa
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Multiple, Reading
from alm_engine.readers.rows import keep_data
from alm_engine.readers.selection import tables_to_read
from alm_engine.readers.sheets import MOST_BYTES, MOST_ROWS, Sheet, beyond
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.words import folded, text_of


def read_file(kind: Kind, file: str, content: bytes, options: ReadOptions) -> Reading:
    """Read a file as this kind of table, or raise a `ReadError`."""
    if len(content) > MOST_BYTES:
        raise beyond(file, "bytes")
    kind = kind.literal if options.as_written else kind
    with _no_collection():
        sheets, unread = tables_to_read(kind, file, content, options)
        if len(sheets) == 1:
            reading = _read_sheet(kind, file, sheets[0], options)
        else:
            reading = _read_together(kind, file, sheets, options)
    return replace(reading, notes=(*reading.notes, *unread))


@contextmanager
def _no_collection() -> Iterator[None]:
    """Rows hold no cycles, yet looking for some among them takes a sixth of the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _read_together(kind: Kind, file: str, sheets: list[Sheet], options: ReadOptions) -> Reading:
    """One table from several: the two sexes, or lines that add up."""
    import pandas as pd

    own = [_options_for(sheet, options) for sheet in sheets]
    parts = [_read_sheet(kind, file, *each) for each in zip(sheets, own, strict=True)]
    if len({part.multiple and part.multiple.size for part in parts}) > 1:
        for k, part in enumerate(parts):  # each is brought to single units
            scale = part.multiple.size if part.multiple else 1
            parts[k] = _read_sheet(kind, file, sheets[k], own[k].changed(scale=scale))
        parts[0] = replace(parts[0], multiple=None)
    frame = pd.concat([part.frame for part in parts])
    if kind.additive and len(frame) > MOST_ROWS:
        raise beyond(file, "rows")
    if kind.additive and kind.key:
        frame = frame.groupby(kind.key, as_index=False).sum(min_count=1)
        frame.index += 2
    worded = [c.name for c in kind.columns if c.unit in ("text", "choice") and c.name in frame]
    frame = frame.fillna(dict.fromkeys(worded, ""))
    note = _("These were read together: {tables}.")
    notes = [note.format(tables=few([f"'{sheet.label}'" for sheet in sheets]))]
    notes += [each for part in parts for each in part.notes]
    conversions = {each.question.key: each for part in parts for each in part.conversions}
    return replace(
        parts[0],
        frame=frame[[each.name for each in kind.columns if each.name in frame]],
        notes=tuple(dict.fromkeys(notes)),
        sheet=", ".join(dict.fromkeys(part.sheet for part in parts if part.sheet)) or None,
        totals={name: math.fsum(frame[name].dropna()) for p in parts for name in p.totals},
        conversions=tuple(conversions.values()),
    )


def _options_for(sheet: Sheet, options: ReadOptions) -> ReadOptions:
    """A header is mapped where it is found, or for one table alone as `<label>!<name>`."""
    held = {folded(text_of(c)) for __, cells in sheet.rows[: headers.ROWS_SEARCHED] for c in cells}
    prefix = f"{sheet.label}!"
    shared = {
        name: header
        for name, header in options.columns.items()
        if "!" not in name and (folded(header) in held or header.endswith("]") or not header)
    }
    own = {n.removeprefix(prefix): h for n, h in options.columns.items() if n.startswith(prefix)}
    return options.changed(columns=shared | own)


def _read_sheet(kind: Kind, file: str, sheet: Sheet, options: ReadOptions) -> Reading:
    if options.header_row is None and (countries := eiopa.header_row(sheet.rows)):
        options = options.model_copy(update={"header_row": countries})
    table = Table(file, sheet, kind, options)
    keep_data(table)
    columns: Columns = resolve_name(f"{__package__}.kinds.{kind.reader}")(table)
    multiple = _review_units(table)
    table.check()
    if not kind.open:
        columns = {each.name: columns[each.name] for each in kind.columns if each.name in columns}
    import pandas as pd

    amounts = [c.name for c in kind.columns if c.summed and c.name in columns]
    return Reading(
        pd.DataFrame(columns, index=table.numbers),
        tuple(table.notes),
        sheet.name,
        table.header_row,
        tuple(table.headers),
        tuple(table.sources.values()),
        {name: math.fsum(v for v in columns[name] if not math.isnan(v)) for name in amounts},
        table.sample,
        tuple(table.conversions.values()),
        multiple,
    )


def _review_units(table: Table) -> Multiple | None:
    """Amounts are kept as written, so their headers must agree on thousands or millions."""
    known, scale = table.kind.by_name, table.options.scale
    for name in table.options.units.keys() - known.keys() - table.sources.keys():
        cause = _("a unit is given for '{name}', which is not a column.").format(name=name)
        table.fault(f"{cause} {suggestion(name, table.sources)}")
    amounts = [
        s.header for n, s in table.sources.items() if n in known and known[n].unit == "amount"
    ]
    sizes = {text: headers.multiple(text, table.literal) for text in (*amounts, *table.titles)}
    stated = {header: sizes[header] for header in amounts if sizes[header]}
    if len(set(stated.values())) > 1:
        cause = _("the columns {headers} are not in the same unit. Convert them to one.")
        table.fault(cause.format(headers=few([f"'{header}'" for header in stated])))
    found = (Multiple(size, text) for text, size in sizes.items() if size and size > 1)
    multiple = next(found, None) if amounts else None
    if multiple and multiple.size == scale:
        size = formatting.number(multiple.size)
        table.notes.insert(0, _("Amounts were multiplied by {size}.").format(size=size))
    elif multiple and scale != 1:
        note = _(
            "'{text}' suggests amounts in units of {size}, which was not applied. "
            "Set the scale to {size} if the study's other amounts are in single units."
        )
        table.note(note.format(text=multiple.text, size=f"{multiple.size:.0f}"))
    return multiple
