import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from alm_engine.fund.sampling import mean_of, quantile_of

NORMAL = np.random.default_rng(0).standard_normal((300, 2000))


def test_the_error_of_a_mean():
    estimate = mean_of(NORMAL)
    assert_allclose(estimate.value, NORMAL.mean(axis=1))
    assert estimate.se.mean() == pytest.approx(2000**-0.5, rel=0.03)


@pytest.mark.parametrize("level", [0.01, 0.1, 0.5])
def test_the_error_of_a_quantile_is_the_asymptotic_one(level):
    estimate = quantile_of(NORMAL, level)
    assert_allclose(estimate.value, np.quantile(NORMAL, level, axis=1))
    expected = (level * (1 - level) / 2000) ** 0.5 / norm.pdf(norm.ppf(level))
    assert estimate.se.mean() == pytest.approx(expected, rel=0.1)
