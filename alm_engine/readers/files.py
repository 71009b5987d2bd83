"""From the bytes of a file to a reading: the steps that every kind of table shares."""

import math
from dataclasses import replace
from pkgutil import resolve_name

from alm_engine.i18n import _
from alm_engine.readers import headers
from alm_engine.readers.columns import Kind
from alm_engine.readers.kinds import eiopa
from alm_engine.readers.kinds.sexes import sex_named
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Question, Reading, plain_choices, refusal
from alm_engine.readers.rows import keep_data
from alm_engine.readers.sheets import MOST_BYTES, Sheet, beyond
from alm_engine.readers.table import Columns, Table, few
from alm_engine.readers.text_files import read_text
from alm_engine.readers.words import folded, text_of
from alm_engine.readers.workbooks import is_workbook, read_workbook
from alm_engine.schema import suggestion


def read_file(kind: Kind, file: str, content: bytes, options: ReadOptions) -> Reading:
    if len(content) > MOST_BYTES:
        raise beyond(file, "bytes")
    if is_workbook(content):
        sheets = _sheets_to_read(kind, file, content, options)
    else:
        sheets = [read_text(file, content, options.encoding)]
    if not sheets or not sheets[0].rows:
        raise refusal(file, _("the file is empty."))
    first, *others = (_read_sheet(kind, file, sheet, options) for sheet in sheets)
    if not others:
        return first
    import pandas as pd

    (second,) = others
    note = _("The sheets '{first}' and '{second}' were read, one for each sex.")
    notes = (note.format(first=first.sheet, second=second.sheet), *first.notes, *second.notes)
    frame = pd.concat([first.frame, second.frame])
    return replace(first, frame=frame, notes=tuple(dict.fromkeys(notes)))


def _sheets_to_read(kind: Kind, file: str, content: bytes, options: ReadOptions) -> list[Sheet]:
    usual = [eiopa.sheet_name(options)] if "maturity" in kind.by_name else []
    found = read_workbook(file, content, [options.sheet] if options.sheet else usual)
    sheets = {str(sheet.name): sheet for sheet in found if sheet.rows}
    if options.sheet:
        if named := [
            sheet for name, sheet in sheets.items() if folded(name) == folded(options.sheet)
        ]:
            return named[:1]
        text = _("There is no table on a sheet '{sheet}'. Which sheet holds it?")
        question = Question("sheet", text.format(sheet=options.sheet), plain_choices(sheets))
        raise refusal(file, question)
    fitting = {name: sheet for name, sheet in sheets.items() if _fits(kind, sheet)} or sheets
    if "qx" in kind.by_name and sorted(map(sex_named, fitting)) == ["F", "M"]:
        return [each for name, each in fitting.items() if options.sex in (None, sex_named(name))]
    if len(fitting) > 1:
        question = Question("sheet", _("Which sheet holds the table?"), plain_choices(fitting))
        raise refusal(file, question)
    return list(fitting.values())


def _fits(kind: Kind, sheet: Sheet) -> bool:
    """Whether the sheet has figures under a header that names a required column."""
    at = headers.find_header(kind, sheet.rows)
    if at is None:
        return False
    top = [text_of(cell) for cell in sheet.rows[at][1]]
    required = [column for column in kind.columns if column.required]
    named = not required or any(headers.candidates(column, top) for column in required)
    below = (cell for __, cells in sheet.rows[at + 1 : at + 10] for cell in cells)
    return named and any(map(headers.is_figure, below))


def _read_sheet(kind: Kind, file: str, sheet: Sheet, options: ReadOptions) -> Reading:
    if options.header_row is None and (countries := eiopa.header_row(sheet.rows)):
        options = options.model_copy(update={"header_row": countries})
    table = Table(file, sheet, kind, options)
    keep_data(table)
    columns: Columns = resolve_name(f"{__package__}.kinds.{kind.reader}")(table)
    _review_units(table)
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
    )


def _review_units(table: Table) -> None:
    """Amounts are kept as written, so their headers must agree on thousands or millions."""
    known = table.kind.by_name
    for name in table.options.units.keys() - known.keys() - table.sources.keys():
        cause = _("a unit is given for '{name}', which is not a column.").format(name=name)
        table.fault(f"{cause} {suggestion(name, table.sources)}")
    amounts = [
        s.header for n, s in table.sources.items() if n in known and known[n].unit == "amount"
    ]
    stated = {header: size for header in amounts if (size := headers.multiple(header))}
    if len(set(stated.values())) > 1:
        cause = _("the columns {headers} are not in the same unit. Convert them to one.")
        table.fault(cause.format(headers=few([f"'{header}'" for header in stated])))
    titles = [text_of(cell) for cells in table.above for cell in cells] if amounts else []
    for text in [*stated, *titles]:
        if (size := headers.multiple(text) or 1) not in (1, table.options.scale):
            note = _(
                "'{text}' suggests amounts in units of {size}, which was not applied. "
                "Set the scale to {size} if the study's other amounts are in single units."
            )
            table.note(note.format(text=text, size=f"{size:.0f}"))
            break
