"""Sentences stored as a key and values, and put into words when they are shown.

`_()`, `ngettext()` and the functions of `formatting` return a `Sentence`. It stays one through
`.format(name=…)` and `joined`; an f-string or `+` gives plain text, fixed in one language.
"""

import datetime
import functools
import inspect
import re
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec

from alm_engine.common.i18n import (
    N_,
    PLURAL,
    Sentence,
    _,
    catalogue,
    languages,
    ngettext,
    sentence,
    speaking,
)

_Arguments = ParamSpec("_Arguments")
_FORMS: dict[str, Callable[..., str]] = {}
_FIELD = re.compile(r"\{([a-z_]+)\}")


def form(write: Callable[_Arguments, str]) -> Callable[_Arguments, str]:
    """Decorate a function that writes a value, such as a number, so that it returns a `Sentence`.

    Its name and those of its parameters are stored, so they must not change once released.
    """
    key, names = f"#{write.__name__}", list(inspect.signature(write).parameters)

    @functools.wraps(write)
    def written(*given: _Arguments.args, **named: _Arguments.kwargs) -> str:
        return sentence(write(*given, **named), key, dict(zip(names, given, strict=False), **named))

    _FORMS[key] = written
    return written


@form
def joined(separator: str, parts: list[str]) -> str:
    """Join the parts that are not empty."""
    return separator.join(filter(None, parts))


def stored(value: Any) -> Any:
    """Return JSON data from which `restored` writes a sentence, or several, in any language."""
    match value:
        case Sentence():
            return {"key": value.key, "values": {k: stored(v) for k, v in value.values.items()}}
        case list() | tuple():
            return [stored(each) for each in value]
        case datetime.date():
            return {"date": f"{value:%Y-%m-%d}"}
        case str() | int() | float() | None:
            return value
    return stored(value.item() if hasattr(value, "item") else str(value))  # NumPy's have `item`


def restored(data: Any) -> Any:
    """Put what `stored` returned into the current language. Plain text stays as it is."""
    match data:
        case list():
            return [restored(each) for each in data]
        case {"date": day}:
            return datetime.date.fromisoformat(day)
        case {"key": key, "values": given}:
            values = {name: restored(each) for name, each in given.items()}
            if key in _FORMS:
                return _FORMS[key](**values)
            message = ngettext(key, *values.pop(PLURAL)) if PLURAL in values else _(key)
            return message.format(**values) if values else message
    return data


def retold(text: str) -> str:
    """Return a sentence, made in any language, in the current one."""
    return restored(stored(text))


def note_on(file: str, note: str) -> str:
    """Return a note on a file. Until it is `retold`, it starts with "file: " in any language."""
    return sentence(f"{file}: {note}", N_("{place}: {cause}"), {"place": file, "cause": note})


def restored_notes(data: Iterable[Any]) -> tuple[str, ...]:
    """Return a study's stored notes, in English so that equal notes compare equal."""
    with speaking("en"):
        return tuple(
            sentence(each, "#recognised", {"text": each})
            if isinstance(each, str)
            else restored(each)
            for each in data
        )


@form
def recognised(text: str) -> str:
    """Translate a note that format 1 stored in words, by finding the message that it fills.

    What was filled in stays as it is, and so does a leading place, as in "assets.csv: …".
    """
    wordings = [
        (wording, message)
        for code in languages()
        for message, forms in catalogue(code).forms.items()
        if len(forms) == 1
        for wording in (message, *forms)
        if wording[0].isupper() and text.startswith(wording.partition("{")[0])
    ]
    for wording, message in sorted(wordings, key=lambda each: -len(_FIELD.sub("", each[0]))):
        parts = _FIELD.split(wording)  # words and fields, by turns
        if found := re.fullmatch("(.+?)".join(map(re.escape, parts[::2])), text):
            return _(message).format(**dict(zip(parts[1::2], found.groups(), strict=True)))
    place, colon, rest = text.partition(": ")
    if colon and (told := recognised(rest)) != rest:
        return _("{place}: {cause}").format(place=place.rstrip(), cause=told)
    return text
