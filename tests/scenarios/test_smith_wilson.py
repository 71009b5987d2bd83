import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from python_calamine import CalamineWorkbook

from alm_engine.errors import InputError
from alm_engine.scenarios import interpolated, smith_wilson
from tests.scenarios.support import CURVE, EURO, SWAP_RATES, SWAP_TERMS

# EIOPA's euro spot rates of 31 December 2025, in percent.
LIQUID = [
    2.076, 2.163, 2.283, 2.386, 2.479, 2.565, 2.651, 2.724, 2.793, 2.863,
    2.921, 2.975, 3.033, 3.076, 3.107, 3.133, 3.156, 3.176, 3.194, 3.209,
]  # fmt: skip
LONG_TERMS = [21, 25, 30, 40, 50, 60, 80, 100, 120, 150]
LONG = [3.222, 3.259, 3.285, 3.305, 3.310, 3.311, 3.310, 3.308, 3.307, 3.305]
LONG_ADJUSTED = [3.362, 3.393, 3.406, 3.403, 3.390, 3.378, 3.360, 3.348, 3.340, 3.332]


def zero_fit(maturities, rates, **settings):
    defaults = {"instrument": "zero", "ultimate_forward_rate": 0.033}
    return smith_wilson(maturities, rates, **defaults | settings)


def test_eiopas_curve_of_december_2025():
    assert EURO.alpha == 0.073632
    assert_allclose(EURO.weights[:3], [-0.08092805, 8.85499455, -5.38088674], atol=1e-6)
    assert_allclose(100 * CURVE.rates[:20], LIQUID, atol=5e-4)
    assert_allclose(100 * EURO.spot(LONG_TERMS), LONG, atol=5e-4)


def test_eiopas_curve_with_volatility_adjustment():
    adjusted = EURO.with_volatility_adjustment(0.0014)
    assert adjusted.alpha == 0.0873
    assert_allclose(100 * adjusted.spot(LONG_TERMS), LONG_ADJUSTED, atol=5e-4)


@pytest.mark.parametrize(("sheet", "adjustment"), [("no_VA", 0), ("with_VA", 0.0014)])
def test_every_maturity_of_the_published_workbook(real_data, sheet, adjustment):
    path = real_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    table = CalamineWorkbook.from_path(path).get_sheet_by_name(f"RFR_spot_{sheet}")
    published = [row[2] for row in table.to_python(skip_empty_area=False)[10:160]]
    curve = EURO.with_volatility_adjustment(adjustment).curve()
    assert_allclose(curve.rates, published, atol=5e-6)


def test_the_swaps_are_at_par():
    prices = CURVE.prices(20)
    par = (1 - prices[1:]) / prices[1:].cumsum()
    assert_allclose(par[np.array(SWAP_TERMS) - 1], SWAP_RATES - 0.001, atol=1e-12)


def test_negative_rates_and_fractional_terms():
    """Figures from the tests of smith-wilson-py."""
    rates = [0.02, 0.025, -0.033, 0.01, 0.0008]
    fit = zero_fit([0.25, 1, 5, 20, 25], rates, ultimate_forward_rate=0.029, alpha=0.12)
    expected = [
        0.02417656, 0.00361999, -0.00733027, -0.02345319, -0.01256218, 0.00715949, 0.02015626
    ]  # fmt: skip
    assert_allclose(fit.spot([0.5, 2, 2.5, 3.5, 10, 49.5, 125]), expected, rtol=0, atol=1e-8)


def test_alpha_stops_at_its_floor():
    assert zero_fit([5, 20], [0.033, 0.033]).alpha == 0.05


@given(level=st.floats(-0.01, 0.06), slope=st.floats(-5e-4, 5e-4), point=st.integers(30, 90))
def test_a_fit_returns_its_inputs_and_converges(level, slope, point):
    terms = np.array([20, 1, 5, 10])
    fit = zero_fit(terms, level + slope * terms, convergence=point)
    assert_allclose(fit.spot(terms), level + slope * terms, atol=1e-11)
    around = np.array([point - 0.001, point + 0.001])
    forward = np.diff(around * np.log1p(fit.spot(around)))[0] / 0.002
    assert abs(forward - np.log(1.033)) < 1.0001e-4


def test_all_faulty_quotes_are_reported_at_once():
    with pytest.raises(InputError) as refusal:
        interpolated([0, 1, 1, 5, 7], [0.01, 0.01, 0.01, 2.5, np.nan])
    places = [problem.split(":")[0] for problem in refusal.value.problems]
    assert places == ["Maturity 0", "Maturity 1", "Maturity 5", "Maturity 7"]


@pytest.mark.parametrize(
    ("terms", "rates", "settings", "message"),
    [
        ([], [], {}, "at least one maturity"),
        ([0.5, 2], [0.01, 0.01], {"instrument": "swap"}, "Maturity 0.5: a swap"),
        ([1, 2], [0.01, 0.01], {"ultimate_forward_rate": 3.3}, "must be a fraction"),
        ([1, 2], [0.01, 0.01], {"alpha": 0}, "Alpha must be above 0"),
        ([1, 20], [0.01, 0.01], {"convergence": 20}, "must come after"),
        ([1, 20], [0.01, 0.01], {"convergence": 20.1}, "cannot reach"),
        ([19, 20], [0.1, 0.11], {"alpha": 0.05}, "negative price"),
    ],
)
def test_what_cannot_be_fitted_is_refused(terms, rates, settings, message):
    with pytest.raises(InputError, match=message):
        zero_fit(terms, rates, **settings).curve()


def test_interpolation_keeps_forward_rates_constant_between_points():
    prices = interpolated([4, 1, 0.5], [0.03, 0.01, 0.2]).prices(6)
    assert_allclose(prices[:-1] / prices[1:], [1.01, *[(1.03**4 / 1.01) ** (1 / 3)] * 5])


def test_the_forward_rate_before_a_fractional_last_term_carries_on():
    prices = interpolated([1.25, 1.5], [0.01, 0.02]).prices(5)
    forward = (1.02**1.5 / 1.01**1.25) ** 4
    assert_allclose(prices[1:], [1 / 1.01, *(1.02**-1.5 * forward ** (1.5 - np.arange(2, 6)))])
