"""From the user's files to one clean table of scenarios, with a row for each scenario and year."""

import io
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.readers import Column, Kind, Reading, ReadOptions
from alm_engine.readers.files import read_file
from alm_engine.readers.reading import refusal
from alm_engine.readers.sheets import MOST_BYTES, MOST_ROWS, MOST_UNPACKED_BYTES, beyond
from alm_engine.scenarios.own.matrices import from_matrices
from alm_engine.scenarios.own.paths import NOMINAL, maturities_in
from alm_engine.scenarios.own.tables import MOST_FIGURES

LEAST_SCENARIOS = 10
MOST_FILES = 500
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_POSITIVE = (1e-12, 1e12)

# fmt: off
LONG = Kind(
    N_("Scenarios"), N_("A row for each scenario and year."), "scenarios:read_long",
    (
        Column("scenario", "number", N_("Scenario"), "", "simulation, trial, path, trajectoire",
               required=True),
        Column("year", "number", N_("Year"), "", "année, time, t, step, timestep", required=True),
        Column("equity", "number", N_("Equity"), "", "action, actions, equities, equity index",
               required=True, bounds=_POSITIVE, topics="series"),
        Column("property", "number", N_("Property"), "", "immobilier, real estate, property index",
               required=True, bounds=_POSITIVE, topics="series"),
        Column("inflation", "number", N_("Price index"), "", "cpi, inflation index",
               bounds=_POSITIVE, topics="series"),
        Column("spread", "rate", N_("Credit spread"), "", bounds=(-0.5, 0.5), usual=0.3),
        Column("deflator", "number", N_("Deflator"), "", "déflateur", bounds=_POSITIVE),
    ),
    open=True,
)
# fmt: on


def read_path(path: Path, options: ReadOptions) -> Reading:
    """Read a set from one table, or from a folder or a zip with a file for each variable."""
    found = [each for each in sorted(path.rglob("*")) if _is_table(each.name) and each.is_file()]
    files = found if path.is_dir() else [path]
    _check_sizes(path.name, [each.stat().st_size for each in files])
    named = {each.relative_to(path.parent).as_posix(): each.read_bytes() for each in files}
    return read_scenarios(path.name, named, options)


def read_scenarios(name: str, files: Mapping[str, bytes], options: ReadOptions) -> Reading:
    """Read and check a set from its files' contents. `name` stands for the set in messages."""
    if len(files) == 1 and next(iter(files)).lower().endswith(".zip"):
        files = _unzipped(name, *files.values())
    if len(files) == 1:
        reading = read_file(LONG, name, next(iter(files.values())), options)
    else:
        reading = from_matrices(name, files, options)
    frame = reading.frame.astype(float).sort_values(["scenario", "year"], kind="stable")
    if faults := list(_faults(frame)):
        raise InputError(_("{place}: {cause}").format(place=name, cause=each) for each in faults)
    return replace(reading, frame=frame)


def _is_table(name: str) -> bool:
    return name.lower().endswith(_TABLES) and not name.rpartition("/")[2].startswith((".", "~"))


def _check_sizes(name: str, sizes: list[int]) -> None:
    if len(sizes) > MOST_FILES:
        raise refusal(name, _("it holds more than {most} files.").format(most=MOST_FILES))
    if max(sizes, default=0) > MOST_BYTES:
        raise beyond(name, "bytes")
    if sum(sizes) > MOST_UNPACKED_BYTES:
        raise beyond(name, "unpacked")


def _unzipped(name: str, content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [each for each in archive.infolist() if _is_table(each.filename)]
            _check_sizes(name, [each.file_size for each in members])
            return {each.filename: archive.read(each) for each in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        message = _("{file}: this is not a zip file, or it is damaged or has a password.")
        raise InputError(message.format(file=name)) from None


def _faults(frame: pd.DataFrame) -> Iterator[str]:
    curve = list(maturities_in(frame, NOMINAL).values())
    if not curve:
        yield _("there is no yield curve. Name its columns by maturity: rate_1, rate_10…")
    if len(frame) > MOST_ROWS or frame.size > MOST_FIGURES:
        message = _("a set may hold {rows} rows and {figures} figures. Keep fewer scenarios.")
        yield message.format(
            rows=formatting.number(MOST_ROWS), figures=formatting.number(MOST_FIGURES)
        )
    years, last = frame.groupby("scenario")["year"], frame["year"].max()
    whole = (frame["year"] == years.cumcount()) & (years.transform("size") == last + 1) & (last > 0)
    if not whole.all():
        message = _("scenario {number} must have one row for each year from 0 to {last}.")
        yield message.format(
            number=f"{frame['scenario'][~whole].iloc[0]:g}", last=f"{max(last, 1):g}"
        )
    elif years.ngroups < LEAST_SCENARIOS:
        message = _("at least {least} scenarios are needed; it holds {count}.")
        yield message.format(least=LEAST_SCENARIOS, count=years.ngroups)
    elif curve and np.ptp(frame.loc[frame["year"] == 0, curve].to_numpy(), axis=0).max() > 1e-6:
        yield _("all scenarios must start from the same yield curve in year 0.")
