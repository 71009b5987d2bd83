from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from alm_engine.fund import AssetClass, Indicator
from alm_engine.fund.sampling import mean_of
from alm_engine.review.precision.counts import counts_of, scenarios_needed, with_scenarios
from alm_engine.review.precision.methods import METHODS
from alm_engine.review.precision.trial import _expected
from alm_engine.review.precision.windows import plan_of, window_of
from alm_engine.scoring import GridSettings, build_grid
from alm_engine.shortcuts.precision.plans import plan_for
from alm_engine.shortcuts.precision.settings import Shortcut
from alm_engine.study import Study
from tests.kit.bands import least_share
from tests.kit.coverage import Coverage
from workers import Jobs

MEAN = Indicator("mean", "Mean", "", "higher", "performance")
SHORTCUTS = [key for key, method in METHODS.items() if not method.draws]


def grid_of(*sizes):
    names = "abc"[: len(sizes)]
    axes = {
        name: {"min": 0, "max": round(0.01 * (size - 1), 2), "step": 0.01}
        for name, size in zip(names, sizes, strict=True)
    }
    classes = [AssetClass(name, name, 0.25) for name in "abcd"]
    return build_grid(GridSettings.parse({"axes": axes}), classes)


GRID = grid_of(12, 12)
X, Y = GRID.positions.T[:, :, None] / 11


def run(plan, outcomes):
    """`outcomes` is (cells, 1000 scenarios), of which each part sees only its own."""
    windows = {None: slice(None)} | {k: slice(200 * k, 200 * k + 200) for k in range(5)}
    parts = [mean_of(outcomes[part.cells, windows[part.window]]) for part in plan.parts]
    return plan.estimate(MEAN, parts)


def curved(seed):
    noise = np.random.default_rng(seed).normal(size=(3, 1000))
    return 0.1 * X**3 + noise[0] + X * Y * noise[1] + np.sin(3 * X) * noise[2]


def test_one_control_is_the_textbook_estimator():
    plan, outcomes = plan_for(GRID, METHODS["control_1"].shortcut, 5), curved(0)
    control = outcomes[plan.parts[0].cells[0]]
    expected = (outcomes[:, :200] - (control[:200] - control.mean())).mean(axis=1)
    assert run(plan, outcomes).value == pytest.approx(expected)
    assert plan.cost(0.2) == pytest.approx((1000 + 144 * 200) / 144_000)


@pytest.mark.parametrize(("factors", "terms"), [(2, 3), (3, 4), (5, 6)])
def test_the_combined_method_is_exact_on_surfaces_of_its_own_kind_only(factors, terms):
    plan = plan_for(GRID, Shortcut(method="combined", factors=factors), 5)
    shapes = np.hstack([X**0, X, Y, X * Y, X**2, Y**2, X**3])
    noise = np.random.default_rng(0).normal(1, size=(7, 1000))
    own, richer = (shapes[:, :count] @ noise[:count] for count in (terms, terms + 1))
    assert run(plan, own).value == pytest.approx(own.mean(axis=1))
    assert run(plan, own).se == pytest.approx(mean_of(own).se, rel=0.25)
    assert abs(run(plan, richer).value - richer.mean(axis=1)).max() > 0.01


@pytest.mark.parametrize("key", SHORTCUTS)
def test_errors_are_honest_and_the_trial_foresees_them(key):
    plan, truth = plan_for(GRID, METHODS[key].shortcut, 5), 0.1 * X[:, 0] ** 3
    runs = [run(plan, curved(seed)) for seed in range(150)]
    found = Coverage.of(MEAN, runs, truth)
    assert found.covered.mean() >= least_share(150)
    assert 0.9 < np.median(found.ratio) < 1.5
    foreseen = np.mean([_expected(plan, mean_of(curved(k)), 0.2).se ** 2 for k in range(30)])
    assert foreseen == pytest.approx(np.var([each.value for each in runs], axis=0).mean(), rel=0.25)


@given(st.lists(st.integers(2, 9), min_size=2, max_size=3), st.sampled_from(SHORTCUTS))
def test_any_grid_keeps_a_figure_that_no_weight_changes(sizes, key):
    grid = grid_of(*sizes)
    if plan := plan_for(grid, METHODS[key].shortcut, 5):
        outcomes = np.tile(np.random.default_rng(0).normal(size=1000), (len(grid), 1))
        assert run(plan, outcomes).value == pytest.approx(outcomes.mean(axis=1))
        assert plan.cost(0.2) < 1


def test_a_probability_stays_one():
    plan = plan_for(GRID, METHODS["combined_2"].shortcut, 5)
    ruined = (np.random.default_rng(0).random(1000) < X**4).astype(float)
    parts = [mean_of(ruined[p.cells, : 1000 if p.window is None else 200]) for p in plan.parts]
    assert plan.estimate(MEAN, parts).value.min() < 0
    assert plan.estimate(replace(MEAN, trials=1000), parts).value.min() == 0


@pytest.mark.parametrize(("model", "name"), [("scheme", "funding"), ("savings", "book_return")])
def test_the_windows_are_the_studys_own_scenarios(request, model, name):
    study = request.getfixturevalue(model)
    cell = build_grid(study.settings.grid, study.fund.classes).allocations[:1]
    sent = Study.from_json(window_of(study, 3).to_json())
    whole, part = (each.fund.evaluate(cell, [name]).estimates[name] for each in (study, sent))
    assert np.array_equal(part.batches, whole.batches[:, 12:16])


def test_a_shortcut_that_saves_nothing_is_not_used(scheme):
    study = METHODS["control_4"].applied(scheme, 300)
    assert plan_of(study, GRID) is None


def test_counts_keep_their_proportions(savings):
    study = with_scenarios(savings.changed(solvency={"scenarios": 300}), 4100)
    assert counts_of(study) == {"asset_view": 4100, "asset_liability_view": 4100, "solvency": 1250}


def test_the_count_needed_is_the_first_whose_interval_is_narrow_enough():
    def margin(count):
        return stats.t.ppf(0.975, count // 50 - 1) * 70 / count**0.5

    assert margin(needed := scenarios_needed(2, noise=70)) <= 2 < margin(needed - 100)
    assert scenarios_needed(2, noise=70, bias=1.1) is None


@pytest.mark.parametrize("key", ["control_4", "combined_5"])
def test_a_shortcut_run_costs_less_and_its_limits_are_confirmed_in_full(
    scheme, key, tmp_path, monkeypatch
):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    study = METHODS[key].applied(scheme, 1000)
    with Jobs.open() as jobs:
        quick = jobs.grid(study)
        assert quick.wait().state == "done"
        first, cost = quick.decision(study), quick.scenario_years
        full = jobs.grid(scheme)
        assert full.wait().done == 81
        exact, confirmed = full.decision(scheme), quick.confirmed(study)
    assert cost < 0.3 * 81 * 1000 * 5
    assert first.zone.estimated.sum() >= 77
    assert not confirmed.zone.unconfirmed
    for name, estimate in first.estimates.items():
        true, target = exact.estimates[name].value, confirmed.zone.target
        assert np.mean(abs(estimate.value - true) < 3 * estimate.se) > 0.9
        assert confirmed.estimates[name].value[target] == true[target]
    with Jobs.open() as jobs:  # the cache now holds every exact cell
        (again := jobs.grid(study)).wait()
        assert np.array_equal(again.decision(study).zone.total, first.zone.total)


def test_a_trial_can_be_cancelled_and_finds_what_theory_predicts(scheme, tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_HOME", str(tmp_path))
    with Jobs.open() as jobs:
        assert jobs.started_trial(scheme) is None
        (job := jobs.trial(scheme)).cancel()
        assert job.wait().state == "cancelled"
        job.resume()
        assert job.wait().done == job.progress.total
        merits = job.merits(scheme)["funding"]
    assert list(merits) == list(METHODS)
    assert merits["separate"].gap_noise > 10 * merits["plain"].gap_noise
    assert merits["antithetic"].noise < merits["plain"].noise / 2  # funding is nearly linear
    assert merits["control_1"].bias == pytest.approx(0, abs=1e-12)
    assert merits["combined_2"].bias > merits["combined_5"].bias > 0
