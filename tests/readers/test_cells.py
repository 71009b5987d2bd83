import datetime

import pytest
from babel.dates import format_date
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.readers.dates import parse_date, years_between
from alm_engine.readers.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 234,5", 1234.5), ("1.234.567", 1234567), ("1,234,567.5", 1234567.5), ("0,123", 0.123),
        ("(1'234.50)", -1234.5), ("12,5-", -12.5), ("−3", -3), ("-€12", -12), ("€-12", -12),
        ("12 EUR", 12), ("+.5", 0.5), ("1,250E+06", 1.25e6), ("1,250 %", 1.25),
        ("1234,567", 1234.567),
    ],
)  # fmt: skip
def test_numbers(text, value):
    number = parse_number(text)
    assert (number.ambiguous, number.value(None)) == (False, value)


@pytest.mark.parametrize(
    "text", ["1,2,3", "12 34", "1.2.3", "--1", "1e999", "inf", "1_000", "3M", "<1"]
)
def test_not_numbers(text):
    assert parse_number(text) is None


@given(st.integers(-(10**13), 10**13), st.sampled_from(["en_GB", "fr_FR", "de_DE", "sv_SE"]))
def test_numbers_as_babel_writes_them(cents, locale):
    assert parse_number(format_decimal(cents / 100, "#,##0.00", locale)).value(None) == cents / 100


@given(
    st.dates(datetime.date(1900, 1, 1), datetime.date(2150, 1, 1)),
    st.sampled_from(["en_GB", "en_US", "fr_FR"]),
    st.sampled_from(["medium", "long", "full"]),
)
def test_dates_as_babel_writes_them(day, locale, style):
    assert parse_date(format_date(day, style, locale)) == (day, day)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("2020Q3", "2020-07-01"), ("T2 2020", "2020-04-01"), ("2020M11", "2020-11-01"),
        ("03/2020", "2020-03-01"), ("janv.-21", "2021-01-01"), ("1er août 2020", "2020-08-01"),
        ("31-Dec-99", "1999-12-31"), ("46022", "2025-12-31"),
        ("2020-03-16T17:35:00Z", "2020-03-16"),
    ],
)  # fmt: skip
def test_dates(text, day):
    assert parse_date(text).value(None).isoformat() == day


@pytest.mark.parametrize(
    "text", ["31/02/2020", "13/13/2020", "1 jui 2020", "2020Q5", "soon", "12.5"]
)
def test_not_dates(text):
    assert parse_date(text) is None


def test_anniversaries_are_whole_years():
    assert years_between(datetime.date(2023, 3, 31), datetime.date(2028, 3, 31)) == 5
