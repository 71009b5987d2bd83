"""Translation of everything a user reads.

The language is held per request or per command, so one server can answer in several.
"""

import gettext
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parents[1] / "locale"
_language: ContextVar[str] = ContextVar("language", default="en")

_FIELD = re.compile(r"\{([a-z_]+)\}")


class Catalogue(NamedTuple):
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
    forms = catalogue(language()).forms.get(message)
    return forms[0] if forms else message


def ngettext(singular: str, plural: str, count: int) -> str:
    known = catalogue(language())
    if len(known.forms.get(singular, ())) > 1:
        return known.forms[singular][known.form_for(int(count))]
    return singular if count == 1 else plural


def retold(sentence: str) -> str:
    """A stored sentence in the current language, if it is a message filled in some language.

    What was filled in stays as it is, and so does a leading place, as in "assets.csv: …".
    """
    wordings = [
        (wording, message)
        for code in languages()
        for message, forms in catalogue(code).forms.items()
        if len(forms) == 1
        for wording in (message, *forms)
        if wording[0].isupper() and sentence.startswith(wording.partition("{")[0])
    ]
    for wording, message in sorted(wordings, key=lambda each: -len(_FIELD.sub("", each[0]))):
        parts = _FIELD.split(wording)  # words and fields, by turns
        if found := re.fullmatch("(.+?)".join(map(re.escape, parts[::2])), sentence):
            return _(message).format(**dict(zip(parts[1::2], found.groups(), strict=True)))
    place, colon, rest = sentence.partition(": ")
    if colon and (told := retold(rest)) != rest:
        return _("{place}: {cause}").format(place=place.rstrip(), cause=told)
    return sentence


def N_(message: str) -> str:
    """Mark a constant for translation; it goes through `_` where it is shown."""
    return message
