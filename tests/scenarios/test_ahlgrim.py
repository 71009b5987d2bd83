import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.errors import InputError
from alm_engine.scenarios import AhlgrimParameters, Curve, Markets, Shift, generate
from alm_engine.scenarios.ahlgrim_parameters import NOMINAL_INTEGRAL
from tests.scenarios.support import CURVE, averages, draws, yields

# Pierrat, II.2.3, with an independent spread.
THESIS = AhlgrimParameters.parse({
    "inflation": {
        "start": 0.008, "mean": 0.015, "reversion": 0.12, "volatility": 0.0045,
        "risk_premium": 0.001,
    },
    "long_rate": {
        "start": 0.006, "mean": 0.007, "reversion": 0.351, "volatility": 0.002,
        "risk_premium": -0.0005,
    },
    "short_rate": {"start": 0.003, "reversion": 0.397, "volatility": 0.003},
    "property": {"start": 0.03, "mean": 0.034, "reversion": 0.062, "volatility": 0.016},
    "equity": {"premium": 0.014, "volatility": 0.098},
    "correlations": [
        [1, 0.2, -0.86, -0.65, -0.32, 0],
        [0.2, 1, -0.32, -0.27, 0.1, 0],
        [-0.86, -0.32, 1, 0.8, 0.18, 0],
        [-0.65, -0.27, 0.8, 1, 0.11, 0],
        [-0.32, 0.1, 0.18, 0.11, 1, 0],
        [0, 0, 0, 0, 0, 1],
    ],
})  # fmt: skip
UNCORRELATED = THESIS.changed(correlations=np.eye(6).tolist())
NO_FLOOR = Markets().rates.changed(floor=-0.5)


def simulated(parameters, which):
    """On the model's own curve, as in the thesis."""
    pricing = parameters.system(pricing=True)
    logs = pricing.discounting(NOMINAL_INTEGRAL, 60).log_prices(pricing.start)
    own = Curve(np.expm1(-logs[1:] / np.arange(1, 61)))
    return generate(
        "ahlgrim", Markets(ahlgrim={"parameters": parameters}, rates=NO_FLOOR), own, which
    )


@pytest.mark.parametrize(("parameters", "price"), [(UNCORRELATED, 0.832232), (THESIS, 0.832922)])
def test_the_thirty_year_real_price(parameters, price):
    real_prices = simulated(parameters, draws(maturities=30)).real_prices
    assert real_prices[0, 0, 30] == pytest.approx(price, abs=5e-7)


def test_uncorrelated_inflation_is_priced_as_by_quantlibs_vasicek():
    quantlib = pytest.importorskip("QuantLib")
    vasicek = quantlib.Vasicek(0.008, 0.12, 0.016, 0.0045)
    scenarios = simulated(UNCORRELATED, draws(maturities=30))
    expected = [vasicek.discountBond(0, maturity, 0.008) for maturity in range(31)]
    assert_allclose((scenarios.prices / scenarios.real_prices)[0, 0], expected, rtol=1e-12)


def test_without_risk_premia_deflated_bonds_are_martingales():
    # An equity with no premium and no risk is the bank account.
    neutral = THESIS.changed(
        inflation=THESIS.inflation.changed(risk_premium=0, volatility=0.02),
        long_rate=THESIS.long_rate.changed(risk_premium=0, volatility=0.02),
        equity={"premium": 0, "volatility": 0},
    )
    scenarios = simulated(neutral, draws(200, maturities=20))
    deflator = 1 / scenarios.equity.prod(axis=1, keepdims=True)
    nominal = deflator * scenarios.prices[:, 10, :11]
    indexed = deflator * scenarios.inflation[:, 10:] * scenarios.real_prices[:, 10, :11]
    assert averages(nominal, scenarios.prices[0, 0, 10:])
    assert averages(indexed, scenarios.real_prices[0, 0, 10:])
    ignoring = simulated(
        neutral.changed(correlations=UNCORRELATED.correlations), draws(maturities=20)
    )
    assert not averages(nominal, ignoring.prices[0, 0, 10:])


def test_explicit_parameters_start_on_the_curve_and_obey_a_shift():
    markets = Markets(ahlgrim={"parameters": THESIS})
    base = generate("ahlgrim", markets, CURVE, draws())
    moved = generate("ahlgrim", markets, CURVE, draws(), Shift(rates=0.01))
    assert_allclose(base.prices[0, 0], CURVE.prices(10), rtol=1e-14)
    for maturity in 1, 10:
        move = yields(moved.prices[:, 0], maturity) - yields(base.prices[:, 0], maturity)
        assert_allclose(move, 0.01)
    calm = generate("ahlgrim", markets.without_volatility(), CURVE, draws())
    first_year = 0.034 - 0.004 * (1 - np.exp(-0.062)) / 0.062
    assert_allclose(np.log(calm.real_estate[:, 0]), first_year)


def test_it_starts_on_the_curve():
    prices = generate("ahlgrim", Markets(), CURVE, draws(maturities=60)).prices
    assert_allclose(prices[:, 0], [CURVE.prices(60)] * 50, rtol=1e-14)


def test_the_gap_to_the_long_run_halves_in_a_half_life_and_equity_follows_cash():
    markets = Markets().without_volatility()
    scenarios = generate("ahlgrim", markets, CURVE.shifted(-0.02), draws())
    half_way = np.sqrt((0.98 + CURVE.rate(10)) * 1.03) - 1
    assert_allclose(yields(scenarios.prices[:, 7], 10), half_way)
    assert_allclose(scenarios.equity / scenarios.cash, 1.065 / 1.024)


def test_cash_earns_the_term_premium_less_and_spreads_widen_when_equity_falls():
    markets = Markets(rates={"floor": -0.5})
    scenarios = generate("ahlgrim", markets, CURVE, draws(100, years=100, maturities=1))
    assert averages(scenarios.cash[:, -1], 1.024)
    assert averages(scenarios.spread[:, -1] ** 2, 0.003**2 / (2 * 0.25))
    correlation = np.corrcoef(scenarios.spread[:, 1], np.log(scenarios.equity[:, 0]))[0, 1]
    assert correlation == pytest.approx(-0.5, abs=0.05)


def test_a_view_out_of_the_models_reach_is_refused():
    markets = Markets(property={"expected_return": -0.4, "volatility": 0.9})
    with pytest.raises(InputError, match="markets: the Ahlgrim model cannot reproduce"):
        generate("ahlgrim", markets, CURVE, draws())
