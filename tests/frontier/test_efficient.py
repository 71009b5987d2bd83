import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from alm_engine.errors import InputError
from alm_engine.frontier import Market, Room, catalano, efficient_frontier, risk_of
from alm_engine.frontier.exact import LeastVariance
from alm_engine.frontier.lattice import lattice
from alm_engine.frontier.markowitz import Hyperbola
from tests.kit.markets import random_market, skewed_market

TODAY = catalano().today
seeds = st.integers(0, 2**32)


def random_room(generator, names):
    """Its bounds surround an allocation within the budget, which need not be today's."""
    today, inside = generator.dirichlet(np.ones(len(names)), 2)
    inside = today + generator.choice([0, 0.3]) * (inside - today)
    widths = generator.choice([0, 0.03, 0.2, 1], (2, len(names)), p=[0.1, 0.2, 0.3, 0.4])
    bounds = np.clip([inside - widths[0], inside + widths[1]], 0, 1).T
    turnover = np.abs(inside - today).sum() + generator.choice([0, 0.05, 0.15, 1])
    named = (dict(zip(names, each, strict=True)) for each in (today, bounds))
    return Room.of(names, next(named), turnover, next(named))


def test_catalanos_figures():
    market = catalano().market()
    cautious = np.array([13, 10, 12, 2, 4, 24, 35]) / 100
    assert market.volatility(cautious) == pytest.approx(0.0494, abs=5e-5)
    least = Hyperbola.of(market).minimum_variance
    assert market.volatility(least) == pytest.approx(0.00531, abs=5e-6)
    assert market.volatility(np.array([*TODAY.values()])) == pytest.approx(0.059, abs=1e-3)


def test_closed_forms_are_the_textbooks():
    market = catalano().market()
    inverse, ones, free = np.linalg.inv(market.covariance), np.ones(7), Hyperbola.of(market)
    a, b, c = ones @ inverse @ market.mean, market.mean @ inverse @ market.mean, inverse.sum()
    means = np.array([0.0, 0.02, 0.05])
    variances = (c * means**2 - 2 * a * means + b) / (b * c - a**2)
    assert market.volatility(free.at(means)) == pytest.approx(np.sqrt(variances))
    assert free.at(means) @ market.mean == pytest.approx(means)
    for risk_free in (0.0, 0.004):
        direction = inverse @ (market.mean - risk_free)
        assert free.tangency(risk_free) == pytest.approx(direction / direction.sum())
    assert free.tangency(a / c + 1e-6) is None


@pytest.mark.parametrize(("turnover", "most"), [(None, 1.0), (0.15, 1.0), (0.4, 0.3)])
def test_volatilities_are_skfolios(turnover, most):
    from tests.kit.references.frontier import skfolio_frontier

    market = skewed_market()
    room = Room.of(market.names, TODAY, turnover, dict.fromkeys(market.names, (0, most)))
    ours = efficient_frontier(market, room, points=12)
    theirs = skfolio_frontier(market, room, min_return=ours.mean - 1e-10)
    assert ours.risk == pytest.approx(market.volatility(theirs), abs=1e-5)
    assert all(room.holds(weights) for weights in ours.weights)


@given(seeds, st.integers(2, 20))
def test_any_room_is_solved_and_respected(seed, classes):
    generator = np.random.default_rng(seed)
    market = random_market(generator, classes)
    room = random_room(generator, market.names)
    found = efficient_frontier(market, room, points=8)
    assert all(room.holds(weights, 1e-8) for weights in [*found.weights, *found.picks.values()])
    assert (np.diff(found.risk) > -1e-9).all()

    identity, zeros, ones = np.eye(classes), np.zeros(classes), np.ones(classes)
    richest = linprog(
        np.append(-market.mean, zeros),
        A_ub=np.block([[identity, -identity], [-identity, -identity], [zeros, ones]]),
        b_ub=[*room.today, *-room.today, room.budget],
        A_eq=[np.append(ones, zeros)],
        b_eq=[1],
        bounds=[*zip(room.lower, room.upper, strict=True), *[(0, 1)] * classes],
    )
    assert found.mean[-1] == pytest.approx(-richest.fun, abs=1e-8)


@given(seeds)
def test_copies_and_riskless_classes_in_scenarios_are_solved(seed):
    generator = np.random.default_rng(seed)
    base = random_market(generator, 3).returns
    returns = np.column_stack([base, base[:, 0], 0.6 * base[:, 1] + 0.004, np.full(60, 0.01)])
    market = Market.of("abcdef", returns)
    room = random_room(generator, market.names)
    assert all(room.holds(w, 1e-8) for w in efficient_frontier(market, room, points=8).weights)
    assert efficient_frontier(market, Room.of(market.names)).risk[0] < 1e-6


@settings(max_examples=15)
@given(seeds)
def test_the_lattice_is_every_whole_allocation_allowed(seed):
    room = random_room(np.random.default_rng(seed), "abc")
    whole = [
        (a, b, 100 - a - b) for a, b in itertools.product(range(101), repeat=2) if a + b <= 100
    ]
    near = np.array(whole)[room.spent(np.array(whole) / 100) < room.budget + 0.01]
    assert lattice(room).tolist() == [w.tolist() for w in near if room.holds(w / 100)]


@pytest.mark.parametrize(
    ("risk", "on_lattice"),
    [("volatility", False), ("cornish-fisher", True), ("cornish-fisher", False)],
)
def test_no_lattice_allocation_beats_the_frontier(risk, on_lattice):
    market = skewed_market()
    room = Room.of(market.names, TODAY, 0.15)
    weights = lattice(room) / 100
    means, risks = weights @ market.mean, risk_of(market, risk, weights)
    found = efficient_frontier(market, room, risk, points=20, on_lattice=on_lattice)
    for mean, least in zip(found.mean, found.risk, strict=True):
        assert risks[means >= mean].min(initial=np.inf) >= least - 1e-9
    picks, today = np.array([*found.picks.values()]), risk_of(market, risk, room.today[None])[0]
    cautious, same, _bold = risk_of(market, risk, picks)
    assert cautious <= risks.min() + 1e-12
    assert today - 1e-3 < same <= today + 1e-9
    assert picks[1] @ market.mean >= means[risks <= today].max() - 1e-9
    assert picks[2] @ market.mean >= means.max() - 1e-12


def test_the_best_ratio_is_the_tangency_when_that_is_long_only():
    market = Market.of("abc", np.random.default_rng(3).normal(0.02, [0.04, 0.05, 0.06], (500, 3)))
    solver = LeastVariance(market.mean, market.covariance, Room.of(market.names))
    assert solver.best_ratio(0.005) == pytest.approx(Hyperbola.of(market).tangency(0.005), abs=1e-5)
    assert solver.best_ratio(0.5) is None


def test_with_no_budget_every_pick_is_today():
    market = random_market(np.random.default_rng(0), 3)
    room = Room.of(market.names, dict.fromkeys(market.names, 1 / 3), 0.0)
    for risk in ("volatility", "cornish-fisher"):
        picks = efficient_frontier(market, room, risk, points=3).picks
        assert np.array([*picks.values()]) == pytest.approx(1 / 3)
    with pytest.raises(InputError, match="No allocation in whole percentages"):
        efficient_frontier(market, room, on_lattice=True)


def test_the_lattice_has_as_many_points_as_a_ball_of_the_root_lattice():
    today = dict(zip("abcdefg", [0.15] * 6 + [0.1], strict=True))
    assert len(lattice(Room.of("abcdefg", today, 0.15))) == 242_845  # A6, radius 7


def test_too_large_a_lattice_is_refused_or_done_without():
    market = skewed_market()
    with pytest.raises(InputError, match="More than 2,000,000"):
        efficient_frontier(market, Room.of(market.names), on_lattice=True)
    found = efficient_frontier(market, Room.of(market.names), "cornish-fisher", points=4)
    assert found.method == "descent"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": {"a": (0.6, 1), "b": (0.5, 1)}}, "minimums add up to 110%"),
        ({"bounds": {"a": (0, 0.3), "b": (0, 0.5)}}, "maximums add up to 80%"),
        ({"bounds": {"a": (0.4, 0.3)}}, "a: the minimum, 40%, is above the maximum, 30%"),
        ({"bounds": {"a": (np.nan, 1)}}, "a: bounds must be from 0% to 100%"),
        ({"bounds": {"A": (0, 1)}}, "Did you mean 'a'"),
        ({"turnover": 0.1}, "needs today's allocation"),
        ({"today": {"a": 0.5}}, "add up to 50%"),
        ({"today": {"a": 1}, "turnover": 15}, "from 0% to 200%"),
        ({"today": {"a": 1}, "turnover": 0.1, "bounds": {"b": (0.2, 1)}}, "turnover of 40%"),
    ],
)
def test_impossible_rooms_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Room.of(["a", "b"], **arguments)
