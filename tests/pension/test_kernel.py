import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from alm_engine.fund import Allocations
from alm_engine.pension import kernel
from alm_engine.pension.economy import Moves
from tests.kit.references.pension import numpy_funding, one_scenario


def projected(market, dealing, first, last, period, options):
    strategies = kernel.Strategies(first[None], last[None], np.array([period]))
    state = kernel.new_state(market)
    outcomes = np.zeros((1, kernel.OUTCOMES, len(state.assets)))
    kernel.project(market, dealing, strategies, options, state, outcomes)
    return outcomes[0], state


@given(
    seed=st.integers(0, 10_000),
    period=st.integers(1, 5),
    mean_flow=st.sampled_from([5, -3, -12, -40]),
    trigger=st.sampled_from([0.0, 0.85]),
)
def test_every_outcome_is_that_of_a_plain_projection(seed, period, mean_flow, trigger):
    random, shape = np.random.default_rng(seed), (12, 37)
    market = kernel.SchemeMarket(
        returns=random.lognormal(0.02, 0.15, (12, 4, 37)),
        net_flow=random.normal(mean_flow, 6, shape),
        liability=random.uniform(80, 120, shape),
        discount=random.uniform(0.5, 1, shape),
    )
    opening, first, last = random.dirichlet(np.ones(4), 3)
    buying, selling = random.uniform(0, 0.05, (2, 4)) * [1, 0, 1, 1]
    dealing = kernel.Dealing(100 * opening, buying, selling, cash=1)
    options = kernel.Options(True, True, trigger, 1.0, 4.0)
    outcomes, _state = projected(market, dealing, first, last, period, options)
    for scenario in range(37):
        alone = kernel.SchemeMarket(*(part[..., scenario] for part in market))
        expected = one_scenario(alone, dealing, first, last, period, options)
        assert_allclose(outcomes[:, scenario], expected, atol=1e-10)


def still_market(net_flows):
    flows = np.array(net_flows, dtype=float)[:, None]
    ones = np.ones_like(flows)
    return kernel.SchemeMarket(np.ones((len(flows), 3, 1)), flows, 100 * ones, ones)


DEALING = kernel.Dealing(
    np.array([0.0, 100, 0]), np.array([0, 0.01, 0.02]), np.array([0, 0.03, 0.04]), cash=0
)


def test_a_switch_pays_the_cost_of_one_sale_and_one_purchase():
    target = np.array([0.1, 0.5, 0.4])
    outcomes, _state = projected(still_market([0]), DEALING, target, target, 1, kernel.Options())
    assert outcomes[kernel.FINAL] == pytest.approx((100 - 50 * 0.03 - 40 * 0.02) / 100)


def test_between_rebalancings_income_waits_in_cash_and_benefits_force_sales():
    target, market = np.array([0.0, 1, 0]), still_market([5, -14.7, 0])
    _outcomes, state = projected(market, DEALING, target, target, 5, kernel.Options())
    assert_allclose(state.held[:, 0], [0, 90, 0])  # selling 10 raised the 9.7 missing


def test_the_example_agrees_with_the_numpy_baseline(example):
    projector, moves = example.fund.projector, Moves.of(example.settings.stress)
    allocations = Allocations(np.random.default_rng(0).dirichlet(np.ones(6), 10))
    weights = projector.portfolio.strategies(allocations).first
    expected = numpy_funding(projector.market(range(40), moves), projector.dealing, weights)
    found = projector.outcomes(allocations, moves, {kernel.FINAL})[kernel.FINAL]
    assert_allclose(found, expected, atol=1e-10, rtol=0)
