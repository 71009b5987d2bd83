"""What docs/pension.md says of the example."""

import numpy as np
import pytest

from alm_engine.fund import Allocations
from alm_engine.optimiser import Search, advance
from alm_engine.scoring import build_grid, decide, needed_indicators
from tests.pension.support import today

LONG_BONDS, CASH, EQUITY = 2, 3, 4
BAND = ["92% <= funding <= 98%"]


def front(study, **changes):
    search = Search.start(study.settings.optimiser.changed(**changes), study.fund, seed=1)
    for _generation in range(40):
        search = advance(search, study.fund)
    return search.population[search.on_front]


@pytest.fixture(scope="module")
def two_criteria(example):
    return front(example, require=BAND)


def test_it_has_the_size_and_the_funding_of_the_thesis(example):
    fund = example.fund
    assert fund.evaluate(today(fund), ["funding"]).scenario_years == 2000 * 30
    assert fund.details(today(fund))["balance_sheet"]["funding"] == pytest.approx(0.89)
    funding = Search.start(example.settings.optimiser, fund, seed=1).population.values["funding"]
    assert 0.85 < funding.min() < 0.92 < 0.98 < funding.max() < 1.05


def test_its_scores_lead_to_limits_inside_the_grid(example):
    fund, settings = example.fund, example.settings
    grid = build_grid(settings.grid, fund.classes)
    names = needed_indicators(settings.scores, settings.accept)
    estimates = fund.evaluate(Allocations(grid.weights), names).estimates
    decision = decide(grid, fund.indicators, estimates, None, settings.scores, settings.accept)
    equity = decision.limits.classes["equity"]
    assert 0.05 < equity.min < equity.max < 0.23


def test_the_front_is_as_index_linked_as_allowed(two_criteria):
    assert np.median(two_criteria.levers["index_linked_share"]) > 0.64


def test_cash_is_at_its_floor_only_where_bonds_earn_a_term_premium(example, two_criteria):
    assert np.median(two_criteria.weights[:, CASH]) > 0.02
    assert np.median(front(example.changed(markets={})).weights[:, CASH]) < 0.012


def test_resisting_the_stress_takes_longer_bonds_and_less_equity(example, two_criteria):
    three = front(example, require=BAND, criteria=["funding", "funding_var", "funding_stressed"])
    stressed = three.values["funding_stressed"]
    resistant = three[stressed >= np.quantile(stressed, 0.8)]
    as_funded = two_criteria[two_criteria.values["funding"] >= resistant.values["funding"].min()]
    before, after = (np.median(each.weights, axis=0) for each in (as_funded, resistant))
    assert after[EQUITY] < before[EQUITY] - 0.04
    assert after[LONG_BONDS] > before[LONG_BONDS] + 0.1


def test_the_longest_rebalancing_period_wins_unless_drift_counts(example):
    genes = {"rebalancing_period": [1, 5]}
    assert np.median(front(example, genes=genes).levers["rebalancing_period"]) == 5
    drifting = front(example, genes=genes, criteria=["funding", "funding_var", "drift"])
    assert np.median(drifting.levers["rebalancing_period"]) <= 2
