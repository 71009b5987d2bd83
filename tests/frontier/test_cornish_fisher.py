import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from alm_engine.frontier import Assumptions, risk_of
from alm_engine.frontier.cornish_fisher import (
    MOST_SKEWNESS,
    is_valid,
    raw_quantile,
    rearranged_quantile,
    valid_kurtosis,
)
from tests.kit.markets import skewed_market

LEVELS = (np.arange(50_000) + 0.5) / 50_000


def test_known_quantiles():
    assert raw_quantile(0.005, -0.5, 2) == pytest.approx(-3.678, abs=5e-4)
    assert rearranged_quantile(0.005, -0.5, 2) == raw_quantile(0.005, -0.5, 2)
    assert raw_quantile(0.005, 2, 3) == pytest.approx(0.499, abs=5e-4)
    assert rearranged_quantile(0.005, 2, 3) == pytest.approx(-1.10, abs=5e-3)
    assert rearranged_quantile(0.005, 0, 0) == pytest.approx(-2.5758293)


@given(st.floats(-4, 4) | st.floats(-0.3, 0.3), st.floats(-2, 40) | st.floats(-1, 1))
@example(1.5, 3.0)  # no cubic term
@example(-1.5, 3.0)
@example(0.0, 8.0)
@example(0.0, -1e-12)
@example(-0.918, -0.144)
@example(20.0, 500.0)  # falling throughout
def test_rearranging_is_sorting(skewness, kurtosis):
    ordered = np.sort(raw_quantile(LEVELS, skewness, kurtosis))
    ranks = np.array([50, 250, 2500, 15_000, 25_000, 37_500, 49_750])
    found = rearranged_quantile(ranks / len(LEVELS), skewness, kurtosis)
    assert (ordered[ranks - 3] - 1e-9 <= found).all()
    assert (found <= ordered[ranks + 2] + 1e-9).all()


def test_the_domain_is_the_published_one():
    assert pytest.approx(2.485, abs=5e-4) == MOST_SKEWNESS
    assert is_valid(0, [-0.01, 0, 4, 8, 8.01]).tolist() == [False, True, True, True, False]
    assert not is_valid([-0.918, 20], [-0.144, 500]).any()
    skewness = np.linspace(-2.4, 2.4, 9)
    least, most = valid_kurtosis(skewness)
    assert is_valid(skewness, [least + 1e-3, most - 1e-3]).all()
    assert not is_valid(skewness, [least - 1e-3, most + 1e-3]).any()


def test_the_shape_of_an_allocation_is_that_of_its_returns():
    market = skewed_market().shocked(np.linspace(0.5, 2, 7), np.linspace(1.3, 0.7, 7))
    weights = np.random.default_rng(0).dirichlet(np.ones(7), 5)
    returns = market.returns @ weights.T
    s, k = stats.skew(returns), stats.kurtosis(returns)
    assert np.array(market.moments.shape(weights)) == pytest.approx(np.array([s, k]))
    loss = -returns.mean(axis=0) - returns.std(axis=0, ddof=1) * rearranged_quantile(0.005, s, k)
    assert risk_of(market, "cornish-fisher", weights) == pytest.approx(loss)


@pytest.mark.parametrize("correlation", [0.0, 0.5])
def test_typed_classes_keep_their_own_shape(correlation):
    classes = {
        "a": {"mean": 0.05, "volatility": 0.1, "skewness": -0.8, "kurtosis": 3},
        "b": {"mean": 0.02, "volatility": 0.1, "skewness": 0.2, "kurtosis": 1},
    }
    matrix = [[1, correlation], [correlation, 1]]
    market = Assumptions.parse({"classes": classes, "correlations": matrix}).market()
    skewness, kurtosis = market.moments.shape(np.array([[1, 0], [0, 1], [0.5, 0.5]]))
    assert [*skewness[:2], *kurtosis[:2]] == pytest.approx([-0.8, 0.2, 3, 1])
    if not correlation:  # cumulants of independent variables add up
        assert [skewness[2], kurtosis[2]] == pytest.approx([-0.6 / 2**1.5, 4 / 2**2])
