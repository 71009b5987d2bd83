"""A scenario set laid out as SimBEL's: a file for each index and for each year's curves."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, takewhile
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.common.schema import suggestion
from alm_engine.readers import Kind, ReadError, Reading, ReadOptions
from alm_engine.readers.files import read_file
from alm_engine.readers.reading import refusal
from alm_engine.readers.table import few
from alm_engine.readers.words import folded
from alm_engine.scenarios.own.paths import NOMINAL

_WORDS = {
    "deflator": "deflat",
    "inflation": "inflation|cpi",
    "property": "immo|propert|estate",
    "equity": "action|equit|stock",
    "curves": "courbe|curve|yield|taux|rate",
}
_LABELS = {
    "equity": N_("Equity"),
    "property": N_("Property"),
    "inflation": N_("Price index"),
    "deflator": N_("Deflator"),
    "curves": N_("Yield curves"),
}
_YEAR = (r"(\d+)[ _-]*(?:ans?|y|years?)(?![a-z])", r"(?:year|annee)[ _-]*(\d+)", r"^\D*(\d+)\D*$")
_LEVELS = Kind("", "", "scenarios:read_levels", (), open=True)
_CURVES = Kind("", "", "scenarios:read_curves", (), open=True)


def from_matrices(name: str, files: Mapping[str, bytes], options: ReadOptions) -> Reading:
    """Join the files row by row, keeping only the scenarios and years that all of them hold."""
    indices, curves = _roles(name, files, options)
    reading = options.changed(columns={}, header_row=options.header_row or 1)
    levels = {role: read_file(_LEVELS, f, files[f], reading).frame for role, f in indices.items()}
    yields = [read_file(_CURVES, file, files[file], reading).frame for file in curves]
    reach = {role: len(_from_zero(frame)) - 1 for role, frame in levels.items()}
    reach["curves"] = len(yields) - 1
    counts = {role: len(frame) for role, frame in levels.items()}
    counts["curves"] = min(map(len, yields))
    years, kept = min(reach.values()), min(counts.values())
    if years < 1:
        cause = _("each index needs the years 0, 1, 2… as headers, and each year a file of curves.")
        raise refusal(name, cause)

    scenario, year = np.indices((kept, years + 1))
    columns = {"scenario": scenario + 1, "year": year}
    for role, frame in levels.items():
        columns[role] = frame[_from_zero(frame)].to_numpy()[:kept, : years + 1]
    for term in (each for each in yields[0] if float(each) and all(each in f for f in yields)):
        by_year = [frame[term].to_numpy()[:kept] for frame in yields[: years + 1]]
        columns[NOMINAL + term] = np.column_stack(by_year)
    table = pd.DataFrame({key: values.ravel() for key, values in columns.items()})
    used = {*indices.values(), *curves}
    unread = [_unread(file, files[file], reading) for file in files if file not in used]
    notes = _notes(indices, counts, reach, unread, {len(frame) for frame in yields})
    return Reading(table.set_axis(table.index + 2), tuple(notes))


def _base(file: str) -> str:
    return PurePosixPath(file).name


def _unread(file: str, content: bytes, options: ReadOptions) -> str:
    """A spare index is named with its size, so that the user can tell what choosing it keeps."""
    with suppress(ReadError):
        if _from_zero(frame := read_file(_LEVELS, file, content, options).frame):
            return _("{file} ({count} scenarios)").format(file=_base(file), count=len(frame))
    return _base(file)


def _from_zero(frame: pd.DataFrame) -> list[str]:
    return list(takewhile(frame.__contains__, map(str, count())))


def _roles(
    name: str, files: Mapping[str, bytes], options: ReadOptions
) -> tuple[dict[str, str], list[str]]:
    """The file of each index, and those of the curves from year 0."""
    found: dict[str, list[str]] = defaultdict(list)
    by_year: dict[int, str] = {}
    for file in files:
        stem = folded(PurePosixPath(file).stem)
        role = next((role for role, words in _WORDS.items() if re.search(words, stem)), None)
        year = next(filter(None, (re.search(pattern, stem) for pattern in _YEAR)), None)
        if role == "curves" and year and by_year.setdefault(int(year[1]), file) != file:
            cause = _("two files hold the curves of one year: {first} and {second}.")
            raise refusal(name, cause.format(first=by_year[int(year[1])], second=file))
        if role and role != "curves":
            found[role].append(file)
    indices = {
        role: min(each, key=lambda f: "global" not in f.lower()) for role, each in found.items()
    }
    known = {_base(file): file for file in files}
    for role, file in options.columns.items():
        if role == "curves" or role not in _LABELS or file not in known:
            cause = _("columns: '{file}' cannot be read as {role}.").format(file=file, role=role)
            raise refusal(name, f"{cause} {suggestion(file, known) if file not in known else ''}")
        indices[role] = known[file]
    curves = [by_year[year] for year in takewhile(by_year.__contains__, count())]
    if not curves or not {"equity", "property"} <= indices.keys():
        cause = _(
            "files are needed for equity, for property and for each year's curves, with names "
            "such as equity.csv, property.csv, curve_year_0.csv and curve_year_1.csv."
        )
        raise refusal(name, cause)
    return {role: indices[role] for role in _LABELS if role in indices}, curves


def _notes(
    indices: Mapping[str, str],
    counts: Mapping[str, int],
    reach: Mapping[str, int],
    unread: list[str],
    curve_counts: set[int],
) -> Iterator[str]:
    def told(values: Mapping[str, object]) -> str:
        pair = _("{label} ({value})")
        labels = {role: formatting.in_sentence(_(_LABELS[role])) for role in values}
        return formatting.listing([pair.format(label=labels[r], value=values[r]) for r in values])

    yield _("Read: {files}.").format(files=told({r: _base(file) for r, file in indices.items()}))
    if len({*counts.values(), *curve_counts}) > 1:
        message = _(
            "The files hold unequal numbers of scenarios: {counts}. "
            "The first {kept} of each were kept, paired by their order."
        )
        curves = "–".join(str(each) for each in sorted({min(curve_counts), max(curve_counts)}))
        yield message.format(counts=told({**counts, "curves": curves}), kept=min(counts.values()))
    if len(set(reach.values())) > 1:
        message = _("They cover unequal numbers of years: {counts}. The first {kept} were kept.")
        yield message.format(counts=told(reach), kept=min(reach.values()))
    if unread:
        yield _("Files not read: {files}.").format(files=few(unread))
