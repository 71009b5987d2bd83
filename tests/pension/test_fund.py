import json
import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Estimate
from alm_engine.pension import fund as fund_module
from alm_engine.pension import projection
from alm_engine.study import Study, load_study
from tests.kit.bands import error_over_spread
from tests.pension.support import (
    INFLATION,
    REAL_RATE,
    STILL_MARKETS,
    allocation,
    flows,
    study_of,
    today,
    value,
)

ONE_PAYMENT = flows([(10, 100)])
ONE_YEAR = {"scenarios": 100, "years": 1}


def test_results_do_not_depend_on_chunks_blocks_or_threads(example, monkeypatch):
    fund = example.changed(projection={"scenarios": 350}).fund
    random = np.random.default_rng(1)
    levers = {
        "index_linked_share": random.random(7),
        "rebalancing_period": np.arange(1.0, 8),
        "final_weights": random.dirichlet(np.ones(6), 7),
    }
    allocations = Allocations(random.dirichlet(np.ones(6), 7), levers)
    names = list(fund.indicators)
    together = fund.evaluate(allocations, names).estimates
    monkeypatch.setattr(projection, "BATCHES_PER_BLOCK", 3)
    monkeypatch.setattr(fund_module, "MOST_PATHS_AT_ONCE", 700)
    monkeypatch.setenv("ALM_THREADS", "1")
    for name in names:
        parts = allocations[:1], allocations[1:]
        apart = Estimate.joined([fund.evaluate(part, [name]).estimates[name] for part in parts])
        assert_array_equal(apart.value, together[name].value)
        assert_array_equal(apart.batches, together[name].batches)


@pytest.mark.parametrize(("basis", "linked"), [("real", 1), ("fixed", 0)])
def test_a_perfect_hedge_keeps_its_funding_in_every_scenario_and_shock(tmp_path, basis, linked):
    shocks = {"low": "low_for_long", "surge": {"inflation": 0.03, "rates": 0.01}}
    sections = {"cashflows": {"basis": basis}, "shocks": shocks, "projection": ONE_YEAR}
    fund = study_of(tmp_path, ONE_PAYMENT, **sections).fund
    hedge = allocation(1, 0, 0, 0, index_linked_share=linked)
    for name in fund.indicators:
        assert value(fund, hedge, name) == pytest.approx(0.9 if "funding" in name else 0, abs=1e-12)
    assert value(fund, allocation(1, 0, 0, 0, index_linked_share=1 - linked), "funding_var") < 0.899


def still_fund(folder, files=ONE_PAYMENT, projection=ONE_YEAR, **sections):
    return study_of(folder, files, markets=STILL_MARKETS, projection=projection, **sections).fund


def test_a_shock_strikes_the_tested_allocation_and_compounds_with_the_stress(tmp_path):
    shocks = {"crash": {"equity": -0.5, "property": -0.1}}
    fund = still_fund(tmp_path, shocks=shocks, stress={"equity": -0.2})
    risky = allocation(0, 0, 0.8, 0.2)
    assert value(fund, risky, "funding@crash") == pytest.approx(0.9 * (0.4 + 0.18))
    assert value(fund, risky, "funding_stressed") == pytest.approx(0.9 * (0.64 + 0.2))
    assert value(fund, risky, "funding_stressed@crash") == pytest.approx(0.9 * (0.32 + 0.18))
    assert fund.details(risky)["funding_just_after"]["crash"] == pytest.approx(0.9 * 0.58)


def test_a_lasting_fall_in_rates_raises_the_liability_by_its_duration(tmp_path):
    fund = still_fund(tmp_path, shocks={"fall": {"rates": -0.01, "long_run": True}})
    growth = math.exp(INFLATION + REAL_RATE)
    expected = 0.9 * ((growth - 0.01) / growth) ** 10
    for strategy in allocation(0, 1, 0, 0), allocation(0, 0, 1, 0):
        assert value(fund, strategy, "funding@fall") == pytest.approx(expected)


def test_the_stress_still_fades_beside_a_lasting_shock(tmp_path):
    shocks = {"lasting": {"inflation": 0.01, "long_run": True}}
    fund = still_fund(tmp_path, projection={"scenarios": 100, "years": 8}, shocks=shocks)
    names = "funding", "funding_stressed", "funding@lasting", "funding_stressed@lasting"
    calm, stressed, shocked, both = (value(fund, allocation(0, 1, 0, 0), name) for name in names)
    assert both / shocked == pytest.approx(stressed / calm)
    assert both < shocked < calm


def test_wider_sovereign_spreads_cost_bonds_and_spare_the_liability(tmp_path):
    fund = still_fund(tmp_path, shocks={"debt": {"sovereign_spreads": 0.02}})
    expected = 0.9 * math.exp(-9 * 0.02 * 0.5 ** (1 / 7))
    assert value(fund, allocation(1, 0, 0, 0), "funding@debt") == pytest.approx(expected)


def test_the_sponsor_closes_a_share_of_the_gap_until_the_trigger_is_met(tmp_path):
    rule = {"trigger": 0.85, "target": 1.0, "recovery_years": 5}
    years = {"scenarios": 100, "years": 9}
    fund = still_fund(tmp_path, projection=years, assets={"funding": 0.7}, top_ups=rule)
    assert value(fund, today(fund), "top_ups") == pytest.approx(0.3 * (1 - 0.8**4))
    both = fund.evaluate(today(fund), ["top_ups", "funding"])
    assert both.estimates["funding"].value == pytest.approx(0.7)
    assert both.scenario_years == 2 * 100 * 9


def test_drift_is_the_share_of_assets_off_target(tmp_path):
    fund = still_fund(tmp_path, shocks={"crash": {"equity": -0.5}})
    assert value(fund, allocation(0, 0.5, 0.5, 0), "drift@crash") == pytest.approx(2 / 3 - 1 / 2)


def test_levers_left_out_take_the_studys_values(example):
    fund = example.fund
    stated = today(fund, index_linked_share=0.38, rebalancing_period=1)
    stated.levers["final_weights"] = stated.weights
    assert value(fund, stated, "funding") == value(fund, today(fund), "funding")


def test_a_glide_path_lies_between_its_two_ends(example):
    safe, bold = (0.2, 0.3, 0.4, 0.03, 0.05, 0.02), (0.1, 0.2, 0.25, 0.01, 0.3, 0.14)
    strategies = allocation(*safe), allocation(*bold, final_weights=safe), allocation(*bold)
    low, gliding, high = (value(example.fund, each, "funding") for each in strategies)
    assert low + 0.03 < gliding < high - 0.03


def test_standard_errors_match_the_spread_between_seeds(tmp_path, monkeypatch):
    monkeypatch.setattr(projection, "BATCHES_PER_BLOCK", 20)  # quicker to generate
    study = study_of(tmp_path, flows([(12, 100)]), projection={"scenarios": 1000, "years": 4})
    names, strategy = ["funding", "funding_var", "worst_funding", "top_ups"], today(study.fund)
    runs = [study.changed(seed=seed).fund.evaluate(strategy, names).estimates for seed in range(60)]
    for name in names:
        estimates = Estimate.joined([run[name] for run in runs])
        low, high = error_over_spread(len(runs), batches=20)
        assert low < np.sqrt(np.mean(estimates.se**2)) / estimates.value.std(ddof=1) < high
        assert estimates.batches.mean(axis=1) == pytest.approx(estimates.value)


def test_details_are_plain_json_and_agree_with_the_indicators(example):
    fund = Study.from_json(example.to_json()).fund
    details = json.loads(json.dumps(fund.details(today(fund)), allow_nan=False))
    for column, name in ("funding", "funding"), ("funding_p10", "funding_var"):
        assert details["by_year"][column][-1] == pytest.approx(value(fund, today(fund), name))


def test_the_studys_curve_counts_even_with_the_models_own_parameters(pension_folder, tmp_path):
    (tmp_path / "high.csv").write_text("maturity,rate\n1,0.04\n60,0.04\n")
    funds = (
        load_study(pension_folder).fund,
        load_study(pension_folder, curve=tmp_path / "high.csv").fund,
    )
    low, high = (fund.details(today(fund))["balance_sheet"]["liability"] for fund in funds)
    assert high < 0.75 * low


def test_no_allocation_gives_empty_estimates(example):
    empty = example.fund.evaluate(today(example.fund)[:0], ["funding", "funding_var"])
    assert empty.estimates["funding_var"].batches.shape == (0, 40)


def test_an_unknown_indicator_is_refused(example):
    with pytest.raises(InputError, match="Did you mean 'top_ups'"):
        example.fund.evaluate(today(example.fund), ["topups"])


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("tables.cashflows=census.csv", "either census and mortality, or cashflows alone"),
        ("tables={cashflows: census.csv}", "needs cashflows.basis"),
        ("scheme=null", "needs the section scheme"),
        ("assets.market_value=1e9", "either market_value or funding"),
        ("assets={market_value: 1300}", "hundredfold"),
        ("assets.funding=89", "Rates and weights are fractions|must be at most 5"),
        ("classes.equity.today=0.5", "they reach 127%"),
        ("classes.equity.kind=cash", "cash has no dealing costs"),
        ("classes.cash.kind=equity", "exactly one class"),
        ("classes.equity.maturity=5", "classes.equity: a class has a maturity"),
        ("top_ups.trigger=1.1", "trigger must not be above target"),
        ("scheme.retirement_age=35", "younger than retirement_age"),
        ("scheme.turnovr={}", "Did you mean 'turnover'"),
    ],
)
def test_settings_that_do_not_fit_are_refused(pension_folder, override, message):
    with pytest.raises(InputError, match=message):
        load_study(pension_folder, overrides=[override])
