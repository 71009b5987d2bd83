import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.imported.example import row as true_row
from alm_engine.readers import ReadOptions
from alm_engine.scoring.settings import Axis
from alm_engine.shortcuts.completion.planning import first_runs, proposed_axis
from alm_engine.study import load_study, write_example
from alm_engine.study.archive import archive_of
from alm_engine.study.drafts import dropped_file, guide_for, problems, tables
from app import main
from tests.shortcuts.pougeoise import GRID, RATIOS, SEEDS, TABLES, printed_table_13

AXIS = {"min": 0.04, "max": 0.15}
TABLE = pd.DataFrame({"w_equity": SEEDS[:, 0], "w_property": SEEDS[:, 1], "solvency_ratio": RATIOS})
SETTINGS = {
    "format_version": 1,
    "name": "Official model",
    "model": "results",
    "valuation_date": "2025-12-31",
    "tables": {"results": "results.csv"},
    "classes": {"equity": {"today": 0.07}, "property": {"today": 0.05}},
    "grid": {"axes": {"equity": AXIS, "property": AXIS}},
    "scores": {"solvency_ratio": {}},
    "accept": {"require": {"solvency_ratio": {"min": 0.0}}},
}


@pytest.fixture
def written(tmp_path):
    def write(table=TABLE, **changes):
        table.to_csv(tmp_path / "results.csv", index=False)
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(SETTINGS | changes, sort_keys=False))
        return tmp_path / "study.yaml"

    return write


def alm(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.stderr
    return result


def at(fund, points, name):
    weights = np.column_stack([points, 1 - points.sum(axis=1)])
    return fund.evaluate(Allocations(weights), [name]).estimates[name]


def test_a_run_marks_every_estimate_and_gives_its_error(written, tmp_path):
    out = tmp_path / "out"
    alm("run", written(indicators={"solvency_ratio": {"method": "polynomial"}}), "--out", out)
    found = pd.read_csv(out / "results.csv").sort_values(["w_property", "w_equity"])
    assert found["solvency_ratio"].tolist() == pytest.approx(TABLES[19], abs=0.001)
    given = (GRID[:, None] == SEEDS).all(axis=2).any(axis=1)
    assert found["estimated"].tolist() == (found["solvency_ratio_se"] > 1e-9).tolist()
    assert found["estimated"].tolist() == (~given).tolist()
    limits = json.loads((out / "limits.json").read_text())
    # Table 19 is positive up to 6% equity and 9% property.
    assert limits["limits"]["equity"] == {"min": 0.04, "target": 0.04, "max": 0.06}
    assert limits["limits"]["property"] == {"min": 0.04, "target": 0.04, "max": 0.09}
    assert "16 allocations within the limits are estimated" in " ".join(limits["notes"])
    suggested = pd.read_csv(out / "next.csv")
    assert suggested["solvency_ratio"].isna().all()
    assert {*map(tuple, suggested.to_numpy()[:3, :2])} == {(0.04, 0.09), (0.06, 0.04), (0.06, 0.09)}
    sheet = openpyxl.load_workbook(out / "limits.xlsx")["Scores"]
    assert sum("≈" in cell.number_format for row in sheet.iter_rows() for cell in row) == 128


def test_following_the_suggestions_leads_to_the_limits_of_the_whole_grid(tmp_path):
    study, out = write_example("results", tmp_path), tmp_path / "out"
    file = tmp_path / "results.csv"

    def limits_after_running(points):
        file.write_text(file.read_text() + "".join(f"{true_row(*each)}\n" for each in points))
        alm("run", study, "--out", out)
        return json.loads((out / "limits.json").read_text())

    found = limits_after_running([])
    assert "Before adopting" in found["notes"][-1]
    for _round in range(2):
        found = limits_after_running(pd.read_csv(out / "next.csv").to_numpy()[:, :2].tolist())
    assert "Before adopting" not in found["notes"][-1]
    assert found["limits"] == limits_after_running(GRID.tolist())["limits"]
    assert not (out / "next.csv").exists()


def test_the_errors_cover_the_formulas_behind_the_example(tmp_path):
    fund = load_study(write_example("results", tmp_path)).fund
    truth = np.loadtxt([true_row(*each) for each in GRID.tolist()], delimiter=",")[:, 2:]
    for name, true in zip(fund.indicators, (truth / [1, 1, 100]).T, strict=True):
        found = at(fund, GRID, name)
        rounding = 5e-6 if name != "solvency_ratio" else 5e-4
        assert np.mean(np.abs(found.value - true) <= 1.96 * found.se + rounding) > 0.9
        assert found.se.max() < 0.05 * np.ptp(true)


def test_the_optimiser_stays_where_there_are_results_and_says_that_it_estimates(tmp_path):
    out = tmp_path / "out"
    alm("optimise", write_example("results", tmp_path), "--generations", 3, "--out", out)
    front = pd.read_csv(out / "front.csv")
    assert front[["w_equity", "w_property"]].stack().between(0.04 - 1e-9, 0.15 + 1e-9).all()
    assert front["estimated"].mean() > 0.9
    notes = " ".join(json.loads((out / "limits.json").read_text())["notes"])
    assert "estimated from" in notes
    assert "fresh scenarios" not in notes


def test_evaluate_names_the_method_and_the_estimate(written):
    report = json.loads(alm("evaluate", written(), "--allocation", "equity=8%", "--json").stdout)
    assert report["completion"]["solvency_ratio"]["estimated"] is True


@pytest.mark.parametrize(
    ("factor", "description"),
    [
        (100, {"unit": "percent"}),
        (1e4, {"unit": "basis_points"}),
        (250, {"unit": "amount", "reference": 250}),
    ],
)
def test_units_are_converted_with_their_errors(written, factor, description):
    table = TABLE.assign(solvency_ratio=RATIOS * factor, solvency_ratio_se=0.01 * factor)
    fund = load_study(written(table, indicators={"solvency_ratio": description})).fund
    found = at(fund, SEEDS, "solvency_ratio")
    assert [*found.value, *found.se] == pytest.approx([*RATIOS, *[0.01] * 16])


def test_own_names_are_recognised_even_under_a_shock(written):
    table = TABLE.assign(**{"ruin_probability@crash": 0.1 - RATIOS / 10})
    fund = load_study(written(table)).fund
    ruin = fund.indicators["ruin_probability_crash"]
    assert (ruin.title, ruin.better, ruin.family) == (
        "Chance of own funds below the threshold · Crash",
        "lower",
        "risk",
    )


def test_an_allocation_has_the_same_estimate_in_any_company(written):
    fund = load_study(written()).fund
    alone, among = at(fund, GRID[[30]], "solvency_ratio"), at(fund, GRID, "solvency_ratio")[[30]]
    assert alone.batches == pytest.approx(among.batches, abs=1e-12)


def test_an_exported_study_and_its_own_results_load_back_the_same(written, tmp_path):
    study = load_study(written())
    (tmp_path / "study.zip").write_bytes(archive_of(study))
    assert load_study(tmp_path / "study.zip").digest == study.digest
    alm("run", tmp_path / "study.zip", "--out", tmp_path / "out")
    again = load_study(written(pd.read_csv(tmp_path / "out" / "results.csv"))).fund
    assert list(again.indicators) == ["solvency_ratio"]
    assert len(again.completions["solvency_ratio"].values) == 16


@pytest.mark.parametrize(
    ("table", "changes", "cause"),
    [
        (TABLE.assign(npv=0.1), {}, "indicators.npv.better: say whether"),
        (TABLE.assign(solvency_ratio=RATIOS * 100), {}, "solvency_ratio.unit: some figures"),
        (TABLE, {"indicators": {"solvency_ratio": {"unit": "amount"}}}, "reference: give"),
        (TABLE, {"indicators": {"solvency": {}}}, "Did you mean 'solvency_ratio'"),
        (TABLE.rename(columns={"solvency_ratio": "score"}), {}, "option 'indicator'"),
        (TABLE.rename(columns={"w_equity": "w_equities"}), {}, "no column w_equity"),
        (TABLE.assign(w_credit=np.arange(16) % 3 / 10), {}, "vary independently"),
        (TABLE[TABLE["w_equity"] < 0.13], {}, "the results cover only 4% to 12%"),
        (pd.concat([TABLE, TABLE[:1] * [1, 1, 2]]), {}, "row 2 and at results.csv, row 18"),
        (TABLE, {"shocks": {"hit": "double_hit"}}, "cannot be shocked"),
        (TABLE, {"curve": "curve.csv"}, "curve: a study of imported results has no use"),
        (TABLE, {"classes": {"equity": {"today": 0.7}, "property": {"today": 0.5}}}, "add up"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(written, table, changes, cause):
    with pytest.raises(InputError, match=cause):
        load_study(written(table, **changes))


def test_matrices_dropped_on_a_draft_make_a_study():
    def dropped(draft, name, content, indicator):
        asked = dropped_file.outcome_of("results", name, content, ReadOptions())
        options = asked.questions[0].answered(ReadOptions(), indicator)
        reading = dropped_file.outcome_of("results", name, content, options)
        return tables.with_file(draft, "results", name, options, reading, [])

    second = b"part immobilier / part actions;4%;15%\n4%;2,5%;3%\n15%;2,9%;3,2%"
    draft = dropped(
        guide_for("results").blank(), "a", printed_table_13().encode(), "Solvency ratio"
    )
    draft = dropped(draft, "b", second, "book return")
    draft = draft.with_value(["name"], "Two").with_value(["valuation_date"], "2025-12-31")
    for name in ("part_actions", "part_immobilier"):
        draft = draft.with_value(["classes", name, "today"], 0.06)
    assert [each.path for each in problems(draft)] == [("indicators", "solvency_ratio", "unit")]
    draft = draft.with_value(["indicators", "solvency_ratio", "unit"], "percent")
    assert problems(draft) == []
    assert [axis.count for axis in draft.study.settings.grid.axes.values()] == [12, 12]
    middle = at(draft.study.fund, np.array([[0.095, 0.095]]), "book_return")
    assert middle.value == pytest.approx([0.029])


def test_the_first_sixteen_runs_are_those_of_the_thesis():
    found = first_runs(dict.fromkeys(["equity", "property"], Axis(**AXIS)), 16)
    assert sorted(found.tolist()) == sorted(SEEDS.tolist())


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ([0.04, 0.08, 0.12, 0.15], (0.04, 0.15, 0.01)),
        ([0.043, 0.1, 0.146], (0.05, 0.14, 0.01)),
        ([0, 0.3, 0.6], (0, 0.6, 0.05)),
        (np.arange(15) * 0.015, (0, 0.21, 0.015)),
    ],
)
def test_a_proposed_axis_is_round_and_within_the_results(weights, expected):
    axis = proposed_axis(np.array(weights), axes=2)
    assert (axis.min, axis.max, axis.step) == pytest.approx(expected)
