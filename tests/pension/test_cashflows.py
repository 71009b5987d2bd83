import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from alm_engine.errors import InputError
from tests.pension.support import STILL_MARKETS, flows, study_of, today, value

OPEN = flows(((year, 100, 0.1 * year) for year in range(1, 41)), "year,benefits,accrual")


@pytest.mark.parametrize("basis", ["real", "nominal", "fixed"])
def test_a_fully_funded_scheme_that_pays_for_its_accrual_stays_so(tmp_path, basis):
    fund = study_of(
        tmp_path,
        OPEN,
        markets=STILL_MARKETS,
        assets={"funding": 1.0},
        cashflows={"basis": basis, "accrual_growth": 0.01, "accrual_years": 20},
    ).fund
    by_year = fund.details(today(fund, index_linked_share=0.5, rebalancing_period=3))["by_year"]
    assert_allclose(by_year["funding"], np.ones(30), rtol=1e-9)
    assert by_year["contributions"][19] == pytest.approx(by_year["contributions"][0] * 1.01**19)
    assert by_year["contributions"][20] == 0


def test_each_year_of_service_adds_the_same_profile_a_year_later(tmp_path):
    fund = study_of(tmp_path, OPEN, cashflows={"basis": "real", "accrual_growth": 0.01}).fund
    benefits = fund.details(today(fund))["by_year"]["benefits"]
    assert_allclose(benefits[:2], [100 + 0.1, 100 + 0.2 + 0.1 * 1.01])


def test_stated_contributions_replace_the_cost_of_accrual(tmp_path):
    rows = [(year, 100, 1, 30 if year < 3 else "") for year in range(1, 41)]
    fund = study_of(tmp_path, flows(rows, "year,benefits,accrual,contributions")).fund
    assert fund.details(today(fund))["by_year"]["contributions"][:4] == [30, 30, 0, 0]


def test_nominal_flows_lose_the_inflation_built_into_them(tmp_path):
    files = flows((year, 100 * 1.05 * 1.02 ** (year - 1)) for year in range(1, 61))
    fund = study_of(tmp_path, files, cashflows={"basis": "nominal", "inflation": [0.05, 0.02]}).fund
    assert_allclose(fund.details(today(fund))["by_year"]["benefits"], 100)


def test_a_closed_scheme_stops_while_a_material_liability_remains(tmp_path):
    files = flows((year, 100) for year in range(1, 26))
    fund = study_of(tmp_path, files, rate=0.0, cashflows={"basis": "fixed"}).fund
    assert fund.details(today(fund))["balance_sheet"]["horizon"] == 22  # 3 of 25 payments left
    assert fund.indicators["funding"].note == "2047"


def test_exhausted_assets_count_as_no_funding(tmp_path):
    fund = study_of(tmp_path, assets={"funding": 0.1}).fund
    estimates = fund.evaluate(today(fund, rebalancing_period=4), list(fund.indicators)).estimates
    for name in "funding", "funding_var", "funding_stressed", "worst_funding":
        assert (estimates[name].value, estimates[name].se) == (0, 0)
    assert estimates["top_ups"].value > 0.5
    assert 0 < estimates["drift"].value < 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 5), (1, 5), (2, 5)], "cashflows.csv, row 2: a cash flow must fall from 1 to 120"),
        ([(1, 5), (121, 5)], "cashflows.csv, row 3: a cash flow must fall from 1 to 120"),
        ([(1, 0), (2, 0)], "no benefit has been earned"),
        ([(1, 100), (2, 1)], "nothing to project"),
    ],
)
def test_flows_that_cannot_be_projected_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        study_of(tmp_path, flows(rows))


def uss(folder, file, **sections):
    tables = {"cashflows": str(file)}
    return study_of(folder, {}, 0.03, valuation_date="2020-03-31", tables=tables, **sections).fund


NOMINAL = "pension/2020_valuation_CASHFLOWS_nominal_GBP_billion.csv"


@pytest.mark.parametrize("accrual_years", [0, 120])
def test_the_uss_runs_open_or_closed_on_its_published_flows(tmp_path, real_data, accrual_years):
    settings = {"basis": "nominal", "accrual_years": accrual_years}
    fund = uss(tmp_path, real_data / NOMINAL, cashflows=settings, assets={"market_value": 66.5})
    details = fund.details(today(fund))
    assert details["balance_sheet"]["liability"] == pytest.approx(69.43, abs=0.005)
    assert details["balance_sheet"]["horizon"] == 30
    assert (min(details["by_year"]["contributions"]) > 0) == (accrual_years > 0)
    names = "funding_var", "funding_stressed", "funding"
    bad, stressed, mean = (value(fund, today(fund), name) for name in names)
    assert bad < mean
    assert 0 < stressed < mean


def test_the_uss_flows_deflate_to_their_published_real_terms(tmp_path, real_data):
    forwards = pd.read_csv(real_data / "pension/2020_CPI_GILTS_1_yr_forward_rates_nominal.csv")
    inflation = forwards.iloc[:, 2].dropna().tolist()
    settings = {"basis": "nominal", "inflation": inflation, "accrual_years": 0}
    funds = (
        uss(tmp_path, real_data / NOMINAL, cashflows=settings),
        uss(tmp_path, real_data / "pension/Cash_flows_CPI_March_2020.csv"),
    )
    deflated, real = (fund.details(today(fund))["by_year"]["benefits"] for fund in funds)
    assert real[19] == 2.130613971
    # The published series deflates to the middle of each year, and the fund to its end.
    assert_allclose(deflated, real, rtol=0.015)
