import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import AssetClass
from alm_engine.scoring import complete_allocation, extend_axis, find_axes, grid_from_weights
from tests.scoring.cases import CLASSES, grid, grid_settings

CASH = {"min": 0.0, "max": 0.1, "step": 0.05}


def test_axes_hold_no_floating_point_dust():
    assert grid().levels["equity"].tolist() == [k / 100 for k in range(4, 16)]
    assert set(grid("bonds").weights[:, 2]) == {k / 100 for k in range(63, 86)}


def test_other_classes_keep_their_proportions_or_one_balances():
    weights = grid().weights
    np.testing.assert_allclose(weights.sum(axis=1), 1, atol=1e-13)
    np.testing.assert_allclose(weights[:, 2] / weights[:, 3], 0.815 / 0.07)
    assert grid("bonds").weights[0].tolist() == [0.04, 0.04, 0.85, 0.07]


@pytest.mark.parametrize("balancing", [None, "bonds"])
def test_a_partial_allocation_equals_its_cell(balancing):
    weights = complete_allocation({"equity": 0.05, "property": 0.06}, CLASSES, balancing)
    assert weights.tolist() == grid(balancing).weights[14].tolist()


def test_partial_allocations():
    assert complete_allocation({"equity": 0.08}, CLASSES, "bonds")[2] == 0.805
    assert complete_allocation({"bonds": 0.63}, CLASSES, "bonds")[0] == 0.14
    assert complete_allocation({}, CLASSES).tolist() == [0.07, 0.045, 0.815, 0.07]


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [
        ({"equty": 0.1}, "Did you mean 'equity'"),
        ({"equity": 8}, "write 0.05 for 5%"),
        ({"equity": math.nan}, "from 0 to 1"),
        ({"equity": 0.6, "bonds": 0.6}, "reach 120%"),
        ({"equity": 0.1, "property": 0.1, "bonds": 0.1, "cash": 0.1}, "reach 40%"),
    ],
)
def test_impossible_allocations(chosen, cause):
    with pytest.raises(InputError, match=cause):
        complete_allocation(chosen, CLASSES)


def test_classes_that_hold_nothing_have_no_proportions_to_keep():
    classes = [AssetClass("a", "A", 1), AssetClass("b", "B", 0), AssetClass("c", "C", 0)]
    with pytest.raises(InputError, match="name a balancing class"):
        complete_allocation({"a": 0.9}, classes)
    assert complete_allocation({"a": 1}, classes).tolist() == [1, 0, 0]


def test_a_slice_holds_the_other_axes_at_the_nearest_level():
    cube = grid(cash=CASH)
    view = cube.slice("cash", "equity", {"property": 0.089})
    assert view.at == {"property": 0.09}
    assert view.take(cube.weights[:, 3])[0].tolist() == [0, 0.05, 0.1]
    assert view.take(cube.weights[:, 0])[:, 0].tolist() == view.y_levels.tolist()
    assert (view.take(cube.weights[:, 1]) == 0.09).all()
    assert (cube.slice("equity", "cash", view.at).cells == view.cells.T).all()


def test_extending_an_axis_stops_where_there_is_no_room():
    lower = extend_axis(grid_settings(), CLASSES, "equity", "below", steps=9)
    assert lower.axes["equity"].levels == [k / 100 for k in range(16)]
    higher = extend_axis(grid_settings("bonds"), CLASSES, "equity", "above", steps=99)
    assert higher.axes["equity"].max == 0.78  # beside 15% of property and 7% of cash
    with pytest.raises(InputError, match="no room"):
        extend_axis(lower, CLASSES, "equity", "below")


@given(
    steps=st.tuples(*[st.sampled_from([0.01, 0.02, 0.05])] * 2),
    counts=st.tuples(st.integers(3, 8), st.integers(3, 8)),
    balancing=st.sampled_from([None, "bonds"]),
    decimals=st.sampled_from([3, 4, 14]),
    order=st.permutations(range(4)),
    seed=st.integers(0, 1000),
)
def test_axes_are_found_in_shuffled_rounded_incomplete_tables(
    steps, counts, balancing, decimals, order, seed
):
    equity, property_ = (
        {"min": 0.02, "max": 0.02 + step * (count - 1), "step": step}
        for step, count in zip(steps, counts, strict=True)
    )
    weights = grid(balancing, equity=equity, property=property_).weights.round(decimals)
    rows = np.random.default_rng(seed).permutation(len(weights))[len(weights) // 8 :]
    assert sorted(order[axis] for axis in find_axes(weights[rows][:, order])) == [0, 1]


def test_axes_of_other_tables():
    assert find_axes(grid(cash=CASH).weights) == (0, 1, 3)
    assert find_axes(grid().weights[:, :2]) == (0, 1)
    assert find_axes(grid().weights.round(2)) == (0, 1)
    assert find_axes(grid().weights[:12]) == (1,)
    triangle = grid("bonds").weights[grid().weights[:, :2].sum(axis=1) < 0.195]
    assert find_axes(triangle[:, ::-1]) == (2, 3)


def test_tables_that_are_not_grids():
    with pytest.raises(InputError, match="4% / 4% / 85% / 7% is there more than once"):
        grid_from_weights(CLASSES, grid("bonds").weights[[0, 1, 0]])
    with pytest.raises(InputError, match="do not form a grid"):
        grid_from_weights(CLASSES, np.random.default_rng(0).dirichlet(np.ones(4), 30))
