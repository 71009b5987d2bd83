"""A workbook on standard input, a line of JSON per sheet on standard output.

A limit that is passed is named on standard error. Imports nothing of the product, to start fast.
"""

import contextlib
import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 900 * 2**20
# The parser gives a blank for an error, and for a formula that was saved without its result.
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"(?: s="\d+")?><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')


def main(wanted: list[str], limits: dict[str, int]) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    content = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    visible = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    cells = 0
    for name in [name for name in wanted if name in book.sheet_names][:1] or visible:
        hidden = list(_scan(_sheet_xml(content, name), limits["rows"]))
        sheet = book.get_sheet_by_name(name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        cells += height * width
        _check("columns", width, limits["columns"])
        _check("cells", cells, limits["cells"])
        grid = sheet.to_python(skip_empty_area=False)
        for row, column, text in hidden:
            if row < len(grid) and column < width:
                grid[row][column] = text
        del sheet
        for row, values in enumerate(grid):
            grid[row] = [value if type(value) is float else _plain(value) for value in values]
        rows = [(number, row) for number, row in enumerate(grid, 1) if row.count("") < width]
        _check("rows", len(rows) - 1, limits["rows"])
        print(json.dumps({"name": name, "rows": rows}))


def _check(limit: str, found: int, most: int) -> None:
    if found > most:
        sys.exit(limit)


def _plain(value: Any) -> str | float:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return float(value) if type(value) is int else str(value).lower()


def _sheet_xml(content: bytes, name: str) -> Iterator[bytes]:
    """An xlsx sheet in pieces that end with a row; nothing for the other formats."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        sheet = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        stream = archive.open(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return
    rest = b""
    while piece := stream.read(2**22):
        whole, end, rest = (rest + piece).rpartition(b"</row>")
        rest = rest[-(2**22) :]
        yield whole + end


def _scan(pieces: Iterator[bytes], most_rows: int) -> Iterator[tuple[int, int, str]]:
    """Row, column and text of the faulty cells. Refuses a long sheet before it is parsed."""
    rows = 0
    for piece in pieces:
        rows += piece.count(b"</v></c></row>") + piece.count(b"</is></c></row>")
        _check("rows", rows - 1, most_rows)
        found = _ERROR.findall(piece) if b't="e"' in piece else []
        if b"<f" in piece:
            found += [(*place, b"=?") for place in _FORMULA.findall(piece)]
        for letters, row, text in found:
            column = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, text.decode()


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
