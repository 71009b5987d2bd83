"""How good the optimiser's fronts are: against pymoo's NSGA-II, and against an exact frontier.

The race evaluates the pension example some 370,000 times, which takes a few minutes.
"""

import statistics
import tempfile
import time

from alm_engine.fund import Fund
from alm_engine.optimiser import OptimiserSettings, Search, advance
from alm_engine.study import load_study, write_example
from tests.kit import toy_fund
from tests.kit.references.optimiser import exact_frontier, median_volumes, volume

SEEDS = range(10)
STOPS = (10, 50)
CRITERIA = ("funding", "funding_var", "funding_stressed")
BAND = (0.99, 0.995)


def against_pymoo(settings: OptimiserSettings, fund: Fund) -> None:
    print(f"Median hypervolume over {len(SEEDS)} seeds, {settings.population} individuals")
    for count in (2, 3):
        problem = settings.changed(criteria=CRITERIA[:count])
        for stop, (ours, theirs) in median_volumes(problem, fund, SEEDS, STOPS).items():
            print(
                f"  {count} criteria, {stop} generations: {ours:.4f}, pymoo {theirs:.4f}, "
                f"ratio {ours / theirs:.2%} (target: at least 99%)",
                flush=True,
            )


def against_the_exact_frontier() -> None:
    fund, shares = toy_fund.ToyFund(), []
    exact = exact_frontier(toy_fund.MEANS, toy_fund.COVARIANCE, [(0, 1)] * len(fund.classes))
    for seed in SEEDS:
        search = Search.start(OptimiserSettings(), fund, seed)
        while not search.converged:
            search = advance(search, fund)
        found = search.population.costs(search.signs)[search.on_front]
        shares.append(volume(found, exact) / volume(exact, exact))
    print(
        f"Mean-variance, at rest: {statistics.median(shares):.2%} of the exact frontier's "
        f"hypervolume, {min(shares):.2%} on the worst seed (target: at least 99.5%)"
    )


def narrow_band(settings: OptimiserSettings, fund: Fund) -> None:
    banded, needed = settings.requiring("funding", *BAND), []
    for seed in SEEDS:
        search = Search.start(banded, fund, seed)
        while not search.feasible.all() and search.generation < max(STOPS):
            search = advance(search, fund)
        needed += [search.generation] if search.feasible.all() else []
    print(
        f"Funding from {BAND[0]:.1%} to {BAND[1]:.1%}, from a cold start: every individual is in "
        f"the band on {len(needed)} of {len(SEEDS)} seeds, after generations {needed} "
        "(target: found)"
    )


def overhead(settings: OptimiserSettings, fund: Fund) -> None:
    """A generation as a worker sees it, from JSON to JSON, beside the fund's share of it."""
    for population, count, target in ((180, 2, 100), (600, 3, 500)):
        problem = settings.changed(population=population, criteria=CRITERIA[:count])
        text, whole, alone = Search.start(problem, fund, 0).to_json(), [], []
        for _generation in range(15):
            started = time.perf_counter()
            search = advance(Search.from_json(text), fund)
            text, between = search.to_json(), time.perf_counter()
            fund.evaluate(search.population.allocations, search.criteria, "search")
            whole.append(between - started)
            alone.append(time.perf_counter() - between)
        print(
            f"A generation of {population} on {count} criteria: "
            f"{1e3 * statistics.median(whole):.0f} ms, the fund alone "
            f"{1e3 * statistics.median(alone):.0f} ms (target: at most {target} ms)"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(write_example("pension", folder))
    example = study.settings.optimiser
    genes = {"index_linked_share": example.genes.index_linked_share}
    settings = OptimiserSettings.parse({"criteria": CRITERIA[:2], "bounds": example.bounds})
    settings = settings.changed(genes=genes)
    overhead(settings, study.fund)
    against_the_exact_frontier()
    narrow_band(settings, study.fund)
    against_pymoo(settings, study.fund)


if __name__ == "__main__":
    main()
