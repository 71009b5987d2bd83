"""Constraints as text, and settings that no allocation can obey."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.optimiser import OptimiserSettings, check, criteria_of, known_part
from alm_engine.optimiser.conditions import Inequality, Requirement, read_limit, read_requirement
from tests.kit.toy_fund import ToyFund
from tests.optimiser.funds import BOUNDS, SixClassFund, settings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("equity + property <= 25%", [({"equity": 1, "property": 1}, 0.25)]),
        ("Equity+PROPERTY ≤ 25,5 %", [({"equity": 1, "property": 1}, 0.255)]),
        ("cash > 0.02", [({"cash": -1}, -0.02)]),
        ("equity <= 2 * property", [({"equity": 1, "property": -2}, 0)]),
        ("equity − 50% cash <= 10% + cash", [({"equity": 1, "cash": -1.5}, 0.1)]),
        ("5% <= cash <= 8%", [({"cash": -1}, -0.05), ({"cash": 1}, 0.08)]),
        ("cash = 3%", [({"cash": 1}, 0.03), ({"cash": -1}, -0.03)]),
    ],
)
def test_limits_read_as_written(text, expected):
    assert read_limit(text) == [Inequality(*each) for each in expected]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("solvency_ratio>=2", Requirement("solvency_ratio", minimum=2)),
        ("funding@double_hit <= 85%", Requirement("funding@double_hit", maximum=0.85)),
        ("99.5% >= funding >= 99%", Requirement("funding", 0.99, 0.995)),
        ("book_return >= -1e-3", Requirement("book_return", minimum=-0.001)),
    ],
)
def test_requirements_read_as_written(text, expected):
    assert read_requirement(text) == expected


@pytest.mark.parametrize(
    "text",
    ["", "equity", "equity <=", "1 <= 2", "equity cash <= 1%", "equity * cash <= 1%", "a<b<c<d"],
)
def test_unreadable_text_is_refused_with_an_example(text):
    with pytest.raises(InputError, match="Write it like 'equity"):
        read_limit(text)


@given(st.text(" abe019.,%+-*<=>@_≤", max_size=25))
def test_any_text_is_read_or_refused_and_nothing_else(text):
    try:
        inequalities = read_limit(text)
    except InputError:
        return
    assert all(each.coefficients and math.isfinite(each.ceiling) for each in inequalities)


@given(st.floats(-10, 10), st.floats(0, 10))
def test_a_required_range_survives_being_written_as_text(low, width):
    required = OptimiserSettings(require=["funding >= 5%"]).requiring("funding", low, low + width)
    assert required.requirements == {"funding": Requirement("funding", low, low + width)}


def test_requiring_nothing_lifts_only_that_requirement():
    both = OptimiserSettings(require=["funding >= 90%", "mean <= 1%", "funding <= 95%"])
    assert both.requiring("funding").require == ("mean <= 1%",)


def test_the_default_criteria_are_the_first_of_each_family():
    assert criteria_of(OptimiserSettings(), ToyFund()) == ("mean", "volatility")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"criteria": ["funding"]}, "criteria: name from 2 to 6"),
        ({"criteria": ["funding", "funding"]}, "named twice"),
        ({"criteria": ["fundng", "mean"]}, r"criteria: .*'fundng'\. Did you mean 'funding'"),
        ({"population": 5001}, "population: must be at most 5000"),
        ({"require": ["funding >= 1", "funding <= 0.9"]}, "'funding' is above its maximum"),
        ({"require": ["funding >= mean"]}, "one indicator with a number"),
        ({"require": ["funding@doublehit >= 1"]}, "require: .*Did you mean 'funding@double_hit'"),
        ({"limits": ["equity <= 25"]}, "Write 25% or 0.25"),
        ({"limits": ["equities <= 25%"]}, "limits: .*Did you mean 'equity'"),
        ({"bounds": {"equity": [0.3, 0.2]}}, "bounds.equity: the minimum, 0.3, is above"),
        ({"bounds": {"equity": [0.6, 1], "cash": [0.5, 1]}}, "minimums add up to 110%"),
        ({"bounds": dict.fromkeys(BOUNDS, (0, 0.15))}, "maximums add up to 90%"),
        ({"limits": ["equity + property <= 5%"]}, r"'equity \+ property <= 5%' .* by 2% "),
        ({"limits": ["equity >= 20%", "equity + cash <= 20%"]}, r"'equity \+ cash .* by 1% "),
        # Selling 13 points of equity and buying as much else.
        (
            {"limits": ["equity <= 10%"], "turnover": 0.1},
            "turnover of 26%, above the budget of 10%",
        ),
        ({"genes": {"final_weights": {"equity": [0.4, 0.5]}}}, "final_weights: .*'equity'"),
    ],
)
def test_impossible_settings_are_named_before_any_evaluation(changes, message):
    fund = SixClassFund()
    with pytest.raises(InputError, match=message):
        check(settings(**changes), fund)
    assert not fund.calls


def test_a_lever_that_the_fund_lacks_is_named():
    with pytest.raises(InputError, match="no lever 'rebalancing_period'"):
        check(OptimiserSettings(genes={"rebalancing_period": (1, 5)}), ToyFund())


def test_the_known_part_keeps_all_that_the_fund_has_and_nothing_else():
    fund = ToyFund()
    first, (one, other) = fund.classes[0].name, criteria_of(OptimiserSettings(), fund)
    known = OptimiserSettings(
        criteria=[other, one],
        bounds={first: (0.1, 0.5)},
        limits=[f"{first} <= 40%"],
        require=[f"{one} >= 1%"],
    )
    stale = known.changed(
        criteria=[other, "gone", one],
        bounds=known.bounds | {"gold": (0, 0.1)},
        limits=[*known.limits, f"{first} + gold <= 45%"],
        require=[*known.require, f"{one}@gone >= 0%"],
        genes={"rebalancing_period": (1, 5)},
    )
    assert known_part(stale, fund) == known_part(known, fund) == known
    assert known_part(known.changed(criteria=[one, "gone"]), fund).criteria == ()
