import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.optimiser import OptimiserSettings, Search, advance, check, steer
from tests.kit import toy_fund
from tests.kit.references.optimiser import exact_frontier, median_volumes, volume
from tests.optimiser.funds import (
    BOUNDS,
    COVARIANCE,
    HORIZON,
    MEANS,
    TODAY,
    SixClassFund,
    at_rest,
    evaluated,
    run,
    searched,
    settings,
)

NAMES = list(BOUNDS)
CRITERIA = ["funding", "funding_var", "funding@double_hit", "concentration", "illiquidity", "mean"]
GENES = {
    "index_linked_share": (0.05, 0.65),
    "rebalancing_period": (1, 6),
    "final_weights": {"equity": (0.0, 0.25)},
}


@st.composite
def problems(draw):
    """Settings around today's allocation, with their groups as (columns, least, most)."""
    room = st.sampled_from([0, 0.001, 0.05, 0.3, 1])
    bounds = {
        name: (max(0, round(today - draw(room), 3)), min(1, round(today + draw(room), 3)))
        for name, today in zip(NAMES, TODAY, strict=True)
    }
    groups, limits = [], []
    for columns in draw(st.lists(st.sets(st.integers(0, 5), min_size=2, max_size=4), max_size=3)):
        columns = sorted(columns)
        least = round(TODAY[columns].sum() * draw(st.sampled_from([0.5, 0.9, 1])), 4)
        most = round(least + draw(st.sampled_from([0, 0.002, 0.1])), 4)
        groups.append((columns, least, most))
        limits.append(f"{least} <= {' + '.join(NAMES[k] for k in columns)} <= {most}")
    chosen = settings(
        bounds=bounds,
        limits=limits,
        turnover=draw(st.sampled_from([None, None, 0, 0.02, 0.4])),
        genes={gene: GENES[gene] for gene in draw(st.sets(st.sampled_from(list(GENES))))},
        operators={"mutation": draw(st.sampled_from(["gaussian", "polynomial"]))},
        criteria=CRITERIA[: draw(st.integers(2, 6))],
        population=16,
    )
    try:
        check(chosen, SixClassFund())
    except InputError:
        chosen = chosen.changed(limits=[])
        groups = []
    return chosen, groups


def assert_obeyed(allocations, chosen, groups):
    lower, upper = np.array(list(chosen.bounds.values())).T
    levers = allocations.levers
    assert set(levers) == {gene for gene, ends in chosen.genes if ends is not None}
    for weights in (allocations.weights, levers.get("final_weights", allocations.weights)):
        assert np.abs(weights.sum(axis=1) - 1).max() < 1e-9
        assert ((weights >= lower) & (weights <= upper)).all()
        for columns, least, most in groups:
            totals = weights[:, columns].sum(axis=1)
            assert least - 1e-9 <= totals.min() <= totals.max() <= most + 1e-9
    if chosen.turnover is not None:
        assert np.abs(allocations.weights - TODAY).sum(axis=1).max() <= chosen.turnover + 1e-9
    if "final_weights" in levers:
        assert levers["final_weights"][:, 4].max() <= 0.25
    if "index_linked_share" in levers:
        assert (
            0.05 <= levers["index_linked_share"].min() <= levers["index_linked_share"].max() <= 0.65
        )
    assert set(levers.get("rebalancing_period", ())) <= {1, 2, 3, 4, 5, 6}


def is_today(allocations):
    return len(allocations) == 1 and not allocations.levers and (allocations.weights == TODAY).all()


@given(problems(), problems(), st.integers(0, 2**63 - 1))
def test_no_individual_ever_breaks_an_allocation_constraint(first, second, seed):
    assume(first != second)
    fund, search = SixClassFund(), None
    for chosen, groups in (first, second):
        search = Search.start(chosen, fund, seed) if search is None else steer(search, fund, chosen)
        assert_obeyed(search.population.allocations, chosen, groups)
        search = run(search, fund, 3)
        for allocations, _names, _effort in fund.calls:
            if not is_today(allocations):
                assert_obeyed(allocations, chosen, groups)
        fund.calls.clear()
        for name, values in search.population.values.items():
            assert values == pytest.approx(fund.values(search.population.allocations)[name])


@given(st.integers(0, 1000), st.sets(st.integers(0, 5)), st.sampled_from([{}, GENES]))
def test_a_run_paused_and_stored_equals_an_uninterrupted_one(seed, pauses, genes):
    chosen = {"population": 20, "genes": genes, "require": ["funding >= 95%"]}
    search = searched(SixClassFund(), 0, seed, **chosen)
    for generation in range(6):
        if generation in pauses:
            search = Search.from_json(search.to_json())
        search = advance(search, SixClassFund())
    assert search.to_json() == searched(SixClassFund(), 6, seed, **chosen).to_json()


def test_another_seed_gives_another_search():
    first, second = (searched(SixClassFund(), 1, seed).population.weights for seed in (1, 2))
    assert not np.array_equal(first, second)


def test_a_generation_is_one_call_on_new_allocations_and_is_counted():
    fund = SixClassFund()
    search = searched(fund, 30)
    assert search.scenario_years == HORIZON * search.evaluations == HORIZON * evaluated(fund)
    advance(search, fund)
    [(children, names, effort)] = fund.calls
    assert (names, effort) == (("funding", "funding_var"), "search")
    assert len(np.unique(np.vstack([children.weights, search.population.weights]), axis=0)) == 120


@pytest.mark.parametrize("mutation", ["gaussian", "polynomial"])
def test_the_front_at_rest_is_the_exact_mean_variance_frontier(mutation):
    fund, chosen = toy_fund.ToyFund(), OptimiserSettings(operators={"mutation": mutation})
    exact = exact_frontier(toy_fund.MEANS, toy_fund.COVARIANCE, [(0, 1)] * 4)
    search = at_rest(Search.start(chosen, fund, 3), fund)
    found = search.population.costs(search.signs)[search.on_front]
    assert 0.995 < volume(found, exact) / volume(exact, exact) < 1


def test_the_search_does_not_stall_on_the_bounds_where_the_frontier_lies():
    fund = SixClassFund()
    search = searched(fund, 50, criteria=["mean", "volatility"], population=180)
    # The fund's own levers, as a term in the means and one in the covariances.
    bonds = np.array([1, 1, 1, 0, 0, 0])
    unhedged = 0.02 * (1 - 0.4 * bonds)
    means, covariance = MEANS - 0.0008 * bonds - 0.0004, COVARIANCE + np.outer(unhedged, unhedged)
    exact = exact_frontier(means, covariance, list(BOUNDS.values()))
    assert 0.995 < volume(search.population.costs(search.signs), exact) / volume(exact, exact) < 1
    assert np.median(search.population.weights[:, 3]) == BOUNDS["cash"][0]


@pytest.mark.parametrize(("count", "share"), [(2, 0.99), (3, 0.99), (5, 1.05)])
def test_the_front_is_as_good_as_that_of_pymoo(count, share):
    genes = {"index_linked_share": GENES["index_linked_share"]}
    chosen = settings(criteria=CRITERIA[:count], genes=genes, population=100)
    for ours, theirs in median_volumes(chosen, SixClassFund(), range(3), (10, 25)).values():
        assert ours >= share * theirs


@pytest.mark.parametrize("seed", range(3))
def test_a_band_half_a_point_wide_is_found_from_a_cold_start(seed):
    fund = SixClassFund()
    search = searched(fund, 20, seed, require=["99% <= funding <= 99.5%"])
    funding = fund.values(search.population.allocations)["funding"]
    assert len(funding) == 60
    assert 0.99 <= funding.min() <= funding.max() <= 0.995


def test_the_search_rests_only_once_there_is_little_left_to_gain():
    fund = SixClassFund()
    start = searched(fund, 0, population=180)
    rested = at_rest(start, fund)
    assert start.hypervolume < 0.95 * rested.hypervolume
    assert run(rested, fund, 100).hypervolume == pytest.approx(rested.hypervolume, rel=0.003)


@pytest.mark.parametrize("count", [3, 4, 5, 6])
def test_the_search_comes_to_rest_on_many_criteria(count):
    fund = SixClassFund()
    start = searched(fund, 0, criteria=CRITERIA[:count])
    assert at_rest(start, fund).hypervolume > 1.1 * start.hypervolume


def test_the_levers_move_to_where_they_pay():
    fund = SixClassFund()
    search = searched(fund, 80, genes=GENES)
    # The safest strategy links all it may; the richest links and rebalances least.
    safest = search.population[[search.population.values["funding_var"].argmax()]].levers
    richest = search.population[[search.population.values["funding"].argmax()]].levers
    assert richest["index_linked_share"] < 0.07 < safest["index_linked_share"]
    assert richest["rebalancing_period"] >= 4
    assert richest["final_weights"][0, 4] == pytest.approx(0.25, abs=0.005)


def test_an_infeasible_request_names_the_binding_requirement_and_the_nearest_level():
    fund = SixClassFund()
    search = at_rest(searched(fund, 0, require=["illiquidity <= 50%", "funding >= 120%"]), fund)
    richest = Allocations(np.array([[0.03, 0.36, 0.15, 0.01, 0.30, 0.15], [0, 1, 0, 0, 0, 0]]))
    [missed] = search.shortfalls
    assert not search.on_front.any()
    assert search.hypervolume == 0
    assert missed.nearest == pytest.approx(fund.values(richest)["funding"][0], abs=1e-4)
    assert missed.message(fund.indicators) == (
        f"Funding must be at least 120.00%; the nearest level reached is {missed.nearest:.2%}."
    )


def test_requirements_that_conflict_are_met_once_eased_as_advised():
    fund = SixClassFund()
    search = searched(fund, require=["funding >= 100%", "volatility <= 3%"])
    eased = search.settings
    assert search.shortfalls
    for missed in search.shortfalls:
        eased = eased.requiring(missed.indicator, **{missed.side: missed.nearest})
    assert steer(search, fund, eased).feasible.any()


class Patchy(SixClassFund):
    """Has no funding above a share of equity."""

    def __init__(self, most):
        super().__init__()
        self.most = most

    def values(self, allocations):
        values = super().values(allocations)
        values["funding"][allocations.weights[:, 4] > self.most] = np.nan
        return values


def test_an_allocation_without_a_value_is_never_on_the_front():
    search = Search.from_json(searched(Patchy(0.2), 10).to_json())
    assert search.on_front.sum() > 30
    assert search.population.weights[search.on_front, 4].max() <= 0.2


def test_a_criterion_that_never_has_a_value_is_named():
    fund = Patchy(0)
    [missed] = Search.from_json(at_rest(searched(fund, 0), fund).to_json()).shortfalls
    assert missed.message(fund.indicators).startswith("Funding cannot be computed")
