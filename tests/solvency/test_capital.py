"""Cases marked "reference" are those of the Python package solvency2 0.5.0."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from alm_engine import solvency
from alm_engine.solvency import Additions, Charge

MARKET = "rates_up rates_down equity_type_1 equity_type_2 property spread currency concentration"
LIFE = "mortality longevity lapse_up lapse_down mass_lapse expense catastrophe"

# Gross and net falls in own funds under the fifteen shocks, and the default charge.
losses = arrays(float, (16, 2), elements=st.integers(-300, 1000), fill=st.nothing())


def capital(falls, scale=1.0, **terms):
    charges = [Charge(*(scale * fall)) for fall in falls]
    amounts = {"fdb": 400, "best_estimate": 9000, "premiums": 500, "deferred_tax": 300} | terms
    return solvency.capital_requirement(
        market=solvency.market_module(**dict(zip(MARKET.split(), charges[:8], strict=True))),
        life=solvency.life_module(**dict(zip(LIFE.split(), charges[8:15], strict=True))),
        default=charges[15],
        tax_rate=0.25,
        **{name: scale * amount for name, amount in amounts.items()},
    )


def market_only(charge, **terms):
    market, life = solvency.market_module(spread=charge), solvency.life_module()
    return solvency.capital_requirement(market=market, life=life, best_estimate=0, **terms)


@pytest.mark.parametrize(
    ("net_up", "net_down", "direction", "gross", "net"),
    [
        (15, 50, "down", 173.205080757, np.sqrt(50**2 + 50 * 100 + 100**2)),  # gross: reference
        (50, 15, "up", 148.660687473, np.hypot(50, 100)),  # gross: reference
        (-20, -5, "up", 148.660687473, 100),  # both net charges are nil, so gross decides
    ],
)
def test_net_figures_choose_the_rate_scenario(net_up, net_down, direction, gross, net):
    market = solvency.market_module(
        rates_up=Charge(110, net_up),
        rates_down=Charge(100, net_down),
        equity_type_1=Charge(100, 100),
    )
    assert market.direction == direction
    assert (market.total.gross, market.total.net) == pytest.approx((gross, net), abs=1e-8)


def test_net_figures_choose_the_lapse_scenario():
    life = solvency.life_module(
        lapse_up=Charge(30, np.array([9, 1, 1, -1])),
        lapse_down=Charge(20, np.array([1, 9, 1, -2])),
        mass_lapse=Charge(10, np.array([1, 1, 9, 0])),
    )
    assert life.lapse.gross.tolist() == [30, 20, 10, 30]
    assert life.lapse.net.tolist() == [9, 9, 9, 0]


@pytest.mark.parametrize(
    ("amounts", "charge"),
    [
        ((1000, 200, 100, 0), 11.2),  # reference
        ((1000, 200, 200, 0), 8),
        ((1000, 200, 200, 10_000), 45),
        ((100, 200, 200, 10_000), 30),
    ],
)
def test_operational_risk(amounts, charge):
    assert solvency.operational(*amounts) == pytest.approx(charge)


@pytest.mark.parametrize(("net", "fdb", "adj_tp"), [(80, 30, -20), (80, 10, -10), (120, 30, 0)])
def test_reference_absorption_by_discretionary_benefits(net, fdb, adj_tp):
    assert market_only(Charge(100, net), fdb=fdb).adj_tp == pytest.approx(adj_tp)


@pytest.mark.parametrize(("deferred_tax", "adj_dt"), [(100, -20), (5, -5), (-5, 0)])
def test_absorption_by_deferred_tax(deferred_tax, adj_dt):
    scr = market_only(Charge(100, 80), fdb=30, tax_rate=0.25, deferred_tax=deferred_tax)
    assert (scr.adj_dt, scr.total) == pytest.approx((adj_dt, 80 + adj_dt))


def test_additions_join_their_modules_and_are_not_absorbed():
    additions = Additions(market=10, default=10, life=10, health=10, non_life=10, operational=7)
    scr = market_only(Charge(), fdb=100, additions=additions)
    assert (scr.market.total.gross, scr.default, scr.life.total.gross) == (10, 10, 10)
    assert scr.total == pytest.approx(10 * np.sqrt(5 + 2 * (7 * 0.25 + 0.5)) + 7)


def test_reference_risk_margins():
    assert solvency.risk_margin([100, 50], np.zeros(150)) == pytest.approx(9)
    assert solvency.risk_margin([110], [0.1]) == pytest.approx(6)


def test_each_year_of_capital_is_discounted_from_its_end():
    assert solvency.risk_margin([[110, 144], [0, 72]], [0.1, 0.2, 0.9]) == pytest.approx([12, 3])
    with pytest.raises(ValueError, match="spot rates"):
        solvency.risk_margin([110, 144], [0.1])


def test_run_off_capital_is_life_and_operational_risk_less_absorption():
    life = solvency.life_module(mass_lapse=Charge(100, 60))
    scr = solvency.run_off_capital(life=life, fdb=np.array([25, 500]), best_estimate=2000)
    assert scr == pytest.approx([100 + 9 - 25, 100 + 9 - 40])


def test_an_element_of_an_array_reads_as_if_computed_alone():
    falls = np.random.default_rng(0).uniform(-300, 1000, (16, 2, 3, 4))
    together = capital(falls)
    for index in np.ndindex(3, 4):
        assert together.as_json(index) == capital(falls[..., *index]).as_json()


def test_json_holds_gross_modules_even_where_they_are_scalars():
    scr = market_only(Charge(np.array([50, 100]), 80), fdb=30)
    nil_market = dict.fromkeys(["interest", "equity", "property", "currency", "concentration"], 0)
    life = ["total", "mortality", "longevity", "lapse", "expense", "catastrophe"]
    assert json.loads(json.dumps(scr.as_json(1))) == {
        "total": 80,
        "bscr": 100,
        "net_bscr": 80,
        "adj_tp": -20,
        **dict.fromkeys(["default", "operational", "adj_dt"], 0),
        "market": {"total": 100, "direction": "down", "spread": 100, **nil_market},
        "life": dict.fromkeys(life, 0),
    }


@given(losses, st.floats(0.001, 1000))
def test_capital_is_homogeneous(falls, scale):
    assert capital(falls, scale).total == pytest.approx(scale * capital(falls).total)


@given(losses)
def test_adjustments_only_lower_the_capital(falls):
    scr = capital(falls)
    assert -400 <= scr.adj_tp <= 0
    assert -300 <= scr.adj_dt <= 0
    assert 0 <= scr.total <= scr.bscr + scr.operational


@given(losses)
def test_diversification_lies_between_the_largest_risk_and_their_sum(falls):
    scr = capital(falls)
    modules = [scr.market.total.gross, scr.life.total.gross, scr.default]
    assert max(modules) - 1e-9 <= scr.bscr <= sum(modules) + 1e-9
    assert scr.bscr <= np.maximum(falls[:, 0], 0).sum() + 1e-9


# The law is not monotone in the others: a rate or lapse loss can change the scenario retained,
# and mortality and longevity offset each other.
@given(losses, st.sampled_from([2, 3, 4, 5, 6, 7, 13, 14, 15]), st.integers(1, 500))
def test_a_larger_loss_never_lowers_the_capital(falls, risk, extra):
    larger = falls.copy()
    larger[risk] += extra
    assert capital(larger).total >= capital(falls).total - 1e-9
