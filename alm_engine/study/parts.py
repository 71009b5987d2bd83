"""A table is made of parts, one for each file. Its rows' labels say which file they are from."""

from collections.abc import Collection
from itertools import count, groupby
from pathlib import PurePath

import pandas as pd

from alm_engine.i18n import _
from alm_engine.readers import Reading, ReadOptions

CLEAN = {"decimal": ".", "rates": "fraction"}
"""The options under which `clean_csv` reads back with no question."""


def unused_name(file: str, taken: Collection[str]) -> str:
    """The file's name, numbered if another part has it."""
    path = PurePath(file)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(name for name in numbered if name not in taken) if file in taken else file


def labelled(frame: pd.DataFrame, file: str) -> pd.DataFrame:
    """From row numbers to places, such as "bonds.csv, row 7"."""
    # Translators: keep the comma and space after {file}, and add no other comma.
    place = _("{file}, row {row}")
    return frame.set_axis([place.format(file=file, row=row) for row in frame.index])


def parts_of(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By file, in order, each without the columns that it leaves blank."""
    parts, start = {}, 0
    for file, rows in groupby(table.index, key=lambda place: place.rpartition(", ")[0]):
        part = table.iloc[start : (start := start + len(list(rows)))]
        parts[file] = part.loc[:, (part.notna() & part.ne("")).any()]
    return parts


def clean_csv(frame: pd.DataFrame) -> bytes:
    return Reading(frame).to_csv().encode()


def clean_options() -> ReadOptions:
    return ReadOptions.parse(CLEAN)
