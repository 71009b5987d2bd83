"""Time to read asset lines, against pandas on the same file, and to refuse oversized input."""

import csv
import io
import os
import random
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import pandas as pd
import xlsxwriter

from alm_engine.readers import ReadOptions, read_bytes
from alm_engine.study import write_example
from benchmarks.processes import alm

SIZES = (12_500, 25_000, 50_000)
HEADERS = ["Classe", "Libellé", "Valeur de marché", "VNC", "Nominal", "Taux de coupon",
           "Date d'échéance", "Notation", "Émetteur", "Devise"]  # fmt: skip


def _lines(count: int) -> Iterator[list]:
    draw = random.Random(1)
    for k in range(count):
        value = round(draw.uniform(1e4, 5e6), 2)
        amounts = [value, round(value * draw.uniform(0.8, 1.2), 2), round(value, -3)]
        maturity = f"{draw.randint(1, 28):02}/{draw.randint(1, 12):02}/{draw.randint(2026, 2060)}"
        terms = [round(draw.uniform(0, 0.06), 5), maturity, draw.choice(["AA", "A-", "BBB+"])]
        yield ["Obligations", f"Émission {k}", *amounts, *terms, f"Émetteur {k % 900}", "EUR"]


def french_csv(count: int) -> bytes:
    def spelt(cell: object) -> object:
        return f"{cell:_}".replace("_", " ").replace(".", ",") if isinstance(cell, float) else cell

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";")
    writer.writerow(HEADERS)
    writer.writerows(map(spelt, line) for line in _lines(count))
    return stream.getvalue().encode("cp1252")


def workbook(count: int) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate([HEADERS, *_lines(count)]):
            sheet.write_row(number, 0, line)
    return stream.getvalue()


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _loading() -> None:
    options = ReadOptions.parse({"valuation_date": "2025-12-31"})
    as_written = options.changed(as_written=True)
    french = {"sep": ";", "decimal": ",", "thousands": " ", "encoding": "cp1252"}
    formats = {
        "CSV": (french_csv, partial(pd.read_csv, **french)),
        "xlsx": (workbook, partial(pd.read_excel, engine="calamine")),
    }
    print("Asset lines, 10 columns. Target: 50,000 in 5 s, at an even cost a line.")
    print("Baseline: pandas, told the format and checking nothing.")
    print("As written: the same reader, inferring nothing from words or figures.")
    for name, (make, baseline) in formats.items():
        for count in SIZES:
            content = make(count)
            ours = _seconds(partial(read_bytes, "assets", name, content, options))
            theirs = _seconds(partial(baseline, io.BytesIO(content)))
            literal = _seconds(partial(read_bytes, "assets", name, content, as_written))
            each = f"{1e6 * ours / count:.0f} µs a line; as written {literal:.2f} s"
            print(f"  {name:4} {count:6,} lines {ours:5.2f} s, {each}; baseline {theirs:.2f} s")


def _with_rows(count: int, width: int) -> bytes:
    """A workbook of one row repeated, which is far quicker to write than distinct ones."""
    row = b"<row>" + b"<c><v>1234.5</v></c>" * width + b"</row>"
    source, stream = zipfile.ZipFile(io.BytesIO(workbook(1))), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            with archive.open(name, "w") as part:
                before, end, after = source.read(name).partition(b"</sheetData>")
                part.write(before)
                part.writelines([row * 100] * (count // 100) if end else [])
                part.write(end + after)
    return stream.getvalue()


def _oversized_files(folder: Path) -> Iterator[list]:
    oversized = {
        "large.csv": lambda: b"cash,1,1\n" * 6_000_000,
        "packed.xlsx": lambda: _with_rows(100_000, 270),
        "long.csv": lambda: french_csv(200_001),
        "long.xlsx": lambda: _with_rows(200_000, 30),
    }
    for name, make in oversized.items():
        (folder / name).write_bytes(make())
        yield ["read", "assets", folder / name]


def _oversized_studies(folder: Path) -> Iterator[list]:
    file, out = write_example("savings", folder), ("--out", folder / "out")
    for setting in (
        "solvency.scenarios=100050",
        "solvency.years=121",
        "grid.axes.equity={min: 0, max: 0.2, step: 0.0001}",
        "optimiser.population=5001",
    ):
        yield ["run", file, "--set", setting, *out]
    aliases = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]" for n in range(12)]
    for text in (
        "# " + "long " * 250_000,
        "deep: " + "[" * 21 + "]" * 21,
        "\n".join(["a0: &a0 word", *aliases]),
    ):
        file.write_text(text)
        yield ["run", file, *out]


def _refusals() -> None:
    print("Refusals by the command, start-up included. Target: 2 s and 1,000 MB.")
    with tempfile.TemporaryDirectory() as name:
        os.environ["ALM_HOME"], folder = name, Path(name)
        for arguments in chain(_oversized_files(folder), _oversized_studies(folder / "study")):
            seconds, megabytes, _status, message = alm(*arguments)
            print(f"  {seconds:5.2f} s {megabytes:5.0f} MB  {message}")


if __name__ == "__main__":
    _loading()
    _refusals()
