"""Expected values: EIOPA's demonstration workbook of May 2026, and its curve of December 2025."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.scenarios import interpolated, smith_wilson
from alm_engine.solvency import (
    REGIMES,
    Charge,
    equity_fall,
    market_module,
    rate_shocks,
    risk_margin,
)
from alm_engine.solvency.curves import RiskFreeCurves
from alm_engine.solvency.extrapolation import Extrapolation, bootstrap
from alm_engine.solvency.regime import transition

TERMS = [*range(1, 14), 15, 20, 25, 30, 40, 50]
QUOTES = [2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979, 3.027]
QUOTES += [3.0779, 3.143, 3.233, 3.25, 3.2431, 3.206, 3.131]
RATES = np.array(QUOTES) / 100 - 0.001
ROUNDING = 0.5e-5 + 1e-9
OLD, NEW = REGIMES[2026], REGIMES[2027]


def curves(market, adjustment=0.0):
    fit = smith_wilson(TERMS[:15], RATES[:15], instrument="swap", ultimate_forward_rate=0.033)
    return RiskFreeCurves(fit.curve().rates, market, 0.033, Extrapolation(), adjustment, adjustment)


def at(rates, *years):
    return rates[np.array(years) - 1]


def published(*percentages):
    return pytest.approx(np.array(percentages) / 100, abs=ROUNDING)


def test_the_base_curve_from_swaps():
    market = bootstrap(dict(zip(TERMS, RATES, strict=True)))
    assert Extrapolation().last_liquid_forward(market) == pytest.approx(0.0322488713, abs=1e-10)
    base = curves(market).valuation(NEW)
    assert at(base, 1, 20, 50, 60, 150) == published(2.076, 3.209, 3.260, 3.266, 3.287)
    adjusted = curves(market, 0.0034).valuation(NEW)
    assert at(adjusted, 1, 20, 150) == published(2.423, 3.560, 3.340)


SHOCKED = {
    ("rates_up", 0.0): "5.482 5.160 4.725 4.906 4.796 4.761 4.476 4.251 3.993 3.776 3.667",
    ("rates_up", 0.0034): "5.841 5.518 5.081 5.263 5.153 5.105 4.736 4.451 4.128 3.857 3.721",
    ("rates_down", 0.0): "-0.288 0.771 1.086 1.107 1.067 1.069 1.325 1.670 2.129 2.534 2.739",
    ("rates_down", 0.0034): "0.051 1.114 1.430 1.451 1.410 1.401 1.577 1.866 2.262 2.614 2.792",
}


@pytest.mark.parametrize(("stress", "adjustment"), SHOCKED)
def test_the_shocked_curves_from_zero_rates(stress, adjustment):
    shocked = curves(interpolated(TERMS, RATES).rates, adjustment).valuation(NEW, stress)
    expected = published(*map(float, SHOCKED[stress, adjustment].split()))
    assert at(shocked, 1, 5, 10, 14, 20, 21, 30, 40, 60, 100, 150) == expected


@pytest.mark.parametrize(
    ("shock", "adjustment", "forward"),
    [
        (rate_shocks.revised_up, 0.0, 0.040080833262),
        (rate_shocks.revised_up, 0.0034, 0.041200930175),
        (rate_shocks.revised_down, 0.0, 0.009993603597),
        (rate_shocks.revised_down, 0.0034, 0.011113700510),
    ],
)
def test_the_shocked_last_liquid_forward_rates(shock, adjustment, forward):
    shocked = shock(interpolated(TERMS, RATES).rates)
    assert Extrapolation().last_liquid_forward(shocked, adjustment) == pytest.approx(forward, 1e-9)


def test_the_floor_under_falling_rates():
    lowest = curves(np.full(50, -0.03)).valuation(NEW, "rates_down")
    floor = np.array([-1.25, -1.25, -1.167615, -1.030308, -0.893, -0.893]) / 100
    assert at(lowest, 1, 7, 10, 15, 20, 30) == pytest.approx(floor, abs=1e-8)


def test_the_volatility_adjustment_of_2026_is_added_after_the_shock():
    adjusted = curves(np.zeros(50), 0.0014)
    years = 21, 25, 30, 40, 50, 60, 80, 100, 120, 150
    expected = published(3.362, 3.393, 3.406, 3.403, 3.390, 3.378, 3.360, 3.348, 3.340, 3.332)
    assert at(adjusted.valuation(OLD), *years) == expected
    # EIOPA shocks rates that it has already rounded.
    lowered = at(adjusted.valuation(OLD, "rates_down"), 1, 10) - 0.0014
    assert lowered == pytest.approx([0.00519, 0.01975], abs=2 * ROUNDING)


@given(st.floats(-0.005, 0.08), st.floats(0.02, 0.045))
def test_the_extrapolation_keeps_market_rates_and_reaches_the_ultimate_one(level, ultimate):
    rates = Extrapolation().extend(np.full(50, level), ultimate)
    assert rates[:20] == pytest.approx(level, abs=1e-14)
    last_forward = (1 + rates[-1]) ** 150 / (1 + rates[-2]) ** 149 - 1
    assert last_forward == pytest.approx(ultimate, abs=1e-6)


def test_long_swaps_carry_on_a_known_curve():
    assert bootstrap({10: 0.9, 25: 0.03, 40: 0.03}, np.full(20, 0.03)) == pytest.approx([0.03] * 40)
    with pytest.raises(InputError, match="25-year swap"):
        bootstrap({25: 0.3}, np.full(20, 0.03))


@pytest.mark.parametrize(
    ("capital", "rate", "expected"),
    [([100, 100], 0.0, 9.31), ([100], 0.05, 4.523809524), ([0] * 17 + [100], 0.0, 2.375)],
)
def test_the_risk_margin(capital, rate, expected):
    assert risk_margin(capital, [rate] * len(capital), NEW) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("up", "down", "other", "expected"),
    [
        (15, 50, "equity_type_1", 173.205080757),
        (15, 50, "spread", 158.113883008),
        (50, 15, "spread", 148.660687473),
    ],
)
def test_the_market_correlations(up, down, other, expected):
    rates = {"rates_up": Charge(110, up), "rates_down": Charge(100, down)}
    market = market_module(**rates, **{other: Charge(100, 100)}, regime=NEW)
    assert market.total.gross == pytest.approx(expected)


def test_the_symmetric_adjustment_reaches_thirteen_points():
    assert equity_fall("type_1", np.array([-0.2, 0.12]), NEW) == pytest.approx([0.26, 0.51])


def test_the_transition_ends_on_the_revised_rules():
    assert list(transition())[-1][1] == NEW
