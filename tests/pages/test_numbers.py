"""The one rule by which every page reads a typed number."""

import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pages
from alm_engine.common.i18n import speaking
from alm_engine.errors import InputError
from pages._ui import PERCENT, PLAIN, SHARE, WHOLE, NumberRule, as_typed
from pages.frontier.sheets import study_rows
from tests.kit.toy_fund import ToyFund


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize(
    ("rule", "text", "value"),
    [
        (PERCENT, "−30", -0.3),
        (PERCENT, " –30\u00a0% ", -0.3),
        (PERCENT, "(30)", -0.3),
        (PERCENT, "+0,5 pt", 0.005),
        (PERCENT, "50 bp", 0.005),
        (PERCENT, "3.176", 0.03176),
        (PLAIN, "1500000,50", 1_500_000.5),
        (PLAIN, "1\u202f500\u202f000.5", 1_500_000.5),
        (PLAIN, "1,500,000.50", 1_500_000.5),
        (PLAIN, "1.500.000,50 €", 1_500_000.5),
        (PLAIN, "0,125", 0.125),
        (PLAIN, " ", None),
        (WHOLE, "5 000", 5000),
        (WHOLE, as_typed(2**63 - 1), 2**63 - 1),
    ],
)
def test_a_plain_meaning_is_read_in_either_language(language, rule, text, value):
    with speaking(language):
        assert rule.read(text) == value


@pytest.mark.parametrize(
    ("rule", "text", "cause"),
    [
        (PLAIN, "1,250", "'1,250' can be read in two ways. Type 1250 or 1.25."),
        (PERCENT, "1,250%", "two ways"),
        (PLAIN, "30%", "is a rate"),
        (WHOLE, "2,5", "whole number"),
        (SHARE, "100.5", "from 0 to 100"),
        (NumberRule(low=1), "−1", "1 or more"),
        (NumberRule(required=True), "", "Type a number."),
        *((PERCENT, t, "not a number") for t in ("1O", "1 5", "--3", "nan", "1e999", "3%%", "%")),
    ],
)
def test_anything_else_is_refused_with_its_field_and_its_cause(rule, text, cause):
    with pytest.raises(InputError, match=f"^Field: .*{re.escape(cause)}"):
        rule.read(text, "Field")


@given(
    st.integers(-(10**13), 10**13), st.integers(0, 12), st.booleans(), st.sampled_from(["en", "fr"])
)
def test_a_field_reads_back_what_it_shows(digits, decimals, amount, language):
    value = digits / 10**decimals
    with speaking(language):
        assert PLAIN.read(as_typed(value, amount=amount)) == value


def test_no_page_has_a_field_that_lets_the_browser_read_the_number():
    own_readers = re.compile(r'NumberInput|type="number"|"cellDataType": "number"|agNumberCell')
    sources = Path(pages.__file__).parent.rglob("*.py")
    assert [each.name for each in sources if own_readers.search(each.read_text("utf-8"))] == []


def test_the_frontiers_typed_bounds_outlive_a_change_of_language():
    rows = study_rows(ToyFund())
    rows[1]["max"] = "12,5"
    with speaking("fr"):
        assert [row["max"] for row in study_rows(ToyFund(), rows)][:2] == ["100", "12,5"]
