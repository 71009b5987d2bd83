"""The main job from the command line, on the full example and a real curve."""

import json

import pandas as pd
import pytest
from typer.testing import CliRunner

from app import main

INDICATORS = ["book_return", "ruin_probability", "total_return", "wealth_floor", "solvency_ratio"]


def alm(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture(scope="module")
def study(tmp_path_factory, real_data):
    folder = tmp_path_factory.mktemp("example")
    alm("example", "savings", folder)
    workbook = real_data / "curves" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    return folder / "study.yaml", "--curve", workbook


@pytest.fixture(scope="module")
def out(study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    alm("run", *study, "--out", folder)
    return folder


@pytest.fixture(scope="module")
def results(out):
    return pd.read_csv(out / "results.csv")


@pytest.fixture(scope="module")
def evaluated(study):
    chosen = "equity=0.08,property=9%"
    return json.loads(alm("evaluate", *study, "--allocation", chosen, "--json").stdout)


def test_a_run_gives_144_allocations_and_five_indicators(results):
    assert len(results) == 144
    assert results[[*INDICATORS, *(f"{name}_se" for name in INDICATORS)]].notna().all(axis=None)
    assert results.filter(regex="^w_").sum(axis=1).to_numpy() == pytest.approx(1)
    assert not results["estimated"].any()


def test_every_allocation_inside_the_limits_is_accepted(out, results):
    limits = json.loads((out / "limits.json").read_text())["limits"]
    inside = results
    for name in "equity", "property":
        inside = inside[inside[f"w_{name}"].between(limits[name]["min"], limits[name]["max"])]
    assert len(inside) > 1
    assert inside["accepted"].all()
    assert inside["score"].max() == results["score"].max()
    assert json.loads(alm("limits", out / "results.csv").stdout)["limits"] == limits


def test_more_equity_earns_more_and_uses_more_capital(results):
    steps = results.sort_values("w_equity").groupby("w_property")[INDICATORS].diff().dropna()
    assert (steps[["book_return", "total_return"]] > 0).all(axis=None)
    assert (steps["solvency_ratio"] < 0).all()
    assert steps["ruin_probability"].mean() > 0 > steps["wealth_floor"].mean()


def test_one_allocation_evaluates_as_its_cell_did(evaluated, results):
    cell = results[(results["w_equity"] == 0.08) & (results["w_property"] == 0.09)].iloc[0]
    for name in INDICATORS:
        assert evaluated["indicators"][name] == {
            "value": pytest.approx(cell[name], rel=1e-9),
            "se": pytest.approx(cell[f"{name}_se"], rel=1e-6),
        }


def test_the_capital_requirement_adds_up(evaluated):
    solvency, scr = evaluated["solvency"], evaluated["solvency"]["scr"]
    assert scr["total"] == pytest.approx(
        scr["bscr"] + scr["operational"] + scr["adj_tp"] + scr["adj_dt"]
    )
    assert solvency["own_funds"] == pytest.approx(
        solvency["assets"]
        - solvency["best_estimate"]
        - solvency["risk_margin"]
        - solvency["deferred_tax"]
    )
    ratio = evaluated["indicators"]["solvency_ratio"]["value"]
    assert ratio == pytest.approx(solvency["own_funds"] / scr["total"])
    assert (solvency["regime"], solvency["date"]) == (2027, "2030-12-31")


def test_without_json_the_figures_are_laid_out_for_people(study):
    text = alm("evaluate", *study, "--set", "shocks={}").stdout
    assert "Solvency ratio" in text
    assert "best_estimate" in text


@pytest.mark.parametrize(
    ("allocation", "cause"),
    [
        ("equity=0.7,property=0.6", "cannot sum to one"),
        ("equty=0.1", "Did you mean 'equity'?"),
        ("equity=8", "write 0.05 for 5%"),
        ("equity", "equity=0.08"),
        ("equity=nan", "from 0 to 1"),
        ("equity=0.1,equity=0.2", "twice"),
    ],
)
def test_a_bad_allocation_exits_with_its_cause(study, allocation, cause):
    assert cause in alm("evaluate", *study, "--allocation", allocation, status=2).stderr
