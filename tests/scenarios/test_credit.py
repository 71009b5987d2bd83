"""The one-factor model of defaults and migration, against published and closed-form values."""

import numpy as np
import pytest
from scipy.stats import norm

from alm_engine.scenarios import Markets, generate
from alm_engine.scenarios.credit import (
    TRANSITIONS,
    conditional_chance,
    with_credit,
    yearly_transitions,
)
from alm_engine.scenarios.settings import Credit
from tests.scenarios.support import CURVE, draws

CREDIT = Credit()


def credit_paths(batches, years, credit=CREDIT, shocks=(0.0, 0.0)):
    drawn = draws(batches, years)
    paths = generate("three_factor", Markets(), CURVE, drawn)
    return with_credit(paths, credit, drawn, shocks, lasting=False)


@pytest.mark.parametrize(
    ("chance", "correlation", "level", "rate"),
    [(0.01, 0.2, 0.999, 0.14553), (0.0018, 0.2297, 0.995, 0.02804), (0.01, 0.1928, 0.995, 0.09168)],
)
def test_a_bad_years_default_rate_is_vasiceks(chance, correlation, level, rate):
    found = conditional_chance(chance, norm.ppf(1 - level), correlation)
    assert found == pytest.approx(rate, abs=2e-5)


def test_the_mean_of_the_yearly_matrices_is_the_average_one():
    cycles, weights = np.polynomial.hermite_e.hermegauss(60)
    matrices = yearly_transitions(cycles, CREDIT)
    assert matrices.min() >= 0
    assert matrices.sum(axis=-1) == pytest.approx(1)
    assert np.average(matrices, 0, weights) == pytest.approx(TRANSITIONS, abs=1e-12)
    calm = yearly_transitions(np.zeros(()), CREDIT.without_volatility())
    assert calm == pytest.approx(TRANSITIONS, abs=1e-12)


@pytest.mark.parametrize(
    ("years", "percent"),
    [
        (1, [0, 0.021, 0.063, 0.192, 0.797, 4.276, 31.651]),
        (5, [0.151, 0.242, 0.553, 1.759, 7.483, 24.797, 68.191]),
        (10, [0.540, 0.863, 1.858, 5.319, 18.490, 42.700, 77.448]),
    ],
)
def test_its_powers_give_the_chained_default_rates(years, percent):
    chain = np.linalg.matrix_power(np.vstack([TRANSITIONS, np.eye(8)[-1]]), years)
    assert 100 * chain[:-1, -1] == pytest.approx(percent, abs=6e-4)


def test_losses_and_spreads_have_their_stated_laws_and_come_with_equity_falls():
    paths = credit_paths(200, 2)
    b_rated, levels = paths.defaults[:, 1, 0, 5], paths.spread_levels[:, 1:, 0]
    assert b_rated.mean() == pytest.approx(0.04276 * 0.6, rel=0.02)
    assert levels.mean(axis=0) == pytest.approx(1, abs=0.01)
    stationary = 0.37 * np.sqrt(1 - np.exp([-1.0, -2.0]))  # twice the reversion is 1
    assert np.log(levels).std(axis=0) == pytest.approx(stationary, rel=0.03)
    with_equity = np.corrcoef(np.log([paths.equity[:, 0], levels[:, 0]]))[0, 1]
    assert with_equity == pytest.approx(-0.7 * 0.7, abs=0.04)


def test_a_shock_brings_defaults_to_its_own_issuers_and_fades():
    calm = CREDIT.without_volatility()
    before, after = (
        credit_paths(1, 20, calm, shocks).defaults[0] for shocks in [(0, 0), (0.05, 0)]
    )
    rise = after[1:, 0, 3] / before[1:, 0, 3]
    assert rise[0] > 3
    assert np.all(np.diff(rise) < 0)
    assert rise[-1] == pytest.approx(1, abs=0.001)
    assert after[:, 1] == pytest.approx(before[:, 1])


def test_a_batch_is_the_same_in_any_company_and_at_any_horizon():
    few, many = credit_paths(1, 2), credit_paths(3, 5)
    assert np.array_equal(few.migration, many.migration[:50, :3])
