"""Whatever the bytes, a frame or a clear error comes back."""

import io
import json
import math
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.readers import KINDS, ReadError, ReadOptions, read_bytes
from tests.readers.support import YEAR_END, as_text, as_xlsx, refused, sample, values, zipped

ODD_CELLS = [
    "", "0", "1", "-1", "0.5", "1,234", "3%", "1e29", "1e-320", "2030", "01/02/2030", "29/02/2028",
    "9999-12-31", "Total", "M", "F", "n/a", "AAA", "6M", "=1", "active", "²", "٣",
    "1950", "#", "9999-12-31",
]  # fmt: skip
ODD_HEADERS = ["num_mp", "val_marche", "val_nc", "tx_coupon", "nb_unit", "12_CIC", "24_Value",
               "6_Date", "1950", "1951", "Men", "Women", "Euro", "country", "a/b"]  # fmt: skip
cells = st.one_of(st.sampled_from(ODD_CELLS), st.text(max_size=6), st.floats())
kinds = st.sampled_from(list(KINDS))
options = st.builds(
    ReadOptions,
    valuation_date=st.sampled_from([None, YEAR_END]),
    rates=st.sampled_from([None, "percent"]),
    header_row=st.sampled_from([None, None, None, 0, 2]),
    sex=st.sampled_from([None, "F"]),
    asset_class=st.sampled_from([None, "cash"]),
)


def reads_or_explains(kind, content, options=None, answers=2):
    options = options or ReadOptions()
    try:
        frame = read_bytes(kind, "upload", content, options).frame
    except ReadError as error:
        problems, questions = error.problems, error.questions
    else:
        assert len(frame)
        for column in KINDS[kind].columns:
            if column.required:
                assert all(v == v and v != "" for v in frame[column.name])
        table = frame.to_dict("split")
        assert not any(v in (math.inf, -math.inf) for row in table["data"] for v in row)
        json.dumps(table, ensure_ascii=False).encode()
        return
    assert problems
    assert all(problem.startswith("upload") for problem in problems)
    for question in questions[:1] if answers else ():
        for choice in list(question.choices)[:2]:
            reads_or_explains(kind, content, question.answered(options, choice), answers - 1)


@settings(max_examples=200)
@given(kinds, st.one_of(st.binary(), st.text(',;\t"\n\r 01.%ageé\ufeff').map(str.encode)), options)
def test_any_bytes(kind, content, options):
    reads_or_explains(kind, content, options)


@settings(max_examples=400)
@given(kinds, options, st.data())
def test_any_table(kind, options, data):
    names = st.sampled_from([*KINDS[kind].by_name, *ODD_HEADERS])
    required = [column.name for column in KINDS[kind].columns if column.required]
    top = required[: data.draw(st.integers(0, 3))] + data.draw(
        st.lists(names, min_size=1, max_size=4)
    )
    rows = data.draw(st.lists(st.lists(cells, min_size=len(top), max_size=len(top)), max_size=4))
    reads_or_explains(kind, as_text([top, *rows], escapechar="\\").encode(), options)


@settings(max_examples=400)
@given(kinds, options, st.data())
def test_a_good_table_with_some_cells_changed(kind, options, data):
    rows = sample(kind)
    for __ in range(data.draw(st.integers(1, 3))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(cells)
    reads_or_explains(kind, as_text(rows, ";", escapechar="\\").encode(), options)


def workbook_parts():
    archive = zipfile.ZipFile(io.BytesIO(as_xlsx(Data=sample("assets"))))
    return {name: archive.read(name) for name in archive.namelist()}


@settings(max_examples=20)
@given(st.data())
def test_a_damaged_workbook(data):
    parts = workbook_parts()
    name = data.draw(st.sampled_from([name for name in parts if "sheet" in name or "book" in name]))
    at = data.draw(st.integers(0, len(parts[name])))
    parts[name] = parts[name][:at] + data.draw(st.binary(max_size=4)) + parts[name][at + 3 :]
    reads_or_explains("assets", zipped(parts), answers=0)


@settings(max_examples=15)
@given(st.integers(8, 3000), st.binary(min_size=4, max_size=40))
def test_a_damaged_xls(real_data, at, noise):
    content = (real_data / "mortality" / "TGF05-TGH05.xls").read_bytes()
    reads_or_explains("lapses", content[:at] + noise + content[at + len(noise) :], answers=0)


def with_sheet(rows):
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped(workbook_parts() | {"xl/worksheets/sheet1.xml": sheet})


def unpacking_to_501_mb():
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        for __ in range(501):
            part.write(bytes(2**20))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: bytes(50 * 2**20 + 1), "50 MB"),
        (unpacking_to_501_mb, "500 MB"),
        (lambda: "class,vm,vnc\n" + "cash,1,1\n" * 200_001, "200,000 rows"),
        (lambda: with_sheet("<row><c><v>1</v></c></row>" * 200_002), "200,000 rows"),
        (lambda: "a," * 2001, "2,000 columns"),
        (lambda: "," * 8_000_001, "8,000,000 cells"),
        (lambda: "class,vm" + "," * 1000 + "\ncash,1" * 10_000, "8,000,000 cells"),
        (
            lambda: with_sheet('<row><c r="A1"><v>1</v></c><c r="ZZ1048576"><v>1</v></c></row>'),
            "8,000,000 cells",
        ),
    ],
    ids=[
        "bytes",
        "unpacked",
        "rows",
        "rows of a sheet",
        "columns",
        "cells",
        "short rows",
        "a far cell",
    ],
)
def test_limits(make, limit):
    assert f"limit of {limit}" in str(refused("assets", make()))


def test_a_table_at_the_limit_is_read():
    assert len(values("policies", "reserve,age\n" + "1,50\n" * 200_000)["age"]) == 200_000
