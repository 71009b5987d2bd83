"""Translation of everything a user reads.

The language is held per request or per command, so one server can answer in several.
"""

import gettext
import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).with_name("locale")
_language: ContextVar[str] = ContextVar("language", default="en")

_STATEMENT = re.compile(r'^(msgid_plural|msgid|msgstr)\S* ((?:".*"\n)+)', re.MULTILINE)


class Catalogue(NamedTuple):
    forms: Mapping[str, list[str]]  # by English singular: one translation, or one per plural form
    plurals: Mapping[str, str]  # the English plural of each English singular that has one
    form_for: Callable[[int], int]


@cache
def catalogue(code: str) -> Catalogue:
    """Read from the .po file itself, so nothing has to be compiled. Babel's reader is too slow."""
    forms: dict[str, list[str]] = {}
    plurals: dict[str, str] = {}
    content = "" if code == "en" else (FOLDER / f"{code}.po").read_text(encoding="utf-8")
    for keyword, lines in _STATEMENT.findall(content + "\n"):
        text = json.loads(lines.replace('"\n"', ""))
        if keyword == "msgid":
            forms[singular := text] = []
        elif keyword == "msgid_plural":
            plurals[singular] = text
        else:
            forms[singular].append(text)
    rule = re.search(r"plural=([^;]+)", "".join(forms.pop("", ())))
    translated = {message: each for message, each in forms.items() if all(each)}
    return Catalogue(translated, plurals, gettext.c2py(rule[1] if rule else "n != 1"))


def languages() -> list[str]:
    """English, then those that have a catalogue."""
    return ["en", *sorted(file.stem for file in FOLDER.glob("*.po"))]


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
    if singular in known.plurals and singular in known.forms:
        return known.forms[singular][known.form_for(int(count))]
    return singular if count == 1 else plural


def N_(message: str) -> str:
    """Mark a constant for translation; it goes through `_` where it is shown."""
    return message
