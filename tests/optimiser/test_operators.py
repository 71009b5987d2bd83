import moocore
import numpy as np
import pytest
from scipy import stats

from alm_engine.optimiser.operators import crossover, gaussian, polynomial
from alm_engine.optimiser.operators.elitism import survivors
from alm_engine.optimiser.operators.room import MoveRoom
from alm_engine.optimiser.operators.sampler import _by_hit_and_run, sample, sample_weights
from alm_engine.optimiser.operators.tournament import select
from alm_engine.optimiser.settings import Operators
from alm_engine.optimiser.space import Space
from tests.optimiser.funds import LOWER, TODAY, UPPER, SixClassFund, settings

CORNER = np.array([0.03, 0.40, 0.15, 0.01, 0.26, 0.15])  # all but equity on a bound


@pytest.fixture
def random():
    return np.random.default_rng(7)


def space(**changes):
    return Space.of(settings(**changes), SixClassFund().classes, None)


def test_the_sampler_has_the_uniform_means_on_the_published_bounds(random):
    means = sample(space(), 40_000, random).mean(axis=0)
    assert means == pytest.approx([0.113, 0.218, 0.385, 0.030, 0.171, 0.084], abs=0.002)


@pytest.mark.parametrize("sampler", [sample_weights, _by_hit_and_run])
@pytest.mark.parametrize(
    ("changes", "obeys"),
    [
        ({}, lambda w: w[:, 0] > 0),
        ({"limits": ["equity + property <= 15%"]}, lambda w: w[:, 4] + w[:, 5] <= 0.15),
        ({"turnover": 0.25}, lambda w: np.abs(w - TODAY).sum(axis=1) <= 0.25),
    ],
)
def test_the_sampler_has_the_law_of_plain_rejection(sampler, changes, obeys, random):
    plain = random.uniform(LOWER, UPPER, (300_000, 6))
    plain[:, 2] += 1 - plain.sum(axis=1)
    plain = plain[(plain[:, 2] >= LOWER[2]) & (plain[:, 2] <= UPPER[2]) & obeys(plain)]
    drawn = sampler(space(**changes).regions[0], 3_000, random)
    for direction in [*np.eye(6), *random.standard_normal((4, 6))]:
        assert stats.ks_2samp(drawn @ direction, plain @ direction).pvalue > 1e-4


def test_the_sampler_is_uniform_where_an_equality_leaves_no_volume(random):
    weights = sample(space(bounds={}, limits=["equity + property = 30%"]), 3_000, random)
    assert weights[:, 4] + weights[:, 5] == pytest.approx(0.3)
    assert stats.kstest(weights[:, 4] / 0.3, "uniform").pvalue > 1e-3
    assert stats.kstest(weights[:, 0] / 0.7, stats.beta(1, 3).cdf).pvalue > 1e-3


def test_each_whole_period_is_drawn_as_often(random):
    periods = sample(space(genes={"rebalancing_period": (1, 4)}), 8_000, random)[:, -1]
    assert np.bincount(periods.astype(int)) / 8_000 == pytest.approx([0, *[0.25] * 4], abs=0.02)


def test_the_spread_of_a_crossover_inverts_its_law():
    # P(β ≤ b) is ½ b^(η+1) below 1, and 1 − ½ b^−(η+1) above.
    uniforms = np.array([0.5 * 0.8**6, 0.5, 1 - 0.5 * 1.5**-6])
    assert crossover.spread(uniforms, 5) == pytest.approx([0.8, 1, 1.5])


def test_a_child_lies_on_the_line_through_its_parents(random):
    parents, mates = np.split(sample(space(), 100, random), 2)
    along = (crossover.cross(parents, mates, 5, random) - parents) / (mates - parents)
    assert np.ptp(along, axis=1).max() < 1e-8
    assert np.median(along) == pytest.approx(0, abs=0.05)


def test_a_paired_mutation_keeps_bounds_and_sum_without_repair(random):
    genes = sample(space(), 2_000, random)
    mutants = polynomial.mutate(genes, space(), 0, random)
    assert mutants.sum(axis=1) == pytest.approx(1)
    assert ((mutants >= LOWER - 1e-12) & (mutants <= UPPER + 1e-12)).all()
    assert np.abs(mutants - genes).mean(axis=0).min() > 0.005


def test_a_gaussian_mutation_leaves_a_corner_and_slides_along_its_bounds(random):
    mutants = gaussian.mutate(np.tile(CORNER, (2_000, 1)), space(), 0.1, random)
    assert mutants.sum(axis=1) == pytest.approx(1)
    moves = np.abs(space().repair(mutants, random) - CORNER)
    assert (moves.max(axis=0) > 0.005).all()
    assert ((moves.max(axis=1) > 1e-3) & (moves[:, 3] < 1e-12)).mean() > 0.2


def test_a_tournament_favours_the_best_and_lets_in_novelty(random):
    ranked = sample(space(), 10, random)
    parents = select(ranked, 20_000, space(), Operators(), random)
    matches = parents[:, None, 0] == ranked[:, 0]
    assert 1 - matches.any(axis=1).mean() == pytest.approx(0.05, abs=0.005)
    assert matches[:, 0].mean() == pytest.approx(0.95 * (1 - 0.9**4), abs=0.01)


def test_survivors_go_by_feasibility_then_rank_then_room():
    costs = np.array([[0, 0], [0, 0], [6, 6], [5, 5], [0, 10], [10, 0], [4.9, 5.3]])
    violations = np.array([2.0, 1, 0, 0, 0, 0, 0])
    assert survivors(costs, violations, 7).tolist() == [4, 5, 3, 6, 2, 1, 0]
    assert survivors(costs, violations, 3).tolist() == [4, 5, 3]


def test_a_hair_gained_for_a_great_loss_does_not_make_the_front():
    costs = np.array([[-1e-4, 9], [0, 1], [0.5, 0.5], [1, 0]])
    assert survivors(costs, np.zeros(4), 4)[-1] == 0


def test_room_estimated_along_rays_follows_the_exact_volumes(random):
    costs = random.dirichlet(np.ones(4), 25)
    estimated = MoveRoom(costs).among(np.arange(25))
    exact = moocore.hv_contributions(costs, ref=np.full(4, 1.1))
    inner = np.isfinite(estimated)
    assert set(np.flatnonzero(~inner)) == set(costs.argmin(axis=0))
    assert stats.spearmanr(estimated[inner], exact[inner]).statistic > 0.8
