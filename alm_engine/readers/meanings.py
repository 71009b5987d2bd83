"""Settling what a column means: by the user's answer, the file's words, or its figures."""

import re
from typing import NamedTuple

from alm_engine.common.i18n import _
from alm_engine.readers.columns import Column
from alm_engine.readers.reading import Conversion, Question
from alm_engine.readers.table import Table, few
from alm_engine.readers.vocabulary import TOPICS, said, whole
from alm_engine.readers.words import header_key, spoken

_OF_FIGURES = r"rates?|taux|amounts?|montants?|figures|values|valeurs|curves?|courbes?|compound\w*"


class Clue(NamedTuple):
    """Something in the file that points to one sense of a topic."""

    sense: str
    about: str
    """The header, title or rows that say so."""
    sure: bool = False


def clue_in(topic: str, text: str) -> Clue | None:
    """What the words of a header or a title say on a topic."""
    subject, words = TOPICS[topic], spoken(text)
    found = [
        Clue(name, f"'{text}'", said(sense.words, words))
        for name, sense in subject.senses.items()
        if said(sense.words, words) or said(sense.hints, words)
    ]
    if len(found) > 1 and found[0].sense == subject.plain:
        return found[0] if subject.plain_wins else found[1]._replace(sure=False)
    return found[0] if found else None


def clue_for(table: Table, topic: str, column: Column, position: int) -> Clue | None:
    """Return a clue from the column's header or, less surely, from a title that names it."""
    if table.literal:
        return None
    if clue := clue_in(topic, table.headers[position]):
        return clue
    for title in table.titles:
        clue = clue_in(topic, title)
        if clue and clue.sense != TOPICS[topic].plain and _speaks_of(title, topic, clue, column):
            return clue._replace(sure=False)
    return None


def _speaks_of(title: str, topic: str, clue: Clue, column: Column) -> bool:
    """Whether a title is about the column: 'Monthly lapse rates' is, 'Monthly report' not."""
    if topic in ("time", "origin", "basis", "share", "holding", "series"):
        return _is_beside(title, topic, clue, column)
    named = any(len(key) > 3 and key in header_key(title) for key in column.keys)
    general = column.required and said(_OF_FIGURES, spoken(title))
    return named or general or (clue.sure and topic not in ("period", "measure"))


def _is_beside(title: str, topic: str, clue: Clue, column: Column) -> bool:
    """Whether the column's name stands within three words of the clue."""
    sense, text = TOPICS[topic].senses[clue.sense], spoken(title)
    found = re.search(whole("|".join(filter(None, (sense.words, sense.hints)))), text)
    assert found is not None
    near = [*text[: found.start()].split()[-3:], *text[found.end() :].split()[:3]]
    keys = [header_key(" ".join(near[k : k + n])) for k in range(len(near)) for n in (1, 2)]
    return any(len(key) > 1 and {key, key.removesuffix("s")} & column.keys.keys() for key in keys)


def settle(table: Table, topic: str, clue: Clue | None, name: str | None = None) -> str:
    """The sense to apply. A doubt raises a question, and meanwhile changes nothing.

    The user's answer is in the option `meanings`, under `<name>_<topic>` or the topic alone.
    """
    subject, answers = TOPICS[topic], table.options.meanings
    key = f"{name}_{topic}" if name else topic
    answer = answers.get(key) or (answers.get(topic) if clue else None)
    if table.literal or (answer is None and (clue is None or clue.sense == subject.plain)):
        return subject.plain
    about = clue.about if clue else f"'{table.header(name)}'" if name and name in table else key
    text = _("{place}: {cause}").format(place=about, cause=_(subject.question))
    choices = {each: _(sense.label) for each, sense in subject.senses.items()}
    question = Question("meanings", text, choices, key)
    if answer is None and clue and clue.sure:
        answer = clue.sense
    if answer is None or answer not in choices:
        table.ask(question)
        return subject.plain
    done = subject.senses[answer].done
    told = _("{place}: {cause}").format(place=about, cause=_(done)) if done else ""
    table.conversions[key] = Conversion(question, answer, told)
    if told:
        table.note(told)
    return answer


def sense_of(table: Table, topic: str, name: str, *, possible: bool = True) -> str:
    """Settles a topic by the words about a mapped column.

    If the conversion is not `possible` with the columns found, even plain words are asked about.
    """
    clue = clue_for(table, topic, table.kind.by_name[name], table.positions[name])
    return settle(table, topic, clue and clue._replace(sure=clue.sure and possible), name)


def about_rows(table: Table, rows: list[int]) -> str:
    """Names these rows by their numbers in the file."""
    numbers = few([table.numbers[row] for row in rows])
    return _("Rows {rows}").format(rows=numbers) if rows[1:] else _("Row {row}").format(row=numbers)
