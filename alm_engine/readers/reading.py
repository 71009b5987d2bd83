"""What comes back from a file: a reading, or an error with the questions to answer."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from alm_engine.common.i18n import _
from alm_engine.common.sentences import joined
from alm_engine.errors import InputError
from alm_engine.readers.options import ReadOptions

Options = TypeVar("Options", bound=ReadOptions)

Sample = tuple[tuple[str, ...], ...]
"""The first rows under the headers, as they are in the file."""

MOST_CHOICES_LISTED = 12


@dataclass(frozen=True)
class Source:
    """The header that fed a clean column and, for a rate, the unit it was written in."""

    name: str
    header: str
    unit: str | None = None


@dataclass(frozen=True)
class Conversion:
    """A question that the file or the user has settled. `text` is empty if nothing changed."""

    question: "Question"
    answer: str
    text: str


@dataclass(frozen=True)
class Multiple:
    """The thousands or millions in which a header or a title says that amounts are."""

    size: float
    text: str


@dataclass(frozen=True, eq=False)
class Reading:
    """A clean pandas frame, indexed by row number in the file, and how it was understood."""

    frame: Any
    notes: tuple[str, ...] = ()
    sheet: str | None = None
    header_row: int | None = None
    headers: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()
    totals: Mapping[str, float] = field(default_factory=dict)
    sample: Sample = ()
    conversions: tuple[Conversion, ...] = ()
    multiple: Multiple | None = None

    def to_csv(self) -> str:
        """The frame as a clean file, in which no text starts a formula."""
        stream = io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(_written, self.frame.columns))
        columns = (map(_written, values) for values in self.frame.to_dict("list").values())
        writer.writerows(zip(*columns, strict=True))
        return stream.getvalue()


def _written(value: str | float | None) -> str:
    if isinstance(value, str):
        return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", value)
    return "" if value is None or math.isnan(value) else repr(value).removesuffix(".0")


@dataclass(frozen=True)
class Question:
    """Answered by the field `option` of `ReadOptions`, under `key` if that field is a mapping.

    `choices` maps each answer to its label; with none, the answer is typed.
    """

    option: str
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)
    key: str | None = None

    def answered(self, options: Options, answer: str) -> Options:
        """Return the options with this answer in the field that the question names."""
        if self.key is None:
            return options.changed(**{self.option: answer})
        return options.changed(**{self.option: {**getattr(options, self.option), self.key: answer}})

    def __str__(self) -> str:
        flag = "--" + self.option.replace("_", "-")
        how = _("Answer with {flag} on the command line, or '{option}' in the study.").format(
            flag=f"{flag} …" if self.key is None else f"{flag} '{self.key}=…'",
            option=self.option if self.key is None else f"{self.option}.{self.key}",
        )
        explained = self.option in ("meanings", "sheet", "block", "scale")
        listed = [
            joined("", [f"'{choice}' (", label, ")"])
            if explained and label != choice
            else f"'{choice}'"
            for choice, label in self.choices.items()
        ][:MOST_CHOICES_LISTED]
        if len(self.choices) > len(listed):
            listed.append("…")
        choices = (
            _("The choices are: {words}.").format(words=joined(", ", listed)) if listed else ""
        )
        return joined(" ", [self.text, how, choices])


def plain_choices(values: Iterable[str]) -> dict[str, str]:
    """Return choices for a question, each of which is its own label."""
    return {value: value for value in values}


class ReadError(InputError):
    """A file cannot be read. `problems` says everything in words, the questions included."""

    def __init__(
        self,
        problems: str | Iterable[str],
        questions: Iterable[Question] = (),
        headers: Iterable[str] = (),
        sheet: str | None = None,
        sample: Sample = (),
    ) -> None:
        super().__init__(problems)
        self.questions = tuple(questions)
        self.headers = tuple(headers)
        self.sheet = sheet
        self.sample = sample


def refusal(file: str, cause: str | Question) -> ReadError:
    """An error about a file as a whole."""
    problem = _("{place}: {cause}").format(place=file, cause=cause)
    return ReadError(problem, [cause] if isinstance(cause, Question) else [])
