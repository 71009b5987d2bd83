"""Dates as they are typed, in English or French. A month, quarter or year gives its first day."""

import datetime
import re
from typing import NamedTuple

from alm_engine.readers.words import unaccented

DAYS_A_YEAR = 365.25
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)
_MONTHS = [
    "january janvier", "february fevrier", "march mars", "april avril", "may mai", "june juin",
    "july juillet", "august aout", "september septembre", "october octobre",
    "november novembre", "december decembre",
]  # fmt: skip
_TIME = re.compile(
    r"[t ]\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
_DAY_MONTH_YEAR = re.compile(r"([0-9]{2})/([0-9]{2})/(2[0-9]{3})")
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)\b"
)


class Day(NamedTuple):
    """The date if the day comes first and if the month does; None where it cannot be."""

    dmy: datetime.date | None
    mdy: datetime.date | None

    @property
    def order(self) -> str | None:
        """The order that this spelling proves."""
        return "dmy" if self.mdy is None else "mdy" if self.dmy is None else None

    @property
    def ambiguous(self) -> bool:
        """Whether the two orders give different valid dates, as 03/04/2025 does."""
        return self.order is None and self.dmy != self.mdy

    def value(self, order: str | None) -> datetime.date | None:
        """Return the date in this order, 'dmy' or 'mdy', or else in the one that it proves."""
        return self.mdy if (order or self.order) == "mdy" else self.dmy


def parse_date(text: str, latest_year: int = 2069) -> Day | None:
    """Parse a date, or return None. Two-digit years fall in the century up to `latest_year`."""
    if len(text) > 50:
        return None
    if plain := _DAY_MONTH_YEAR.fullmatch(text):  # the commonest spelling, on a short path
        first, second = (_day(int(plain[3]), int(plain[m]), int(plain[3 - m])) for m in (2, 1))
        return Day(first, second) if first or second else None
    text = _WEEKDAY.sub("", _TIME.sub("", unaccented(text)))
    if re.fullmatch(r"[1-7][0-9]{4}(?:[.,][0-9]+)?", text):  # a spreadsheet's count of days
        day = _SERIAL_ORIGIN + datetime.timedelta(int(text[:5]))
        return Day(day, day)
    text = re.sub(r"^([0-9]{4})[.,]0+$", r"\1", text)  # a year saved as a decimal
    if not re.fullmatch(r"[a-z0-9 ,./-]+", text):
        return None
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b", "", text))
    first, second = (_date(order, latest_year) for order in _orders(parts))
    return Day(first, second) if first or second else None


def _orders(parts: list[str]) -> tuple[list[str], list[str]]:
    """Year, month and day, when the day comes first and when the month does."""
    match parts:
        case [day, month, year] if (day + month).isdigit() and len(day) < 3:
            return [year, month, day], [year, day, month]
        case [digits] if digits.isdigit() and len(digits) in (4, 6, 8):
            fields = [digits[:4], digits[4:6] or "1", digits[6:] or "1"]
        case [year, "q" | "t", quarter] | ["q" | "t", quarter, year] if quarter.isdigit():
            fields = [year, str(3 * int(quarter) - 2), "1"]
        case [year, "m", month] | [year, month] if year.isdigit() and len(year) == 4:
            fields = [year, month, "1"]
        case [month, year] if month.isalpha() or len(year) == 4:
            fields = [year, month, "1"]
        case [month, day, year] if month.isalpha():
            fields = [year, month, day]
        case [year, month, day] if len(year) == 4:
            fields = parts
        case [day, month, year]:
            fields = [year, month, day]
        case _:
            fields = []
    return fields, fields


def _date(fields: list[str], latest_year: int) -> datetime.date | None:
    try:
        year, month, day = fields
        number = latest_year - (latest_year - int(year)) % 100 if len(year) == 2 else int(year)
        date = datetime.date(number, _month(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if date.year >= 1600 else None


def _day(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day) if month <= 12 else None
    except ValueError:
        return None


def _month(word: str) -> int:
    if word.isdigit():
        return int(word)
    found = [k for k, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0


def years_between(start: datetime.date, end: datetime.date) -> float:
    """Return the years from `start` to `end`, a whole number on each anniversary."""
    days = (end.replace(year=2000) - start.replace(year=2000)).days
    return round(end.year - start.year + days / DAYS_A_YEAR, 6)
