"""CSV and its kin: any common encoding, separator and line ending."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from alm_engine.common.i18n import _
from alm_engine.readers.dates import parse_date
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, plain_choices, refusal
from alm_engine.readers.sheets import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Row, Sheet, beyond

SAMPLE = 65_536
MOST_LINES = 2**20  # a spreadsheet's, empty ones included
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "iso8859_15")
_ACCENT_IN_UTF8 = re.compile(rb"[A-Za-z]\xc3[\xa0-\xbf]")
_STRAY_BYTES = {0xDC00 + k: bytes([k]).decode("cp1252", "replace") for k in range(128, 256)}
_WESTERN = set("éèêëàâäçîïôöùûüœßñáíóúÉÈÀÂÇ€£°’–«»‰\u00a0")


def read_text(file: str, content: bytes, encoding: str | None) -> Sheet:
    """Return the rows of a text file, finding its separator and, unless given, its encoding."""
    text, notes = _decoded(file, content, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if re.search("[\x00-\x08\x0e-\x1a]", text[:SAMPLE]) or text.startswith("%PDF"):
        raise refusal(file, _("this is not a CSV, TSV, xlsx, xls or ods file."))
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise refusal(file, _("this is a web page or XML. Open it and save it as xlsx or CSV."))
    if declared := re.match(r'"?sep=([^\w\s"]|\t)"?(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:SAMPLE])
    if text.count(separator) > MOST_CELLS:
        raise beyond(file, "cells")
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MOST_LINES or (lines > MOST_ROWS and _too_long(text, separator)):
        raise beyond(file, "rows")
    return Sheet(_rows(file, text, separator), None, separator, notes)


def _decoded(file: str, content: bytes, stated: str | None) -> tuple[str, tuple[str, ...]]:
    encoding = stated or _unicode_form(content)
    try:
        text = content.decode(encoding)
        text.encode()  # some codecs let through halves of characters, which cannot be saved
        return text, ()
    except (ValueError, LookupError):
        if stated or encoding != "utf-8":
            question = _("The file is not written in '{encoding}'. What is its encoding?")
            choices = plain_choices(["utf-8", "utf-16", *_CODE_PAGES])
            asked = Question("encoding", question.format(encoding=encoding), choices)
            raise refusal(file, asked) from None
    if _ACCENT_IN_UTF8.search(content):  # lines were pasted in from a file in another encoding
        note = _("The file mixes UTF-8 with another encoding: check its accents.")
        return content.decode(errors="surrogateescape").translate(_STRAY_BYTES), (note,)
    encoding = _code_page(content)
    note = _("The file is not in UTF-8 and was read as {encoding}: check its accents.")
    text = content.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
    return text, (note.format(encoding=encoding),)


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for start, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if head[start::2].count(0) > len(head) / 3:
            return encoding
    return "utf-8"


def _code_page(content: bytes) -> str:
    """General detectors go astray on a few accents, so western code pages are tried first."""
    high = content.translate(None, bytes(range(128)))[:SAMPLE]

    def western(encoding: str) -> int:
        return sum(letter in _WESTERN for letter in high.decode(encoding, errors="replace"))

    best = max(_CODE_PAGES, key=western)
    if western(best) >= 0.7 * len(high):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(content[:SAMPLE]).best()
    return guess.encoding if guess else best


def _separator(sample: str) -> str:
    """The one that leaves the most digits in whole numbers and dates, then the most even rows."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = [row for row in islice(_split(sample, separator), 200) if len(row) > 1]
        except csv.Error:
            return 0, 0
        cells = (cell.strip() for row in rows for cell in row[:30])
        clean = "".join(cell for cell in cells if parse_number(cell) or parse_date(cell))
        widths = Counter(map(len, rows))
        return sum(map(str.isdigit, clean)), max(widths.values(), default=0)

    merits = {separator: merit(separator) for separator in "\t;|,"}
    best = max(merits, key=merits.__getitem__)
    spaced = merit(" ")
    return " " if merits[best][1] < 2 <= spaced[1] and spaced[0] > merits[best][0] else best


def _split(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    source = map(str.strip, lines) if separator == " " else lines
    return csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)


def _too_long(text: str, separator: str) -> bool:
    """Counting the rows is several times quicker than keeping them."""
    filled = filter(str.strip, map("".join, _split(text, separator)))
    try:
        return next(islice(filled, MOST_ROWS + 1, None), None) is not None
    except csv.Error:
        return False  # reading the rows will say where


def _rows(file: str, text: str, separator: str, *, strict: bool = True) -> list[Row]:
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(_split(text, separator, strict=strict), 1):
            if not (joined := "".join(cells)).strip() or joined.startswith("```"):
                continue
            if not strict and ("\n" in joined or "\r" in joined):
                number -= 1
                raise csv.Error
            if len(cells) > MOST_COLUMNS and any(cells[MOST_COLUMNS:]):
                raise beyond(file, "columns")
            rows.append((number, list(map(str.strip, cells[:MOST_COLUMNS]))))
    except csv.Error:
        if strict:  # text after a closing quote is harmless, as long as no line is swallowed
            return _rows(file, text, separator, strict=False)
        cause = _("row {row} opens a quotation mark that it does not close, or is far too long.")
        raise refusal(file, cause.format(row=number + 1)) from None
    return rows
