"""Constraints written as text: "equity + property <= 25%", "99% <= funding <= 99.5%"."""

import itertools
import math
import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund.units import FRACTION, IndicatorUnit

LONGEST_TEXT = 400

_SPELLINGS = str.maketrans({"≤": "<=", "≥": ">=", "−": "-", "–": "-", "\u2011": "-", "×": "*"})
_COMPARISON = re.compile(r"(<=?|>=?|==?)")
_TERM = re.compile(
    r"\s*(?P<sign>[+-])?\s*"
    r"(?:(?P<number>(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d{1,3})?)\s*(?P<percent>%)?)?"
    r"\s*(?P<times>\*)?\s*(?P<name>[a-z][a-z0-9_]*(?:@[a-z][a-z0-9_]*)?)?\s*"
)
_CONSTANT = ""  # stands among the names of a sum for its plain number


@dataclass(frozen=True)
class Inequality:
    """Σ coefficient × name ≤ ceiling."""

    coefficients: dict[str, float]
    ceiling: float


@dataclass(frozen=True)
class Requirement:
    """The range in which an indicator must lie. An open end is infinite."""

    indicator: str
    minimum: float = -math.inf
    maximum: float = math.inf

    def text(self, unit: IndicatorUnit = FRACTION) -> str:
        """Write it as in a study; it reads back to the same numbers."""
        low, high = (_exact(end, unit) for end in (self.minimum, self.maximum))
        if self.maximum == math.inf:
            return f"{self.indicator} >= {low}"
        if self.minimum == -math.inf:
            return f"{self.indicator} <= {high}"
        return f"{low} <= {self.indicator} <= {high}"

    def __and__(self, other: "Requirement") -> "Requirement":
        ends = max(self.minimum, other.minimum), min(self.maximum, other.maximum)
        return Requirement(self.indicator, *ends)


def read_limit(text: str) -> list[Inequality]:
    """A linear constraint on classes; a band or an equality gives two inequalities."""
    inequalities = _read(text, example="equity + property <= 25%")
    if any(abs(each.ceiling) > sum(map(abs, each.coefficients.values())) for each in inequalities):
        message = _("'{text}' compares weights with more than 100%. Write 25% or 0.25, not 25.")
        raise InputError(message.format(text=text))
    return inequalities


@lru_cache(maxsize=1024)
def read_requirement(text: str) -> Requirement:
    """Read a range on one indicator, such as "solvency_ratio >= 200%"."""
    example = "solvency_ratio >= 200%"
    inequalities = _read(text, example)
    terms = [term for each in inequalities for term in each.coefficients.items()]
    if len({name for name, _factor in terms}) > 1:
        message = _("'{text}' must compare one indicator with a number, as in '{example}'.")
        raise InputError(message.format(text=text, example=example))
    requirement = Requirement(terms[0][0])
    for inequality, (name, factor) in zip(inequalities, terms, strict=True):
        level = inequality.ceiling / factor + 0.0  # turns −0 into 0
        requirement &= Requirement(name, maximum=level) if factor > 0 else Requirement(name, level)
    return requirement


def _read(text: str, example: str) -> list[Inequality]:
    message = _("'{text}' cannot be read. Write it like '{example}'.")
    unreadable = InputError(message.format(text=text[:80], example=example))
    parts = _COMPARISON.split(" ".join(text.lower().translate(_SPELLINGS).split()))
    if len(text) > LONGEST_TEXT or len(parts) not in (3, 5):
        raise unreadable
    sides = [_read_sum(part) for part in parts[::2]]
    inequalities = []
    for (left, right), comparison in zip(itertools.pairwise(sides), parts[1::2], strict=True):
        if comparison[0] in "<=":
            inequalities.append(_at_most(left, right))
        if comparison[0] in ">=":
            inequalities.append(_at_most(right, left))
    if not all(sides) or not all(each.coefficients for each in inequalities):
        raise unreadable
    return inequalities


def _read_sum(text: str) -> dict[str, Decimal]:
    """The factor of each name in a sum; empty when the text is no sum."""
    factors: dict[str, Decimal] = defaultdict(Decimal)
    position = 0
    while position < len(text) and (term := _TERM.match(text, position)):
        number, name = term["number"], term["name"]
        operands = bool(number) + bool(name)
        if operands < (2 if term["times"] else 1) or (position and not term["sign"]):
            return {}
        factor = Decimal((number or "1").replace(",", ".")) / (100 if term["percent"] else 1)
        if not math.isfinite(factor):
            return {}
        factors[name or _CONSTANT] += -factor if term["sign"] == "-" else factor
        position = term.end()
    return dict(factors)


def _at_most(small: dict[str, Decimal], large: dict[str, Decimal]) -> Inequality:
    net = {name: float(small.get(name, 0) - large.get(name, 0)) for name in small | large}
    ceiling = -net.pop(_CONSTANT, 0.0)
    return Inequality({name: factor for name, factor in net.items() if factor}, ceiling)


def _exact(level: float, unit: IndicatorUnit) -> str:
    factor, sign = (100, "%") if unit == FRACTION else (1, "")
    figure = (Decimal(repr(float(level))) * factor).normalize()
    return f"{figure:f}{sign}" if abs(figure.adjusted()) < 20 else f"{figure:e}{sign}"
