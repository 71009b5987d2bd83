"""The whole savings example, its kernel against the plain reference, and the optimiser on it."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from alm_engine.common.compiled import thread_count
from alm_engine.fund import Allocations
from alm_engine.optimiser import Search, advance
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.settings import FINEST_GROUPING
from alm_engine.scoring.grid import build_grid
from alm_engine.study import Study, load_study, write_example
from alm_engine.study.tables import Tables
from tests.kit.plain import plain_study
from tests.kit.references.savings.views import Strategy, real_world

INDICATORS = ("book_return", "ruin_probability", "total_return", "wealth_floor", "solvency_ratio")
_AMOUNTS = ["market_value", "book_value", "nominal", "reserve", "policies"]


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9:8.2f} GB"


def _whole_study(study: Study, grid: Allocations) -> None:
    """Scenarios and bond prices are built within the time; only the compiling is not."""
    SavingsFund(study.changed(seed=0).inputs).evaluate(grid[:1], INDICATORS[:1])
    start = time.perf_counter()
    projected = (
        SavingsFund(study.inputs).evaluate(grid, [*INDICATORS, "solvency_ratio_now"]).scenario_years
    )
    seconds = time.perf_counter() - start
    print(f"{len(grid)} allocations, {projected / 1e6:.0f} million scenario-years")
    print(f"Whole study              {seconds:8.1f} s   (target: 30 s or less)")
    print(f"Peak memory              {_peak_memory()}  (target: 1.5 GB or less)")


def _against_reference(study: Study, grid: Allocations) -> None:
    """The asset-liability view with no lot merged, each side generating its own scenarios."""
    flat = study.settings.markets.changed(credit={"model": "expected_loss"})  # as the reference
    exact, name = study.changed(grouping=FINEST_GROUPING, markets=flat), "total_return"
    start = time.perf_counter()
    summary = real_world(
        plain_study(exact), "asset_liability_view", Strategy(grid.weights[0])
    ).summary
    slow, start = time.perf_counter() - start, time.perf_counter()
    estimate = SavingsFund(exact.inputs).evaluate(grid, [name]).estimates[name]
    fast = (time.perf_counter() - start) / len(grid)
    print(f"Reference, an allocation {1000 * slow:8.1f} ms")
    print(
        f"Kernel, an allocation    {1000 * fast:8.1f} ms  {slow / fast:.0f} × (target: 20 or more)"
    )
    difference = abs(estimate.value[0] - summary[name].mean())
    print(f"Difference               {difference:8.0e}     (target: 1e-9)")


def _ten_times_the_lines(study: Study) -> Study:
    """Each bond and model point becomes ten that differ, with the same totals and contracts."""

    def split(frame: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
        parts = pd.concat([frame.rename(index=f"{{}}.{part}".format) for part in range(10)])
        parts[parts.columns.intersection(_AMOUNTS)] /= 10
        return parts, np.repeat(np.arange(10) - 4, len(frame))

    assets = study.tables.frames["assets"]
    is_bond = assets["maturity"].notna()
    bonds, step = split(assets[is_bond])
    bonds["coupon"] *= 1 + step / 100
    points, step = split(study.tables.frames["policies"])
    points["age"] += step // 2
    points["seniority"] += step % 2
    frames = {"assets": pd.concat([assets[~is_bond], bonds]), "policies": points}
    return replace(study, tables=Tables({**study.tables.frames, **frames}))


def _scaling(study: Study, grid: Allocations) -> None:
    """In turns, so that a busy machine slows both alike. The first turn builds the scenarios."""
    large, sample = _ten_times_the_lines(study), grid[::9]
    usual, more = (SavingsFund(each.changed(seed=2).inputs) for each in (study, large))

    def turn(rows: Allocations) -> list[float]:
        return [_seconds(partial(fund.evaluate, rows, INDICATORS)) for fund in (usual, more)]

    first = turn(sample[:1])
    before, after = np.min([turn(sample) for _turn in range(3)], axis=0)
    print(f"Projecting {len(sample)} allocations{before:8.2f} s, after {first[0]:.2f} s to set up")
    print(f"With ten times the lines {after:8.2f} s, after {first[1]:.2f} s to set up")
    print(f"Projection time added    {after / before - 1:8.0%}     (target: under 20%)")


def _generation(study: Study) -> None:
    settings, fund = (
        study.settings.optimiser.changed(criteria=INDICATORS),
        SavingsFund(study.inputs),
    )
    states = [Search.start(settings, fund, seed=1)]
    times = [_seconds(lambda: states.append(advance(states[-1], fund))) for _turn in range(5)]
    seconds = statistics.median(times)
    print(f"Generation of {settings.population:<10} {seconds:8.2f} s   (target: 2 s or less)")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(write_example("savings", folder))
    grid = build_grid(study.settings.grid, study.fund.classes).allocations
    print(f"{thread_count()} threads")
    _whole_study(study, grid)
    _against_reference(study, grid)
    _generation(study)
    _scaling(study, grid)


if __name__ == "__main__":
    main()
