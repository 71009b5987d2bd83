import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.study import load_study
from pages._pins import LONGEST_NAME, added, link_text, pins_from_link
from pages.compare.form import typed_allocation
from tests.kit.toy_fund import ToyFund
from tests.pages.studies import write_small_study

FUND = ToyFund()


def holding(equity):
    return Allocations(np.array([[equity, 0, 1 - equity, 0]]))


@given(st.floats(0, 1), st.text(max_size=LONGEST_NAME))
def test_a_link_gives_back_its_pins_to_the_last_bit(equity, name):
    pins, pin = added([], holding(equity), FUND, name)
    read = pins_from_link(link_text(pins), FUND)
    assert read == [pin]
    assert read[0].allocation(FUND).weights.tolist() == holding(equity).weights.tolist()


def test_a_damaged_link_is_refused_with_its_cause():
    pins, pin = added([], holding(0.2), FUND)
    text = link_text(pins)
    for damaged in text[:-9], "2" + text[1:], "1.é", "1.Mw", "nonsense", link_text([pin, pin]):
        with pytest.raises(InputError, match="cannot be read"):
            pins_from_link(damaged, FUND)
    with pytest.raises(InputError, match="do not fit"):
        pins_from_link(link_text([pin.changed(weights={"gold": 1})]), FUND)


def test_a_name_follows_the_latest_allocation_to_bear_it():
    pins = []
    for equity, name in (0.1, ""), (0.2, "Target"), (0.1, "Target"), (0.1, ""):
        pins, pin = added(pins, holding(equity), FUND, name)
    assert [each.label for each in pins] == ["Target", "Pin 2"]
    assert pin == pins[0]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return load_study(write_small_study(tmp_path_factory.mktemp("study")))


def test_classes_left_blank_keep_their_proportions(study):
    typed = {"weight.equity": "61.5", "weight.cash": "", "rebalancing_period": 2, "name": " Bold "}
    allocation, name = typed_allocation(typed, study)
    assert allocation.weights[0] == pytest.approx([0.08, 0.15, 0.09, 0.005, 0.615, 0.06])
    assert (name, allocation.levers) == ("Bold", {"rebalancing_period": [2]})


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({}, "at least one weight"),
        ({"weight.equity": 120}, "Equity: must be from 0 to 100"),
        ({"weight.equity": 60, "weight.property": 50}, "reach 110%"),
        ({"rebalancing_period": 1.5}, "whole number"),
        ({"weight.equity": 5, "name": "x" * 41}, "at most 40"),
    ],
)
def test_a_fault_is_told_in_the_forms_words(study, typed, fault):
    with pytest.raises(InputError, match=fault):
        typed_allocation(typed, study)
