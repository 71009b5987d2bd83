"""The files that a study names, read together. One of format 1 keeps its first reading."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.sentences import note_on
from alm_engine.errors import InputError
from alm_engine.readers import KINDS, Question, ReadError, Reading, ReadOptions, read_table
from alm_engine.readers.reading import refusal
from alm_engine.scenarios.own.reading import read_path
from alm_engine.study.parts import clean_answers, labelled, parts_of, unused_name
from alm_engine.study.settings import StudySettings, TableFile

Frames = dict[str, pd.DataFrame]


class FileRead(NamedTuple):
    """One file of a table: its name in messages, how it is read, and what came of it."""

    kind: str
    name: str
    entry: TableFile
    reading: Reading

    @property
    def unit(self) -> float:
        """What 1 stands for in its amounts as read: 1000 if thousands were left as written."""
        stated = self.reading.multiple
        return stated.size / (self.entry.scale or 1) if stated else 1.0


def read_tables(
    settings: StudySettings, study_file: Path, earlier: Collection[str] = ()
) -> tuple[StudySettings, Frames, tuple[str, ...]]:
    """Return the settings, the clean frames by kind, and what was assumed in reading them.

    `earlier` names the files of a format-1 study. Those that would now be read otherwise, or raise
    a question, are read as written, and the settings returned say so.
    """
    parts: list[FileRead] = []
    notes: list[str] = []
    problems: list[str] = []
    for kind, files in settings.files().items():
        names: list[str] = []
        for entry in files:
            names.append(name := unused_name(PureWindowsPath(entry.file).name, names))
            answered = entry.meanings or entry.block or entry.exchange_rates  # so not at first
            kept = entry.as_written or (entry.file in earlier and not answered)
            read = _as_at_first if kept else _as_today
            try:
                used, reading, doubts = read(kind, entry, settings, study_file)
            except InputError as error:
                problems += error.problems
            else:
                parts.append(FileRead(kind, name, used, reading))
                notes += [*(note_on(name, note) for note in reading.notes), *doubts]
    if problems:
        raise InputError(problems)
    for k, question in list(_scale_questions(parts)):
        kind, name, entry, reading = parts[k]
        (problem,) = refusal(name, question).problems
        if entry.file not in earlier and not entry.as_written:
            problems.append(problem)
        else:
            parts[k] = parts[k]._replace(entry=entry.changed(as_written=True))
            notes.append(problem)
    if problems:
        raise InputError(problems)
    frames = {}
    for kind in settings.files():
        own = [part for part in parts if part.kind == kind]
        frames[kind] = pd.concat(labelled(part.reading.frame, part.name) for part in own)
        settings = _with_files(settings, kind, [part.entry for part in own])
    return settings, frames, tuple(notes)


def with_doubts_marked(
    settings: StudySettings, frames: Mapping[str, pd.DataFrame]
) -> StudySettings:
    """Mark `as_written` the tables of a saved format-1 study that would now raise a question."""
    for kind, files in settings.files().items():
        parts = parts_of(frames[kind]).values() if kind in frames else []
        if len(parts) == len(files):
            pairs = zip(files, parts, strict=True)
            marked = [e.changed(as_written=bool(clean_answers(kind, part))) for e, part in pairs]
            settings = _with_files(settings, kind, marked)
    return settings


def _with_files(settings: Any, kind: str, entries: list[TableFile]) -> StudySettings:
    if tuple(entries) == settings.files()[kind]:
        return settings
    if kind == "curve":
        return settings.changed(curve=entries[0])
    several = isinstance(getattr(settings.tables, kind), tuple)
    changed = settings.tables.changed(**{kind: entries if several else entries[0]})
    return settings.changed(tables=changed)


def _as_today(
    kind: str, entry: TableFile, settings: StudySettings, study_file: Path
) -> tuple[TableFile, Reading, list[str]]:
    # A study written on Windows opens elsewhere too.
    file = study_file.parent / entry.file.replace("\\", "/")
    if not (file.exists() if kind == "scenarios" else file.is_file()):
        message = _("{study}: {key}: there is no file {file}.")
        key = kind if kind == "curve" else f"tables.{kind}"
        raise InputError(message.format(study=study_file.name, key=key, file=file))
    options = {name: getattr(entry, name) for name in ReadOptions.model_fields}
    options["valuation_date"] = entry.valuation_date or settings.valuation_date
    if kind == "curve" and settings.curve.instrument == "swap":  # the study converts them itself
        options["meanings"] = {**entry.meanings, "rate_quote": "spot"}
    if kind == "scenarios":
        return entry, read_path(file, ReadOptions(**options)), []
    return entry, read_table(kind, file, ReadOptions(**options)), []


def _as_at_first(
    kind: str, entry: TableFile, settings: StudySettings, study_file: Path
) -> tuple[TableFile, Reading, list[str]]:
    """The entry, its reading, and what today's readers would say."""
    literal, plain = entry.changed(as_written=True), entry.changed(as_written=False)
    first = None
    with suppress(*([] if entry.as_written else [ReadError])):
        first = _as_today(kind, literal, settings, study_file)[1]
    if first is None:  # it never opened, so there is nothing to keep
        return _as_today(kind, plain, settings, study_file)
    try:
        today = _as_today(kind, plain, settings, study_file)[1]
    except InputError as error:
        return literal, first, list(error.problems[:5])
    if today.frame.equals(first.frame):
        return entry, today, []
    told = _("{file}: not applied, since the file is read as written: {conversion}")
    name, news = PureWindowsPath(entry.file).name, [n for n in today.notes if n not in first.notes]
    return literal, first, [told.format(file=name, conversion=note) for note in news]


def _scale_questions(parts: list[FileRead]) -> Iterator[tuple[int, Question]]:
    """Yield a question for each file in thousands or millions beside amounts in another unit."""
    amounts = [part for part in parts if part.kind in KINDS and KINDS[part.kind].additive]
    for k, part in enumerate(parts):
        if not (stated := part.reading.multiple) or part.entry.scale is not None:
            continue
        others = [other for other in amounts if other.unit != part.unit]
        # A table of another kind may be in thousands too without saying so: the totals tell.
        largest = max((_total(other.reading) for other in others), default=0)
        smaller = _total(part.reading) * math.sqrt(stated.size) < largest
        if smaller or any(other.kind == part.kind for other in others):
            text = _(
                "'{text}' suggests amounts in units of {size}, unlike the study's other files. "
                "By what should they be multiplied?"
            ).format(text=stated.text, size=formatting.number(stated.size))
            choices = {f"{stated.size:.0f}": _("Convert them"), "1": _("Keep them as written")}
            yield k, Question("scale", text, choices)


def _total(reading: Reading) -> float:
    if {"count", "pension"} <= set(reading.frame):  # some fifteen years of pensions
        return 15 * float((reading.frame["count"] * reading.frame["pension"]).sum())
    return max(reading.totals.values(), default=0.0)
