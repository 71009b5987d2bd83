"""A million Brownian-bridge paths over ten years, against looking at prices every day."""

import time

from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import Lot, LotPortfolio
from alm_engine.impairment.simulation import Simulation, simulate

LOT = Lot(price=100, cost=110, drift=0.02, volatility=0.3)
PORTFOLIO = LotPortfolio(lots=(LOT,), barrier=1.0, trigger=0.75)


def timed(title: str, settings: Simulation) -> None:
    start = time.perf_counter()
    found = simulate(PORTFOLIO, settings)
    seconds, mean, se = time.perf_counter() - start, found.expected, found.se
    print(f"{title}: {seconds:.2f} s for {settings.paths:,} paths over {settings.years} years")
    print(f"  year 1: {mean[0]:.3f} ± {se[0]:.3f}; in all: {mean[-1]:.2f} ± {se[-1]:.2f}")


if __name__ == "__main__":
    timed("Brownian bridge (target: at most 3 s)", Simulation(years=10, paths=1_000_000))
    timed("Naive, 252 dates a year", Simulation(years=10, paths=100_000, steps=252))
    print(f"Exact, year 1: {one_year(PORTFOLIO).expected[0]:.6f}")
