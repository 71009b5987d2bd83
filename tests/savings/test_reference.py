"""The product against the plain reference, scenario by scenario."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from alm_engine import solvency
from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.savings import stresses
from alm_engine.savings.valuation import value
from alm_engine.study import Study
from tests.kit.bands import RISK
from tests.kit.plain import plain_shock, plain_study
from tests.kit.references.savings import regulation
from tests.kit.references.savings.valuation import LIFE_RISKS, MARKET_RISKS, Valuer
from tests.kit.references.savings.views import Strategy, real_world
from tests.savings.cases import ASSETS, OTHER_WEIGHTS, SHOCKS, WEIGHTS, flat_loss_fund
from tests.savings.support import (
    LIABILITIES,
    REAL_WORLD_VIEWS,
    allocation,
    line,
    point,
    projected,
    real_world_run,
    solvency_run,
)

ACCOUNTS = (
    *LIABILITIES,
    *("cash", "book_assets", "market_assets", "own_funds", "income", "traded", "benefits"),
    *("premiums", "expenses", "profit_share", "bonus", "transfer", "tax"),
)


@dataclass(frozen=True)
class Case:
    study: Study
    shock: Shock = NO_SHOCK
    weights: tuple = WEIGHTS
    final_weights: tuple | None = None
    period: int | None = None

    @property
    def allocation(self):
        levers = {"final_weights": self.final_weights, "rebalancing_period": self.period}
        return allocation(*self.weights, **{name: x for name, x in levers.items() if x})

    @property
    def strategy(self):
        final = self.final_weights and np.array(self.final_weights)
        return Strategy(np.array(self.weights), final, self.period)


TOUCHY = {
    "exit_gap": -0.002,
    "loyalty_gap": 0.0,
    "full_loyalty_gap": 0.01,
    "most_fewer_lapses": 0.1,
}
OTHER_RULES = {
    "investment": {"weights": "book", "glide_years": 3, "rebalancing_period": 2},
    "impairment": {"barrier": 1.0, "trigger": 0.75, "recovery": 0.1},
    "shareholders": {"tax_rate": 0.3, "dividend_share": 0.4},
    "crediting": {"market_spread": 0.004, "market_memory": 0.2},
    "accounts": {"capitalisation_reserve": 40, "profit_sharing_reserve": [5, 6]},
    "lapses": TOUCHY,
    "table": (),
}
ROLLED = {"roll_forward_years": 5, "years": 8, "symmetric_adjustment": 0.03}
RUINOUS = [point(900, 50, guaranteed_rate=0.09, premium_rate=0.05, policies=1)]
DYING = [point(600, 100, policies=1, reserve_fee=0.01), point(300, 102, "M", profit_share=0.9)]

REAL_WORLD_CASES = {
    "plain": Case(flat_loss_fund()),
    "other rules": Case(flat_loss_fund(**OTHER_RULES), weights=OTHER_WEIGHTS),
    "levers": Case(flat_loss_fund(lapses=TOUCHY), final_weights=OTHER_WEIGHTS, period=3),
    "overdraft": Case(flat_loss_fund([*ASSETS, line("cash", -90), line("equity", 80, 79)])),
    "ruinous guarantee": Case(flat_loss_fund(policies=RUINOUS)),
    "everyone dies": Case(flat_loss_fund(policies=DYING)),
    "negative rates": Case(flat_loss_fund(curve={1: -0.008, 10: -0.003, 60: 0.01})),
    "shock during a glide": Case(flat_loss_fund(**OTHER_RULES), SHOCKS["everything"]),
    **{name: Case(flat_loss_fund(), shock) for name, shock in SHOCKS.items()},
}
SOLVENCY_CASES = {
    "today": Case(flat_loss_fund(solvency={"years": 6})),
    "rolled forward": Case(flat_loss_fund(solvency=ROLLED), final_weights=OTHER_WEIGHTS, period=2),
    "shocked": Case(
        flat_loss_fund(solvency=ROLLED | {"risk_premium": True, "years": 5}, **OTHER_RULES),
        SHOCKS["everything"],
    ),
}


@cache
def _outcome(name, view):
    case = REAL_WORLD_CASES[name]
    return real_world(plain_study(case.study), view, case.strategy, plain_shock(case.shock))


def _agree(product, reference, what):
    expected = np.broadcast_to(reference, np.shape(product))
    assert_allclose(product, expected, rtol=0, atol=1e-9, equal_nan=False, err_msg=what)


@pytest.mark.parametrize("view", REAL_WORLD_VIEWS)
@pytest.mark.parametrize("name", REAL_WORLD_CASES)
def test_real_world_accounts_and_summaries_agree(name, view):
    case, expected = REAL_WORLD_CASES[name], _outcome(name, view)
    projection = projected(
        case.study, real_world_run(case.study, view, case.allocation, case.shock)
    )
    for year, accounts in enumerate(expected.years, 1):
        for field in ACCOUNTS:
            _agree(projection.history(field)[0, year], accounts[field], f"{field} in year {year}")
    for field, values in expected.summary.items():
        _agree(projection.summary(field)[0], values, field)


def test_the_cases_reach_every_rule():
    outcomes = (_outcome(name, view) for name in REAL_WORLD_CASES for view in REAL_WORLD_VIEWS)
    reached = Counter()
    for outcome in outcomes:
        reached.update(outcome.reached)
    assert len(reached) == 28
    assert {rule: count for rule, count in reached.items() if count < 20} == {}


@pytest.mark.parametrize("name", SOLVENCY_CASES)
def test_every_revaluation_and_charge_agrees(name):
    case = SOLVENCY_CASES[name]
    model = case.study.fund.model
    valuer = Valuer(plain_study(case.study), case.strategy, plain_shock(case.shock))
    base = solvency_run(case.study, case.allocation, case.shock)
    runs = {"": base, **stresses.market_stresses(model, base)}
    runs |= {risk: stresses.life_stress(model, base, risk) for risk in LIFE_RISKS}
    runs["expense"] = stresses.expense_stress(model, base)
    values = {risk: valuer.value(risk) for risk in ("", *MARKET_RISKS, *LIFE_RISKS, "expense")}
    for risk, expected in values.items():
        projection = projected(case.study, runs[risk])
        for field, by_scenario in expected.summary.items():
            _agree(projection.summary(field)[0], by_scenario, f"{field} under '{risk}'")

    central, valued, partly_struck = values.pop(""), value(model, base), 0
    _agree((valued.fund_values + valued.own_values).sum(), central.assets, "assets")
    _agree(valued.outgo[0, 0, 1:], central.outgo, "outgo")
    for risk in LIFE_RISKS:
        after = values[risk].by_contract
        hurt = {each for each, before in central.by_contract.items() if after[each] > before}
        partly_struck += 0 < len(hurt) < len(after)
        values[risk] = valuer.value(risk, hurt)
    assert partly_struck
    for risk, shocked in values.items():
        _agree(valued.charges[risk].net[0, 0], shocked.loss(central, "best_estimate"), risk)
        _agree(valued.charges[risk].gross[0, 0], shocked.loss(central, "guaranteed"), risk)


@pytest.mark.parametrize("policies", [RUINOUS, DYING], ids=["ruinous guarantee", "everyone dies"])
def test_best_estimate_of_extreme_funds_agrees(policies):
    case = Case(flat_loss_fund(policies=policies, solvency=ROLLED | {"roll_forward_years": 3}))
    expected = Valuer(plain_study(case.study), case.strategy).value()
    projection = projected(case.study, solvency_run(case.study, case.allocation))
    for field, by_scenario in expected.summary.items():
        _agree(projection.summary(field)[0], by_scenario, field)


@pytest.mark.parametrize("issuer", ["corporate", "covered", "sovereign", "other_sovereign"])
def test_spread_stresses_agree_in_every_band_and_at_its_ends(issuer):
    durations = [*np.arange(0.5, 26, 0.5), 200]
    for rating in (*range(7), np.nan):
        found = [solvency.spread_stress(each, rating, issuer) for each in durations]
        expected = [regulation.spread_fall(each, rating, issuer) for each in durations]
        _agree(found, expected, f"rating {rating}")


@pytest.mark.parametrize("level", [-0.01, 0.005, 0.06])
def test_rate_shocks_agree_at_every_maturity(level):
    rates = np.full(120, level)
    _agree(solvency.rates_up(rates), regulation.rates_up(rates), "up")
    _agree(solvency.rates_down(rates), regulation.rates_down(rates), "down")


def test_the_draws_that_both_sides_are_given_are_uniform_and_unrelated_to_returns():
    study = plain_study(flat_loss_fund())
    paths = study.paths("three_factor", 1000, 2, 1, study.rates, plain_shock(NO_SHOCK))
    draws = np.hstack(list(paths.uniforms.values())).T
    assert min(stats.kstest(each, "uniform").pvalue for each in draws) > RISK / len(draws)
    ties = np.corrcoef(draws, np.hstack(list(paths.returns.values())).T)[:4] - np.eye(4, 8)
    assert abs(ties).max() < stats.norm.isf(RISK / 2 / ties.size) / np.sqrt(500)  # antithetic pairs
