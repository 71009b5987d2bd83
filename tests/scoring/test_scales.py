import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.scoring import Scale, propose_scales, to_points
from tests.scoring.cases import INDICATORS, toy_decision

MEAN, VOLATILITY = INDICATORS["mean"], INDICATORS["volatility"]
SHAPES = [{}, {"shape": "square_root"}, {"shape": "power", "exponent": 2}]


@pytest.mark.parametrize(("shape", "expected"), list(zip(SHAPES, [12.5, 25, 3.125], strict=True)))
def test_points_a_quarter_of_the_way(shape, expected):
    rising, falling = Scale(worst=0.015, best=0.035, **shape), Scale(worst=4, best=0, **shape)
    assert to_points(rising, MEAN, np.array([0.02])) == pytest.approx(expected)
    assert to_points(falling, VOLATILITY, np.array([3.0])) == pytest.approx(expected)


def test_own_points_are_joined_in_any_order():
    scale = Scale(shape="points", points=[(0.1, 0), (0, 60), (0.02, 40)])
    points = to_points(scale, VOLATILITY, np.array([-1, 0.01, 0.06, 1, np.nan]))
    np.testing.assert_allclose(points, [60, 50, 20, 0, np.nan])


def test_without_levels_the_scale_spans_the_grid():
    points = to_points(Scale(), VOLATILITY, np.array([1, 2, np.nan, 5]))
    np.testing.assert_allclose(points, [50, 37.5, np.nan, 0])
    np.testing.assert_allclose(to_points(Scale(), MEAN, np.array([2, np.nan])), [25, np.nan])


@given(
    st.floats(-1, 1),
    st.floats(0.001, 1),
    st.sampled_from(SHAPES),
    st.sampled_from([MEAN, VOLATILITY]),
)
def test_scales_are_monotone_and_clamped(worst, width, shape, indicator):
    best = worst + indicator.sign * width
    scale = Scale(worst=worst, best=best, min_points=10, max_points=30, **shape)
    progress = np.linspace(-1, 2, 31)
    points = to_points(scale, indicator, worst + (best - worst) * progress)
    assert (points[:10] == 10).all()
    assert (points[21:] == 30).all()
    assert (np.diff(points[10:21]) > 0).all()


def test_proposed_levels_are_round_and_enclose_the_pilot():
    pilot = {"mean": np.array([0.0263, 0.0312]), "volatility": np.array([0.004, np.nan, 0.087])}
    assert propose_scales(INDICATORS, pilot) == {
        "mean": Scale(worst=0.026, best=0.032),
        "volatility": Scale(worst=0.1, best=0),
    }
    never = propose_scales(INDICATORS, {"volatility": np.zeros(3)})
    assert never["volatility"].levels == (0.01, 0)


@pytest.mark.parametrize(
    ("scale", "words"),
    [
        (Scale(worst=0, best=0.01), "100% of the allocations are at or beyond the best"),
        (Scale(worst=0.1, best=0.2), "beyond the worst"),
        (Scale(worst=0, best=1), "almost the same"),
    ],
)
def test_flat_and_clamped_scores_are_reported(scale, words):
    warnings = toy_decision({"mean": scale, "volatility": Scale()}).warnings
    assert list(warnings) == ["mean"]
    assert words in warnings["mean"]
