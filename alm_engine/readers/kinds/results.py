"""Results of a run, ours or another system's: a row for each allocation, or a matrix of scores."""

import math
import re
from dataclasses import replace

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.kinds.series import figures, holds_numbers, named_columns
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.sheets import MOST_ROWS, beyond
from alm_engine.readers.table import Columns, Table
from alm_engine.readers.values import read_column
from alm_engine.readers.words import folded, is_missing, quoted, slug, text_of

_PROVENANCE = ("study", "study_hash", "seed", "version")  # text, even when all digits
_FLAGS = ("accepted", "estimated")
_TRUTHS = dict.fromkeys(["true", "vrai", "yes", "oui", "1", "1 0"], 1.0) | dict.fromkeys(
    ["false", "faux", "no", "non", "0", "0 0"], 0.0
)


def read(table: Table) -> Columns:
    """Return a row for each allocation, with its weights `w_<class>` and its figures."""
    table.rows = [["" if cell == "?" else cell for cell in row] for row in table.rows]  # not run
    _name_corner(table)
    across = [parse_number(header) for header in table.headers[1:]]
    if across and all(across):
        _unfold(table)
    columns: Columns = {}
    for header, position in named_columns(table).items():
        name = re.sub("^(?:weight|poids)_", "w_", "@".join(map(slug, header.split("@"))))
        if name == "score" and table.options.indicator:
            name = slug(table.options.indicator) or name
        if name in columns:
            table.fault(
                _("another column is also called '{name}'.").format(name=name), None, position
            )
        elif name and not header.startswith("["):
            columns[name] = _column(table, name, position)
    if not any(name.startswith("w_") for name in columns):
        table.stop(_("there is no column of weights, such as w_equity."))
    table.positions |= {f"read {k}": k for h, k in named_columns(table).items() if h[0] != "["}
    table.note_unread()
    return columns


def _column(table: Table, name: str, position: int) -> list:
    if name.startswith(("w_", "final_w_")):
        weights = replace(figures(name), required=True, usual=1 + 1e-9, bounds=(-1, 2))
        return read_column(table, weights, position)
    if name in _FLAGS:
        return _flags(table, position)
    blank = all(map(is_missing, table.cells(position)))
    if name not in _PROVENANCE and (blank or name == "score" or holds_numbers(table, position)):
        return read_column(table, figures(name), position)
    return read_column(table, Column(name, "text", name, ""), position)


def _flags(table: Table, position: int) -> list[float]:
    values = []
    for row, cell in enumerate(table.cells(position)):
        values.append(_TRUTHS.get(folded(text_of(cell)), math.nan))
        if math.isnan(values[-1]) and not is_missing(cell):
            cause = _("'{cell}' is neither true nor false.").format(cell=quoted(cell))
            table.fault(cause, row, position)
    return values


def _name_corner(table: Table) -> None:
    """A printed matrix names one class above its columns, and the other left of its rows."""
    headers, above = table.headers, [cell for row in table.above[-1:] for cell in row if cell != ""]
    if len(headers) < 4 or len(above) != 1 or not all(map(parse_number, headers[2:])):
        return
    beside = {text_of(cell) for cell in table.cells(0)} - {""}
    if len(beside) == 1 and not parse_number(headers[1]):
        table.headers = [f"{beside.pop()} / {text_of(above[0])}", *headers[2:]]
        table.rows = [cells[1:] for cells in table.rows]


def _unfold(table: Table) -> None:
    """A matrix becomes a row for each of its cells. Its corner names the two classes."""
    classes = [slug(part).removeprefix("w_") for part in re.split(r"[\\/]", table.headers[0])]
    if len(classes) != 2 or not all(classes) or classes[0] == classes[1]:
        table.stop(_("name the matrix's classes in its corner, rows first: 'equity / property'."))
    across = table.headers[1:]
    if len(across) * len(table.rows) > MOST_ROWS:
        raise beyond(table.file, "rows")
    table.numbers = [number for number in table.numbers for __ in across]
    table.rows = [
        [cells[0], weight, score]
        for cells in table.rows
        for weight, score in zip(across, cells[1:], strict=False)
    ]
    table.headers = [f"w_{classes[0]}", f"w_{classes[1]}", "score"]
    table.positions.clear()
    note = _("The file is a matrix, with {rows} down the side and {columns} across.")
    table.note(note.format(rows=classes[0], columns=classes[1]))
