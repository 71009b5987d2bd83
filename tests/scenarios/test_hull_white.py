from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.scenarios import Markets, Shift, generate
from tests.scenarios.support import CURVE, averages, draws

YEARS = np.arange(21)


@pytest.fixture(scope="module")
def raw():
    markets = Markets(hull_white={"moment_matching": False, "volatility": 0.012})
    return generate("hull_white", markets, CURVE, draws(400, years=20))


def failures(scenarios):
    """The assets whose deflated value does not average today's price."""
    deflator, ends = scenarios.deflator[..., None], np.add.outer(YEARS, np.arange(11))
    today = CURVE.prices(30)[ends]
    indexed = scenarios.inflation[..., None] * scenarios.real_prices
    tests = {
        "deflator": (scenarios.deflator, today[:, 0]),
        "bonds": (deflator * scenarios.prices, today),
        "index-linked": (deflator * indexed, today * 1.02**ends),
        **{
            name: (scenarios.deflator[:, 1:] * getattr(scenarios, name).cumprod(axis=1), 1)
            for name in ("cash", "equity", "real_estate")
        },
    }
    return {name for name, (values, price) in tests.items() if not averages(values, price)}


def test_raw_draws_are_martingales(raw):
    assert failures(raw) == set()


@pytest.mark.parametrize(
    ("table", "error", "caught"),
    [
        ("deflator", 0.9995**YEARS, {"deflator", "bonds", "index-linked", "cash"}),
        ("inflation", 1.0002**YEARS, {"index-linked"}),
        ("equity", 1.003, {"equity"}),
        ("real_estate", 1.001, {"real_estate"}),
    ],
)
def test_a_wrong_drift_is_caught(raw, table, error, caught):
    assert failures(replace(raw, **{table: getattr(raw, table) * error})) >= caught


def test_volatilities_and_correlations_are_as_set(raw):
    discount = raw.deflator[:, 1:] / raw.deflator[:, :-1]
    equity, real_estate = np.log(discount * raw.equity), np.log(discount * raw.real_estate)
    assert [equity.std(), real_estate.std()] == pytest.approx([0.18, 0.10], rel=0.01)
    first_year = [-np.log(raw.prices[:, 1, 1]), equity[:, 0], real_estate[:, 0]]
    assert_allclose(np.corrcoef(first_year), Markets().hull_white.correlations, atol=0.035)


def test_prices_are_those_of_quantlib():
    quantlib = pytest.importorskip("QuantLib")
    dates = [quantlib.Date(1, 1, 2026 + year) for year in range(61)]
    count = quantlib.Thirty360(quantlib.Thirty360.BondBasis)
    scenarios = generate("hull_white", Markets(), CURVE, draws(years=20, maturities=30))
    for prices, growth, volatility in (
        (scenarios.prices, 1, 0.0104),
        (scenarios.real_prices, 1.02, 0.0052),
    ):
        today = CURVE.prices(60) * growth ** np.arange(61)
        curve = quantlib.YieldTermStructureHandle(quantlib.DiscountCurve(dates, list(today), count))
        model = quantlib.HullWhite(curve, 0.05, volatility)
        for year in 0, 1, 7, 20:
            # The short rate is read from the one-year price; the other maturities must follow.
            at_zero, at_one = np.log([model.discountBond(year, year + 1, rate) for rate in (0, 1)])
            short = (np.log(prices[0, year, 1]) - at_zero) / (at_one - at_zero)
            expected = [model.discountBond(year, year + term, short) for term in range(31)]
            assert_allclose(prices[0, year], expected, rtol=1e-10)


def test_a_bond_option_is_worth_its_closed_form(raw):
    near, far = CURVE.prices(15)[[5, 15]]
    deviation = 0.012 * (1 - np.exp(-0.5)) / 0.05 * np.sqrt((1 - np.exp(-0.5)) / 0.1)
    quantlib = pytest.importorskip("QuantLib")
    price = quantlib.blackFormula(quantlib.Option.Call, 0.72, far / near, deviation, near)
    assert averages(raw.deflator[:, 5] * np.maximum(raw.prices[:, 5, 10] - 0.72, 0), price)


def test_matched_returns_average_one_in_every_batch_and_year():
    scenarios = generate("hull_white", Markets(), CURVE, draws(3))
    discount = scenarios.deflator[:, 1:] / scenarios.deflator[:, :-1]
    index = scenarios.inflation
    indexed_deposit = index[:, 1:] / index[:, :-1] / scenarios.real_prices[:, :-1, 1]
    for returns in scenarios.cash, scenarios.equity, scenarios.real_estate, indexed_deposit:
        assert_allclose((discount * returns).reshape(3, 50, 10).mean(axis=1), 1, rtol=1e-13)


def test_inflation_is_certain_when_real_rates_take_the_whole_move():
    scenarios = generate("hull_white", Markets(hull_white={"real_rate_share": 1}), CURVE, draws())
    assert_allclose(scenarios.inflation, [1.02 ** np.arange(11)] * 50, rtol=1e-13)


@pytest.mark.parametrize("move", [0, -0.04])
def test_without_volatility_everything_earns_the_forward_rate(move):
    markets = Markets().without_volatility()
    scenarios = generate("hull_white", markets, CURVE, draws(1, 60, 50), Shift(rates=move))
    today = CURVE.shifted(move).prices(60)
    forward = today[:-1] / today[1:]
    for returns in scenarios.cash, scenarios.equity, scenarios.real_estate:
        assert np.abs(returns - forward).max() < 1e-13
    for values in scenarios.prices, scenarios.inflation[..., None] * scenarios.real_prices:
        assert np.abs(values[:, 1:, :-1] / values[:, :-1, 1:] - forward[:, None]).max() < 1e-13
    assert np.abs(scenarios.deflator - today).max() < 1e-13
