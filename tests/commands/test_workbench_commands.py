"""`alm frontier` and `alm impairment`, on the files that their manuals print."""

import io
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from app import main

RETURNS = pd.DataFrame(
    np.random.default_rng(2).normal([0.02, 0.003], [0.04, 0.01], (60, 2)),
    index=pd.date_range("2020-01-31", periods=60, freq="ME", name="date"),
    columns=["equity", "bonds"],
)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    RETURNS.to_csv("returns.csv")
    page = (Path(__file__).parents[2] / "docs" / "workbenches.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"```yaml\n# (\S+)\n(.*?)```", page, re.DOTALL):
        Path(name).write_text(content, encoding="utf-8")


def alm(line, status=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout if status == 0 else result.stderr


def test_a_frontier_is_in_the_files_own_periods():
    output = alm("frontier returns.csv --current equity=0.3,bonds=70% --turnover 0.15")
    table = pd.read_csv(io.StringIO(output))
    assert list(table) == ["w_equity", "w_bonds", "mean", "risk"]
    assert table["w_equity"].iloc[[0, -1]].tolist() == pytest.approx([0.225, 0.375])
    returns = RETURNS.to_numpy() @ table.iloc[:, :2].to_numpy().T
    assert table["mean"].to_numpy() == pytest.approx(returns.mean(axis=0))
    assert table["risk"].to_numpy() == pytest.approx(returns.std(axis=0, ddof=1))


def test_the_whole_analysis_of_typed_assumptions():
    report = json.loads(alm("frontier --assumptions market.yaml --risk cornish-fisher --json"))
    assert report["classes"]["equity"]["value_at_risk"] == pytest.approx(3.678 * 0.18 - 0.065, 1e-3)
    assert report["picks"]["bold"]["weights"] == {"equity": 1, "bonds": 0}
    assert report["picks"]["same_risk"]["weights"]["equity"] == pytest.approx(0.3)


def test_one_lot_and_a_file_of_lots():
    one = json.loads(alm("impairment --price 80 --cost 100 --drift 0.06 --volatility 0.2 --json"))
    assert [one["probability"], one["expected"]] == pytest.approx([0.196931, 6.862005], abs=5e-7)
    several = json.loads(alm("impairment --lots lots.yaml --json"))
    year = several["simulation"]["line_by_line"][0]
    assert abs(year["expected"] - several["expected"]) < 3.5 * year["expected_se"]
    assert "6.862005" in alm("impairment --lots lots.yaml --paths 100")


def test_a_looser_correlation_thins_the_tail_of_a_studys_lots_and_keeps_their_mean():
    alm("example savings .")
    line = "impairment --study study.yaml --paths 5000 --json --correlation"
    loose, tight = (json.loads(alm(f"{line} {each}")) for each in (0.05, 1))
    assert loose["expected"] == tight["expected"]
    tails = [each["simulation"]["line_by_line"][0]["one_in_200"] for each in (loose, tight)]
    assert tails[0] < 0.8 * tails[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("frontier", "Give one source"),
        ("frontier returns.csv --max equity=0.2,bonds=0.2", "maximums add up to 40%"),
        ("frontier returns.csv --current equities=1", "Did you mean 'equity'"),
        ("frontier returns.csv --current 0.5", "must have the form"),
        ("frontier returns.csv --series prices", "returns.csv: equity, row"),
        ("impairment --price 80 --volatility 0.2", "cost: this key is required"),
        ("impairment --price 80 --cost 100 --volatility 20", "volatility: must be at most 3"),
        ("impairment --price nan --cost 100 --volatility 0.2", "price: must be a number"),
    ],
)
def test_bad_input_exits_with_its_cause(line, cause):
    assert cause in alm(line, status=2)
