import json
from dataclasses import replace

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from pages._pins import MOST_PINS, pins_in, with_pin, without_pin
from tests.kit.toy_fund import ToyFund


def holding(equity, **levers):
    return Allocations(np.array([[equity, 0.1, 0.9 - equity, 0]]), levers)


def test_a_pin_keeps_its_whole_strategy_whatever_the_order_of_the_classes():
    fund = ToyFund()
    fund.levers = {"rebalancing_period": 1, "final_weights": None}
    end = np.array([[0, 0.2, 0.7, 0.1]])
    strategy = holding(0.3, rebalancing_period=np.array([3.0]), final_weights=end)
    data = json.loads(json.dumps(with_pin(None, "a", fund, strategy)))
    fund.classes.reverse()
    read = pins_in(data, "a", fund)[0].allocation(fund)
    assert read.weights.tolist() == strategy.weights[:, ::-1].tolist()
    assert read.levers["final_weights"].tolist() == [[0.1, 0.7, 0.2, 0]]
    assert read.levers["rebalancing_period"].tolist() == [3]


def test_pins_are_by_study_without_repeats_and_keep_their_numbers(fund):
    data = with_pin(None, "other", fund, holding(0.5))
    for equity in (0.1, 0.2, 0.1, 0.3):
        data = with_pin(data, "a", fund, holding(equity))
    data = without_pin(data, "a", fund, 2)
    assert [(pin.number, pin.weights["equity"]) for pin in pins_in(data, "a", fund)] == [
        (1, 0.1),
        (3, 0.3),
    ]
    assert len(pins_in(data, "other", fund)) == 1


def test_one_pin_too_many_is_refused(fund):
    data = None
    for count in range(MOST_PINS):
        data = with_pin(data, "a", fund, holding(count / 10))
    with pytest.raises(InputError, match="At most 5"):
        with_pin(data, "a", fund, holding(0.85))


def test_a_pin_on_other_classes_is_left_out(fund):
    renamed = ToyFund()
    renamed.classes[0] = replace(renamed.classes[0], name="shares")
    assert pins_in(with_pin(None, "a", fund, holding(0.1)), "a", renamed) == []


@pytest.mark.parametrize("studies", [None, [], {"a": 3}, {"a": [{"weights": "x"}]}])
def test_a_damaged_store_reads_as_empty(fund, studies):
    assert pins_in({"format_version": 1, "studies": studies}, "a", fund) == []
