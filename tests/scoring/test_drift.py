"""The chance of a breach by market moves, the easing that mends it, and today's standing."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.reports.balance import standing, why_move
from alm_engine.reports.drift_report import DriftReport
from alm_engine.scoring import Acceptance, ClassLimit, Limits, Scale, decide
from alm_engine.scoring.drift import ClassMoves, Drift
from alm_engine.scoring.easing import least_easings
from alm_engine.study import load_study, write_example
from alm_engine.study.class_returns import class_moves
from tests.kit.toy_fund import COVARIANCE
from tests.scoring.cases import CLASSES
from tests.scoring.test_case import EQUITY, GRID, INDICATORS, PROPERTY, exact

MOVES = ClassMoves(tuple(each.name for each in CLASSES), COVARIANCE)
DISTANCE = np.abs(EQUITY - 0.08) + np.abs(PROPERTY - 0.09) / 4
SCALES = {"risk": Scale(worst=0.1, best=0, max_points=100)}


def peak(scales=SCALES, today=0.0213, **accept):
    """100 points at 8% equity and 9% property, less 10 for a point of one and 2.5 of the other."""
    estimates = {"risk": exact(DISTANCE), "gain": exact(-DISTANCE)}
    held = {"risk": today if not np.isscalar(today) else exact(today), "gain": exact(0.0)}
    return decide(GRID, INDICATORS, estimates, held, scales, Acceptance.parse(accept))


def report(decision, moves=MOVES):
    return DriftReport(decision.limits, moves, decision.zone)


@pytest.mark.parametrize(("low", "high", "chance"), [(0.07, 0.08, 0.423), (0.06, 0.09, 0.018)])
def test_the_worked_example(low, high, chance):
    assert Drift(low, 0.075, high, 0.18).chance == pytest.approx(chance, abs=0.0005)


def test_the_chance_is_that_of_a_simulated_portfolio_left_alone():
    weights = np.array([0.2, 0.1, 0.6, 0.1])
    draws = np.random.default_rng(1).multivariate_normal(np.zeros(4), COVARIANCE / 4, 200_000)
    values = weights * np.exp(draws)
    bonds = values[:, 2] / values.sum(axis=1)
    volatility = MOVES.against_rest("bonds", dict(zip(MOVES.names, weights, strict=True)))
    simulated = np.mean((bonds < 0.585) | (bonds > 0.62))
    assert Drift(0.585, 0.6, 0.62, volatility).chance == pytest.approx(simulated, abs=0.005)


@pytest.mark.parametrize(
    ("drift", "chance", "flagged"),
    [
        (Drift(0.08, 0.08, 0.08, 0.18), 1, True),
        (Drift(0.0, 0.08, 0.08, 0.18), 0.5, True),
        (Drift(0.0, 0.0, 0.0, 0.18), 0, False),  # a class that is not held cannot drift
        (Drift(0.07, 0.08, 0.08, None), None, True),
        (Drift(0.07, 0.075, 0.08, None), None, False),
    ],
)
def test_edges_and_ranges_of_no_width(drift, chance, flagged):
    assert (drift.chance, drift.flagged) == (chance, flagged)


@given(st.floats(0.001, 0.999), st.floats(0.001, 0.6))
def test_the_range_that_is_said_to_be_needed_is_enough(target, volatility):
    assert not Drift(target, target, target, volatility).widened.flagged


@pytest.mark.parametrize(
    ("scales", "accept"),
    [
        (SCALES, {"min_score": 99}),
        (SCALES, {"within": 1}),
        (SCALES, {"top": 1}),
        (SCALES, {"require": {"risk": {"max": 0.001}}}),
        (SCALES, {"require": {"gain": {"min": -0.001}}, "min_score": 10}),
        ({"risk": SCALES["risk"].changed(floor=99)}, {}),
    ],
)
def test_following_the_advice_mends_the_range_and_less_would_not(scales, accept):
    before = peak(scales, **accept)
    assert report(before).flagged == ["equity", "property"]

    def flagged_after(easing):
        scales, accept = easing.applied(before.scales, before.accept)
        return report(peak(scales, **accept.model_dump())).flagged

    for name in ("equity", "property"):
        easing = least_easings(before.zone, MOVES)[name]
        assert name not in flagged_after(easing)
        step = 0.0001 if easing.rule.kind in ("min", "max") else 1
        less = easing.level + step * np.sign(easing.rule.level - easing.level)
        less = int(less) if easing.rule.kind == "top" else less
        assert name in flagged_after(replace(easing, level=less))


def test_the_advice_names_the_rule_and_what_comes_of_it():
    told = report(peak(min_score=99))
    assert told.warnings[1] == (
        "Property: a range of no width is breached by any market move. To mend it, ease the "
        "minimum score from 99 to 97: the range becomes 8% to 10%, with a target of 9%."
    )
    assert told.as_json()["property"]["easing"] == {"key": "accept.min_score", "level": 97}


def test_no_easing_is_offered_where_two_rules_bind_or_the_grid_ends():
    bound_twice = report(peak(min_score=99, within=1))
    assert "No easing of a single rule mends it. This target needs" in bound_twice.warnings[0]
    corner = decide(GRID, INDICATORS, {"risk": exact(EQUITY)}, None, SCALES, Acceptance())
    assert "The grid ends there: extend it." in report(corner).warnings[0]


def test_a_front_is_told_where_to_aim():
    classes = {"equity": ClassLimit("Equity", 0.1, 0.3, 0.3), "b": ClassLimit("B", 0.5, 0.7, 0.9)}
    (warning,) = DriftReport(Limits(classes, ""), None).warnings
    assert warning.endswith("Aiming at the middle of the range, 20%, would do.")


@pytest.mark.parametrize("kind", ["savings", "pension"])
def test_a_fund_tells_how_its_classes_move(kind, tmp_path):
    view = "asset_liability_view" if kind == "savings" else "projection"
    overrides = [f"{view}.generator=three_factor", "markets.equity.volatility=0.3"]
    moves = class_moves(load_study(write_example(kind, tmp_path), overrides=overrides))
    half_in_cash = dict.fromkeys(moves.names, 0.0) | {"equity": 0.5, "cash": 0.5}
    assert moves.against_rest("equity", half_in_cash) == pytest.approx(0.3, rel=0.1)


def test_no_chance_is_given_for_book_weights_or_imported_results(tmp_path):
    at_book = load_study(
        write_example("savings", tmp_path / "a"), overrides=["investment.weights=book"]
    )
    assert class_moves(at_book) is None
    assert class_moves(load_study(write_example("results", tmp_path / "b"))) is None


@pytest.mark.parametrize(
    ("today", "accept", "told"),
    [
        (0.02, {"min_score": 75}, "scores 100 out of 100. Today's mix scores 80 and meets every"),
        (0.02, {"min_score": 85}, "Today's mix scores 80 and does not meet the rules."),
        (0.02, {"within": 15}, "does not meet"),
        (0.02, {"top": 3}, "does not meet"),
        (0.0003, {"min_score": 75}, "Staying put is as good"),  # 99.7 reads as 100
        (0.0003, {"require": {"risk": {"max": 0.0001}}}, "does not meet"),
        (replace(exact(0.02), batches=np.array([[0.01, 0.03]])), {}, "Staying put is as good"),
    ],
)
def test_todays_mix_is_judged_by_the_same_rules(today, accept, told):
    decision = peak(today=today, **accept)
    assert told in standing(decision, decision.limits)
    assert bool(why_move(decision)) == ("does not meet" in told)
