"""Faulty studies are refused with the place and the cause; gaps are filled as documented."""

import numpy as np
import pytest

from alm_engine.cli.options import open_study
from alm_engine.errors import InputError
from alm_engine.savings.balance_sheet import book_balance
from alm_engine.study import write_example
from tests.savings.support import bond, line, point, study_of

CLASSES = {"equity": {"kind": "equity"}, "bonds": {"kind": "fixed_bond"}, "cash": {"kind": "cash"}}
CASH, POLICIES = line("cash", 1100), [point(1000)]


def problems(assets=(), policies=POLICIES, classes=CLASSES, **sections):
    with pytest.raises(InputError) as refusal:
        study_of(classes, [CASH, *assets], policies, **sections).fund  # noqa: B018
    return list(refusal.value.problems)


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (line("equitty", 10), "Did you mean 'equity'"),
        (line("equity", -10), "only cash may have a negative value"),
        (line("cash", 10, 11), "same market and book value"),
        (line("bonds", 10, coupon=0.02), "needs a maturity"),
        (line("bonds", 10, maturity=5), "needs a coupon"),
        (bond("bonds", 10, 10, 10_000, 0.02, 5), "in the same unit"),
        (bond("bonds", 10, 10, 0, 0.02, 5), "in the same unit"),
        (bond("bonds", 10, 0, 10, 0.02, 5), "in the same unit"),
    ],
)
def test_faulty_asset_line(faulty, cause):
    (problem,) = problems([faulty])
    assert problem.startswith("assets.csv, row 3: ")
    assert cause in problem


@pytest.mark.parametrize(
    ("faulty", "cause"),
    [
        (point(-1), "reserve is negative"),
        (point(1, guaranteed_rate=0.25), "guaranteed rate must be"),
        (point(1, profit_share=1.2), "profit share must be"),
        (point(1, premium_rate=1.5), "premiums must be"),
    ],
)
def test_faulty_model_point(faulty, cause):
    (problem,) = problems(policies=[*POLICIES, faulty])
    assert problem.startswith("policies.csv, row 3: ")
    assert cause in problem


def test_all_faulty_lines_are_listed_at_once():
    found = problems([line("equity", -1), line("bonds", 10, maturity=5), line("cash", 1, 2)])
    assert sorted(each.split(":")[0][-1] for each in found) == ["3", "4", "5"]


@pytest.mark.parametrize(
    ("given", "place", "cause"),
    [
        ({"policies": [point(0)]}, "tables.policies", "sum to nothing"),
        ({"policies": [point(1000, age=106)]}, "tables.mortality", "beyond its last age"),
        ({"expenses": {"per_policy": 20}}, "expenses.per_policy", "no count of policies"),
        ({"table": [{"seniority": 1, "rate": 0.1}] * 2}, "lapses.csv, row 3", "already have"),
        ({"policies": [point(1100)], "accounts": {"capital": 1e-4}}, "accounts.capital", "nothing"),
        (
            {
                "assets": [line("equity", 0, 100, portfolio="shareholders")],
                "policies": [point(1100)],
            },
            "tables.assets",
            "must each hold some value",
        ),
        ({"classes": CLASSES | {"till": {"kind": "cash"}}}, "classes", "exactly one"),
        ({"classes": {"a": {"kind": "fund"}, "b": {"kind": "fund"}}}, "classes", "exactly one"),
        (
            {"classes": CLASSES | {"bonds": {"kind": "fixed_bond", "exposure": 0.5}}},
            "classes.bonds",
            "no use for: exposure",
        ),
        ({"lapses": {"exit_gap": 0.02}}, "lapses", "must rise"),
        ({"financial_policy": {"low_cushion": 0.3}}, "financial_policy", "not be above"),
        ({"solvency": {"regime": 2016}}, "solvency.regime", "found 2016"),
        ({"crediting": {"market_sprad": 0}}, "crediting.market_sprad", "'market_spread'"),
        ({"accounts": {"profit_sharing_reserve": [1] * 9}}, "profit_sharing_reserve", "at most 8"),
    ],
)
def test_faulty_study(given, place, cause):
    (problem,) = problems(**given)
    assert f"{place}: " in problem
    assert cause in problem


def test_an_unbalanced_sheet_is_refused_with_its_gap():
    (problem,) = problems(accounts={"capital": 130})
    assert "Book assets are 1,100 and liabilities 1,130" in problem
    assert "Set the capital to 100. Add 30 of cash." in problem


@pytest.mark.parametrize(("capital", "offers"), [(130, 4), (60, 3)])
def test_each_remedy_closes_the_gap(capital, offers):
    def balance(capital=capital, cash=0, scale_assets=1, scale_reserves=1):
        assets, policies = [line("cash", 1100 * scale_assets + cash)], [point(990 * scale_reserves)]
        accounts = {"capital": capital, "capitalisation_reserve": 10}
        study = study_of(CLASSES, assets, policies, accounts=accounts)
        return book_balance(study.settings, study.tables.frames)

    assert len(balance().remedies) == offers
    for remedy in balance().remedies:
        assert balance(**{remedy.kind: remedy.value}).gap == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("reserve", "fund", "own"),
    [(300, [0, 0, 300], [300, 0, 300]), (700, [150, 0, 600], [150, 0, 0])],
)
def test_the_fund_holds_its_liabilities_and_shareholders_the_rest(reserve, fund, own):
    assets = [line("cash", 600), line("equity", 300, 200, portfolio="shareholders")]
    model = study_of(CLASSES, assets, [point(reserve)]).fund.model
    assert (list(model.fund.market), list(model.own.market)) == (fund, own)


def test_a_gap_in_the_lapse_table_takes_the_last_rate_before_it():
    cells = [(0, 50, 0.01), (0, 61, 0.02), (3, 50, 0.03), (3, 64, 0.04)]
    table = [dict(zip(("seniority", "age", "rate"), cell, strict=True)) for cell in cells]
    liabilities = study_of(CLASSES, [CASH], POLICIES, table=table).fund.model.liabilities
    lapses = np.ravel(liabilities.terms(0, 6, "run_off")["lapse"][1:])
    assert lapses == pytest.approx([0.01, 0.02, 0.02, 0.03, 0.04, 0.04])


@pytest.mark.parametrize(("years", "warned"), [(10, True), (30, False)])
def test_a_short_valuation_is_allowed_with_a_caution(tmp_path, capsys, years, warned):
    open_study(write_example("savings", tmp_path), [f"solvency.years={years}"], None, None)
    assert ("overstate the solvency ratio" in capsys.readouterr().err) == warned
