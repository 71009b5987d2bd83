"""Small tables of each kind, and ways to save them."""

import csv
import datetime
import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
import xlsxwriter

from alm_engine.readers import ReadError, ReadOptions, read_bytes

SAMPLES = Path(__file__).with_name("samples")
YEAR_END = datetime.date(2025, 12, 31)


def read(kind, content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_bytes(kind, "file.csv", content, ReadOptions(**options))


def values(kind, content, **options):
    """The clean columns, with None for NaN."""
    frame = read(kind, content, **options).frame
    return {name: [v if v == v else None for v in frame[name].tolist()] for name in frame}


def refused(kind, content, **options):
    with pytest.raises(ReadError) as caught:
        read(kind, content, **options)
    return caught.value


def asked(kind, content, **options):
    (question,) = refused(kind, content, **options).questions
    return question


def sample(kind):
    """Its rows, with numbers and dates as such."""
    lines = (SAMPLES / f"{kind}.csv").read_text(encoding="utf-8").splitlines()
    return [[_typed(cell) for cell in row] for row in csv.reader(lines)]


def _typed(cell):
    for parse in (float, datetime.date.fromisoformat):
        try:
            return parse(cell)
        except ValueError:
            continue
    return cell


def as_text(rows, separator=",", number="{:.15g}".format, day="%Y-%m-%d", **dialect):
    def spelt(cell):
        if isinstance(cell, datetime.date):
            return cell.strftime(day)
        return number(cell) if isinstance(cell, float) else cell

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **dialect).writerows(map(spelt, row) for row in rows)
    return stream.getvalue()


def as_xlsx(corner=(0, 0), **sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows, corner[0]):
                sheet.write_row(number, corner[1], row)
    return stream.getvalue()


def as_ods(rows):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        kind, key = ("float", "value") if isinstance(value, float) else ("date", "date-value")
        return f'<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()
