import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from alm_engine.scenarios import Markets, generate
from alm_engine.scenarios.copulas import Copula, clayton_theta
from tests.scenarios.support import CURVE, averages, draws, yields


def test_theta_is_that_of_pougeoise_table_2():
    assert clayton_theta(0.2347) == pytest.approx(0.6134, abs=5e-5)


@pytest.mark.parametrize(
    ("settings", "equity", "real_estate"),
    [({}, 0.2347, 0.0227), ({"rates_equity_tau": -0.9, "rates_property_tau": 0}, -0.9, 0)],
)
def test_yearly_shocks_have_the_stated_kendall_tau(settings, equity, real_estate):
    markets = Markets(three_factor=settings)
    scenarios = generate("three_factor", markets, CURVE, draws(2000, years=1, maturities=1))
    rate = yields(scenarios.prices[:, 1], 1)
    for returns, tau in (scenarios.equity, equity), (scenarios.real_estate, real_estate):
        assert stats.kendalltau(rate, returns[:, 0]).statistic == pytest.approx(tau, abs=0.008)


def test_the_copula_is_claytons_in_the_upper_tail_with_normal_margins():
    leader, independent = np.random.default_rng(1).standard_normal((2, 100_000))
    follower = Copula("hrt", 0.5).follower(leader, independent)
    assert stats.kstest(follower, "norm").pvalue > 0.001
    both_high = np.minimum(leader, follower) > stats.norm.isf(0.1)
    assert averages(both_high.astype(float), (2 * 0.1**-2 - 1) ** -0.5)


def test_without_volatility_the_curve_is_flat_and_reverts_by_its_half_life():
    scenarios = generate("three_factor", Markets().without_volatility(), CURVE, draws())
    assert_allclose(yields(scenarios.prices, 1), yields(scenarios.prices, 10))
    half_way_in_logs = np.sqrt((CURVE.rate(10) + 0.02) * 0.05) - 0.02
    assert_allclose(yields(scenarios.prices[:, 7], 10), half_way_in_logs)
    assert (scenarios.equity == 1.065).all()
    assert (scenarios.real_estate == 1.05).all()
