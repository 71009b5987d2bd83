from statistics import NormalDist

import numpy as np
import pytest

from alm_engine.fund import Estimate
from alm_engine.scoring import Acceptance, Scale, decide
from tests.kit.toy_fund import MEANS
from tests.scoring.cases import INDICATORS, SCALES, grid, toy_decision, toy_estimates

WIDE = {"mean": Scale(worst=0, best=1), "volatility": Scale(worst=1, best=0)}


def noisy(values, se, batches=400, seed=0):
    draws = np.random.default_rng(seed).standard_normal(batches)
    errors = se * np.sqrt(batches) * (draws - draws.mean()) / draws.std(ddof=1)
    values = np.broadcast_to(values, 144)
    return Estimate(values, values[:, None] + errors)


def decided(estimates, scales=WIDE, **accept):
    return decide(grid(), INDICATORS, estimates, None, scales, Acceptance.parse(accept))


def test_scores_add_up_by_family_for_the_grid_and_today():
    decision = toy_decision()
    scores = decision.scores
    np.testing.assert_allclose(scores.performance.value, 5000 * (grid().weights @ MEANS - 0.03))
    np.testing.assert_allclose(scores.total.value, scores.performance.value + scores.risk.value)
    assert decision.today_scores.performance.value == pytest.approx(5000 * (0.03265 - 0.03))


def test_today_is_scored_on_the_extremes_of_the_grid():
    means = grid().weights @ MEANS
    decision = toy_decision({"mean": Scale()})
    assert decision.levels("mean") == pytest.approx((means.min(), means.max()))
    expected = 50 * (0.03265 - means.min()) / np.ptp(means)
    assert decision.today_scores.total.value == pytest.approx(expected)


@pytest.mark.parametrize(("batches", "expected"), [(400, 50 * 0.01), (30, 50 * 0.05)])
def test_errors_offset_on_shared_batches_and_add_in_squares_otherwise(batches, expected):
    scores = decided({"mean": noisy(0.5, 0.03), "volatility": noisy(0.5, 0.04, batches)}).scores
    np.testing.assert_allclose(scores.performance.se, 50 * 0.03)
    np.testing.assert_allclose(scores.risk.se, 50 * 0.04)
    np.testing.assert_allclose(scores.total.se, expected)


def test_a_clamped_score_has_no_error():
    scores = decided({"mean": noisy(2.0, 0.03)}, {"mean": WIDE["mean"]}).scores
    assert not scores.total.se.any()


def test_ranks_count_only_the_cells_that_meet_bounds_and_floors():
    means = np.arange(144) / 200
    estimates = {"mean": noisy(means, 0), "volatility": noisy(means, 0)}
    scales = {"mean": WIDE["mean"].changed(floor=5)}
    bound = {"volatility": {"max": 0.5}}
    zone = decided(estimates, scales, require=bound, top=3).zone
    assert np.flatnonzero(zone.accepted).tolist() == [98, 99, 100]
    assert zone.reasons(100) == []
    assert zone.reasons(101) == ["Volatility is 50.5%, above the maximum of 50%."]
    assert zone.reasons(96) == ["The total score of 24 is not in the top 3."]
    assert zone.reasons(4) == ["Mean scores 1, below the floor of 5."]
    zone = decided(estimates, scales, require=bound, within=0.25).zone
    assert np.flatnonzero(zone.accepted).tolist() == [99, 100]


def test_the_binding_rule_is_the_one_that_alone_empties_the_zone():
    zone = toy_decision(min_score=50, require={"mean": {"min": 0.05}}).zone
    assert zone.binding_rule.key == "accept.require.mean.min"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("done", [0, 1, 30])
@pytest.mark.parametrize("scales", [SCALES, {"mean": Scale(), "volatility": Scale()}])
def test_cells_not_computed_yet_are_neither_accepted_nor_rejected(done, scales):
    estimates = toy_estimates(grid().allocations, noise=0.01)
    estimates["mean"].value[done:] = estimates["mean"].batches[done:] = np.nan
    decision = decided(estimates, scales, top=50, within=100, min_score=1)
    assert not decision.complete
    assert np.flatnonzero(decision.zone.accepted).tolist() == list(range(done))
    assert decision.zone.reasons(100) == []
    assert (decision.limits is None) == (decision.trade_off is None) == (done == 0)
    assert np.isnan(decision.confidence(seed=1, resamples=10)).sum() == 144 - done
    assert "mean" not in decision.warnings


def test_nothing_computed_at_all():
    assert decided({}).zone.why_empty == "No allocation has a score yet."


@pytest.mark.parametrize("slope", [0, 0.5, 1, 4])
def test_the_frontier_is_undominated_and_the_utility_line_touches_it(slope):
    decision = toy_decision(utility_slope=slope)
    gain, safety = decision.scores.performance.value, decision.scores.risk.value
    beaten = [((gain > g) & (safety >= s)).any() for g, s in zip(gain, safety, strict=True)]
    view = decision.trade_off
    assert sorted(view.frontier) == np.flatnonzero(np.logical_not(beaten)).tolist()
    assert (gain <= view.line(safety) + 1e-9).all()
    assert view.line(safety)[view.best] == pytest.approx(gain[view.best])


@pytest.mark.parametrize("accept", [{"min_score": 25}, {"require": {"mean": {"min": 0.5}}}])
def test_confidence_follows_the_normal_law(accept):
    margins = np.linspace(-3, 3, 144)
    estimates = {"mean": noisy(0.5 + 0.02 * margins, 0.02)}
    decision = decided(estimates, {"mean": WIDE["mean"]}, **accept)
    chances = decision.confidence(seed=1, resamples=5000)
    np.testing.assert_allclose(chances, [NormalDist().cdf(z) for z in margins], atol=0.02)
    assert (chances == decision.confidence(seed=1, resamples=5000)).all()


def test_an_error_shared_by_all_cells_cannot_change_their_ranks():
    decision = decided({"mean": noisy(np.linspace(0.4, 0.6, 144), 0.02)}, {"mean": Scale()}, top=10)
    assert decision.confidence(seed=1).tolist() == [0] * 134 + [1] * 10


def test_indicators_on_the_same_batches_are_resampled_together():
    estimates = {"mean": noisy(0.5, 0.02), "volatility": noisy(0.5, 0.02)}
    assert (decided(estimates, min_score=49.99).confidence(seed=1) == 1).all()
