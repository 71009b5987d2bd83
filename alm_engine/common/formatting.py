"""Numbers and dates as people read them, in the current language."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import lru_cache

from babel import dates, lists, numbers

from alm_engine.common.i18n import _, language
from alm_engine.common.sentences import form

MISSING = "–"


def _locale() -> str:
    return "en_GB" if language() == "en" else language()


@form
def number(value: float, decimals: int = 0, *, signed: bool = False, trim: bool = False) -> str:
    """Write a number. `trim` drops trailing zeros; `signed` writes the plus sign."""
    if not math.isfinite(value):
        return MISSING
    rounded = round(float(value), decimals)
    pattern = "#,##0" + ("." + ("#" if trim else "0") * decimals if decimals else "")
    if abs(rounded) >= 1e18:  # mistyped, and more digits than Babel can round
        pattern = "0.###E0"
    digits = _digits(abs(rounded), pattern, _locale())
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return sign + digits


@lru_cache(maxsize=16_384)
def _digits(value: float, pattern: str, locale: str) -> str:
    """Babel is slow, and each redraw of a page repeats most of its numbers."""
    return numbers.format_decimal(value, pattern, locale=locale)


def percent(fraction: float, decimals: int = 1, *, trim: bool = False) -> str:
    """Write a fraction as a percentage."""
    if not math.isfinite(fraction):
        return MISSING
    return _("{number}%").format(number=number(100 * fraction, decimals, trim=trim))


def percent_sign() -> str:
    """Return the sign for a number that a chart writes itself, after a space in French."""
    return _("{number}%").format(number="")


def weight(fraction: float) -> str:
    """A share of the portfolio: 4%, 4.5%."""
    return percent(fraction, 1, trim=True)


def points(difference: float, decimals: int = 1) -> str:
    """A signed difference between two fractions, in percentage points."""
    return _("{number} pt").format(number=number(100 * difference, decimals, signed=True))


def shown_difference(after: float, before: float, decimals: int, *, scale: float = 1) -> float:
    """The difference between two figures as they are shown, so that a reader can check it.

    Each is rounded to `decimals` once multiplied by `scale`, which is 100 for fractions shown as
    percentages. The result is in the figures' own unit.
    """
    later, earlier = (round(float(scale * each), decimals) for each in (after, before))
    return round(later - earlier, decimals) / scale


def points_between(after: float, before: float, decimals: int = 1) -> str:
    """The signed difference between two percentages as shown: 3.30% against 3.26% is +0.04 pt."""
    return points(shown_difference(after, before, decimals, scale=100), decimals)


@form
def money(amount: float, currency: str, *, signed: bool = False) -> str:
    """Write an amount to three significant figures: €12.3m."""
    if not math.isfinite(amount):
        return MISSING
    rounded = round(float(f"{amount:.3g}"))
    digits = numbers.format_compact_currency(
        abs(rounded), currency, locale=_locale(), fraction_digits=2
    )
    own, short = (numbers.get_currency_symbol(currency, each) for each in (_locale(), "en_GB"))
    if len(short) == 1:  # French accounts write 240 k£ where Babel has 240 k £GB
        digits = re.sub(rf"(?<=[a-zA-Z])\s(?={re.escape(short)})", "", digits.replace(own, short))
    return ("−" if rounded < 0 else "+" if signed and rounded > 0 else "") + digits


@form
def date(day: datetime.date) -> str:
    """Write a date: 31 Dec 2025."""
    return dates.format_date(day, "d MMM y", locale=_locale())


@form
def in_sentence(label: str) -> str:
    """Lower a label's capital for use in a sentence: equity, but US equity and Euro PP."""
    return label.lower() if label[1:].islower() else label


@form
def listing(items: Sequence[str]) -> str:
    """Join items as a sentence does: A, B and C."""
    return lists.format_list(list(items), locale=_locale())
