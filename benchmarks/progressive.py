"""Progressive runs of the savings example: `python -m benchmarks.progressive`.

Each run has compiled kernels and nothing cached, not even its scenarios.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from alm_engine.fund import Allocations
from alm_engine.scoring import Decision, needed_indicators
from alm_engine.study import Study, load_study, write_example
from workers import Jobs

LOOK_SECONDS = 0.02
THREE_CLASSES = {
    "equity": {"min": 0.04, "max": 0.13, "step": 0.01},
    "property": {"min": 0.04, "max": 0.13, "step": 0.01},
    "corporate": {"min": 0.20, "max": 0.38, "step": 0.02},
}


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["ALM_HOME"] = folder
        os.environ.pop("ALM_REDIS_URL", None)
        study = load_study(write_example("savings", Path(folder) / "study"))
        seed = study.settings.seed
        _compile(study.changed(seed=seed + 2))
        with Jobs.open() as jobs:
            each = _ordinary(jobs, study)
            _large(jobs, study.changed(seed=seed + 1, grid={"axes": THREE_CLASSES}), each)


def _compile(study: Study) -> None:
    today = Allocations(np.array([[each.today for each in study.fund.classes]]))
    study.fund.evaluate(today, needed_indicators(study.settings.scores, study.settings.accept))


def _ordinary(jobs: Jobs, study: Study) -> float:
    """Returns the seconds that an exact allocation takes."""
    start, job = time.perf_counter(), jobs.grid(study)
    while not job.progress.done or not (preview := job.decision(study)).complete:
        assert job.wait(LOOK_SECONDS).state != "failed", job.progress.cause
    shown, projected = time.perf_counter() - start, int((~preview.zone.estimated).sum())
    assert job.wait().state == "done", job.progress.cause
    whole, exact, cells = time.perf_counter() - start, job.decision(study), len(job.grid)
    right = (preview.zone.accepted == exact.zone.accepted).sum()
    print(f"Whole preview, from {projected} allocations: {shown:.2f} s (target 2 s)")
    print(f"  baseline, waiting for all {cells}: {whole:.1f} s (target 12 s)")
    print(f"  verdicts that the preview had right: {right} of {cells}")
    print(
        f"  its figures within their 95% margin of the exact ones: {_covered(preview, exact):.1%}"
    )
    return whole / cells


def _large(jobs: Jobs, study: Study, each: float) -> None:
    start, job = time.perf_counter(), jobs.grid(study, until_firm=True)
    assert job.wait().state == "done", job.progress.cause
    zone = job.confirmed(study).zone
    seconds, cells = time.perf_counter() - start, len(job.grid)
    print(f"Limits on {cells} allocations of three classes: {seconds:.1f} s (target 30 s)")
    print(f"  projected: {job.progress.done}; accepted: {zone.accepted.sum()}")
    print(f"  baseline, projecting all at the pace above: {each * cells:.0f} s")


def _covered(preview: Decision, exact: Decision) -> float:
    guessed = preview.zone.estimated
    within = [
        np.abs(each.value - exact.estimates[name].value)[guessed] <= 1.96 * each.se[guessed]
        for name, each in preview.estimates.items()
    ]
    return float(np.mean(within))


if __name__ == "__main__":
    main()
