"""The savings example with ten times its scenarios, and what a scenario-year costs in each view."""

import json
import os
import tempfile
import time
from pathlib import Path

from alm_engine.scoring.grid import build_grid
from alm_engine.study import Study, load_study, write_example
from benchmarks.processes import alm

VIEWS = {
    "asset_view": "book_return",
    "asset_liability_view": "total_return",
    "solvency": "solvency_ratio",
}


def _by_view(study: Study) -> None:
    """On one thread. The first allocation also compiles, and builds the scenarios."""
    grid = build_grid(study.settings.grid, study.fund.classes).allocations
    study.changed(seed=0).fund.evaluate(grid[:1], list(VIEWS.values()))
    for view, indicator in VIEWS.items():
        start = time.perf_counter()
        study.fund.evaluate(grid[:1], [indicator])
        ready = time.perf_counter()
        projected = study.fund.evaluate(grid, [indicator]).scenario_years
        seconds = time.perf_counter() - ready
        print(
            f"{view:21} {ready - start:4.1f} s to set up, then {projected / 1e6:4.1f} million "
            f"scenario-years in {seconds:4.1f} s: {1e9 * seconds / projected:3.0f} ns each"
        )


def _whole_run(file: Path, scenarios: int) -> float:
    counts = [f"--set={view}.scenarios={scenarios}" for view in VIEWS]
    out = file.parent / str(scenarios)
    finished = alm("run", file, "--out", out, *counts)
    if finished.status:
        raise SystemExit(finished.message)
    run = json.loads((out / "run.json").read_text())
    projected, seconds = run["scenario_years"], run["seconds"]  # start-up would flatter the ratio
    print(
        f"alm run, {scenarios:6,} scenarios: {projected / 1e6:3.0f} million scenario-years in "
        f"{seconds:5.1f} s and {finished.megabytes / 1000:.2f} GB"
    )
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.pop("ALM_REDIS_URL", None)
        os.environ |= {"ALM_HOME": folder, "ALM_THREADS": "1"}
        file = write_example("savings", Path(folder) / "study")
        _by_view(load_study(file))
        del os.environ["ALM_THREADS"]
        usual, more = _whole_run(file, 1_000), _whole_run(file, 10_000)
    print(f"{more / usual:.1f} times as long (target: at most 11, within 3 GB)")


if __name__ == "__main__":
    main()
