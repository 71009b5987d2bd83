"""xlsx, xlsb, xls and ods workbooks.

The parser is native code, which a damaged or oversized workbook can abort or starve of memory.
It therefore runs in a process of its own, `workbook_process.py`, and the server outlives it.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.readers import sheets
from alm_engine.readers.reading import refusal
from alm_engine.readers.sheets import Row, Sheet, beyond
from alm_engine.readers.words import Percentage

MOST_SECONDS = 60
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Whether the content starts as a zip (xlsx, xlsb, ods) or a compound file (xls) does."""
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(
    file: str, content: bytes, wanted: Sequence[str]
) -> tuple[list[Sheet], list[str]]:
    """The first sheet of `wanted` that exists, or else all the visible ones; and all the names."""
    damaged = refusal(file, _("this workbook cannot be opened. Save it again as xlsx or CSV."))
    if content.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in content:
        raise refusal(file, _("this workbook has a password. Save a copy without it."))
    if content.startswith(_ZIP):
        try:
            parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise damaged from None
        if sum(part.file_size for part in parts) > sheets.MOST_UNPACKED_BYTES:
            raise beyond(file, "unpacked")
    limits = {"rows": sheets.MOST_ROWS, "columns": sheets.MOST_COLUMNS, "cells": sheets.MOST_CELLS}
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), json.dumps([wanted, limits])]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        cause = _("this workbook takes longer to open than the limit of {most} seconds.")
        raise refusal(file, cause.format(most=formatting.number(MOST_SECONDS))) from None
    if done.returncode == 0:
        names, *found = map(json.loads, done.stdout.splitlines())
        empty = {each["name"] for each in found if not each["rows"]}
        return [_sheet(**each) for each in found], [n for n in names if n not in empty] or names
    if (limit := done.stderr.decode(errors="replace").strip()) in limits:
        raise beyond(file, limit)
    raise beyond(file, "cells") if re.search("memory|cell limit", limit.lower()) else damaged


def _sheet(rows: list[Row], percentages: list[list[int]], **facts: Any) -> Sheet:
    by_number = dict(rows) if percentages else {}
    for number, position in percentages:
        cells = by_number.get(number, [])
        if position < len(cells) and isinstance(cell := cells[position], float):
            cells[position] = Percentage(cell)
    return Sheet(rows, **facts)
