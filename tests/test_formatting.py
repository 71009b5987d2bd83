from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.common import formatting


def read(text):
    return Decimal(text.replace("−", "-").replace(",", "").removesuffix("%").removesuffix(" pt"))


def test_a_difference_is_that_of_the_rounded_figures():
    assert formatting.points_between(0.03296, 0.03264, 2) == "+0.04 pt"  # 3.30% and 3.26%
    assert formatting.shown_difference(171.4, 168.6, 0) == 2
    assert formatting.points_between(float("nan"), 0.03) == "– pt"


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**6), 10**6), st.integers(-(10**6), 10**6), st.integers(0, 3))
def test_a_reader_who_subtracts_the_percentages_finds_the_difference(after, before, decimals):
    after, before = after / 200_000, before / 200_000  # many fall on a half
    later, earlier = (read(formatting.percent(each, decimals)) for each in (after, before))
    assert read(formatting.points_between(after, before, decimals)) == later - earlier
