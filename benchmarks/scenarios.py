"""Each generator on 10,000 scenarios of 50 years, beside drawing one normal for each price."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from alm_engine.common.compiled import in_parallel
from alm_engine.scenarios import BATCH, Draws, Markets, Model, generate, interpolated

SCENARIOS, YEARS, MATURITIES = 10_000, 50, 50
TARGET_SECONDS = 2.0
BATCHES_AT_ONCE = 10
CURVE = interpolated([1, 10, 30], [0.021, 0.029, 0.033])
CASES: dict[str, tuple[Model, dict[str, object]]] = {
    "three_factor": ("three_factor", {}),
    "three_factor, Merton": ("three_factor", {"equity": {"model": "merton"}}),
    "three_factor, regimes": ("three_factor", {"equity": {"model": "regimes"}}),
    "three_factor, Student": ("three_factor", {"three_factor": {"copula": "student"}}),
    "vasicek": ("vasicek", {}),
    "cir": ("cir", {}),
    "nelson_siegel": ("nelson_siegel", {}),
    "ahlgrim": ("ahlgrim", {}),
    "hull_white": ("hull_white", {}),
}


def best_of_three(work: Callable[[], object]) -> float:
    times = []
    for _round in range(3):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def all_scenarios(model: Model, markets: Markets) -> object:
    """In blocks on every core, as the funds draw them."""
    firsts = range(0, SCENARIOS // BATCH, BATCHES_AT_ONCE)
    blocks = [Draws(1, range(k, k + BATCHES_AT_ONCE), YEARS, MATURITIES) for k in firsts]
    return in_parallel(partial(generate, model, markets, CURVE), blocks)


def main() -> None:
    size = SCENARIOS, YEARS + 1, MATURITIES + 1
    baseline = best_of_three(lambda: np.random.default_rng(1).standard_normal(size))
    print(f"{SCENARIOS:,} scenarios × {YEARS} years, nominal and real curves to {MATURITIES} years")
    print(f"{'baseline: a normal for each price':<36}{baseline:6.2f} s")
    for name, (model, settings) in CASES.items():
        seconds = best_of_three(partial(all_scenarios, model, Markets.parse(settings)))
        print(f"{name:<36}{seconds:6.2f} s   target {TARGET_SECONDS:.0f} s")


if __name__ == "__main__":
    main()
