"""What must hold whatever the fund: the books balance, and no value appears or vanishes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.savings import stresses
from alm_engine.savings.valuation import opening_values
from tests.savings.cases import ASSETS, CLASSES, SHOCKS, WEIGHTS, varied_fund
from tests.savings.support import (
    REAL_WORLD_VIEWS,
    STILL,
    allocation,
    bond,
    imbalance,
    line,
    point,
    projected,
    real_world_run,
    solvency_run,
    study_of,
    today,
)

ALL_SHOCKS = {"none": NO_SHOCK, **SHOCKS}


def leakage(study, run):
    """In each scenario, with the largest gap in its balance sheets."""
    projection, assets = projected(study, run), opening_values(study.fund.model, run)[0].sum()
    flows = projection.summary("best_estimate") + projection.summary("transfers")
    return assets - flows[0], imbalance(projection)


def revaluations(study, allocations, shock):
    model, base = study.fund.model, solvency_run(study, allocations, shock)
    life = {risk: stresses.life_stress(model, base, risk) for risk in stresses.PROFILE_RISKS}
    market = stresses.market_stresses(model, base)
    return {"base": base, **market, **life, "expense": stresses.expense_stress(model, base)}


@pytest.mark.parametrize("shock", ALL_SHOCKS)
@pytest.mark.parametrize("elapsed", [0, 5])
def test_nothing_leaks_without_volatility(shock, elapsed):
    study = varied_fund(markets=STILL, solvency={"roll_forward_years": elapsed, "years": 25})
    runs = revaluations(study, allocation(*WEIGHTS), ALL_SHOCKS[shock])
    assert len(runs) == 14
    for risk, run in runs.items():
        leaked, gap = leakage(study, run)
        assert np.abs(leaked).max() < 1e-9, risk
        assert gap < 1e-9, risk


@pytest.mark.parametrize("shock", ["none", "everything"])
def test_example_leaks_nothing_without_volatility(example, shock):
    still = example.changed(markets=STILL)
    assessed = still.fund.solvency(today(still), ALL_SHOCKS[shock], scenarios=100)
    assert abs(assessed.leakage[0, 0]) < 1e-9


@pytest.mark.parametrize("shock", ["none", "everything"])
def test_example_balances_in_every_year_and_scenario(example, shock):
    risky, moves = allocation(0.15, 0.15, 0.3, 0.3, 0.05, 0.05), ALL_SHOCKS[shock]
    runs = [real_world_run(example, view, risky, moves) for view in REAL_WORLD_VIEWS]
    for run in [*runs, solvency_run(example, risky, moves)]:
        assert imbalance(projected(example, run)) < 1e-3  # euros, of two billion


@pytest.mark.parametrize("generator", ["three_factor", "ahlgrim", "hull_white"])
def test_model_prices_are_market_prices_at_the_start(generator):
    study = varied_fund(asset_view={"generator": generator}, investment={"glide_years": 2})
    run = real_world_run(study, "asset_view", allocation(*WEIGHTS))
    held = [sum(x["market_value"] for x in ASSETS if x["class"] == name) for name in CLASSES]
    assert sum(opening_values(study.fund.model, run))[0] == pytest.approx(held, rel=1e-12)
    projection = projected(study, run)
    assets = projection.history("market_assets")[0, 0] + projection.history("own_funds")[0, 0]
    assert assets == pytest.approx(sum(held), rel=1e-12)


_OWN_EQUITY = line("equity", 100, portfolio="shareholders")
_EXTREME_TERMS = {
    "credit": {"kind": "fixed_bond", "purchase": {"maturity": 1}},
    "linked": {"kind": "index_linked_bond", "purchase": {"maturity": 50}},
}


@pytest.mark.parametrize(
    "assets",
    [
        [line("cash", 1000), _OWN_EQUITY],
        [line("equity", 1000), line("equity", 0, 50), line("equity", 50, 0), _OWN_EQUITY],
        [bond("credit", 1300, 1200, 1200, 0.04, 150), line("cash", -100)],
    ],
    ids=["empty classes", "no cash line, lots worth or costing nothing", "perpetual on overdraft"],
)
def test_odd_inventories_moved_wholly_into_each_class(assets):
    classes = {"equity": CLASSES["equity"], **_EXTREME_TERMS, "cash": CLASSES["cash"]}
    study = study_of(classes, assets, [point(1000, age=100)], markets=STILL)
    corners = Allocations(np.eye(4))
    for name, estimate in study.fund.evaluate(corners, study.fund.indicators).estimates.items():
        assert np.isfinite(estimate.value).all(), name
    assert np.abs(study.fund.solvency(corners).leakage).max() < 1e-9


def _between(low, high):
    return st.integers(0, 20).map(lambda step: low + (high - low) * step / 20)


@st.composite
def _lines(draw):
    name = draw(st.sampled_from([name for name in CLASSES if name != "cash"]))
    size, price, cost = draw(_between(5, 200)), draw(_between(0.4, 1.8)), draw(_between(0.6, 1.4))
    portfolio = draw(st.sampled_from(["fund", "fund", "shareholders"]))
    if not CLASSES[name]["kind"].endswith("bond"):
        provision = draw(st.sampled_from([0, 0, size / 3]))
        return line(name, size * price, size * cost, provision=provision, portfolio=portfolio)
    terms = draw(_between(0, 0.08)), draw(_between(0, 40))
    rating = draw(st.sampled_from([0, 3, 6, np.nan]))
    return bond(name, size * price, size * cost, size, *terms, rating=rating, portfolio=portfolio)


_POINTS = st.fixed_dictionaries(
    {
        "reserve": _between(1, 10),
        "age": st.sampled_from([25, 60, 103, 125]),
        "sex": st.sampled_from(["F", "M", ""]),
        "guaranteed_rate": st.sampled_from([0, -0.005, 0.02, 0.15]),
        "guarantee_years": st.sampled_from([np.nan, 0, 3]),
        "reserve_fee": _between(0, 0.02),
        "premium_rate": _between(0, 0.3),
        "profit_share": st.sampled_from([0.95, 0, 1]),
    }
)


@st.composite
def _studies(draw):
    assets = [*draw(st.lists(_lines(), max_size=5)), line("cash", draw(_between(1, 100)))]
    book, points = (
        sum(x["book_value"] for x in assets),
        draw(st.lists(_POINTS, min_size=1, max_size=4)),
    )
    points[0]["age"] = min(points[0]["age"], 103)
    scale = 0.8 * book / sum(each["reserve"] for each in points)
    used = {each["class"] for each in assets} | {draw(st.sampled_from(list(CLASSES)[:-1]))}
    short = {"years": 6}
    return study_of(
        {name: CLASSES[name] for name in CLASSES if name in used},
        assets,
        [point(**each | {"reserve": scale * each["reserve"]}) for each in points],
        curve=draw(st.sampled_from([0.03, -0.008, 0.0, 0.09])),
        accounts={
            "capitalisation_reserve": book * draw(st.sampled_from([0, 0.03])),
            "profit_sharing_reserve": [book / 100] * draw(st.integers(0, 8)),
        },
        investment={
            "weights": draw(st.sampled_from(["market", "book"])),
            "glide_years": draw(st.integers(0, 2)),
            "rebalancing_period": draw(st.integers(1, 3)),
        },
        asset_view=short,
        asset_liability_view=short,
        solvency=short | {"roll_forward_years": draw(st.sampled_from([0, 2, 5]))},
    )


@settings(max_examples=20)
@given(_studies(), st.sampled_from([NO_SHOCK, *SHOCKS.values(), Shock(equity=-0.99)]), st.data())
def test_any_small_fund_balances_and_gives_finite_results(study, shock, data):
    count = len(study.settings.classes)
    parts = data.draw(st.lists(st.integers(0, 2), min_size=count, max_size=count).filter(any))
    chosen, study = allocation(*np.divide(parts, sum(parts))), study.changed(shocks={"hit": shock})
    names = [name for name in study.fund.indicators if name.endswith("@hit")]
    for name, estimate in study.fund.evaluate(chosen, names).estimates.items():
        assert np.isfinite([estimate.value, estimate.se]).all(), name
    for view in REAL_WORLD_VIEWS:
        assert imbalance(projected(study, real_world_run(study, view, chosen, shock))) < 1e-9
    still = study.changed(markets=STILL)
    leaked, gap = leakage(still, solvency_run(still, chosen, shock))
    assert np.abs(leaked).max() < 1e-9
    assert gap < 1e-9
