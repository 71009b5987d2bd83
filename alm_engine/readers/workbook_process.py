"""A workbook on standard input, lines of JSON on standard output: the names, then each sheet.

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
from itertools import product
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MOST_MEMORY = 900 * 2**20
# The parser gives a blank for an error, and for a formula that was saved without its result.
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')
_FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"(?: s="\d+")?><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_HIDDEN = re.compile(rb'<row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"

Looks = dict[str, list[Any]]
"""What the parser does not tell: hidden rows, merged cells, and cells shown as percentages."""


def main(wanted: list[str], limits: dict[str, int]) -> None:
    """Print the first sheet of `wanted` that exists, or else every visible sheet."""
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
    print(json.dumps(book.sheet_names))
    cells, styles = 0, _percent_styles(content)
    for name in [name for name in wanted if name in book.sheet_names][:1] or visible:
        looks: Looks = {"hidden": [], "merged": [], "percentages": []}
        faulty = list(_scan(_sheet_xml(content, name), limits["rows"], styles, looks))
        sheet = book.get_sheet_by_name(name)
        if not content.startswith(b"PK"):
            spans = sheet.merged_cell_ranges or []
            looks["merged"] = [(a[0] + 1, b[0] + 1, a[1]) for a, b in spans if b[0] > a[0]]
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        cells += height * width
        _check("columns", width, limits["columns"])
        _check("cells", cells, limits["cells"])
        grid = sheet.to_python(skip_empty_area=False)
        for row, column, text in faulty:
            if row < len(grid) and column < width:
                grid[row][column] = text
        del sheet
        for row, values in enumerate(grid):
            grid[row] = [value if type(value) is float else _plain(value) for value in values]
        rows = [(number, row) for number, row in enumerate(grid, 1) if row.count("") < width]
        _check("rows", len(rows) - 1, limits["rows"])
        _look_at_ods(content, name, height, width, looks)
        print(json.dumps({"name": name, "rows": rows, **looks}))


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
    yield rest


def _percent_styles(content: bytes) -> bytes:
    """The numbers of the xlsx styles that show 0.03 as 3%, separated by bars."""
    try:
        styles = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/styles.xml"))
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):
        return b""
    formats = {"9": "0%", "10": "0.00%"}
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[each.get("numFmtId", "")] = re.sub(
            r'"[^"]*"|[\\_*].', "", each.get("formatCode", "")
        )
    used = (each.get("numFmtId", "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return b"|".join(b"%d" % k for k, id in enumerate(used) if "%" in formats.get(id, ""))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _look_at_xlsx(piece: bytes, styles: bytes, looks: Looks) -> None:
    if b' hidden="' in piece:
        looks["hidden"] += [int(number) for number in _HIDDEN.findall(piece)]
    if b"mergeCell " in piece:
        spans = _MERGED.findall(piece)
        looks["merged"] += [(int(a), int(b), _column(at)) for at, a, b in spans if a != b]
    if styles:
        cells = re.findall(rb'<c r="([A-Z]+)(\d+)"(?: t="n")? s="(?:%b)"' % styles, piece)
        columns = {letters: _column(letters) for letters in {each[0] for each in cells}}
        looks["percentages"] += [(int(row), columns[letters]) for letters, row in cells]


def _look_at_ods(content: bytes, name: str, height: int, width: int, looks: Looks) -> None:
    try:
        stream = zipfile.ZipFile(io.BytesIO(content)).open("content.xml")  # noqa: SIM115
    except (zipfile.BadZipFile, KeyError):
        return
    number, inside = 1, False
    for event, node in ElementTree.iterparse(stream, ("start", "end")):
        if node.tag == f"{_TABLE}table" and event == "start":
            inside = node.get(f"{_TABLE}name") == name
        if node.tag != f"{_TABLE}table-row" or event == "start":
            continue
        if inside and number <= height:
            count = int(node.get(f"{_TABLE}number-rows-repeated", 1))
            numbers, column = range(number, min(number + count, height + 1)), 0
            if node.get(f"{_TABLE}visibility", "visible") != "visible":
                looks["hidden"] += numbers
            for cell in node:
                after = column + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if cell.get(f"{_OFFICE}value-type") == "percentage":
                    looks["percentages"] += product(numbers, range(column, min(after, width)))
                if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    looks["merged"].append((number, number + span - 1, column))
                column = after
            number += count
        node.clear()


def _scan(
    pieces: Iterator[bytes], most_rows: int, styles: bytes, looks: Looks
) -> Iterator[tuple[int, int, str]]:
    """Row, column and text of the faulty cells. Refuses a long sheet before it is parsed."""
    rows = 0
    for piece in pieces:
        rows += piece.count(b"</v></c></row>") + piece.count(b"</is></c></row>")
        _check("rows", rows - 1, most_rows)
        _look_at_xlsx(piece, styles, looks)
        found = _ERROR.findall(piece) if b't="e"' in piece else []
        if b"<f" in piece:
            found += [(*place, b"=?") for place in _FORMULA.findall(piece)]
        for letters, row, text in found:
            yield int(row) - 1, _column(letters), text.decode()


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))
