import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from alm_engine.impairment import six_month_peak, stay_below_probability

returns = st.floats(-5, 5)
volatilities = st.floats(0, 1) | st.floats(0, 1e-3)
uniforms = st.floats(0, 1, exclude_max=True)


@pytest.mark.parametrize(
    ("start", "end", "volatility", "expected"),
    [(100, 70, 0.2, 0.161744), (75, 70, 0.2, 0.601736), (60, 78, 0.3, 0.163420)],
)
def test_known_probabilities_of_staying_below_80(start, end, volatility, expected):
    probability = stay_below_probability(*np.log([start, end, 80]), volatility)
    assert probability == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize("volatility", [0.0, 5e-324, 1e-200, 1e-9, 1e-4])
def test_without_volatility_the_path_is_straight(volatility):
    # From 100 to 64 the price is 80 at mid-year; from 50 to 64 it peaks at the end.
    starts, barriers = np.log([[100], [50]]), np.log([60, 64, 65, 79, 81])
    probabilities = stay_below_probability(starts, np.log(64), barriers, volatility)
    assert probabilities == pytest.approx(np.array([[0, 0, 0, 0, 1], [0, 0, 1, 1, 1]]), abs=1e-12)
    assert six_month_peak(np.log([0.64, 1.28]), volatility, 0.5) == pytest.approx(
        [1.25, 1], abs=volatility + 1e-15
    )


@pytest.mark.parametrize(("log_return", "volatility"), [(-0.35, 0.2), (0.0, 0.2), (0.25, 0.3)])
def test_agrees_with_a_finely_simulated_bridge(log_return, volatility):
    paths, steps = 10_000, 500
    draws = np.random.default_rng(1).standard_normal((paths, steps))
    walk = volatility * np.cumsum(draws, axis=1) / np.sqrt(steps)
    bridge = walk + np.arange(1, steps + 1) / steps * (log_return - walk[:, -1:])
    # Broadie, Glasserman and Kou's correction for the peaks missed between two steps.
    peaks = bridge[:, steps // 2 - 1 :].max(axis=1) + 0.5826 * volatility / np.sqrt(steps)
    levels = np.array([0.2, 0.5, 0.8, 0.95])
    barriers = np.quantile(peaks, levels)
    assert stay_below_probability(0, log_return, barriers, volatility) == pytest.approx(
        levels, abs=0.015
    )
    exact = log_return + np.log(six_month_peak(log_return, volatility, levels))
    assert (peaks[:, np.newaxis] < exact).mean(axis=0) == pytest.approx(levels, abs=0.015)


@pytest.mark.parametrize(
    ("price", "cost", "drift", "volatility", "barrier", "trigger", "probability", "provision"),
    [
        (100, 100, 0.06, 0.2, 0.8, 0.8, 0.011317, 0.377237),
        (80, 100, 0.06, 0.2, 0.8, 0.8, 0.196931, 6.862005),
        (100, 110, 0.02, 0.3, 1.0, 0.75, 0.260126, 10.815826),
    ],
)
def test_one_year_probability_and_expected_provision(
    price, cost, drift, volatility, barrier, trigger, probability, provision
):
    start = np.log(price)
    year_end = norm(start + drift - volatility**2 / 2, volatility)

    def impaired(end):
        stays = stay_below_probability(start, end, np.log(barrier * cost), volatility)
        return year_end.pdf(end) * stays

    ends = (start - 10 * volatility, np.log(trigger * cost))
    assert quad(impaired, *ends)[0] == pytest.approx(probability, abs=1e-6)
    expected = quad(lambda end: (cost - np.exp(end)) * impaired(end), *ends)[0]
    assert expected == pytest.approx(provision, abs=1e-6)


def assert_inverts(log_return, volatility, uniform):
    peak = six_month_peak(log_return, volatility, uniform)
    below, above = (
        stay_below_probability(-log_return, 0, np.log(peak) + error, volatility)
        for error in (-1e-12, 1e-12)
    )
    assert np.all(peak >= 1)
    assert np.all(below <= uniform + 1e-15)
    assert np.all(above >= uniform - 1e-15)


@settings(max_examples=300)
@given(returns, volatilities, uniforms)
@example(0.0, 0.2, 1e-5)
@example(0.0, 1.0, 0.0)
@example(-5.0, 5e-324, 1 - 2**-53)
def test_the_peak_inverts_the_probability(log_return, volatility, uniform):
    assert_inverts(log_return, volatility, uniform)


@pytest.mark.parametrize("volatility", [1e-8, 0.01, 0.18, 1.0])
def test_the_peak_inverts_the_probability_far_into_both_tails(volatility):
    trends, tails = np.geomspace(1e-3, 60, 100), np.geomspace(1e-16, 0.5, 100)
    log_returns = volatility * np.concatenate([-trends, trends])[:, np.newaxis]
    assert_inverts(log_returns, volatility, np.concatenate([tails**18, tails, 1 - tails]))


def test_a_zero_uniform_impairs_any_lot_that_ends_below_the_barrier():
    assert six_month_peak([-2.0, 0.0, 2.0], 0.01, 0.0).tolist() == [1, 1, 1]


def test_a_peak_does_not_depend_on_the_array_around_it():
    generator = np.random.default_rng(2)
    log_returns, draws = generator.normal(0, 0.3, (500, 40)), generator.random((500, 40))
    whole = six_month_peak(log_returns, 0.18, draws)
    assert np.array_equal(six_month_peak(log_returns.T, 0.18, draws.T), whole.T)
    for part in [np.s_[::-3, 1::7], np.s_[:0], *((row, 5) for row in range(100))]:
        assert np.array_equal(six_month_peak(log_returns[part], 0.18, draws[part]), whole[part])


@pytest.mark.parametrize("arguments", [(np.nan, 0.2, 0.5), (0, -0.2, 0.5), (0, 0.2, 1.0)])
def test_impossible_arguments_are_refused(arguments):
    with pytest.raises(ValueError, match="the peak needs"):
        six_month_peak(*arguments)
