"""The sex that a header or the name of a sheet speaks of."""

import re

from alm_engine.readers.words import folded

_WORDS = {
    "M": r"\b(?:males?|men|hommes?|masculin|(?:[ql]x ?)?[hm]|t[gp]?h(?: ?\d+)*)\b",
    "F": r"\b(?:females?|women|femmes?|feminin|(?:[ql]x ?)?f|t[gp]?f(?: ?\d+)*)\b",
}


def sex_named(text: str) -> str:
    """Return M or F for the likes of 'Males', 'qx_f' or 'TGH05'; empty if neither or both."""
    words = folded(re.sub(r"\[[A-Z]+\]$", "", text))  # the letter given to a repeated header
    found = [sex for sex, pattern in _WORDS.items() if re.search(pattern, words)]
    return found[0] if len(found) == 1 else ""
