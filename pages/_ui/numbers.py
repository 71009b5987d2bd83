"""Reading a typed number by the file readers' rule, and writing one so that it reads back."""

import re
from dataclasses import dataclass
from decimal import Decimal

from babel.numbers import format_decimal, get_decimal_symbol, get_group_symbol

from alm_engine.common import formatting
from alm_engine.common.i18n import _, language
from alm_engine.errors import InputError
from alm_engine.fund.units import FRACTION, IndicatorUnit
from alm_engine.readers import numbers

_POINTS = re.compile(r"(?i)pts?$")  # as the pages write a move in a rate
_QUOTED = 40  # characters of a refused text


@dataclass(frozen=True)
class NumberRule:
    """What a field accepts. `low` and `high` are in the unit typed, so 100 for 100%."""

    percent: bool = False
    low: float | None = None
    high: float | None = None
    whole: bool = False
    required: bool = False

    def read(self, typed: float | str | None, label: str = "") -> float | None:
        """The number, as a fraction if it is a percentage; None for a blank.

        Raises InputError, which starts with `label`, rather than round, clamp or guess.
        """
        try:
            value = self._checked(typed.strip() if isinstance(typed, str) else typed)
        except InputError as error:
            if not label:
                raise
            raise InputError(_("{field}: {cause}").format(field=label, cause=error)) from None
        if value is None:
            return None
        return numbers.as_fraction(value, "percent") if self.percent else value

    def number(self, typed: float | str | None, label: str = "") -> float:
        """Like `read`, for a field that is `required`."""
        value = self.read(typed, label)
        assert value is not None
        return value

    def _checked(self, typed: float | str | None) -> float | None:
        if typed is None or typed == "":
            if self.required:
                raise InputError(_("Type a number."))
            return None
        text = typed if isinstance(typed, str) else as_typed(typed)
        value = self._value(text)
        if self.whole and text.isdecimal():
            value = int(text)  # a seed may have more digits than a float keeps
        elif self.whole and not (value.is_integer() and abs(value) < 2**53):
            raise InputError(_("Type a whole number."))
        too_low = self.low is not None and value < self.low
        if too_low or (self.high is not None and value > self.high):
            raise InputError(self._range())
        return int(value) if self.whole else value + 0.0  # turns −0 into 0

    def _value(self, text: str) -> float:
        quoted = text if len(text) <= _QUOTED else f"{text[:_QUOTED]}…"
        # Without its sign: English pages write a ratio of twelve and a half as 1,250%.
        bare = _POINTS.sub("%", text).removesuffix("%").strip() if self.percent else text
        number = numbers.parse_number(bare)
        if number is None or (bare != text and number.unit):
            raise InputError(_("'{text}' is not a number.").format(text=quoted))
        if number.unit and not self.percent:
            raise InputError(_("'{text}' is a rate, and this field is not.").format(text=quoted))
        mark = None
        if number.ambiguous:
            mark = "." if "." in text else ","
            may_group = mark == get_group_symbol(language()) or not self.percent
            if may_group and mark != get_decimal_symbol(language()):
                large, small = sorted((number.point or 0, number.comma or 0), key=abs, reverse=True)
                message = _("'{text}' can be read in two ways. Type {large} or {small}.")
                raise InputError(
                    message.format(text=quoted, large=as_typed(large), small=as_typed(small))
                )
        value = number.value(mark)
        assert value is not None
        if number.unit:  # basis points, for instance
            return float(Decimal(repr(value)).scaleb(numbers.EXPONENTS[number.unit] + 2))
        return value

    def _range(self) -> str:
        low, high = (
            "" if end is None else formatting.number(end, 4, trim=True)
            for end in (self.low, self.high)
        )
        if low and high:
            return _("Type a number from {low} to {high}.").format(low=low, high=high)
        if low:
            return _("Type {low} or more.").format(low=low)
        return _("Type {high} or less.").format(high=high)


PLAIN = NumberRule()
WHOLE = NumberRule(whole=True)
PERCENT = NumberRule(percent=True)
SHARE = NumberRule(percent=True, low=0, high=100)

as_number = PLAIN.read
as_fraction = PERCENT.read


def rule_for(unit: IndicatorUnit) -> NumberRule:
    """Return the rule of a field that holds a level of an indicator."""
    return PERCENT if unit == FRACTION else PLAIN


def as_level(unit: IndicatorUnit, typed: float | str | None, label: str = "") -> float | None:
    """Read a figure typed in an indicator's unit, and return its value; None for a blank."""
    number = rule_for(unit).read(typed, label)
    return number if number is None or unit == FRACTION else unit.value(number)


def as_percent(fraction: float | None) -> float | None:
    """The figure that a field shows for this fraction."""
    return None if fraction is None else round(100 * fraction, 10)


def as_typed(value: float | None, *, amount: bool = False) -> str:
    """Every digit, in a spelling that has one reading. An `amount` has its thousands marked."""
    if value is None:
        return ""
    exact = Decimal(str(value + 0)).normalize()  # adding turns −0 into 0
    if amount and abs(value) < 1e15:
        pattern = "#,##0" if exact == int(exact) and not 1e3 <= abs(value) < 1e6 else "#,##0.00"
        return format_decimal(exact, pattern, locale=language(), decimal_quantization=False)
    return f"{exact:f}".replace(".", get_decimal_symbol(language()))
