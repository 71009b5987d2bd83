"""Sheets rearranged into a plain table: one row of headers, with the keys down the side."""

from dataclasses import replace
from itertools import pairwise, zip_longest

from alm_engine.common.i18n import _
from alm_engine.readers import headers
from alm_engine.readers.columns import Kind
from alm_engine.readers.dates import parse_date
from alm_engine.readers.evidence import unflagged
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.sheets import Row, Sheet
from alm_engine.readers.tenors import band_of, tenor_years
from alm_engine.readers.words import Cell, folded, is_missing, text_of

MOST_HEADER_ROWS = 3


def plain_table(kind: Kind, sheet: Sheet, options: ReadOptions) -> Sheet:
    """Return the sheet turned, or with its header rows joined, if it needs either."""
    if options.header_row == 0:
        return sheet
    return _turned(kind, sheet, options.header_row) or _one_header(kind, sheet, options)


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _is_figure(cell: Cell) -> bool:
    return headers.is_figure(unflagged(cell))


def _key(kind: Kind, cell: Cell) -> float | None:
    """The cell as a maturity, an age, a year or a day, to tell whether cells follow in order."""
    if kind.key != "date":
        if number := parse_number(cell):
            return None if number.unit else number.value(None)
        if band := band_of(cell):
            return band[0]
        if (years := tenor_years(cell)) is not None:
            return years
    day = parse_date(text_of(cell)) if kind.key in ("date", "year") else None
    return (day.dmy or day.mdy).toordinal() if day else None  # type: ignore[union-attr]


def _turned(kind: Kind, sheet: Sheet, header_row: int | None) -> Sheet | None:
    """The sheet with rows and columns exchanged, if its keys run across the top."""
    head = sheet.rows[: headers.ROWS_SEARCHED]
    width = max(len(_filled(cells)) for __, cells in head)
    wide = (k for k, (__, cells) in enumerate(head) if len(_filled(cells)) >= max(width - 2, 3))
    at = next((k for k, (number, __) in enumerate(head) if number == header_row), next(wide, None))
    if not kind.key or at is None:
        return None
    top = sheet.rows[at][1]
    keys = {k: key for k, cell in enumerate(top) if (key := _key(kind, cell)) is not None}
    start = min(keys, default=0)
    others = [cell for k, cell in enumerate(top) if k > start and k not in keys and cell != ""]
    if len(keys) < 2 + (start == 0) or any("tota" not in folded(text_of(c)) for c in others):
        return None
    steps = [after - before for before, after in pairwise(keys.values())]
    ordered = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    body = [row for row in sheet.rows[at + 1 :] if any(map(_is_figure, row[1][start:]))]
    labels = [" ".join(map(text_of, _filled(cells[:start]))) for __, cells in body]
    if not (ordered and body and _are_labels(kind, labels, list(keys.values()))):
        return None
    corner = " ".join(map(text_of, _filled(top[:start])))
    named = headers.recognised(kind, [corner]) and not headers.names_a_measure(kind, corner)
    rows: list[Row] = [(1, [corner if named else kind.key, *labels])]
    rows += [(k + 1, [top[k], *(c[k] if k < len(c) else "" for __, c in body)]) for k in keys]
    if start == 0:
        rows[0] = (0, rows[0][1])
    aside = [*sheet.rows[:at], *(row for row in sheet.rows[at + 1 :] if row not in body)]
    titles = [corner, *(text_of(cell) for __, cells in aside for cell in _filled(cells))]
    notes = [_("The table runs across the page: each of its columns was read as a row.")]
    if left := [str(number) for number, __ in aside if number > sheet.rows[at][0]]:
        notes.append(_("Rows left out as remarks or headers: {rows}.").format(rows=", ".join(left)))
    return replace(
        sheet,
        rows=rows,
        turned=True,
        hidden=(),
        merged=(),
        titles=(*sheet.titles, *titles),
        notes=(*sheet.notes, *notes),
    )


def _are_labels(kind: Kind, labels: list[str], keys: list[float]) -> bool:
    """Whether the side of the table names series, rather than holding the keys itself."""
    if len(labels) > 2_000 or (kind.key in ("age", "seniority") and max(keys) > 130):
        return False
    if not any(labels):
        return len(labels) == 1
    if kind.key == "maturity" and all(parse_date(label) for label in labels):
        return True  # a curve for each day
    if kind.key == "age" and all(label.isdecimal() and len(label) == 4 for label in labels):
        return True  # a table for each year
    return not any(_key(kind, label) is not None or parse_number(label) for label in labels)


def _is_worded(cells: list[Cell]) -> bool:
    return not any(_is_figure(cell) or is_missing(cell) for cell in _filled(cells))


def _one_header(kind: Kind, sheet: Sheet, options: ReadOptions) -> Sheet:
    """Joins the rows of a header, where that names more columns or the rows cannot be data."""
    rows, numbers = sheet.rows, [number for number, __ in sheet.rows[: headers.ROWS_SEARCHED]]
    stated = options.header_row
    at = numbers.index(stated) if stated in numbers else None
    at = headers.find_header(kind, rows) if stated is None else at
    if at is None or not _is_worded(rows[at][1]):
        return sheet
    best, most = (at, at), headers.loosely_recognised(kind, rows[at][1])
    for first in range(at, at - 1 if stated else max(at - MOST_HEADER_ROWS, -1), -1):
        for last in range(at, min(first + MOST_HEADER_ROWS, len(rows) - 1)):
            block = [cells for __, cells in rows[first : last + 1]]
            apart = rows[last][0] - rows[first][0] > last - first
            if apart or first == last or not all(map(_is_worded, block)):
                continue
            if last > at and headers.is_row_of_units(rows[at + 1][1]):
                continue
            named = headers.loosely_recognised(kind, _joined(block))
            lower = first == best[0] and last > best[1] and _is_lower_header(rows, first, last)
            if named > most or lower:
                best, most = (first, last), named
    first, last = best
    if first == last:
        return sheet
    header = (stated or rows[first][0], _joined([cells for __, cells in rows[first : last + 1]]))
    note = _("Rows {first} to {last} were read as one header.")
    notes = (*sheet.notes, note.format(first=rows[first][0], last=rows[last][0]))
    return replace(sheet, rows=[*rows[:first], header, *rows[last + 1 :]], notes=notes)


def _is_lower_header(rows: list[Row], first: int, last: int) -> bool:
    """Words that stand over figures, and under nothing in the first column."""
    top, lower, below = rows[first][1], rows[last][1], rows[last + 1][1]
    start = next(k for k, cell in enumerate(top) if cell != "")
    pairs = [(a, b) for a, b in zip(lower, below, strict=False) if a != ""]
    over_figures = len(pairs) > 1 and all(_is_figure(b) or is_missing(b) for __, b in pairs)
    return over_figures and lower[start : start + 1] == [""]


def _joined(block: list[list[Cell]]) -> list[Cell]:
    """A word above several columns, merged or written once, belongs to each of them."""
    columns = [[text_of(cell) for cell in cells] for cells in zip_longest(*block, fillvalue="")]
    for before, column in pairwise(columns):
        for level in range(len(block) - 1):
            under_both = any(column[level + 1 :]) and any(before[level + 1 :])
            if not column[level] and under_both and column[:level] == before[:level]:
                column[level] = before[level]
    return [" ".join(dict.fromkeys(filter(None, column))) for column in columns]


def stacked_tables(kind: Kind, sheet: Sheet) -> list[Sheet]:
    """The sheet's tables, one below the other, each labelled by its title or its first row.

    The same header again with no title, as at the top of a printed page, starts no new table,
    unless the keys start over below it.
    """
    rows, at = sheet.rows, headers.find_header(kind, sheet.rows)
    if at is None:
        return [sheet]
    data = (k for k in range(at + 1, min(len(rows), at + 9)) if not _is_worded(rows[k][1]))
    if (first := next(data, None)) is None:
        return [sheet]
    position = max((k for k, cell in enumerate(rows[first][1]) if _is_figure(cell)), default=0)
    position = next((k for k, cell in enumerate(rows[first][1]) if parse_number(cell)), position)
    cuts, top, opening = [(0, at)], _filled(rows[at][1]), rows[first][1][: position + 1]
    for k in range(first + 1, len(rows) - 1):
        cells = rows[k][1]
        cell = cells[position] if position < len(cells) else ""
        if not isinstance(cell, str) or cell[:1].isdigit() or not _starts_table(kind, rows, k):
            continue
        start = k
        while len(_filled(rows[start - 1][1])) == 1 and _is_worded(rows[start - 1][1]):
            start -= 1
        starts_over = not kind.additive and rows[k + 1][1][: position + 1] == opening
        if start < k or _filled(cells) != top or starts_over:
            cuts.append((start, k))
            top = _filled(cells)
    if len(cuts) == 1:
        return [sheet]
    tables = []
    for (start, header), (end, __) in pairwise([*cuts, (len(rows), 0)]):
        title = text_of(_filled(rows[header - 1][1])[0]) if header > start else ""
        label = f"{title[:40]} ({rows[header][0]})" if title else str(rows[header][0])
        tables.append(replace(sheet, rows=rows[start:end], label=label, heading=title))
    return tables


def _starts_table(kind: Kind, rows: list[Row], at: int) -> bool:
    """A row of words over figures, which names columns or follows an empty row or a title."""
    cells = _filled(rows[at][1])
    if len(cells) < 2 or not _is_worded(cells) or headers.is_row_of_units(cells):
        return False
    below = zip(rows[at][1], rows[at + 1][1], strict=False)
    if not any(above != "" and parse_number(cell) for above, cell in below):
        return False
    apart = rows[at][0] > rows[at - 1][0] + 1 or len(_filled(rows[at - 1][1])) == 1
    return apart or headers.loosely_recognised(kind, cells) >= 2
