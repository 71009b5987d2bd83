from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.scoring import Acceptance, grid_from_weights, zone_from_totals
from alm_engine.scoring.box import largest_box
from tests.scoring.cases import CLASSES, TABLE_8_TOTALS, grid


def table_8(**accept):
    return zone_from_totals(grid("bonds"), TABLE_8_TOTALS, Acceptance(**accept))


def ranges(zone):
    return {name: (each.min, each.target, each.max) for name, each in zone.limits.classes.items()}


@pytest.mark.parametrize(
    ("accept", "count", "equity", "property_"),
    [
        ({"min_score": 200}, 17, (0.04, 0.04, 0.05), (0.08, 0.09, 0.14)),
        ({"within": 12}, 17, (0.04, 0.04, 0.05), (0.08, 0.09, 0.14)),
        ({"min_score": 190}, 35, (0.04, 0.04, 0.06), (0.07, 0.09, 0.15)),
        ({"min_score": 190, "top": 17}, 17, (0.04, 0.04, 0.05), (0.08, 0.09, 0.14)),
        ({"top": 1000}, 144, (0.04, 0.04, 0.15), (0.04, 0.09, 0.15)),
    ],
)
def test_limits_of_the_published_matrix(accept, count, equity, property_):
    zone = table_8(**accept)
    assert zone.accepted.sum() == count
    assert (ranges(zone)["equity"], ranges(zone)["property"]) == (equity, property_)


def test_other_classes_range_over_the_box_and_edges_are_flagged():
    zone = table_8(min_score=190)
    assert ranges(zone)["bonds"] == (0.72, 0.80, 0.82)
    assert ranges(zone)["cash"] == (0.07, 0.07, 0.07)
    assert zone.limits.breached_today == ["equity", "property"]
    assert zone.limits.notes == (
        "Equity: the grid ends at 4%; lower weights were not tested.",
        "Property: the grid ends at 15%; higher weights were not tested.",
    )


def test_nothing_lies_beyond_zero():
    cells = grid(equity={"min": 0, "max": 0.11})
    limits = zone_from_totals(cells, TABLE_8_TOTALS, Acceptance(min_score=200)).limits
    assert (limits.classes["equity"].min, limits.notes) == (0, ())


def test_ties_between_allocations_go_to_the_least_turnover():
    turnover = -grid().weights[:, 1]  # as if more property were nearer today
    cells = grid_from_weights(CLASSES, grid().weights, turnover)
    zone = zone_from_totals(cells, TABLE_8_TOTALS, Acceptance(top=2))
    assert zone.accepted.sum() == 2
    assert ranges(zone)["property"] == (0.11, 0.12, 0.12)


def test_a_missing_cell_is_never_within_the_limits():
    kept = np.arange(144) != 12 + 8  # equity 5%, property 12%
    cells = grid_from_weights(CLASSES, grid().weights[kept])
    zone = zone_from_totals(cells, TABLE_8_TOTALS[kept], Acceptance(min_score=200))
    assert (ranges(zone)["equity"][::2], ranges(zone)["property"][::2]) == (
        (0.04,) * 2,
        (0.06, 0.15),
    )
    assert "1 cell of the grid has no score" in zone.limits.notes[-1]


def test_an_empty_zone_gives_no_limits_and_names_the_rule():
    zone = table_8(min_score=213, within=0, top=1)
    assert zone.limits is None
    with pytest.raises(InputError, match=r"accept\.min_score.*at least 213.*reached is 212"):
        zone.limits_to_export()


def test_a_near_miss_is_shown_with_enough_decimals():
    zone = zone_from_totals(grid(), TABLE_8_TOTALS - 0.002, Acceptance(min_score=194))
    assert zone.reasons(0) == ["The total score is 193.998, below the minimum of 194."]


@settings(max_examples=200)
@given(
    st.lists(st.integers(1, 6), min_size=1, max_size=3), st.floats(0.4, 1), st.integers(0, 10**6)
)
def test_the_box_agrees_with_brute_force(shape, density, seed):
    generator = np.random.default_rng(seed)
    accepted, scores = generator.random(shape) < density, generator.random(shape)
    anchor = generator.integers(shape).tolist()
    accepted[tuple(anchor)] = True
    sides = [
        [slice(low, high + 1) for low in range(middle + 1) for high in range(middle, length)]
        for middle, length in zip(anchor, shape, strict=True)
    ]
    boxes = [box for box in product(*sides) if accepted[box].all()]
    expected = max(boxes, key=lambda box: (scores[box].size, scores[box].mean()))
    assert largest_box(accepted, anchor, scores) == expected
