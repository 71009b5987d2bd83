"""Fractions in, percentages on the chart."""

import numpy as np
import pytest

from alm_engine.scenarios.validation.report import (
    FAN_LEVELS,
    ScenarioCheck,
    SetReport,
    ValuationConvergence,
)
from pages.scenarios import figures

LEVEL = 0.03
RATES = np.full((len(FAN_LEVELS), 4), LEVEL)


def drawn(figure, side="y"):
    """The distinct figures along an axis that is marked as percentages."""
    assert figure["layout"][f"{side}axis"]["ticksuffix"] == "%"
    return {round(float(value), 9) for trace in figure["data"] for value in trace[side]}


def test_rates_curves_and_moves():
    curves = np.vstack([RATES[0] / 3, RATES[0] * 2, RATES])
    found = SetReport.model_construct(curves=curves, curve_year=5)
    assert drawn(figures.fan("long_yield", RATES)) == {3}
    assert drawn(figures.curves(found)) == {1, 3, 6}
    moves = figures.dependence(RATES[0], -2 * RATES[0], "", "")
    assert (drawn(moves, "x"), drawn(moves, "y")) == ({3}, {-6})


def test_an_index_starts_at_a_hundred():
    median = figures.fan("equity", 1 + RATES * np.arange(4))["data"][-1]
    assert median["y"] == pytest.approx([100, 103, 106, 109])


def test_a_martingale_and_the_leakage_with_their_bands():
    check = ScenarioCheck(test="equity", year=1, expected=1, found=1.01, low=0.98, high=1.02)
    assert drawn(figures.martingale([check])) == {98, 100, 101, 102}
    found = ValuationConvergence.model_construct(
        scenarios=np.array([500]), leakage=np.array([0.001]), leakage_margin=np.array([0.003])
    )
    assert drawn(figures.leakage(found)) == {-0.2, 0.1, 0.4}
