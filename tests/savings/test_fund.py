"""The fund as the grid and the optimiser see it, and the example."""

import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.savings import fund as fund_module
from alm_engine.savings import runs
from alm_engine.savings.markets import SLAB_BATCHES
from alm_engine.scoring import build_grid, decide, needed_indicators
from tests.kit.bands import error_over_spread
from tests.kit.plain import plain_study
from tests.kit.references.savings.views import Strategy, real_world
from tests.savings.cases import CLASSES, SHOCKS, WEIGHTS, flat_loss_fund, varied_fund
from tests.savings.support import (
    allocation,
    line,
    point,
    projected,
    real_world_run,
    study_of,
    today,
)

MAIN = ["book_return", "ruin_probability", "total_return", "wealth_floor", "solvency_ratio"]
SIZES = {name: {"scenarios": 150, "years": 6} for name in ("asset_view", "asset_liability_view")}
SIZES["solvency"] = {"scenarios": 150, "years": 6, "roll_forward_years": 2}


@pytest.fixture(scope="module")
def small():
    return varied_fund(shocks={"hit": SHOCKS["everything"]}, **SIZES)


@pytest.fixture(scope="module")
def details(example):
    return example.fund.details(today(example))


def test_results_depend_on_neither_company_nor_chunks_nor_threads(small, monkeypatch):
    weights = np.random.default_rng(1).dirichlet(np.ones(len(CLASSES)), 19)
    weights[3] = np.eye(len(CLASSES))[-1]  # exposed to few shocks, so left out of their runs
    allocations, names = Allocations(weights), [*MAIN, "wealth_floor@hit", "solvency_ratio@hit"]
    monkeypatch.setenv("ALM_THREADS", "3")
    together = small.fund.evaluate(allocations, names).estimates

    def assert_same(rows):
        for name, estimate in small.fund.evaluate(allocations[rows], names).estimates.items():
            assert_array_equal(estimate.value, together[name].value[rows], name)
            assert_array_equal(estimate.batches, together[name].batches[rows], name)

    monkeypatch.setenv("ALM_THREADS", "1")
    assert_same([3])
    assert_same([18])
    monkeypatch.setattr(fund_module, "MOST_PATHS_AT_ONCE", 5 * 150)
    monkeypatch.setattr(runs, "ALLOCATIONS_AT_ONCE", 2)
    assert_same(list(range(18, 6, -1)))


def test_scenarios_beyond_the_first_slab_follow_on():
    count = 50 * (SLAB_BATCHES + 3)
    study = flat_loss_fund(asset_liability_view={"scenarios": count, "years": 3})
    run = real_world_run(study, "asset_liability_view", allocation(*WEIGHTS))
    assert len(run.world.slabs) == 2
    expected = real_world(
        plain_study(study), "asset_liability_view", Strategy(np.array(WEIGHTS))
    ).summary
    wealth = projected(study, run).summary("lowest_wealth")[0]
    assert wealth == pytest.approx(expected["lowest_wealth"], abs=1e-12)


def test_indicators_are_the_references_statistics():
    study = flat_loss_fund(asset_view={"ruin_threshold": 0.9})
    strategy, own_funds = Strategy(np.array(WEIGHTS)), study.fund.model.own.market.sum()
    assets = real_world(plain_study(study), "asset_view", strategy).summary
    going = real_world(plain_study(study), "asset_liability_view", strategy).summary
    means = ("total_return", "financial_margin", "credited_rate", "turnover")
    expected = {
        "book_return": assets["book_yield"].mean(),
        "ruin_probability": np.mean(assets["lowest_own_funds"] < 0.9 * own_funds),
        "own_funds_floor": np.quantile(assets["lowest_own_funds"], 0.05) / own_funds,
        "wealth_floor": np.quantile(going["lowest_wealth"], 0.05),
        **{name: going[name].mean() for name in means},
    }
    assert 0 < expected["ruin_probability"] < 1
    estimates = study.fund.evaluate(allocation(*WEIGHTS), list(expected)).estimates
    assert {name: each.value[0] for name, each in estimates.items()} == pytest.approx(expected)


def test_the_ratios_standard_error_matches_its_spread_over_seeds():
    classes = {name: CLASSES[name] for name in ("equity", "cash")}
    fund, view = (classes, [line("cash", 1150)], [point(1000)]), {"scenarios": 400, "years": 5}
    funds = (study_of(*fund, seed=seed, solvency=view).fund for seed in range(40))
    chosen, name = allocation(0.2, 0.8), "solvency_ratio"
    ratios = [fund.evaluate(chosen, [name]).estimates[name] for fund in funds]
    spread = np.std([each.value[0] for each in ratios], ddof=1)
    low, high = error_over_spread(len(ratios), batches=8)
    assert low < np.sqrt(np.mean([each.se[0] ** 2 for each in ratios])) / spread < high


def test_a_search_takes_fewer_scenarios_for_the_ratio_alone(small):
    full, quick = (small.fund.evaluate(today(small), MAIN, each) for each in ("full", "search"))
    assert [name for name, each in quick.estimates.items() if each.rough] == ["solvency_ratio"]
    assert not any(each.rough for each in full.estimates.values())
    assert quick.scenario_years < full.scenario_years


def test_an_unknown_indicator_is_refused_with_the_nearest(small):
    with pytest.raises(InputError, match="Did you mean 'book_return'"):
        small.fund.evaluate(today(small), ["book_retrun"])


def test_example_has_the_stated_sizes(example):
    assets, policies = (example.tables.frames[kind] for kind in ("assets", "policies"))
    assert assets["maturity"].count() >= 200
    assert assets["class"].isin(["equity", "property"]).sum() >= 20
    assert len(policies) >= 40
    weights = {each.name: each.today for each in example.fund.classes}
    held = [weights[name] for name in ("equity", "property", "cash")]
    assert held == pytest.approx([0.07, 0.045, 0.07], abs=0.003)
    assert len(build_grid(example.settings.grid, example.fund.classes)) == 144
    settings = example.settings
    views = settings.asset_view, settings.asset_liability_view, settings.solvency
    assert [(view.scenarios, view.years) for view in views] == [(1000, 10), (1000, 10), (1000, 40)]


def test_example_is_solvent_today(details):
    figures = details["solvency_today"]
    assert 1.5 < figures["ratio"] < 3
    assert (figures["date"], details["solvency"]["date"]) == ("2025-12-31", "2030-12-31")
    json.dumps(details, allow_nan=False)


@pytest.mark.parametrize("date", ["solvency_today", "solvency"])
def test_example_leaks_within_bounds_and_adds_up(details, date):
    figures, scr = details[date], details[date]["scr"]
    assert abs(figures["leakage"]) < max(0.002, 3 * figures["leakage_se"])
    owed = figures["best_estimate"] + figures["risk_margin"] + figures["deferred_tax"]
    assert figures["own_funds"] == pytest.approx(figures["assets"] - owed)
    parts = scr["bscr"] + scr["operational"] + scr["adj_tp"] + scr["adj_dt"]
    assert figures["ratio"] == pytest.approx(figures["own_funds"] / parts)
    assert 0.25 <= round(figures["mcr"] / scr["total"], 9) <= 0.45


def test_example_loses_little_to_grouping(details):
    assert abs(details["grouping"]["book_return_error"]) < 1e-4
    assert abs(details["grouping"]["best_estimate_error"]) < 5e-4


def test_example_trades_return_against_risk(example):
    calm, bold = (0.04, 0.04, 0.44, 0.36, 0.05, 0.07), (0.15, 0.15, 0.32, 0.26, 0.05, 0.07)
    estimates = example.fund.evaluate(Allocations(np.array([calm, bold])), MAIN, "search").estimates
    for name, estimate in estimates.items():
        indicator, change = example.fund.indicators[name], estimate[[1]] - estimate[[0]]
        improves = indicator.sign * change.value[0] > 0
        assert improves == (indicator.family == "performance"), name


def test_the_examples_scales_fit_and_its_target_meets_its_rules_on_fresh_seeds(example):
    settings = example.settings
    fund = example.changed(solvency=settings.solvency.changed(scenarios=200)).fund
    grid = build_grid(settings.grid, fund.classes)
    names = needed_indicators(settings.scores, settings.accept)
    estimates = fund.evaluate(grid.allocations, names).estimates
    decision = decide(grid, fund.indicators, estimates, None, settings.scores, settings.accept)
    assert decision.warnings == {}
    assert settings.accept.require["solvency_ratio_now"].min == 1.5
    target = Allocations(np.array([[each.target for each in decision.limits.classes.values()]]))
    for seed in 2, 3:
        fresh = example.changed(seed=seed).fund.evaluate(target, list(settings.accept.require))
        for name, rule in settings.accept.require.items():
            assert (rule.min or -np.inf) <= fresh.estimates[name].value <= (rule.max or np.inf)
