import numpy as np
import pytest
from scipy import stats

from alm_engine.fund import AssetClass, Estimate, Indicator
from alm_engine.scoring import Acceptance, GridSettings, Scale, build_grid, decide
from alm_engine.scoring.firmness import resting_on_noise

AXIS = {"min": 0.0, "max": 0.04, "step": 0.01}
GRID = build_grid(
    GridSettings.parse({"axes": {"equity": AXIS, "property": AXIS}}),
    [AssetClass(name, name.title(), 1 / 3) for name in ("equity", "property", "bonds")],
)
INDICATORS = {"gain": Indicator("gain", "Gain", "", "higher", "performance")}
SCALES = {"gain": Scale(worst=0, best=1, max_points=100)}


def decision(threshold, error):
    """The score falls from 80 by 10 for each point of equity; all cells share their noise."""
    value = 0.8 - 10 * GRID.weights[:, 0]
    noise = stats.zscore(stats.norm.ppf(np.arange(0.5, 20) / 20), ddof=1) * np.sqrt(20)
    estimates = {"gain": Estimate(value, value[:, None] + error / 100 * noise)}
    return decide(GRID, INDICATORS, estimates, None, SCALES, Acceptance(min_score=threshold))


def test_confidence_is_the_chance_that_the_true_score_passes():
    found = decision(57, error=5)
    expected = stats.norm.sf(57, found.zone.total, 5)
    assert found.confidence(seed=1) == pytest.approx(expected, abs=0.04)


def test_only_the_limit_near_the_threshold_is_doubted_and_more_scenarios_settle_it():
    (doubtful,) = resting_on_noise(decision(59, error=3), seed=1)
    assert doubtful.warning == "Equity maximum of 2%: could be 1% to 2%."
    assert doubtful.chance == pytest.approx(stats.norm.cdf(1 / 3), abs=0.1)
    assert not resting_on_noise(decision(59, error=0.3), seed=1)


def test_a_zone_that_may_be_empty_says_so():
    doubtful = resting_on_noise(decision(79.5, error=3), seed=1)
    assert len(doubtful) == 4
    assert all("no acceptable allocation" in each.warning for each in doubtful)
    assert not resting_on_noise(decision(95, error=3), seed=1)
