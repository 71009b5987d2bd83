"""The cells of a file before any meaning is given to them, and the limits on their number."""

from collections.abc import Sequence
from dataclasses import dataclass

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers.reading import ReadError, refusal
from alm_engine.readers.words import Cell

MEGABYTE = 2**20
MOST_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_ROWS = 200_000  # besides the header
MOST_COLUMNS = 2_000
MOST_CELLS = 8_000_000

Row = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, each with its number. A text file has no name."""

    rows: list[Row]
    name: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    hidden: Sequence[int] = ()
    """The numbers of the rows that the workbook does not show."""
    merged: Sequence[Sequence[int]] = ()
    """Cells merged down a column: the first and last rows' numbers, and the column from 0."""
    turned: bool = False
    """Whether these rows are the file's columns."""
    titles: tuple[str, ...] = ()
    """What the file says outside these rows."""
    label: str = ""
    """Tells it from the other tables that are read with it."""
    heading: str = ""
    """The title or sheet name that may give the class or the sex of its rows."""


def beyond(file: str, limit: str) -> ReadError:
    """Return the error for a file over the limit on bytes, unpacked, rows, columns or cells."""
    cause, most = {
        "bytes": (_("the file is larger than the limit of {most} MB."), MOST_BYTES / MEGABYTE),
        "unpacked": (
            _("the workbook is larger, unpacked, than the limit of {most} MB."),
            MOST_UNPACKED_BYTES / MEGABYTE,
        ),
        "rows": (_("the table is longer than the limit of {most} rows."), MOST_ROWS),
        "columns": (_("the table is wider than the limit of {most} columns."), MOST_COLUMNS),
        "cells": (_("the file is larger than the limit of {most} cells."), MOST_CELLS),
    }[limit]
    return refusal(file, cause.format(most=formatting.number(most)))
