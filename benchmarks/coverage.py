"""Do the 95% intervals hold the truth, and are the standard errors the right size?

    python -m benchmarks.coverage [--shocks] [--keep FOLDER]

Each example is run on independent seeds, for today's allocation and the two ends of its grid,
and compared with one large sample on another seed. It takes about a quarter of an hour of CPU,
and three times that with `--shocks`; with `--keep` a run that was stopped carries on.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from alm_engine.fund import Estimate
from alm_engine.review.precision.counts import scenarios_of, with_scenarios
from alm_engine.study import Study, load_study
from alm_engine.study.examples import write_example
from tests.kit.coverage import LEAST_COVERAGE, MOST_FACTOR, Coverage, Figures, figures

LARGE = 20  # times the example's scenarios


def kept(file: Path, compute: Callable[[], Figures]) -> Figures:
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        rows = {name: np.column_stack([e.value, e.batches]) for name, e in compute().items()}
        np.savez(file, allow_pickle=False, **rows)
    with np.load(file) as saved:
        return {name: Estimate(rows[:, 0], rows[:, 1:]) for name, rows in saved.items()}


def measured(
    study: Study, names: Sequence[str], seeds: int, folder: Path
) -> Iterator[tuple[str, Coverage]]:
    large = with_scenarios(study, LARGE * scenarios_of(study)).changed(seed=0)
    truth = kept(folder / "large.npz", partial(figures, large, names))
    runs = [
        kept(folder / f"{seed}.npz", partial(figures, study.changed(seed=seed), names))
        for seed in range(1, seeds + 1)
    ]
    for name in names:
        indicator = study.fund.indicators[name]
        yield name, Coverage.of(indicator, [run[name] for run in runs], truth[name].value)


def report(model: str, shocked: bool, seeds: int, folder: Path) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        study = load_study(write_example(model, Path(scratch)))
    names = [
        name for name, each in study.fund.indicators.items() if bool(each.condition) == shocked
    ]
    passed = True
    for name, found in measured(study, names, seeds, folder):
        covered, naive = (" ".join(f"{x:6.1%}" for x in xs) for xs in (found.covered, found.naive))
        ratios = " ".join(f"{ratio:5.2f}" for ratio in found.ratio)
        verdict = "" if found.passes else "MISSED"
        print(f"{model:8} {name:34} {covered} | {naive} | {ratios} {verdict}", flush=True)
        passed &= found.passes
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--models", nargs="+", default=["pension", "savings"])
    parser.add_argument("--shocks", action="store_true", help="also each indicator under shocks")
    parser.add_argument("--keep", type=Path, help="a folder for the runs; empty it if code changes")
    options = parser.parse_args()
    print(f"Target: coverage of {LEAST_COVERAGE:.0%} or more, ratios within {MOST_FACTOR} of 1.")
    print(f"{'':43} {'coverage':20} | {'baseline: ± 1.96 se':20} | se over spread")
    groups = {"plain": False} | ({"shocked": True} if options.shocks else {})
    with tempfile.TemporaryDirectory() as scratch:
        root = options.keep or Path(scratch)
        passed = [
            report(model, shocked, options.seeds, root / f"{model}_{group}")
            for group, shocked in groups.items()
            for model in options.models
        ]
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main()
