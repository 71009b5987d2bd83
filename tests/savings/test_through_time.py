"""The ratio under either regime, with a volatility adjustment, and in later years."""

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.fund.outlook import RatioSpread
from alm_engine.savings import orsa, real_world
from alm_engine.savings.markets import World
from alm_engine.savings.proxy import Proxy, spread_out
from alm_engine.solvency import REGIMES
from alm_engine.solvency.regime import PARTS
from tests.savings.cases import SHOCKS, WEIGHTS, varied_fund
from tests.savings.support import (
    FRICTIONLESS,
    STILL,
    allocation,
    deaths,
    line,
    point,
    projected,
    real_world_run,
    study_of,
    today,
)

HELD = allocation(*WEIGHTS)


@pytest.mark.parametrize("regime", REGIMES)
def test_the_adjustment_moves_liabilities_alone_and_nothing_leaks(regime):
    plain, adjusted = (
        varied_fund(
            markets=STILL,
            solvency={"regime": regime, "volatility_adjustment": each, "roll_forward_years": 3},
        ).fund.solvency(HELD, SHOCKS["everything"])
        for each in (0.0, 0.005)
    )
    assert adjusted.assets == pytest.approx(plain.assets, rel=1e-12)
    assert adjusted.best_estimate[0, 0] < plain.best_estimate[0, 0]
    assert np.abs([plain.leakage, adjusted.leakage]).max() < 1e-9


@pytest.mark.parametrize(("regime", "rate"), [(2026, 0.035), (2027, 1.03 * 1.005 - 1)])
def test_a_guarantee_is_discounted_with_the_adjustment(regime, rate):
    study = study_of(
        {"equity": {"kind": "equity"}, "cash": {"kind": "cash"}},
        [line("cash", 200)],
        [point(100, guaranteed_rate=0.06)],
        mortality=deaths(lambda age: 0.0),
        solvency={"regime": regime, "volatility_adjustment": 0.005},
        **FRICTIONLESS,
    )
    best_estimate = study.fund.solvency(today(study)).best_estimate[0, 0]
    assert best_estimate == pytest.approx(100 * (1.06 / (1 + rate)) ** 10, rel=1e-9)


def test_the_bridge_joins_the_two_indicators_and_the_setting_picks_one():
    study = varied_fund(solvency={"regime": 2027})
    names = ["solvency_ratio_2026", "solvency_ratio_2027", "solvency_ratio"]
    old, new, chosen = (each.value for each in study.fund.evaluate(HELD, names).estimates.values())
    bridge = dict(
        zip(["", *PARTS], orsa.SavingsOutlook(study).bridge(HELD).of(0).value, strict=True)
    )
    assert (bridge[""], bridge["risk_margin"], chosen) == (old, new, new)
    assert bridge["rate_shocks"] != bridge["volatility_adjustment"] == bridge["extrapolation"]
    assert bridge["risk_margin"] > bridge["symmetric_adjustment"] == bridge["correlation"]


def test_the_adjustment_is_not_counted_twice(example):
    with pytest.raises(InputError, match="counts twice"):
        example.changed(
            curve=example.settings.curve.changed(volatility_adjustment=True),
            solvency={"volatility_adjustment": 0.002},
        )


def test_the_examples_long_swaps_give_eiopas_curve_of_2027(example):
    rates = example.fund.model.risk_free.basic(REGIMES[2027])[[19, 49, 59, 149]]
    # Not to the last digit: between its liquid swaps the study's curve is Smith-Wilson's.
    assert rates == pytest.approx([0.03209, 0.03260, 0.03266, 0.03287], abs=1e-5)


@pytest.mark.parametrize("generator", ["ahlgrim", "three_factor"])
@pytest.mark.parametrize(("year", "scenario"), [(1, 3), (4, 70), (7, 99)])
def test_a_nested_valuation_starts_from_its_scenarios_assets(generator, year, scenario):
    study = varied_fund(asset_liability_view={"generator": generator})
    run = real_world_run(study, "asset_liability_view", HELD)
    history = projected(study, run).history
    held = (history("market_assets") + history("own_funds"))[0, year, scenario]
    nested = orsa.nested_solvency(study.fund, HELD, run, year, scenario)
    assert nested.assets[0, 0] == pytest.approx(held, rel=1e-11)
    assert abs(nested.leakage[0, 0]) < 0.02


@pytest.mark.parametrize("shock", [NO_SHOCK, SHOCKS["everything"]])
def test_a_valuation_after_a_shock_starts_from_its_paths_assets(shock):
    study = varied_fund(markets=STILL)
    path = World("central", 1, 3, shock=shock)
    run = real_world.run_of(study.fund.model, "asset_liability_view", HELD, path)
    history = projected(study, run).history
    assessed = orsa.on_central_path(study.fund, HELD, 3, shock)
    held = (history("market_assets") + history("own_funds"))[0, 3, 0]
    assert assessed.assets[0, 0] == pytest.approx(held, rel=1e-11)
    assert abs(assessed.leakage[0, 0]) < 1e-9


def test_the_proxy_is_as_close_to_fresh_nested_runs_as_it_says(example):
    small = {"scenarios": orsa.NESTED_SCENARIOS, "years": 20}
    study = example.changed(solvency=small, orsa={"years": 2, "nested_runs": 30})
    spread = orsa.SavingsOutlook(study).spread(today(study))
    run = real_world_run(study, "asset_liability_view", today(study))
    gaps = [
        orsa.nested_solvency(study.fund, today(study), run, 2, scenario).ratio[0, 0]
        - spread.ratios[1, scenario]
        for scenario in range(1, 11)
    ]
    assert np.sqrt(np.mean(np.square(gaps))) < 1.5 * spread.proxy_error
    assert spread.proxy_error < 0.5 * spread.nested.std()  # it explains three quarters of it


def test_the_chance_of_a_low_ratio_counts_each_scenario_once():
    ratios = np.full((2, 100), 2.0)
    ratios[0, :10] = ratios[1, 6:26] = 1.2
    spread = RatioSpread(ratios=ratios, nested=np.ones(1), left_out=np.ones(1), scenario_years=0)
    assert spread.chance_below(1.5).value == pytest.approx([0.1, 0.2, 0.26])


def test_the_proxy_recovers_a_smooth_function():
    features = np.random.default_rng(1).standard_normal((500, 3))
    values = 2 + features @ [1, -2, 0.5] + 0.3 * features[:, 0] * features[:, 1]
    rows = spread_out(features, 40)
    assert len(set(rows)) == 40
    errors = Proxy.fit(features[rows], values[rows])(features) - values
    assert errors.std() < 0.03  # a tenth of what a linear fit would leave
