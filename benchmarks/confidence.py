"""Are a cell's confidence, the warning on limits and the shortcuts' intervals true to seeds?

    python -m benchmarks.confidence [--seeds 40] [--years 30] [--shortcuts control_4 combined_5]

The pension example's grid is run on independent seeds, and compared with one large sample.
"""

import argparse
import tempfile
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np

from alm_engine.fund import Estimate
from alm_engine.fund.intervals import interval
from alm_engine.review.precision.counts import scenarios_of, with_scenarios
from alm_engine.review.precision.methods import METHODS
from alm_engine.review.precision.windows import plan_of, window_of
from alm_engine.scoring import Decision, Grid, build_grid, decide, needed_indicators
from alm_engine.scoring.firmness import FIRM, firmness
from alm_engine.study import Study, load_study
from alm_engine.study.examples import write_example

LARGE = 20  # times the example's scenarios
BANDS = (0.01, 0.2, 0.4, 0.6, 0.8, 0.99)


def decision_of(study: Study, grid: Grid) -> Decision:
    """Under the study's shortcut, if it has one."""
    settings, fund = study.settings, study.fund
    names = needed_indicators(settings.scores, settings.accept)
    estimates: dict[str, Estimate]
    if plan := plan_of(study, grid):
        parts = [
            window_of(study, part.window).fund.evaluate(grid.allocations[part.cells], names)
            for part in plan.parts
        ]
        estimates = {
            name: plan.estimate(fund.indicators[name], [part.estimates[name] for part in parts])
            for name in names
        }
    else:
        estimates = dict(fund.evaluate(grid.allocations, names).estimates)
    return decide(grid, fund.indicators, estimates, None, settings.scores, settings.accept)


def print_confidence(runs: list[Decision], truth: Decision) -> None:
    chances = np.array([run.confidence(seed=1) for run in runs])
    accepted = np.broadcast_to(truth.zone.accepted, chances.shape)
    print("Confidence shown | cells | mean shown | accepted on the large sample")
    for low, high in pairwise((-1.0, *BANDS, 1.0)):
        if (band := (low < chances) & (chances <= high)).any():
            shown, found = chances[band].mean(), accepted[band].mean()
            label = f"{max(low, 0):4.0%} to {high:4.0%}"
            print(f"{label} | {band.sum():6} | {shown:6.1%} | {found:6.1%}")
    true = [each.weight for each in firmness(truth, seed=1)]
    pairs = [pair for run in runs for pair in zip(firmness(run, seed=1), true, strict=False)]
    doubted = [(each, weight) for each, weight in pairs if each.chance < FIRM]
    wrong = sum(each.weight != weight for each, weight in pairs)
    caught = sum(each.weight != weight for each, weight in doubted)
    within = sum(each.reach[0] <= weight <= each.reach[1] for each, weight in doubted)
    print(f"Limits: {len(pairs)}; unlike the large sample's: {wrong}, of which warned: {caught}")
    print(f"Warnings: {len(doubted)}, of which {within} give a range that holds the true limit")


def print_coverage(label: str, runs: list[Decision], truth: Decision) -> None:
    for name, true in truth.estimates.items():
        found = [run.estimates[name] for run in runs]
        low, high = np.swapaxes([interval(truth.indicators[name], each) for each in found], 0, 1)
        covered = ((low <= true.value) & (true.value <= high)).mean()
        stated = np.mean([each.se**2 for each in found])
        actual = np.mean([(each.value - true.value) ** 2 for each in found])
        print(f"{label:12} {name:26} {covered:6.1%} {np.sqrt(stated / actual):5.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--years", type=int, default=30, help="the horizon; fewer are quicker")
    parser.add_argument("--shortcuts", nargs="*", default=["control_4", "combined_5"])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        study = load_study(write_example("pension", Path(scratch)))
    study = study.changed(
        projection={**study.settings.model_dump()["projection"], "years": options.years}
    )
    grid, count = build_grid(study.settings.grid, study.fund.classes), scenarios_of(study)
    truth = decision_of(with_scenarios(study, LARGE * count).changed(seed=0), grid)
    runs: dict[str, list[Decision]] = defaultdict(list)
    for seed in range(1, options.seeds + 1):
        for key in ("antithetic", *options.shortcuts):
            runs[key].append(
                decision_of(METHODS[key].applied(study.changed(seed=seed), count), grid)
            )
    print_confidence(runs["antithetic"], truth)
    print("Method, indicator, coverage over all cells (target 90%), stated over actual error")
    for key, decisions in runs.items():
        print_coverage(key, decisions, truth)


if __name__ == "__main__":
    main()
