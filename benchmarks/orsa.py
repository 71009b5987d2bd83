"""The solvency ratio through time, for one allocation of the savings example.

The baseline is a nested valuation in every scenario and year, which the proxy replaces.
"""

import tempfile
import time
from pathlib import Path

from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.review.comparison.candidates import held_today
from alm_engine.savings import orsa, real_world
from alm_engine.study import load_study, write_example

TARGET_SECONDS = 20
SAMPLED = 5  # nested valuations timed for the baseline


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(write_example("savings", Path(folder)))
    fund, today, outlook = study.fund, held_today(study), orsa.SavingsOutlook(study)
    study.changed(seed=0).fund.evaluate(today, ["solvency_ratio", "total_return"])  # compiles

    started = time.perf_counter()
    spread = outlook.spread(today)
    print(
        f"distribution          {time.perf_counter() - started:6.1f} s   target {TARGET_SECONDS} s"
    )
    print(f"error of the proxy    {100 * spread.proxy_error:6.1f} points")

    started = time.perf_counter()
    outlook.bridge(today)
    print(f"from 2026 to 2027     {time.perf_counter() - started:6.1f} s")
    started = time.perf_counter()
    for shock in (NO_SHOCK, *study.settings.shocks.values()):
        outlook.path(today, shock)
    print(f"central and shocked   {time.perf_counter() - started:6.1f} s")

    world = real_world.world_of(fund.model, "asset_liability_view", NO_SHOCK)
    run = real_world.run_of(fund.model, "asset_liability_view", today, world)
    started = time.perf_counter()
    for scenario in range(SAMPLED):
        orsa.nested_solvency(fund, today, run, 1 + scenario % outlook.years, scenario)
    whole = (time.perf_counter() - started) / SAMPLED * spread.ratios.size
    print(f"baseline, all nested  {whole:6.0f} s   from {SAMPLED} of {spread.ratios.size:,}")


if __name__ == "__main__":
    main()
