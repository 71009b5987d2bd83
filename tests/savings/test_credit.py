"""Bonds carry the risk that their spread pays for."""

import numpy as np
import pytest

from alm_engine.fund.conditions import Shock
from alm_engine.savings.markets import World, curves_of
from alm_engine.solvency import REGIMES
from tests.savings.support import (
    FRICTIONLESS,
    STILL,
    bond,
    line,
    point,
    projected,
    real_world_run,
    study_of,
    today,
)

# For a B rating in an average year: the chance of each rating or of default, and each spread's gap.
CHANCES = np.array([0, 0.03, 0.09, 0.19, 5.15, 74.26, 4.46, 3.76]) / 87.94
GAPS = np.array([0.0007, 0.0049, 0.008, 0.0145, 0.0411, 0.067, 0.1096]) - 0.067
DEFAULTS, MIGRATION = 0.6 * CHANCES[-1], CHANCES[:-1] @ GAPS


def values(study, *names):
    return [each.value[0] for each in study.fund.evaluate(today(study), names).estimates.values()]


@pytest.mark.parametrize(("issuer", "share"), [("corporate", 1), ("sovereign", 0.5)])
def test_a_year_costs_the_defaults_and_the_spread_lost_over_the_years_left(issuer, share):
    classes = {"bonds": {"kind": "fixed_bond", "dealing_cost": 0}, "cash": {"kind": "cash"}}
    held = bond("bonds", 1000, 1000, 1000, 0.08, 6, rating=5, issuer_type=issuer)
    assets = [held, line("cash", 100, portfolio="shareholders")]
    study = study_of(classes, assets, [point(1000)], **FRICTIONLESS | {"markets": STILL})
    accounts = projected(study, real_world_run(study, "asset_view", today(study)))
    kept = (1 - share * DEFAULTS) * np.exp(-share * MIGRATION * 5)
    assert accounts.history("income")[0, 1] == pytest.approx(1080 * kept - 1000)


def test_b_rated_purchases_lower_both_floors(example):
    """They earn more on average, and lose a tenth of their value in a bad year."""
    bonds = example.settings.classes["corporate"]
    junk = bonds.changed(purchase=bonds.purchase.changed(rating=5, spread=0.045))
    riskier = example.changed(classes={**example.settings.classes, "corporate": junk})
    names = "total_return", "own_funds_floor", "wealth_floor"
    changes = np.subtract(values(riskier, *names), values(example, *names))
    assert list(np.sign(changes)) == [1, -1, -1]


@pytest.mark.parametrize(
    "shock",
    [
        {"spreads": 0.01},
        {"spreads": 0.05},
        {"spreads": 0.05, "long_run": True},
        {"sovereign_spreads": 0.03},
        "crisis_2008",
        "crisis_2011",
        "crisis_2020",
    ],
    ids=str,
)
def test_a_credit_crisis_does_not_raise_the_total_return(example, shock):
    """A wider spread comes with the losses that it foretells."""
    calm, struck = values(
        example.changed(shocks={"hit": shock}), "total_return", "total_return@hit"
    )
    assert struck < calm


@pytest.mark.parametrize(
    ("view", "rules", "expected"),
    [
        ({"volatility_adjustment": 0.002}, 2026, 0.002 + 0.65 * (0.383 * 0.02 + 0.244 * 0.01)),
        ({"volatility_adjustment": 0.002}, 2027, 0.002 + 0.85 * (0.383 * 0.012 + 0.244 * 0.008)),
        ({"volatility_adjustment": 0.002, "adjustment_follows_spreads": False}, 2026, 0.002),
        ({}, 2026, 0),
    ],
)
def test_a_volatility_adjustment_follows_spreads(example, view, rules, expected):
    world = World("hull_white", 100, 10, shock=Shock(spreads=0.02, sovereign_spreads=0.01))
    curves, regime = curves_of(example.changed(solvency=view).fund.model, world), REGIMES[rules]
    added = curves.valuation(regime)[4] - curves.basic(regime)[4]
    assert added == pytest.approx(expected, rel=0.03)  # in 2027 it compounds with the rate
