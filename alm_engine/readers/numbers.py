"""Numbers as they are typed: 1 234,5 or 1,234.5 or (1'234.5) or 3 % or €12."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from alm_engine.readers.words import Cell

EXPONENTS = {
    "fraction": 0, "percent": -2, "per_mille": -3, "basis_points": -4,
    "per_10000": -4, "per_100000": -5, "per_million": -6,
}  # fmt: skip
LARGEST = 1e30  # so that no sum or product of amounts overflows

_SIGNS = {"%": "percent", "‰": "per_mille", "bp": "basis_points", "pb": "basis_points"}
_MONEY = r"(?:[€£$]|eur(?:os?)?|gbp|usd|chf)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?{_MONEY}? ?(?P<inner>-?)(?P<digits>[0-9.,][0-9.,' ]*?)"
    rf"(?P<power>e[-+]?[0-9]{{1,3}})? ?(?:(?P<unit>%|‰|bp|pb)s?|{_MONEY})? ?(?P<after>-?)"
)
_LOOKALIKES = str.maketrans("−–\u2011’\u00a0\u202f\u2009", "---'   ")
# The two commonest spellings, where they are not ambiguous, skip the general parser.
_FRENCH = re.compile(r"-?[1-9][0-9]{0,2}(?:[ \u00a0\u202f][0-9]{3}){1,5},[0-9]+")
_PLAIN = re.compile(
    r"-?(?:[0-9]{1,20}|(?:0|[0-9]{4,20})\.[0-9]+|[0-9]{1,3}\.(?:[0-9]{1,2}|[0-9]{4,}))"
)


def _digits(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*"
    return re.compile(rf"(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+")


_WITH_POINT, _WITH_COMMA = _digits(".", ","), _digits(",", ".")


class Number(NamedTuple):
    """A cell's value under a decimal point and under a comma; None where it cannot be."""

    point: float | None
    comma: float | None
    unit: str | None = None

    @property
    def mark(self) -> str | None:
        """The decimal mark that this spelling proves."""
        return "." if self.comma is None else "," if self.point is None else None

    @property
    def ambiguous(self) -> bool:
        """Whether the two decimal marks give different values, as in 1,234."""
        return self.mark is None and self.point != self.comma

    def value(self, mark: str | None) -> float | None:
        """Return the value under this decimal mark, or else under the one that it proves."""
        return self.comma if (mark or self.mark) == "," else self.point


def parse_number(cell: Cell) -> Number | None:
    """Parse a cell with any sign, grouping, currency or unit; None if it is no number."""
    if not isinstance(cell, str):
        return Number(cell, cell) if abs(cell) < LARGEST else None
    if _PLAIN.fullmatch(cell):
        value = float(cell)
        return Number(value, None if "." in cell else value)
    if _FRENCH.fullmatch(cell):
        return Number(None, float("".join(cell.split()).replace(",", ".")))
    text = cell.translate(_LOOKALIKES).lower().removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    if len(text) > 60 or not (found := _DRESSED.fullmatch(text)):
        return None
    signs, digits = found["sign"] + found["inner"] + found["after"], found["digits"].strip()
    if len(signs) > 1:
        return None
    unit = _SIGNS.get(found["unit"])
    values = [
        _value(signs, digits, mark, found["power"] or "") if form.fullmatch(digits) else None
        for mark, form in ((".", _WITH_POINT), (",", _WITH_COMMA))
    ]
    number = Number(values[0], values[1], unit)
    if number.ambiguous and (unit == "percent" or found["power"]):
        # Nobody groups thousands in 1,250% or 1,250E+06.
        return number._replace(comma=None) if "." in digits else number._replace(point=None)
    return None if values == [None, None] else number


def _value(sign: str, digits: str, mark: str, power: str) -> float | None:
    value = float(sign + re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".") + power)
    return value if abs(value) < LARGEST else None


def as_fraction(value: float, unit: str) -> float:
    """Convert a rate by shifting its digits, so that 3.176% is exactly the float 0.03176."""
    if unit == "fraction" or math.isnan(value):
        return value
    return float(Decimal(repr(value)).scaleb(EXPONENTS[unit]))
