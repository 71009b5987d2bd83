"""Words compared as people mean them: whatever the case, accents, spacing and punctuation."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeVar

Cell = str | float
Label = TypeVar("Label", bound=Cell)


class Percentage(float):
    """A workbook's number that its format shows as a percentage: 0.03 for 3%."""


_ACCENTS = re.compile("[\u0300-\u036f\u200b-\u200f\ufeff\u00ad]")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_AS_AT = re.compile(r"\b(?:au|at|as at|as of)? ?(?:\d+[/.-]\d+[/.-]\d+|(?:19|20)\d\d)$")
_FILLER = re.compile(
    r"\b(?:de|du|des|d|l|la|le|of|the|en|in|[km]?(?:eur|gbp|usd|chf)|euros?|pct|percent|bps?)\b"
)
MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "nd", "n.d.", "n.a.", "-", "–",
                     "—", ".", "..", "#na"])  # fmt: skip


def text_of(cell: Cell) -> str:
    """A cell as one line of text."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if cell.isprintable() and "  " not in cell and unicodedata.is_normalized("NFC", cell):
        return cell
    return " ".join(unicodedata.normalize("NFC", re.sub("[\u200b\ufeff]", "", cell)).split())


def quoted(cell: Cell) -> str:
    """A cell, short enough for a message."""
    text = text_of(cell)
    return text if len(text) <= 40 else text[:39] + "…"


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty, or a mark such as 'n/a' or '-'."""
    return isinstance(cell, str) and cell.lower() in MISSING


def unaccented(text: str) -> str:
    """Return the text in lower case, without accents or invisible characters."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


def folded(text: str) -> str:
    """Return the words alone, unaccented: 'Valeur_de  Marché' gives 'valeur de marche'."""
    return " ".join(re.findall(r"[^\W_]+", unaccented(text)))


def slug(text: str) -> str:
    """A name in lower-case letters, digits and _; empty if the text has none."""
    name = "_".join(re.findall("[a-z0-9]+", unaccented(text).replace("œ", "oe")))
    return (f"class_{name}" if name[:1].isdigit() else name)[:60]


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header without its unit, date and small words: 'VM au 31/12/2025 (k€)' gives 'vm'."""
    bare = re.sub(r"\b[km] ?[€£$]", "", _BRACKETS.sub(" ", unaccented(header[:200]))).strip()
    words = folded(_AS_AT.sub("", bare))
    words = re.sub(r"(?<=.) (?:en|in) (?:years|annees|ans|months|mois)$", "", words)
    return (_FILLER.sub("", words).strip() or words).replace(" ", "")


@lru_cache(maxsize=4096)
def spoken(text: str) -> str:
    """Return the text as the vocabulary is written: 'TauxMensuel' gives 'taux mensuel'."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:400])
    return " ".join(unaccented(parted).replace("_", " ").split())


def word_set(text: str) -> frozenset[str]:
    """The words that count, in the singular and in any order."""
    words = _FILLER.sub("", folded(_AS_AT.sub("", _BRACKETS.sub(" ", spoken(text)).strip())))
    return frozenset(word.removesuffix("s") if len(word) > 3 else word for word in words.split())


def carried_down(cells: Iterable[Label]) -> list[Label]:
    """Return the cells with each blank filled from the cell above it."""
    filled: list[Label] = []
    for cell in cells:
        filled.append(filled[-1] if filled and cell == "" else cell)
    return filled
