"""A table is made of parts, one for each file. Its rows' labels say which file they are from."""

import re
from collections.abc import Collection
from itertools import count, groupby
from pathlib import PurePath

import pandas as pd

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.readers import ReadError, Reading, ReadOptions, read_bytes
from alm_engine.scenarios.own.reading import read_scenarios

CLEAN = {"decimal": ".", "rates": "fraction"}
"""The options under which `clean_csv` reads back with no question."""
# Translators: keep the comma and space after {file}, and add no other comma.
_PLACE = N_("{file}, row {row}")


def unused_name(file: str, taken: Collection[str]) -> str:
    """The file's name, numbered if another part has it."""
    path = PurePath(file)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(name for name in numbered if name not in taken) if file in taken else file


def place_shown(label: str) -> str:
    """Return a row's label, made by `labelled` in any language, in the current one."""
    found = re.fullmatch(r"(.+), \w+ (\d+)", str(label))
    return _(_PLACE).format(file=found[1], row=found[2]) if found else label


def labelled(frame: pd.DataFrame, file: str) -> pd.DataFrame:
    """Return the frame indexed by places, such as "bonds.csv, row 7", instead of row numbers."""
    place = str(_(_PLACE))  # plain text, as a table has many rows
    return frame.set_axis([place.format(file=file, row=row) for row in frame.index])


def parts_of(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Split a table by file, in order, each part without the columns that it leaves blank."""
    parts, start = {}, 0
    for file, rows in groupby(table.index, key=lambda place: place.rpartition(", ")[0]):
        part = table.iloc[start : (start := start + len(list(rows)))]
        parts[file] = part.loc[:, (part.notna() & part.ne("")).any()]
    return parts


def clean_csv(frame: pd.DataFrame) -> bytes:
    """Return the frame as UTF-8 CSV, which reads back under the options `CLEAN`."""
    return Reading(frame).to_csv().encode()


def clean_options() -> ReadOptions:
    """Return the options to read an edited clean table, whose meaning is already settled."""
    return ReadOptions.parse({**CLEAN, "as_written": True})


def clean_answers(kind: str, frame: pd.DataFrame) -> dict[str, str]:
    """The `meanings` that keep a clean table as it is, where its figures would raise a doubt."""
    content, answers = clean_csv(frame), dict[str, str]()
    while True:
        options = ReadOptions.parse({**CLEAN, "meanings": answers})
        try:
            if kind == "scenarios":
                reading = read_scenarios("-", {"-": content}, options)
            else:
                reading = read_bytes(kind, "-", content, options)
            questions = [each.question for each in reading.conversions if each.text]
        except InputError as error:
            questions = list(error.questions) if isinstance(error, ReadError) else []
        plain = {str(q.key): next(iter(q.choices)) for q in questions if q.option == "meanings"}
        if plain.keys() <= answers.keys():
            return answers
        answers |= plain
