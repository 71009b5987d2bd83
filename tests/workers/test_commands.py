import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from alm_engine.study import load_study
from app import main
from tests.kit.cluster import ROOT
from tests.kit.toy_fund import MEANS
from tests.storage.harm import contents, fill_disk_at
from tests.workers import toy


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def alm(tmp_path, desk, out):
    (tmp_path / "curve.csv").write_text("maturity,rate\n1,0.02\n10,0.03\n")
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(toy.document(desk.folder)))

    def alm(command, *options, status=0):
        arguments = [command, tmp_path / "study.yaml", "--out", out, *options]
        result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return alm


def files(folder):
    return sorted(file.name for file in folder.iterdir())


def read(file):
    return json.loads(file.read_text())


def test_run_writes_results_limits_and_its_record(alm, out, tmp_path):
    result = alm("run", "--seed", 1, "--set", "scores.volatility.max_points=1")
    assert files(out) == ["limits.json", "limits.xlsx", "results.csv", "run.json"]
    table = pd.read_csv(out / "results.csv")
    assert table["mean"].to_numpy() == pytest.approx(table.filter(regex="^w_").to_numpy() @ MEANS)
    assert read(out / "limits.json")["limits"]["equity"]["target"] == 0.06
    record = read(out / "run.json")
    assert (record["scenario_years"], record["backend"], len(table)) == (72, "embedded", 35)
    study = load_study(tmp_path, overrides=["scores.volatility.max_points=1"])
    assert record["provenance"]["study_hash"] == study.digest
    assert "Allocations" in result.stderr
    assert "Allocations" not in result.stdout


@pytest.mark.parametrize("command", [["run"], ["optimise", "--generations", 1]])
def test_a_disk_that_fills_at_the_last_file_leaves_the_last_run_whole(
    alm, out, monkeypatch, command
):
    alm(*command)
    before = contents(out)
    fill_disk_at(monkeypatch, len(before))
    result = alm(*command, "--seed", 2, status=2)
    assert f"{out / 'limits.xlsx'} cannot be written: the disk is full" in result.stderr
    assert contents(out) == before


def test_a_second_run_counts_only_what_it_projected(alm, out):
    alm("run")
    alm("run", "--set", "shocks.hit=double_hit", "--also", "mean@hit")
    assert read(out / "run.json")["scenario_years"] == 36
    assert pd.read_csv(out / "results.csv")["mean@hit"].notna().all()


def test_an_empty_zone_keeps_the_results_and_leaves_no_limits_even_old_ones(alm, out):
    alm("run")
    result = alm("run", "--set", "accept.min_score=999", status=2)
    assert "binding rule is accept.min_score" in result.stderr
    assert files(out) == ["results.csv", "run.json"]


def test_a_failed_computation_exits_1_with_its_cause(alm, out, desk):
    desk.order(fault="raise")
    assert "no assets left" in alm("run", status=1).stderr
    assert files(out) == []


def test_a_folder_that_cannot_be_written_is_refused_before_any_work(alm, out, desk):
    out.touch()
    assert "--out" in alm("run", status=2).stderr
    assert desk.calls() == []


def test_optimise_runs_the_generations_asked_under_the_requirements(alm, out, desk):
    alm("optimise", "--generations", 6, "--require", "volatility<=8%", "--require", "mean>=0.03")
    assert files(out) == ["front.csv", "limits.json", "limits.xlsx", "run.json", "steering.json"]
    front = pd.read_csv(out / "front.csv")
    assert (front["volatility"] <= 0.08).all()
    assert (front["mean"] >= 0.03).all()
    assert desk.calls("full")[0]["rows"] >= len(front)
    assert "100 of 100" in read(out / "limits.json")["notes"][0]
    record = read(out / "run.json")
    assert (record["generations"], record["scenario_years"]) == (6, desk.cells())

    alm("optimise", "--replay", out / "steering.json", "--whole-front")
    equity = read(out / "limits.json")["limits"]["equity"]
    assert np.allclose([equity["min"], equity["max"]], front["w_equity"].agg(["min", "max"]))


def test_a_log_replays_to_the_same_file_with_its_own_seed(alm, out, tmp_path, monkeypatch):
    alm("optimise", "--seed", 7, "--require", "volatility<=8%")
    assert read(out / "run.json")["converged"]
    front = (out / "front.csv").read_bytes()
    monkeypatch.setenv("ALM_HOME", str(tmp_path / "auditor"))
    alm("optimise", "--replay", out / "steering.json")
    assert read(out / "run.json")["scenario_years"] > 0
    assert (out / "front.csv").read_bytes() == front


def test_an_unreachable_requirement_is_named_and_no_limits_are_written(alm, out):
    result = alm("optimise", "--generations", 2, "--require", "mean>=50%", status=2)
    assert "Mean" in result.stderr
    assert files(out) == ["run.json", "steering.json"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--require", "mean is large"], "cannot be read"),
        (["--require", "means>=1%"], "Did you mean 'mean'"),
        (["--replay", "absent.json"], "absent.json cannot be read"),
        (["--replay", "absent.json", "--generations", 3], "leave out"),
    ],
)
def test_bad_options_are_named(alm, options, words, out):
    assert words in alm("optimise", *options, status=2).stderr
    assert not out.exists()


def test_a_worker_needs_the_address_of_redis():
    result = CliRunner().invoke(main, ["worker"])
    assert (result.exit_code, "ALM_REDIS_URL" in result.stderr) == (2, True)


def test_with_no_worker_then_no_redis_a_command_says_so_and_gives_up(cluster, alm):
    assert "No worker answers" in alm("run", "--patience", 1, status=1).stderr
    cluster.stop_redis()
    assert "Redis does not answer" in alm("run", "--patience", 1, status=1).stderr


def test_the_real_commands_work_together_through_redis(cluster, pension_file, out):
    cluster.start_worker()
    command = [sys.executable, "app.py", "run", pension_file, "--out", out]
    subprocess.run(command, cwd=ROOT, check=True)
    assert read(out / "run.json")["backend"] == "celery"
    assert pd.read_csv(out / "results.csv")["funding"].notna().all()
