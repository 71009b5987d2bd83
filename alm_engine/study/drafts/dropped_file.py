"""A file being checked before it joins a draft, and the answers worth keeping for the next."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.readers import ReadError, Reading, ReadOptions, read_bytes
from alm_engine.readers.numbers import parse_number
from alm_engine.readers.reading import Question, refusal
from alm_engine.shortcuts.completion.table import indicator_columns
from alm_engine.study.tables import digest_of

_OF_ONE_FILE = {
    "valuation_date",
    "asset_class",
    "sex",
    "portfolio",
    "where",
    "indicator",
    "exchange_rates",
}
_OF_ITS_FIGURES = ("hidden", "subtotals", "jump", "codes", "source")  # topics


def outcome_of(kind: str, name: str, content: bytes, options: ReadOptions) -> Reading | ReadError:
    """Read an uploaded file, and return the error instead of raising it."""
    try:
        reading = read_bytes(kind, name, content, options)
    except ReadError as error:
        return error
    return _for_a_study(name, reading) if kind == "results" else reading


def layout_of(kind: str, unaided: Reading | ReadError) -> str:
    """Return a hash of the file's headers, or of its sheets, that next quarter's file shares."""
    questions = unaided.questions if isinstance(unaided, ReadError) else ()
    return digest_of([kind, unaided.headers or [list(each.choices) for each in questions]])


def lasting_answers(options: ReadOptions) -> dict[str, Any]:
    """Return the answers worth reusing: those on the layout, not on this file's content."""
    answers = options.model_dump(mode="json", exclude_defaults=True, exclude=_OF_ONE_FILE)
    meanings = answers.pop("meanings", {})
    lasting = {key: each for key, each in meanings.items() if not key.endswith(_OF_ITS_FIGURES)}
    return answers | ({"meanings": lasting} if lasting else {})


def implied_answers(answers: Mapping[str, Any], outcome: Reading | ReadError) -> dict[str, Any]:
    """Return the answers plus any scale that the file states, such as thousands."""
    stated = outcome.multiple if isinstance(outcome, Reading) else None
    return ({"scale": f"{stated.size:.0f}"} if stated else {}) | dict(answers)


def answered(
    answers: Mapping[str, Any], option: str, key: str | None, value: Any
) -> dict[str, Any]:
    """Return the answers with one option set, under `key` if a mapping. None takes it back."""
    if option == "exchange_rates" and value and (typed := parse_number(str(value))):
        value = value if typed.ambiguous and "," in value else typed.value(None)
    if key is not None:
        entries = {**answers.get(option, {}), key: value}
        value = {name: each for name, each in entries.items() if each is not None} or None
    changed = {name: each for name, each in {**answers, option: value}.items() if each is not None}
    ReadOptions.parse(changed)
    return changed


def _for_a_study(file: str, reading: Reading) -> Reading | ReadError:
    """Keep the numeric columns of results, or ask what a matrix of them measures."""
    if "score" in reading.frame and not indicator_columns(reading.frame):
        text = _("Which indicator do these figures measure? For instance: solvency ratio.")
        return refusal(file, Question("indicator", text))
    return replace(reading, frame=reading.frame.select_dtypes("number"))
