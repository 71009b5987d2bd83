"""What bounds the limits, how firm their scales are, and shocks, on a plane with known answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.fund import Estimate, Indicator
from alm_engine.scoring import Acceptance, ClassLimit, Scale, decide
from alm_engine.scoring.blockers import blockers
from alm_engine.scoring.resilience import cells_to_shock, shocked_names, under_shock
from alm_engine.scoring.sensitivity import tipping_points
from tests.scoring.cases import grid, toy_decision

GRID = grid()
EQUITY, PROPERTY = GRID.weights[:, :2].T
RISK = Indicator("risk", "Risk", "", "lower", "risk")
GAIN = Indicator("gain", "Gain", "", "higher", "performance")
INDICATORS = {"risk": RISK, "gain": GAIN, "risk@crash": RISK.under("crash", "Crash")}
SCALES = {"risk": Scale(worst=0.2, best=0, max_points=100), "gain": Scale(worst=0, best=1)}


def exact(values):
    values = np.atleast_1d(values)
    return Estimate(values, np.column_stack([values, values]))


def plane(**accept):
    """Risk is the weight of equity and gain that of property: 100 − 500 e + 50 p points."""
    estimates = {"risk": exact(EQUITY), "gain": exact(PROPERTY)}
    today = {"risk": exact(0.07), "gain": exact(0.045)}
    return decide(GRID, INDICATORS, estimates, today, SCALES, Acceptance.parse(accept))


def test_each_limit_names_the_indicator_that_stops_it():
    # At 6% equity the total is 74 or more from 8% property; at 7% it is at most 72.5.
    decision = plane(min_score=73, require={"gain": {"min": 0.08}})
    found = [(b.axis, b.side, b.weight, b.indicator, b.rejected) for b in blockers(decision)]
    assert found == [("equity", "above", 0.07, RISK, 8), ("property", "below", 0.07, GAIN, 3)]


def test_a_scale_tips_the_limits_where_algebra_says():
    # The first change is (6%, 8%) falling from 74 to 73, so from 70 to 69 points of risk.
    decision = plane(min_score=73, require={"gain": {"min": 0.08}})
    nearest = tipping_points(decision)["risk"]
    # Moving the best level to −0.29% would be shorter, but no risk is negative.
    assert nearest.end == "worst"
    assert nearest.moved_to == pytest.approx(0.06 / 0.31, abs=0.2 * 0.0002)
    assert nearest.zone.limits.classes["property"].min == 0.09  # 3 × 7 cells beat 2 × 8


@pytest.mark.parametrize("better", ["lower", "higher"])
def test_no_scale_of_a_probability_is_moved_beyond_what_a_probability_can_be(better):
    lower = better == "lower"
    chance = Indicator("risk", "Risk", "", better, "risk", trials=1000)
    scale = Scale(worst=0.2 if lower else 0.8, best=0 if lower else 1, max_points=100)
    estimates = {"risk": exact(EQUITY if lower else 1 - EQUITY), "gain": exact(PROPERTY)}
    today = {name: each[[0]] for name, each in estimates.items()}
    accept = Acceptance.parse({"min_score": 73, "require": {"gain": {"min": 0.08}}})
    scales = SCALES | {"risk": scale}
    decision = decide(GRID, INDICATORS | {"risk": chance}, estimates, today, scales, accept)
    expected = 0.06 / 0.31 if lower else 1 - 0.06 / 0.31
    assert tipping_points(decision)["risk"].moved_to == pytest.approx(expected, abs=0.2 * 0.0002)


def test_limits_set_by_bounds_alone_depend_on_no_scale():
    assert tipping_points(plane(require={"risk": {"max": 0.06}})) == {"risk": None, "gain": None}


@pytest.mark.parametrize("accept", [{"within": 2}, {"top": 30}, {"min_score": 40}])
def test_a_tipping_point_is_confirmed_by_deciding_again(accept):
    decision = toy_decision(**accept)
    tipped = {name: each for name, each in tipping_points(decision).items() if each}
    assert tipped
    for name, each in tipped.items():
        for part, changes in ((1, True), (0.9 - 0.0002 / each.share, False)):
            level = each.level + max(part, 0) * (each.moved_to - each.level)
            scales = {**decision.scales, name: decision.scales[name].changed(**{each.end: level})}
            assert (toy_decision(scales, **accept).zone.box != decision.zone.box) == changes


@pytest.mark.parametrize(
    ("accept", "rise", "passing"),
    [
        ({"require": {"risk": {"max": 0.065}}}, 0.004, 36),
        ({"require": {"risk": {"max": 0.065}}}, 0.01, 24),  # 6% equity no longer passes
        ({"within": 5.5}, 0.0, 12),
        ({"within": 5.5}, 0.004, 8),  # 2 points less, against the same pass mark of 82
        ({"top": 12}, 0.004, 7),  # the twelfth best scores 82.5
    ],
)
def test_limits_hold_only_if_every_cell_inside_still_passes(accept, rise, passing):
    decision = plane(**accept)
    cells = cells_to_shock(decision.zone)
    assert shocked_names(decision, "crash") == {"risk": "risk@crash"}
    found, today = ({"risk@crash": exact(risk + rise)} for risk in (EQUITY[cells], 0.07))
    shocked = under_shock(decision, "crash", cells, found, today)
    assert shocked.accepted.sum() == passing
    # The scale of risk gives half a point for each 0.1%, to the target and to today alike.
    before = decision.zone.total[decision.zone.target], decision.today_scores.total.value[0]
    after = shocked.target_score, shocked.today_score
    assert after == pytest.approx([each - 500 * rise for each in before])
    assert shocked.hardest_hit == (None if passing == len(cells) else RISK)


def test_wide_limits_are_shocked_at_their_target_and_corners():
    zone = plane(require={"risk": {"max": 0.065}}).zone
    corners = GRID.weights[cells_to_shock(zone, most=10), :2].tolist()
    assert corners == [[0.04, 0.15], [0.04, 0.04], [0.06, 0.04], [0.06, 0.15]]


def test_a_class_that_follows_is_never_breached():
    limits = plane(require={"risk": {"max": 0.065}}).limits
    assert limits.limited == ["equity", "property"]
    assert limits.held({"equity": 0.05, "property": 0.05, "cash": 0.9}).breached_today == []
    cash = ClassLimit("Cash", 0.0634, 0.066, 0.0698, today=0.0701, follows=True)
    assert cash.range == (0.06, 0.07)
    assert cash.holds(0.0701)
    assert not cash.holds(0.072)


@given(st.floats(0, 1), st.floats(0, 1))
def test_rounding_outwards_never_narrows_a_range(one, other):
    low, high = sorted((one, other))
    shown_low, shown_high = ClassLimit("", low, low, high, follows=True).range
    assert -1e-8 <= low - shown_low < 0.01
    assert -1e-8 <= shown_high - high < 0.01
