"""Which sheets of a workbook, and which tables of a sheet, are to be read."""

from dataclasses import replace

from alm_engine.common.i18n import _
from alm_engine.readers import headers
from alm_engine.readers.catalogue import KINDS
from alm_engine.readers.columns import Kind
from alm_engine.readers.kinds import asset_list, eiopa
from alm_engine.readers.kinds.sexes import sex_named
from alm_engine.readers.layouts import plain_table, stacked_tables
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Question, plain_choices, refusal
from alm_engine.readers.sheets import Sheet
from alm_engine.readers.table import few
from alm_engine.readers.text_files import read_text
from alm_engine.readers.words import folded, text_of
from alm_engine.readers.workbooks import is_workbook, read_workbook

ALL = "*"  # no sheet can have this name


def tables_to_read(
    kind: Kind, file: str, content: bytes, options: ReadOptions
) -> tuple[list[Sheet], list[str]]:
    """The tables, several if they make one together, and notes on those that are left."""
    names: list[str] = []
    if is_workbook(content):
        usual = [eiopa.sheet_name(options)] if "maturity" in kind.by_name else []
        found, names = read_workbook(file, content, [options.sheet] if options.sheet else usual)
    else:
        found = [read_text(file, content, options.encoding)]
    found = [sheet for sheet in found if sheet.rows]
    if "class" in kind.by_name and not options.as_written and (one := asset_list.joined(found)):
        sheets, read = [one], {sheet.name for sheet in found if asset_list.holds_codes(sheet)}
    else:
        sheets = _sheets(kind, file, found, options) if names else found
        read = {sheet.name for sheet in sheets}
    if not sheets:
        raise refusal(file, _("the file is empty."))
    unread = [f"'{name}'" for name in names if name not in read]
    notes = [_("Sheets not read: {sheets}.").format(sheets=few(unread, 12))] if unread else []
    if options.as_written:
        return sheets, notes
    tables = [table for sheet in sheets for table in _tables(kind, file, sheet, options, notes)]
    return [plain_table(kind, table, options) for table in tables], notes


def _sheets(kind: Kind, file: str, found: list[Sheet], options: ReadOptions) -> list[Sheet]:
    sheets = {str(sheet.name): sheet for sheet in found}
    if options.sheet and not (options.sheet == ALL and kind.additive):
        named = [sheet for name, sheet in sheets.items() if folded(name) == folded(options.sheet)]
        if named:
            return named[:1]
        text = _("There is no table on a sheet '{sheet}'. Which sheet holds it?")
        question = Question("sheet", text.format(sheet=options.sheet), plain_choices(sheets))
        raise refusal(file, question)
    if len(sheets) < 2:
        return found
    fitting = {name: sheet for name, sheet in sheets.items() if _fits(kind, sheet)}
    if not options.as_written:
        fitting = {n: s for n, s in sheets.items() if n in fitting or _may_belong(kind, s, options)}
    fitting = fitting or sheets
    labelled = [replace(each, label=name, heading=name) for name, each in fitting.items()]
    if "qx" in kind.by_name and sorted(map(sex_named, fitting)) == ["F", "M"]:
        return [each for each in labelled if options.sex in (None, sex_named(each.heading))]
    if len(fitting) == 1:
        return list(fitting.values())
    if options.sheet == ALL:
        return labelled
    if not kind.additive:
        question = Question("sheet", _("Which sheet holds the table?"), plain_choices(fitting))
        raise refusal(file, question)
    text = _("The sheets {sheets} each hold a table. Which should be read?")
    choices = plain_choices(fitting) | {ALL: _("All of them, together")}
    listed = few([f"'{name}'" for name in fitting])
    raise refusal(file, Question("sheet", text.format(sheets=listed), choices))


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


def _may_belong(kind: Kind, sheet: Sheet, options: ReadOptions) -> bool:
    """Whether a sheet with unknown headers may hold more of the table, rather than another."""
    if plain_table(kind, sheet, options).turned:
        return True
    at = headers.find_header(kind, sheet.rows) or 0
    top, below = sheet.rows[at][1], sheet.rows[at + 1 : at + 10]
    if not any(parse_number(cell) for __, cells in below for cell in cells):
        return False
    if not kind.additive:
        return "qx" in kind.by_name and bool(sex_named(sheet.name or ""))
    named = headers.loosely_recognised(kind, top)
    elsewhere = max(headers.recognised(other, top) for other in KINDS.values())
    words = [text_of(cell) for cell in top]
    summed = any(headers.loose_candidates(c, words) for c in kind.columns if c.summed)
    return elsewhere <= (max(named, 1) if summed else 1) and (
        named > 0 or sum(cell != "" for cell in top) > 2
    )


def _tables(
    kind: Kind, file: str, sheet: Sheet, options: ReadOptions, notes: list[str]
) -> list[Sheet]:
    if options.header_row == 0 or eiopa.header_row(sheet.rows):
        return [sheet]
    tables = stacked_tables(kind, sheet)
    if len(tables) == 1:
        return tables
    if "qx" in kind.by_name and sorted(sex_named(each.heading) for each in tables) == ["F", "M"]:
        return [each for each in tables if options.sex in (None, sex_named(each.heading))]
    if options.block == ALL and kind.additive:
        return tables
    spans = [(each.rows[0][0], each.rows[-1][0]) for each in tables]
    names = [_("Rows {first} to {last}").format(first=first, last=last) for first, last in spans]
    names = [f"{n} ({t.heading})" if t.heading else n for n, t in zip(names, tables, strict=True)]
    for k, (first, last) in enumerate(spans):
        if options.block == str(k + 1) or first <= (options.header_row or -1) <= last:
            left = few([name for name in names if name != names[k]])
            notes.append(_("Other tables of the sheet, not read: {tables}.").format(tables=left))
            return [replace(tables[k], label="")]
    choices = {str(k): name for k, name in enumerate(names, 1)}
    if kind.additive:
        choices[ALL] = _("All of them, together")
    text = _("There are several tables, one below the other: {tables}. Which should be read?")
    raise refusal(file, Question("block", text.format(tables=few(names)), choices))
