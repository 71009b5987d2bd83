"""Tiny funds whose figures can be worked out by hand, or come from a published table."""

import numpy as np
import pytest

from alm_engine.fund.conditions import Shock
from alm_engine.savings.markets import World
from alm_engine.savings.runs import Run, opening_states, plan_for, project_on
from alm_engine.savings.slabs import build_slab
from alm_engine.scenarios import Draws, ScenarioSet
from tests.savings.support import (
    FRICTIONLESS,
    allocation,
    bond,
    deaths,
    line,
    point,
    projected,
    real_world_run,
    solvency_run,
    study_of,
    today,
)

CASH = {"cash": {"kind": "cash"}}
FREE = {"dealing_cost": 0}
STATE = {"issuer_type": "sovereign", "spread": 0}
EQUITY = {"equity": {"kind": "equity", **FREE}, **CASH}
BONDS = {"bonds": {"kind": "fixed_bond", "purchase": {"maturity": 5, **STATE}, **FREE}, **CASH}
OWN_CASH = line("cash", 100, portfolio="shareholders")
IMMORTAL = deaths(lambda age: 0.0)
NO_GAINS = {"modest_realisation": 0, "generous_realisation": 0, "yield_band": 1}


def tiny(classes=EQUITY, assets=None, policies=None, mortality=IMMORTAL, **sections):
    """By default, reserves of 1,000 held in cash and capital of 100, on a flat 3% curve."""
    assets, policies = assets or [line("cash", 1000)], policies or [point(1000)]
    sections = FRICTIONLESS | sections
    return study_of(classes, [*assets, OWN_CASH], policies, mortality=mortality, **sections)


def assessed(study, allocations=None, **options):
    return study.fund.solvency(allocations or today(study), **options).as_json()


def guaranteed_value(exits, guarantee=0.05, rate=0.03):
    """Of 1,000, with these yearly rates of exit and the rest paid in the last year."""
    in_force = np.cumprod([1, *(1 - np.asarray(exits))])
    growth = ((1 + guarantee) / (1 + rate)) ** np.arange(1, len(exits) + 1)
    return 1000 * (-np.diff(in_force) @ growth + in_force[-1] * growth[-1])


def with_lapses(rate):
    return FRICTIONLESS["lapses"] | {"structural": rate}


@pytest.mark.parametrize(
    ("held", "published"),
    [
        (100, [2.00, 1.70, 1.47, 1.31, 1.22, 1.20, 1.30, 1.40, 1.50]),
        (50, [2.00, 1.35, 1.24, 1.16, 1.11, 1.10, 1.40, 1.45, 1.50]),
    ],
    ids=["table 3", "table 4"],
)
def test_ladder_yields_are_pougeoises(held, published):
    """Five bonds fall due in turn; redemptions and spare cash buy at 1.0%, 1.1%, 1.2%…"""
    size, years = held / 5, len(published)
    coupons = enumerate([0.025, 0.0225, 0.02, 0.0175, 0.015], 1)
    lines = [bond("bonds", size, size, size, coupon, left) for left, coupon in coupons]
    # As in the tables, the bonds stay at 100: policies get nothing, and income is kept in cash.
    assets, policies = [*lines, line("cash", 100 - held)], [point(100, reserve_fee=1)]
    study = tiny(BONDS, assets, policies, investment={"weights": "book"})
    study = study.changed(solvency={"risk_premium": True})  # bonds pay what they promise
    model, world = study.fund.model, World("central", 1, years)
    rates = 0.009 + 0.001 * np.arange(years + 1)
    prices, ones = (1 + rates[None, :, None]) ** -np.arange(11), np.ones((1, years + 1))
    path = ScenarioSet(prices, prices, ones[:, 1:], ones[:, 1:], ones, 0 * ones)
    plan = plan_for(model, allocation(1, 0), world, model.liabilities.terms(0, years, "static"))
    earned = np.array([held * 0.02 + (100 - held) * rates[0], *published[1:]])
    plan.weights[0, 1:] = np.transpose([100 / (100 + earned), earned / (100 + earned)])
    run = Run(world, opening_states(model, 1), plan, model.rules, history=True)
    projection = project_on(build_slab(model, world, path, Draws(1, range(1), years, 10)), run)

    income = projection.history("income")[0, 1:, 0]
    income[0] = (income[0] - (100 - held) * rates[0]) * 100 / held
    assert income == pytest.approx(published, abs=0.0051)


def test_best_estimate_of_a_guarantee_above_the_curve():
    study = tiny(
        policies=[point(1000, guaranteed_rate=0.05)],
        mortality=deaths(lambda age: 0.02),
        lapses=with_lapses(0.1),
    )
    figures = assessed(study)
    assert figures["best_estimate"] == pytest.approx(guaranteed_value([1 - 0.98 * 0.9] * 10))
    assert figures["fdb"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("terms", "served"),
    [
        ({"profit_share": 0.95}, 0.95 * 0.03),
        ({"profit_share": 0.95, "reserve_fee": 0.002}, 0.95 * 0.03 - 0.002),
        ({"profit_share": 0.5}, 0.85 * 0.03),
        ({"profit_share": 0.95, "reserve_fee": 0.01}, 0.85 * 0.03 - 0.1 * 0.01),
    ],
    ids=["contract", "contract with a fee", "legal minimum", "legal share of the fee"],
)
def test_best_estimate_of_profit_sharing(terms, served):
    figures = assessed(tiny(policies=[point(1000, **terms)], crediting={"market_spread": 0.02}))
    assert figures["best_estimate"] == pytest.approx(1000 * ((1 + served) / 1.03) ** 10)
    assert figures["fdb"] == pytest.approx(figures["best_estimate"] - 1000 / 1.03**10)


def test_life_charges_and_risk_margin_of_a_costly_guarantee():
    """Exits spare the insurer, so only fewer deaths and lapses cost capital."""
    study = tiny(
        policies=[point(1000, guaranteed_rate=0.05)],
        mortality=deaths(lambda age: 0.02),
        lapses=with_lapses(0.1),
    )
    figures, stay = assessed(study), 0.98 * 0.9
    base = guaranteed_value([1 - stay] * 10)
    longevity = guaranteed_value([1 - 0.984 * 0.9] * 10) - base
    lapse = guaranteed_value([1 - 0.98 * 0.95] * 10) - base
    life = np.sqrt(longevity**2 + lapse**2 + 0.5 * longevity * lapse)
    nil = dict.fromkeys(["mortality", "expense", "catastrophe"], 0)
    charges = {"total": life, "longevity": longevity, "lapse": lapse, **nil}
    assert figures["scr"]["life"] == pytest.approx(charges, abs=1e-9)
    assert figures["scr"]["operational"] == pytest.approx(0.0045 * base)

    left = [guaranteed_value([1 - stay] * (10 - t)) * (1.05 * stay) ** t for t in range(10)]
    capital = (life + 0.0045 * base) * np.array(left) / base
    margin = 0.06 * capital @ 1.03 ** -np.arange(1, 11)
    assert figures["risk_margin"] == pytest.approx(margin)
    assert figures["own_funds"] == pytest.approx(1100 - base - margin)


def test_mass_lapse_loses_40_percent_of_future_profit():
    lapse = tiny(crediting={"market_spread": 0.02}).fund.solvency(allocation(0, 1)).scr.life.lapse
    assert lapse.gross[0, 0] == pytest.approx(400 * (1 - 1.03**-10))
    assert lapse.net[0, 0] == pytest.approx(400 * (1 - (1.0285 / 1.03) ** 10))


def test_expense_charge():
    expenses = {"on_reserves": 0, "on_assets": 0, "per_policy": 2}
    study = tiny(policies=[point(1000, guaranteed_rate=0.05, policies=3)], expenses=expenses)
    year = np.arange(1, 11)
    rise = 6 * (1.1 * 1.03**year - 1.02**year) @ 1.03**-year
    assert assessed(study)["scr"]["life"]["expense"] == pytest.approx(rise)


def test_market_and_default_charges_with_nothing_to_absorb_them():
    classes = EQUITY | {"property": {"kind": "property", **FREE}, "bonds": BONDS["bonds"]}
    price = 300 / 1.04**8
    assets = [
        line("equity", 150, currency="USD"),
        line("equity", 50, issuer="Company", rating=3),
        line("property", 200, issuer="Tower"),
        bond("bonds", price, 300, 300, 0, 8, rating=2, issuer_type="corporate"),
        line("cash", 300),
    ]
    policies = [point(1000, guaranteed_rate=0.15, profit_share=0)]
    study = tiny(classes, assets, policies, solvency={"symmetric_adjustment": -0.02, "years": 1})
    scr, invested = assessed(study)["scr"], 400 + price
    assert scr["market"]["equity"] == pytest.approx(0.37 * 200)
    assert scr["market"]["property"] == pytest.approx(0.25 * 200)
    assert scr["market"]["spread"] == pytest.approx(price * (0.07 + 0.007 * (8 / 1.04 - 5)))
    assert scr["market"]["currency"] == pytest.approx(0.25 * 150)
    excesses = 0.27 * (50 - 0.015 * invested), 0.12 * (200 - 0.1 * invested)
    assert scr["market"]["concentration"] == pytest.approx(np.hypot(*excesses))
    assert scr["default"] == pytest.approx(3 * 400 * np.sqrt(0.0005 * 0.9995))
    fall = price * (1 - (1.03 / (1 + 0.03 * 1.47)) ** 8) - 1150 * (1 / 1.03 - 1 / (1 + 0.03 * 1.7))
    down = 1150 * (1 / 1.0075 - 1 / 1.03) - price * ((1.03 / (1 + 0.03 * 0.64)) ** 8 - 1)
    assert scr["market"]["interest"] == pytest.approx(max(fall, down))


def test_a_named_mass_lapse_is_paid_before_the_standard_formula_strikes():
    policies = [point(1000, guaranteed_rate=0.15)]
    study = tiny(assets=[line("equity", 100), line("cash", 900)], policies=policies)
    figures = assessed(study, shock=Shock(mass_lapse=0.25))
    assert figures["assets"] == pytest.approx(850)
    assert figures["best_estimate"] == pytest.approx(750 * (1.15 / 1.03) ** 10)
    assert figures["scr"]["market"]["equity"] == pytest.approx(0.39 * 75)


@pytest.mark.parametrize("weights", [(1, 0), (0.2, 0.8)], ids=["kept", "mostly sold"])
def test_deferred_tax_is_on_all_that_exceeds_book_equity(weights):
    lines = [bond("bonds", 1200, 1000, 1000, 0.07, 6)]
    figures = assessed(tiny(BONDS, lines, shareholders={"tax_rate": 0.25}), allocation(*weights))
    untaxed = 1300 - figures["best_estimate"] - figures["risk_margin"] - 100
    assert untaxed > 1
    assert figures["deferred_tax"] == pytest.approx(0.25 * untaxed)
    assert figures["own_funds"] == pytest.approx(100 + 0.75 * untaxed)


@pytest.mark.parametrize(("share", "worth"), [(None, 70 / 1.03**10), (0.7, 49)])
def test_surplus_funds_move_from_the_best_estimate_to_own_funds(share, worth):
    """Seven vintages of 10 are eligible, and every policy is paid at the horizon, in year 10."""
    given = {"policies": [point(920)], "accounts": {"profit_sharing_reserve": [10] * 8}}
    plain = assessed(tiny(**given))
    view = {"surplus_funds": True, "surplus_share": share, "other_own_funds": 5}
    counted = assessed(tiny(**given, solvency=view))
    assert counted["surplus_funds"] == pytest.approx(worth)
    for name in "best_estimate", "fdb":
        assert counted[name] == pytest.approx(plain[name] - worth)
    gained = counted["own_funds"] + counted["risk_margin"]
    assert gained == pytest.approx(plain["own_funds"] + plain["risk_margin"] + worth + 5)


def test_on_the_neutral_path_every_asset_earns_the_forward_rates():
    """With nobody leaving and no cost, all the assets grow as a zero-coupon bond does."""
    classes = {"bonds": {"kind": "fixed_bond", "purchase": {"spread": 0.04}, **FREE}, **EQUITY}
    junk = bond("bonds", 500, 600, 600, 0.05, 8, rating=5)
    own = bond("bonds", 50, 50, 50, 0.06, 2, portfolio="shareholders")
    assets = [junk, own, line("equity", 300), line("cash", 100)]
    study = tiny(classes, assets, curve={1: 0.01, 5: 0.03, 60: 0.04})
    later = assessed(study, allocation(0.8, 0.1, 0.1), elapsed=5)
    assert later["assets"] == pytest.approx(1050 * 1.03**5, rel=1e-12)


def test_fixed_expenses_outlast_a_mass_lapse_by_their_stated_time():
    """Those who leave cost 1% of 400 a year, and half of that stays for three years."""

    def expenses(share):
        study = tiny(expenses={"on_reserves": 0.01, "on_assets": 0, "fixed_share": share})
        run = solvency_run(study, today(study), Shock(mass_lapse=0.4))
        return projected(study, run).history("expenses")[0, 1:, 0]

    extra = expenses(0.5) - expenses(0.0)
    assert extra[0] == pytest.approx(2, rel=1e-12)
    assert extra == pytest.approx([2, 2, 2, 0, 0, 0, 0, 0, 0, 0], abs=0.06)  # less is credited


@pytest.mark.parametrize(
    ("move", "fall"), [(0.0, 0.39), (-0.1, 0.336), (-0.35, 0.29), (0.1, 0.444)]
)
def test_the_symmetric_adjustment_follows_an_equity_shock(move, fall):
    """It is nil with the index 8% over its average, and moves by half the change in that lead."""
    study = tiny(assets=[line("cash", 1000), line("equity", 200, portfolio="shareholders")])
    charge = assessed(study, shock=Shock(equity=move))["scr"]["market"]["equity"]
    assert charge == pytest.approx(200 * (1 + move) * fall)


def test_policies_share_only_in_their_own_part_of_the_gains_at_the_horizon():
    study = tiny(
        assets=[line("equity", 1500, 1000, income_yield=0)],
        policies=[point(800)],
        accounts={"capitalisation_reserve": 200},
        financial_policy=NO_GAINS,
        crediting={"market_spread": -0.1},
        solvency={"years": 1},
    )
    gains = 1500 * 1.03 - 1000
    assert assessed(study)["best_estimate"] == pytest.approx((800 + 0.95 * 0.8 * gains) / 1.03)


def test_asset_view_of_a_fund_in_cash():
    study = tiny(shareholders={"tax_rate": 0.25}, asset_view={"ruin_threshold": 1.03})
    names = ["book_return", "own_funds_floor", "ruin_probability"]
    estimates = study.fund.evaluate(today(study), names).estimates
    first_year = 100 + 0.75 * (0.03 * 100 + 0.05 * 0.03 * 1000)
    values = [estimates[name].value[0] for name in names]
    assert values == pytest.approx([0.03, first_year / 100, 0])
    stricter = tiny(shareholders={"tax_rate": 0.25}, asset_view={"ruin_threshold": 1.04})
    assert stricter.fund.evaluate(today(study), names).estimates["ruin_probability"].value == 1


def test_first_year_impairment_is_the_published_expectation():
    """Price 80, cost 100, drift 6% and volatility 20%: 6.862005, by numerical integration."""
    equity = {"expected_return": np.expm1(0.06), "volatility": 0.2, "income": 0}
    study = tiny(
        assets=[line("equity", 80, 100)],
        policies=[point(100)],
        markets={"equity": equity},
        asset_view={"scenarios": 20_000, "years": 1},
        financial_policy=NO_GAINS | {"low_cushion": 1, "high_cushion": 1},
    )
    run = real_world_run(study, "asset_view", allocation(1, 0))
    provisions = -projected(study, run).history("income")[0, 1]
    assert (provisions > 1).mean() == pytest.approx(0.196931, abs=0.008)
    assert provisions.mean() == pytest.approx(6.862005, abs=0.3)
