"""A pension fund on the Study page."""

import numpy as np
import pandas as pd
import pytest
from plotly.io.json import to_json_plotly

from alm_engine.pension.guide import PensionGuide
from alm_engine.readers import ReadOptions
from alm_engine.review.own_scenarios import with_scenarios
from alm_engine.scenarios import Markets, generate
from alm_engine.scenarios.own.reading import read_scenarios
from alm_engine.scenarios.own.tables import csv_of
from alm_engine.study.differences import describe, differences
from alm_engine.study.drafts import Draft, editing, guide_for, pilot, problems
from pages.study.balance import balance_card
from pages.study.data import data
from tests.pages.study.desks import desk_of
from tests.scenarios.support import CURVE, draws
from tests.study.small_fund import with_text

WEIGHTS = {"bonds": 0.35, "equity": 0.55, "property": 0.07, "cash": 0.03}


def scheme(curve, flows, **curve_options):
    draft = with_text(guide_for("pension").blank(), "curve", "curve.csv", curve, **curve_options)
    draft = with_text(draft, "cashflows", "flows.csv", flows, valuation_date="2020-03-31")
    typed = {"name": "Scheme", "cashflows.basis": "nominal", "assets.market_value": 66.5}
    for key, value in (typed | {f"classes.{k}.today": v for k, v in WEIGHTS.items()}).items():
        draft = editing.with_setting(draft, tuple(key.split(".")), value)
    return draft


def small_scheme(columns="year,benefits,accrual"):
    rows = "".join(f"{year},10,1\n" for year in range(1, 11))
    return scheme("maturity,rate\n1,2%\n10,2%\n20,2%\n", f"{columns}\n{rows}")


def test_the_uss_on_its_own_gilt_curve_owes_the_plain_present_value(real_data):
    gilts = real_data / "pension/2020_CPI_GILTS_1_yr_forward_rates_nominal.csv"
    flows = real_data / "pension/2020_valuation_CASHFLOWS_nominal_GBP_billion.csv"
    forwards, amounts = pd.read_csv(gilts).iloc[:82, 3], pd.read_csv(flows).iloc[:82, 1]
    texts = (each.read_text("utf-8") for each in (gilts, flows))
    draft = scheme(*texts, columns={"rate": forwards.name})
    assert [each.area for each in problems(draft)] == ["grid"]
    expected = (amounts / np.cumprod(1 + forwards)).sum()
    assert PensionGuide().funding(draft).liability == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("third", ["accrual", "contributions"])
def test_contributions_that_are_assumed_are_stated(third):
    shown = to_json_plotly(balance_card(desk_of(small_scheme(f"year,benefits,{third}"))))
    assert ("state no contributions" in shown) == (third == "accrual")


def test_imported_scenarios_show_among_the_data_and_in_the_history():
    draft = small_scheme()
    grid = pilot.proposed_grid(draft).model_dump(mode="json")
    study = draft.with_value(["grid"], grid).with_value(["scores"], {"funding": {}}).study
    content = b"".join(csv_of([generate("hull_white", Markets(), CURVE, draws(2, 3, 100))]))
    reading = read_scenarios("set.csv", {"set.csv": content}, ReadOptions())
    before, after = map(
        Draft.of, (study, with_scenarios(study, "set.csv", reading, ["projection"]))
    )
    story = [describe(each, "pension", {}) for each in differences(before, after)]
    assert "Imported scenarios: from none to set.csv (400 rows)." in story
    assert differences(after, Draft.of(after.study)) == []
    assert "set.csv · 400 rows" in str(data(desk_of(after)))
