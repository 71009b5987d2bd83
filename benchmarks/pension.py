"""The pension kernel against vectorised NumPy, and whole generations of the optimiser."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from unittest.mock import patch

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.compiled import thread_count
from alm_engine.fund import Allocations, Fund
from alm_engine.optimiser import OptimiserSettings, Search, advance
from alm_engine.pension import kernel
from alm_engine.pension.economy import CALM
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.projection import Projector
from alm_engine.scenarios import BATCH
from alm_engine.study import load_study, write_example
from tests.kit.references.pension import numpy_funding


def _seconds(work: Callable[[], object], repeats: int) -> float:
    """The median, after one run to compile and to generate the scenarios."""
    work()
    times = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _compare(projector: Projector, allocations: Allocations) -> None:
    market = projector.market(range(projector.scenarios // BATCH), CALM)
    weights = projector.portfolio.strategies(allocations).first

    def baseline() -> Floats:
        return numpy_funding(market, projector.dealing, weights)

    def compiled() -> Floats:
        return projector.outcomes(allocations, CALM, {kernel.FINAL})[kernel.FINAL]

    slow, fast = _seconds(baseline, 5), _seconds(compiled, 21)
    with patch.dict(os.environ, ALM_THREADS="1"):
        alone = _seconds(compiled, 21)
    print(f"NumPy baseline        {1000 * slow:8.1f} ms")
    print(f"Kernel                {1000 * fast:8.1f} ms  {slow / fast:.1f} × (target: 10 or more)")
    print(f"Kernel on one thread  {1000 * alone:8.1f} ms  {slow / alone:.1f} ×")
    print(f"Largest difference    {np.abs(compiled() - baseline()).max():8.0e}     (target: 1e-10)")


def _generation(fund: Fund, settings: OptimiserSettings, target_ms: int) -> None:
    states = [Search.start(settings, fund, seed=1)]
    seconds = _seconds(lambda: states.append(advance(states[-1], fund)), 21)
    print(
        f"Generation of {settings.population}     {1000 * seconds:8.1f} ms  "
        f"on {', '.join(settings.criteria)} (target: {target_ms} ms or less)"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(write_example("pension", folder))
    fund, settings = PensionFund(study.inputs), study.settings.optimiser
    allocations = Search.start(settings, fund, seed=1).population.allocations
    print(
        f"{len(allocations)} allocations × {fund.projector.scenarios} scenarios × "
        f"{fund.projector.liabilities.years} years, {thread_count()} threads"
    )
    _compare(fund.projector, allocations)
    _generation(fund, settings, 100)
    stressed = settings.changed(population=600, criteria=(*settings.criteria, "funding_stressed"))
    _generation(fund, stressed, 500)


if __name__ == "__main__":
    main()
