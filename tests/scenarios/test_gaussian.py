import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.scenarios.gaussian import LinearSystem


@pytest.mark.parametrize("speed", [0.05, 1.0, 50.0])
def test_a_rate_and_its_integral_follow_the_ornstein_uhlenbeck_formulas(speed):
    drift = np.array([[-speed, 0], [1, 0]])
    system = LinearSystem(drift, np.array([speed * 0.03, 0]), np.diag([1.0, 0]), np.zeros(2))
    once, twice = -np.expm1(-speed) / speed, -np.expm1(-2 * speed) / (2 * speed)
    covariance = [[twice, once**2 / 2], [once**2 / 2, (1 - 2 * once + twice) / speed**2]]
    assert_allclose(system.yearly.matrix, [[np.exp(-speed), 0], [once, 1]], atol=1e-14)
    assert_allclose(system.yearly.constant, [0.03 * speed * once, 0.03 * (1 - once)])
    assert_allclose(system.yearly.covariance, covariance, rtol=1e-10)


def test_perfectly_correlated_factors_move_together():
    system = LinearSystem(np.zeros((2, 2)), np.zeros(2), np.outer([1, 3], [1, 3]), np.zeros(2))
    normals = np.random.default_rng(0).standard_normal((2, 4, 5))
    walk = normals[0].cumsum(axis=1)
    assert_allclose(system.paths(normals)[..., 1:], [walk, 3 * walk])
