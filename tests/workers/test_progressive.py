import json

import numpy as np
import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

from alm_engine.errors import InputError
from app import main
from tests.kit.waiting import until
from tests.workers import toy
from tests.workers.support import finished

CUBE = {
    "axes": {name: {"min": 0, "max": 0.18, "step": 0.02} for name in ("equity", "property", "cash")}
}
FLAT = {"axes": {name: {"min": 0, "max": 0.33, "step": 0.03} for name in ("equity", "property")}}
RULES = {"require": {"volatility": {"max": 0.05}}, "within": 12}


def stopped_after_one_step(jobs, study, desk):
    """Its second step is under way, and held."""
    desk.order(full=1)
    job = jobs.grid(study)
    until(lambda: len(desk.calls()) == 2)
    job.cancel()
    return finished(job, "cancelled")


def exact(study, job):
    return study.fund.evaluate(job.grid.allocations, job.indicators).estimates


def test_one_step_gives_a_whole_marked_preview_within_its_errors(jobs, study, desk):
    study = study.changed(grid=FLAT, accept=RULES)
    job = stopped_after_one_step(jobs, study, desk)
    preview = job.decision(study)
    assert preview.complete
    assert preview.zone.estimated.tolist() == np.isnan(job.estimates()["mean"].value).tolist()
    assert preview.zone.estimated.sum() == 144 - 11
    desk.order()
    found, true = preview.estimates["volatility"], exact(study, job)["volatility"]
    assert (np.abs(found.value - true.value) <= 2 * found.se).all()
    assert (found.se >= 0.99 * true.se).mean() > 0.9
    job.resume()
    assert not finished(job).decision(study).zone.estimated.any()


def test_the_edge_of_the_zone_comes_before_the_rest(jobs, study, desk):
    study = study.changed(grid=FLAT, accept={"require": RULES["require"]})
    desk.order(full=3)
    job = jobs.grid(study)
    until(lambda: job.progress.done == 35)
    known = ~np.isnan(job.estimates()["mean"].value)
    desk.order()
    near = np.abs(exact(study, job)["volatility"].value - 0.05) < 0.001
    assert known[near].mean() > 3 * known[~near].mean()


def test_confirming_shrinks_limits_whose_corner_fails(jobs, study, desk, monkeypatch):
    study = study.changed(grid=FLAT, accept={"require": RULES["require"]})
    job = stopped_after_one_step(jobs, study, desk)
    before = job.decision(study).zone
    # A cliff at the limits' far corner, which the smooth preview cannot know about.
    corner = max(before.unconfirmed, key=lambda cell: job.grid.positions[cell].sum())
    monkeypatch.setattr(toy.ToyFund, "evaluate", with_cliff(job.grid.weights[corner]))
    desk.order()
    after = job.confirmed(study).zone
    assert before.inside[corner]
    assert not after.accepted[corner]
    assert any(new.stop < old.stop for new, old in zip(after.box, before.box, strict=True))
    assert after.unconfirmed == ()
    assert after.estimated.any()


def with_cliff(weights, smooth=toy.ToyFund.evaluate):
    def evaluate(fund, allocations, indicators, effort="full"):
        found = smooth(fund, allocations, indicators)
        if "volatility" in indicators:
            found.estimates["volatility"].value[(allocations.weights == weights).all(axis=1)] += (
                0.004
            )
        return found

    return evaluate


def test_nothing_is_confirmed_without_a_preview_or_a_back_end(jobs, study, desk):
    study = study.changed(grid=FLAT, accept=RULES)
    desk.order(full=0)
    with pytest.raises(InputError, match="once every allocation has a score"):
        jobs.grid(study).confirmed(study)
    desk.order(full=1)
    job = jobs.grid(study)
    until(lambda: len(desk.calls()) == 2)
    job.cancel()
    desk.order(fault="raise")
    with pytest.raises(InputError, match=r"could not be projected.*no assets left"):
        job.confirmed(study.changed(accept={"require": {"volatility": {"min": 0.06}}, "top": 30}))


def test_a_large_run_stops_early_with_the_exact_limits_whatever_is_cached(desk, tmp_path):
    document = toy.document(desk.folder) | {"grid": CUBE, "accept": RULES}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(document))
    (tmp_path / "curve.csv").write_text("maturity,rate\n1,0.02\n10,0.03\n")

    def run(name, *options):
        out = tmp_path / name
        result = CliRunner().invoke(main, ["run", str(tmp_path), "--out", str(out), *options])
        assert result.exit_code == 0, result.stderr
        limits = json.loads((out / "limits.json").read_text())["limits"]
        return result.stderr, limits, pd.read_csv(out / "results.csv")

    said, limits, results = run("firm")
    projected = (~results["estimated"]).sum()
    assert f"firm after {projected} of 1,000" in said
    assert desk.cells() == 2 * (projected + 1) < 800
    said, exact_limits, exact_results = run("exact", "--exact")
    assert "were firm" not in said
    assert not exact_results["estimated"].any()
    assert limits == exact_limits
    assert results["accepted"].equals(exact_results["accepted"])
    assert run("again")[2].equals(results)
