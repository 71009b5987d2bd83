"""Finding the English in what should be French."""

import re
from functools import cache

from alm_engine.common.i18n import catalogue

WORD = re.compile(r"(?<![\w.@/-])[^\W\d_]{3,}(?![\w@/]|[.-]\w)")  # not a key, a file or an id
POINT = re.compile(r"(?<![\w.])\d+\.\d+(?!\.?\d)\s?(%|pt)|\d% ")
UNTRANSLATED = "janv févr avr juil sept oct nov déc août mars mai juin english eur gbp xlsx"


@cache
def _vocabulary():
    texts = (form for forms in catalogue("fr").forms.values() for form in forms)
    words = re.sub(r"\{\w*\}", " ", " ".join([*texts, UNTRANSLATED]))
    return set(re.findall(r"[^\W\d_]+", words.lower()))


def english_in(texts, own=()):
    """The texts with a word that no translation uses, or with an English number.

    `own` is users' text, which stays as typed.
    """
    found = set()
    for text in texts:
        for each in own:
            text = text.replace(each, "")
        strange = set(WORD.findall(text.lower())) - _vocabulary()
        if strange or POINT.search(text) or catalogue("fr").forms.get(text, [text]) != [text]:
            found.add(text)
    return found
