"""Translation of everything a user reads.

The language is held per request or per command, so one server can answer in several.
"""

import gettext
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = Path(__file__).parents[1] / "locale"
_language: ContextVar[str] = ContextVar("language", default="en")
PLURAL = "#plural"  # among a sentence's values: the English plural, and the count that chooses


class Sentence(str):
    """Text that remembers its key and values, so that `sentences` can store it in no language."""

    __slots__ = ("key", "values")
    key: str  # the English message, or # and the name of a `sentences.form`
    values: dict[str, Any]

    def format(self, *unnamed: Any, **values: Any) -> str:
        """Fill the message's named fields."""
        text = super().format(*unnamed, **values)
        return text if unnamed else sentence(text, self.key, self.values | values)


def sentence(text: str, key: str, values: dict[str, Any]) -> Sentence:
    """Return `text`, marked as made from this key and these values."""
    made = Sentence(text)
    made.key, made.values = key, values
    return made


class Catalogue(NamedTuple):
    """One language's translations, and its rule for plurals."""

    forms: Mapping[str, list[str]]  # by English singular: one translation, or one per plural form
    form_for: Callable[[int], int]


@cache
def catalogue(code: str) -> Catalogue:
    """A language's translations, read from its .po files, so that nothing has to be compiled."""
    forms, rule = {}, "n != 1"
    for file in sorted((FOLDER / code).glob("*.po")):
        from babel.messages.pofile import read_po  # English needs none of it

        entries = read_po(file.read_bytes().splitlines())
        rule = entries.plural_expr
        for entry in entries:
            message = entry.id if isinstance(entry.id, str) else entry.id[0]
            told = [entry.string] if isinstance(entry.string, str) else list(entry.string or ())
            if message and all(told):
                forms[message] = told
    return Catalogue(forms, gettext.c2py(rule))


@cache
def languages() -> list[str]:
    """English, then those that have a catalogue."""
    return ["en", *sorted({file.parent.name for file in FOLDER.glob("*/*.po")})]


def language() -> str:
    """Return the code of the current language."""
    return _language.get()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Translate and format in this language inside the block."""
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str) -> str:
    """Translate a message into the current language."""
    forms = catalogue(language()).forms.get(message)
    return sentence(forms[0] if forms else message, message, {})


def ngettext(singular: str, plural: str, count: int) -> str:
    """Translate the form of a message that suits `count`."""
    known, text = catalogue(language()), singular if count == 1 else plural
    if len(known.forms.get(singular, ())) > 1:
        text = known.forms[singular][known.form_for(int(count))]
    return sentence(text, singular, {PLURAL: [plural, count]})


def N_(message: str) -> str:
    """Mark a constant for translation; it goes through `_` where it is shown."""
    return message
