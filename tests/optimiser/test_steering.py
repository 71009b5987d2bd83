import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.optimiser import SteeringLog, advance, replay, steer, undo
from tests.optimiser.funds import (
    BOUNDS,
    LOWER,
    UPPER,
    SixClassFund,
    at_rest,
    evaluated,
    run,
    searched,
)

CHANGES = [
    {"require": ["funding >= 93%"]},
    {"require": ["93% <= funding <= 97%"]},
    {"require": ["funding >= 200%"]},
    {"require": []},
    {"criteria": ["funding", "funding_var", "funding@double_hit"]},
    {"limits": ["equity + property <= 25%"]},
    {"turnover": 0.3},
    {"genes": {"index_linked_share": (0.5, 0.6), "final_weights": {}}},
    {"genes": {}},
    {"population": 24},
]


@pytest.fixture
def fund():
    return SixClassFund()


def requiring(search, fund, *ends):
    return steer(search, fund, search.settings.requiring("funding", *ends))


def rows(weights):
    return {row.tobytes() for row in weights}


def test_tightening_keeps_the_population_and_ranks_it_again_for_free(fund):
    search = searched(fund)
    evaluated(fund)
    steered = requiring(search, fund, 0.95)
    assert evaluated(fund) == 0
    assert rows(steered.population.weights) == rows(search.population.weights)
    funding, feasible = steered.population.values["funding"], int(steered.feasible.sum())
    assert 0 < feasible < 60
    assert funding[:feasible].min() >= 0.95 > funding[feasible]
    assert (np.diff(funding[feasible:]) <= 0).all()
    assert run(steered, fund, 5).feasible.all()


def test_a_new_criterion_evaluates_everyone_on_it_alone(fund):
    search = searched(fund)
    fund.calls.clear()
    criteria = [*search.criteria, "funding@double_hit"]
    steered = steer(search, fund, search.settings.changed(criteria=criteria))
    assert {names for _allocations, names, _effort in fund.calls} == {("funding@double_hit",)}
    assert evaluated(fund) == steered.evaluations - search.evaluations == 60 + 1
    assert list(steered.today.values) == list(steered.population.values) == criteria


def test_a_tighter_bound_evaluates_only_those_it_moves(fund):
    search = searched(fund)
    outside = search.population.weights[:, 4] > 0.2
    evaluated(fund)
    steered = steer(search, fund, search.settings.changed(bounds=BOUNDS | {"equity": (0.05, 0.2)}))
    assert 0 < evaluated(fund) <= outside.sum()
    assert rows(search.population.weights[~outside]) < rows(steered.population.weights)


def test_unchanged_settings_are_no_step_and_bad_ones_are_refused(fund):
    search = searched(fund, 2)
    assert steer(search, fund, search.settings.changed()) is search
    with pytest.raises(InputError, match="cannot hold"):
        steer(search, fund, search.settings.changed(limits=["cash >= 50%"]))


def test_bounds_narrow_half_way_to_the_survivors_and_widen_when_loosened(fund):
    search = searched(fund, narrow_bounds=True)
    survivors = search.population.weights[search.population.values["funding"] >= 0.92]
    once = requiring(search, fund, 0.92)
    lower, upper = np.array(list(once.narrowed_bounds.values())).T
    assert lower == pytest.approx((LOWER + survivors.min(axis=0)) / 2)
    assert upper == pytest.approx((UPPER + survivors.max(axis=0)) / 2)

    fund.calls.clear()
    twice = requiring(run(once, fund, 5), fund, 0.96)
    for allocations, _names, _effort in fund.calls:
        assert ((allocations.weights >= lower) & (allocations.weights <= upper)).all()
    assert twice.narrowed_bounds["equity"][0] > once.narrowed_bounds["equity"][0]

    assert requiring(twice, fund, 0.92).narrowed_bounds == once.narrowed_bounds
    assert requiring(twice, fund, 0.90).narrowed_bounds is None
    assert undo(twice, fund, 0).narrowed_bounds is None


def test_bounds_stay_unless_asked_or_when_few_survive(fund):
    assert requiring(searched(fund), fund, 0.92).narrowed_bounds is None
    search = searched(fund, narrow_bounds=True)
    third_best = np.sort(search.population.values["funding"])[-3]
    assert requiring(search, fund, third_best).narrowed_bounds is None


@pytest.mark.parametrize("band", [(0.99, 0.995), (1.2, None)])
def test_the_whole_front_comes_back_after_a_requirement_is_lifted(fund, band):
    wide = at_rest(searched(fund, 0, narrow_bounds=True), fund)
    tight = requiring(wide, fund, *band)
    assert not tight.converged
    again = at_rest(requiring(at_rest(tight, fund), fund), fund)
    assert again.hypervolume == pytest.approx(wide.hypervolume, rel=0.005)


@given(st.lists(st.tuples(st.sampled_from(CHANGES), st.integers(0, 2)), max_size=4), st.data())
def test_a_saved_log_replays_to_the_same_search_and_undoes_to_any_step(script, data):
    fund = SixClassFund()
    search = searched(fund, 1, population=30, narrow_bounds=True)
    ends = {0: search}
    for changes, generations in script:
        search = run(steer(search, fund, search.settings.changed(**changes)), fund, generations)
        ends[len(search.log.steps) - 1] = search
    saved = SteeringLog.from_json(search.log.to_json())
    assert replay(saved, SixClassFund()).to_json() == search.to_json()
    step = data.draw(st.sampled_from(list(ends)))
    assert undo(search, fund, step).to_json() == ends[step].to_json()


def test_undo_and_replay_run_on_from_the_latest_state_held_on_their_way(fund):
    first = searched(fund, 4)
    second = run(requiring(first, fund, 0.93), fund, 3)
    second_end = advance(second, fund)
    last = run(requiring(second_end, fund, 0.96), fund, 2)
    strangers = [
        advance(first, fund),  # a generation that this log never ran
        run(requiring(first, fund, 0.94), fund, 4),
        run(requiring(searched(fund, 4, seed=2), fund, 0.93), fund, 4),
    ]
    evaluated(fund)
    assert undo(last, fund, 1, [first, second_end, *strangers]) is second_end
    assert undo(last, fund, 2) is last
    assert evaluated(fund) == 0
    assert undo(last, fund, 1, [*strangers, second, first]) == second_end
    assert evaluated(fund) == 60
    assert replay(last.log, fund, strangers) == last


def test_a_step_that_does_not_exist_is_refused(fund):
    with pytest.raises(InputError, match="no step 3"):
        undo(searched(fund, 0), fund, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"\xff\x00", "log.json: this is not a steering log"),
        ('{"seed": 1, "steps": []}', "log.json: steps: must have at least 1"),
        ('{"format_version": 2, "seed": 1, "steps": [{"settings": {}}]}', "format_version"),
        ('{"seed": 1, "steps": [{"settings": {}, "generations": 1e9}]}', "at most 100000"),
    ],
)
def test_a_damaged_log_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        SteeringLog.from_json(text, "log.json")


def test_a_log_of_another_fund_is_refused_before_any_work(fund):
    log = searched(fund, 2).log
    log = log.steered(log.steps[0].settings.requiring("solvency_ratio", 2))
    evaluated(fund)
    with pytest.raises(InputError, match="no indicator 'solvency_ratio'"):
        replay(log, fund)
    assert evaluated(fund) == 0
