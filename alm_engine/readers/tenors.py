"""Lengths of time as markets and censuses write them: SR_10Y, 1Y6M, 55-59."""

import re

from alm_engine.readers.words import Cell, spoken

_YEARS = {"y": 1, "a": 1, "m": 1 / 12, "w": 1 / 52, "d": 1 / 365, "j": 1 / 365}
_PART = r"(\d+(?:[.,]\d+)?)[ -]?(y(?:rs?|ears?)?|a(?:ns?)?|m(?:o|ths?|onths?|ois)?|w(?:ks?)?|[dj])"
_CODE = re.compile(rf"(?:.*?[a-z][ .:-]*)??{_PART}(?: ?{_PART})?(?: [a-z ]+)?")
_NUMBERED = re.compile(r"(?:y|yr|year|an|annee|age|t|n ?\+) ?(\d{1,3})")
_BAND = re.compile(
    r"(?:de |from |ages? |y)?\[?(\d{1,3}) ?(?:ans )?(?:[-–—;]|to|a) ?y?(\d{1,3}) ?([\[\])])?"
    r"(?: ?(?:ans|years?|yrs?))?"
)
_UNDER = re.compile(r"(?:<|under|below|less than|moins de|y lt) ?(\d{1,3})(?: ?(?:ans?|years?))?")
_OVER = re.compile(
    r"(?:>=?|≥|over|plus de|y ge) ?(\d{1,3})(?: ans| years)?"
    r"|(\d{1,3}) ?(?:ans |years )?(?:\+|(?:and|or|&) (?:over|above|more|older)"
    r"|(?:et|ou) (?:plus|\+))"
)


def tenor_years(cell: Cell) -> float | None:
    """The years in a tenor with a prefix, two parts or a word before its number."""
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    text = spoken(cell)
    if text in ("on", "o/n", "overnight", "jj"):
        return _YEARS["d"]
    if found := _NUMBERED.fullmatch(text):
        return float(found[1])
    if band_of(cell) or not (found := _CODE.fullmatch(text)):
        return None
    if found[3] and _YEARS[found[4][0]] >= _YEARS[found[2][0]]:  # 5Y5Y starts in five years
        return None
    parts = [(found[k], found[k + 1]) for k in (1, 3) if found[k]]
    return round(sum(float(n.replace(",", ".")) * _YEARS[unit[0]] for n, unit in parts), 9)


def band_of(cell: Cell) -> tuple[int, int] | None:
    """The first and last whole years of a band. One with no end gives its first year twice."""
    if not isinstance(cell, str) or len(cell) > 30:
        return None
    text = spoken(cell)
    if found := _BAND.fullmatch(text):
        first, last = int(found[1]), int(found[2]) - (found[3] in ("[", ")"))
        return (first, last) if first <= last else None
    if found := _UNDER.fullmatch(text):
        return 0, max(int(found[1]) - 1, 0)
    if found := _OVER.fullmatch(text):
        return int(found[1] or found[2]), int(found[1] or found[2])
    return None


def bands_in(cells: list[Cell]) -> dict[Cell, tuple[int, int]]:
    """The cells that are bands. In 55-60, 60-65, each stops short of the next."""
    found = {cell: band for cell in set(cells) if (band := band_of(cell))}
    starts = {first for first, __ in found.values()}
    return {
        cell: (first, last - (last > first and last in starts))
        for cell, (first, last) in found.items()
    }
