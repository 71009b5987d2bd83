"""The command line's language. It ignores the computer's, so that scripts see the same anywhere."""

import os
from collections.abc import Iterator
from typing import Any

from alm_engine.common.i18n import _, languages


def chosen_language() -> str:
    """Return the language of `ALM_LANG`, written as fr, fr-FR or fr_FR.UTF-8; else English."""
    code = os.environ.get("ALM_LANG", "").strip().lower()[:2]
    return code if code in languages() else "en"


def help_texts(command: Any) -> Iterator[tuple[Any, str, str]]:
    """Each text that `--help` shows, after the object and the attribute that hold it."""
    for holder in (command, *command.params):
        for name in ("help", "show_default", "rich_help_panel"):
            if (text := getattr(holder, name, None)) and isinstance(text, str):
                yield holder, name, text
    for each in getattr(command, "commands", {}).values():
        yield from help_texts(each)


def translate_help(command: Any) -> None:
    """Put the help of a command and its sub-commands into the current language, in place."""
    for holder, name, text in help_texts(command):
        setattr(holder, name, _(text))
