import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from alm_engine.errors import InputError
from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import LotPortfolio

SHARE = {"price": 80, "cost": 100, "drift": 0.06, "volatility": 0.2}


def single(rules=None, **lot):
    return LotPortfolio.parse({"lots": [SHARE | lot], **(rules or {})})


def put(strike):
    """Black and Scholes's, undiscounted, with its probability and its three derivatives."""
    forward = 80 * np.exp(0.06)
    d1 = np.log(forward / strike) / 0.2 + 0.1
    chance, share = norm.cdf(0.2 - d1), forward * norm.cdf(-d1)
    return np.array([chance, strike * chance - share, -share / 80, forward * norm.pdf(d1), -share])


def figures(portfolio):
    return np.concatenate([*vars(one_year(portfolio)).values()])


@pytest.mark.parametrize(
    ("price", "cost", "drift", "volatility", "barrier", "trigger", "probability", "expected"),
    [
        (100, 100, 0.06, 0.2, 0.8, 0.8, 0.011317, 0.377237),
        (80, 100, 0.06, 0.2, 0.8, 0.8, 0.196931, 6.862005),
        (100, 110, 0.02, 0.3, 1.0, 0.75, 0.260126, 10.815826),
    ],
)
def test_known_values(price, cost, drift, volatility, barrier, trigger, probability, expected):
    rules = {"barrier": barrier, "trigger": trigger}
    portfolio = single(rules, price=price, cost=cost, drift=drift, volatility=volatility)
    assert figures(portfolio)[:2] == pytest.approx([probability, expected], abs=5e-7)


def test_the_probability_is_pougeoises_integral_over_the_mid_year_price():
    trend, deviation = (0.06 - 0.2**2 / 2) / 2, 0.2 * np.sqrt(0.5)

    def stays(gap):
        reflected = np.exp(2 * trend * gap / deviation**2) * norm.cdf(-(gap + trend) / deviation)
        return norm.cdf((gap - trend) / deviation) - reflected

    assert stays(np.log(0.8 / 0.7)) == pytest.approx(0.607634, abs=5e-7)
    law = norm(np.log(0.8 / 0.7) - trend, deviation)
    expected = quad(lambda gap: law.pdf(gap) * stays(gap), 0, 3)[0]
    assert one_year(single(price=70)).probability[0] == pytest.approx(expected, abs=1e-8)


def test_a_provided_lot_is_a_put():
    portfolio = single(provision=20)
    assert portfolio.case_of(portfolio.lots[0]) == 2
    assert figures(portfolio) == pytest.approx(put(100), rel=1e-6)


def test_a_recoverable_value_above_cost_leaves_no_provision():
    portfolio = single(recoverable=105)
    assert portfolio.case_of(portfolio.lots[0]) == 3
    assert not figures(portfolio).any()


@pytest.mark.parametrize(("rules", "lot"), [({}, {"recoverable": 90}), ({"recovery": 0.1}, {})])
def test_a_recoverable_value_under_cost_makes_a_put_spread(rules, lot):
    portfolio = single(rules, provision=10, **lot)
    assert portfolio.case_of(portfolio.lots[0]) == 4
    assert figures(portfolio) == pytest.approx([put(100)[0], *(put(100) - put(90))[1:]], rel=1e-6)


def test_a_recoverable_value_to_come_lifts_the_price():
    portfolio = single({"recovery": 0.1})
    assert portfolio.case_of(portfolio.lots[0]) == 5
    price_if_impaired = 100 - 6.862005 / 0.196931
    expected = 0.196931 * (100 - 1.1 * price_if_impaired)
    assert figures(portfolio)[:2] == pytest.approx([0.196931, expected], abs=1e-5)


@pytest.mark.parametrize(
    ("price", "drift", "expected"),
    [(70, 0, 30), (80, 0, 0), (85, -0.1, 0), (82, -0.1, 100 - 82 * np.exp(-0.1)), (75, 0.1, 0)],
)
def test_without_volatility_the_path_decides(price, drift, expected):
    found = figures(single(price=price, drift=drift, volatility=0))
    assert found[:2] == pytest.approx([float(expected > 0), expected], abs=1e-8)


def test_a_bond_funds_vega_is_by_the_volatility_of_its_price():
    lot = {"price": 100, "cost": 100, "provision": 1, "sensitivity": 7}
    calm = {"deviation": 0.001, "half_life": 100}
    vega = one_year(LotPortfolio.parse({"lots": [lot], "rates": calm})).vega[0]
    assert vega == pytest.approx(100 * norm.pdf(0), rel=0.01)  # an at-the-money put's


@given(st.floats(1, 300), st.floats(-0.5, 0.5), st.floats(0, 3), st.floats(0.1, 1))
def test_six_months_can_only_lower_the_provision(price, drift, volatility, barrier):
    lot = {"price": price, "drift": drift, "volatility": volatility}
    new, kept = figures(single({"barrier": barrier}, **lot)), figures(single(provision=1, **lot))
    assert np.isfinite(new).all()
    assert 0 <= new[0] <= kept[0] + 1e-9 <= 1 + 2e-9
    assert 20 * new[0] - 1e-7 <= new[1] <= kept[1] + 1e-7


@pytest.mark.parametrize(
    ("rules", "lot", "cause"),
    [
        ({}, {"sensitivity": 5}, "either a volatility or"),
        ({}, {"provision": 120}, "cannot exceed the cost"),
        ({}, {"provision": 5, "recoverable": 100}, "has no provision"),
        ({"barrier": 80}, {}, "barrier: must be at most 1.*fractions"),
        ({"correlations": [[1, 0], [0, 1]]}, {}, "correlations: must have 1 rows"),
        ({"yield_today": -0.03}, {}, "above rates.floor"),
    ],
)
def test_bad_lots_name_their_cause(rules, lot, cause):
    with pytest.raises(InputError, match=cause):
        single(rules, **lot)
