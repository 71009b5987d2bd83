import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.pension.matching import cash_flow_match
from tests.pension.support import flows, study_of, today, value


def test_pierrats_five_bonds():
    coupons = np.array([0.005, 0.0062, 0.0085, 0.0102, 0.0134])
    nominals = cash_flow_match(np.full(5, 40.0), coupons)
    assert_allclose(nominals, [38.31, 38.50, 38.74, 39.07, 39.47], atol=0.005)


def test_the_ladder_of_par_bonds_costs_the_liability(example):
    details = example.fund.details(today(example.fund))
    cost = sum(details["matching_ladder"]["nominal"])
    assert cost == pytest.approx(details["balance_sheet"]["liability"])


def test_duration_matching_has_the_liabilitys_duration(example):
    sheet = example.fund.details(example.fund.references["duration_matching"].allocation)
    sheet = sheet["balance_sheet"]
    assert sheet["asset_duration"] == pytest.approx(sheet["liability_duration"])
    assert sheet["index_linked_assets"] == pytest.approx(1)


def test_both_hedges_all_but_remove_the_risk(example):
    fund = example.fund

    def shortfall(strategy):
        return value(fund, strategy, "funding") - value(fund, strategy, "funding_var")

    assert set(fund.references) == {"duration_matching", "cash_flow_matching"}
    for reference in fund.references.values():
        assert reference.allocation.weights.sum() == pytest.approx(1)
        assert shortfall(reference.allocation) < shortfall(today(fund)) / 10


def test_each_payment_goes_to_the_two_nearest_maturities(tmp_path):
    files = flows([(4, 90), (10, 50), (25, 60)])
    fund = study_of(tmp_path, files, rate=0.0, cashflows={"basis": "fixed"}).fund
    hedge = fund.references["cash_flow_matching"].allocation
    assert_allclose(hedge.weights, [[0.73, 0.27, 0, 0]])  # 60% of the first stays in cash
    assert hedge.levers["index_linked_share"] == 0


def test_a_fund_without_bonds_has_no_hedge(tmp_path):
    classes = {name: {"kind": name, "today": 0.3333} for name in ("cash", "equity", "property")}
    assert study_of(tmp_path, classes=classes).fund.references == {}
