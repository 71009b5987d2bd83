import io
import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from app import main
from tests.shortcuts.pougeoise import GRID, RATIOS, SEEDS, TABLES, printed_table_13


@pytest.fixture
def alm(tmp_path):
    def run(command, table, *options):
        file = tmp_path / "results.csv"
        file.write_text(table if isinstance(table, str) else table.to_csv(index=False), "utf-8")
        return CliRunner().invoke(main, [command, str(file), *options])

    return run


def printed(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def weights(points):
    rest = 1 - points.sum(axis=1)
    shares = {"w_bonds": (0.92 * rest).round(4), "w_cash": (0.08 * rest).round(4)}
    return pd.DataFrame({**shares, "w_equity": points[:, 0], "w_property": points[:, 1]})


SIXTEEN = weights(SEEDS).assign(ratio=RATIOS)
WITH_BLANKS = weights(GRID).merge(SIXTEEN, how="left")


def test_blanks_are_filled_and_marked_and_the_rest_is_kept(alm):
    table = WITH_BLANKS.assign(comment="=A1", other=np.arange(144.0))
    found = printed(alm("complete", table, "--method", "distance-3"))
    assert found["ratio"].tolist() == pytest.approx(TABLES[18], abs=0.001)
    blank = table["ratio"].isna()
    assert found["estimated"].tolist() == (found["ratio_se"] > 0).tolist() == blank.tolist()
    kept = ["w_bonds", "w_equity", "other"]
    assert (found[kept] == table[kept]).all(axis=None)
    assert set(found["comment"]) == {"'=A1"}


def test_the_table_as_printed_is_completed_and_gives_limits(alm):
    result = alm("complete", printed_table_13(), "--method", "linear")
    assert printed(result)["score"].tolist() == pytest.approx(100 * TABLES[16], abs=0.1)
    limits = json.loads(alm("limits", result.stdout, "--min-score", "0").stdout)["limits"]
    # In Table 16, the cells at or above zero hold 2 × 7 and 3 × 5 as their largest boxes.
    assert limits["part_actions"] == {"min": 0.04, "target": 0.04, "max": 0.06}
    assert limits["part_immobilier"] == {"min": 0.04, "target": 0.04, "max": 0.08}


def test_a_step_adds_the_rows_with_all_their_weights(alm):
    found = printed(alm("complete", SIXTEEN, "--method", "piecewise", "--step", "0.01"))
    found = found.sort_values(["w_property", "w_equity"])
    assert found["ratio"].tolist() == pytest.approx(TABLES[20], abs=0.001)
    assert found.filter(like="w_").sum(axis=1).tolist() == pytest.approx([1] * 144)


def test_scattered_rows_find_their_axes(alm):
    points = np.random.default_rng(1).uniform(0.02, 0.2, (30, 3)).round(3)
    plane = points @ [1, -2, 3]
    table = pd.DataFrame(points, columns=["w_a", "w_b", "w_c"]).assign(w_rest=1 - points.sum(1))
    table["gain"] = np.where(np.arange(30) < 20, plane, np.nan)
    assert printed(alm("complete", table))["gain"].tolist() == pytest.approx(plane)
    refused = alm("complete", table, "--method", "polynomial")
    assert refused.exit_code == 2
    assert "results.csv: gain: The method 'polynomial' needs" in refused.stderr


def test_the_comparison_recommends_the_least_leave_one_out_error(alm):
    found = printed(alm("complete", WITH_BLANKS, "--compare")).set_index("method")
    assert len(found) == 7
    assert found.index[found["recommended"]].tolist() == [found["leave_one_out"].idxmin()]
    assert found.loc["glm", "squared_error"] == pytest.approx(0.00325, abs=5e-6)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (WITH_BLANKS, ["--method", "lineal"], "Did you mean 'linear'?"),
        (weights(GRID), [], "no column of figures"),
        (WITH_BLANKS[:12].assign(w_property=0.04)[:2], [], "too few results"),
        (pd.concat([WITH_BLANKS, SIXTEEN[:1].assign(ratio=9)]), [], "at row 2 and at row 146"),
        (SIXTEEN, ["--step", "0.0001"], "exceed the limit of 20,000"),
        (SIXTEEN, ["--step", "0"], "--step: step: must be at least"),
        (SIXTEEN * 100, [], "alm read results"),
    ],
)
def test_bad_input_is_refused_with_its_cause(alm, table, options, cause):
    result = alm("complete", table, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
