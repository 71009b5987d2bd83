"""Fronts found without our search: by pymoo's NSGA-II, and by quadratic programming."""

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.indicators.hv import HV
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from scipy.optimize import linprog, minimize

from alm_engine.fund import Allocations
from alm_engine.optimiser import Search, advance

REFERENCE = 1.1  # the best front known spans 0 to 1 on each criterion


def projected(weights, lower, upper):
    """The nearest weights within the bounds that sum to one, by bisection on a common shift."""
    low, high = np.full((len(weights), 1), -2.0), np.full((len(weights), 1), 2.0)
    for _step in range(55):
        shift = (low + high) / 2
        over = (weights + shift).clip(lower, upper).sum(axis=1, keepdims=True) > 1
        low, high = np.where(over, low, shift), np.where(over, shift, high)
    return (weights + shift).clip(lower, upper)


class _Projection(Repair):
    def _do(self, problem, genes, **_options):
        size = problem.classes
        genes[:, :size] = projected(genes[:, :size], problem.xl[:size], problem.xu[:size])
        return genes


class _Allocation(Problem):
    """The weights, then the index-linked share if the settings search it."""

    def __init__(self, search, fund):
        self.fund, self.signs, self.classes = fund, search.signs, len(fund.classes)
        self.levers = list(search.population.levers)
        ends = [search.settings.bounds.get(each.name, (0, 1)) for each in fund.classes]
        ends += [getattr(search.settings.genes, lever) for lever in self.levers]
        lower, upper = np.array(ends, dtype=float).T
        super().__init__(n_var=len(ends), n_obj=len(self.signs), xl=lower, xu=upper)

    def _evaluate(self, genes, out, *_arguments, **_options):
        levers = dict(zip(self.levers, genes.T[self.classes :].copy(), strict=True))
        allocations = Allocations(genes[:, : self.classes].copy(), levers)
        found = self.fund.evaluate(allocations, list(self.signs), "search").estimates
        out["F"] = np.column_stack([-sign * found[name].value for name, sign in self.signs.items()])

    def __deepcopy__(self, _memo):
        return self


def race(settings, fund, seed, stops):
    """At each number of generations: our costs, then pymoo's, from the same first population."""
    search = Search.start(settings, fund, seed)
    first = np.column_stack([search.population.weights, *search.population.levers.values()])
    rival = NSGA2(pop_size=settings.population, sampling=first, repair=_Projection())
    rival.setup(_Allocation(search, fund), termination=("n_gen", max(stops) + 1), seed=seed)
    rival.next()
    fronts = {}
    while search.generation < max(stops):
        search = advance(search, fund)
        rival.next()
        assert search.evaluations - 1 <= rival.evaluator.n_eval  # ours counts today's allocation
        if search.generation in stops:
            ours = search.population.costs(search.signs)[search.on_front]
            fronts[search.generation] = ours, rival.opt.get("F")
    return fronts


def median_volumes(settings, fund, seeds, stops):
    """At each stop, our median hypervolume and pymoo's, in the box of the best front of all."""
    races = [race(settings, fund, seed, stops) for seed in seeds]
    pooled = np.vstack([front for each in races for front in each[max(stops)]])
    best = pooled[NonDominatedSorting().do(pooled, only_non_dominated_front=True)]
    return {
        stop: np.median([[volume(front, best) for front in each[stop]] for each in races], axis=0)
        for stop in stops
    }


def volume(costs, best):
    scaled = (costs - best.min(axis=0)) / np.ptp(best, axis=0)
    return HV(ref_point=np.full(best.shape[1], REFERENCE))(scaled)


def exact_frontier(means, covariance, bounds):
    """Costs, −mean and volatility, at 20,000 points interpolated between 200 programmes."""
    size = len(means)

    def least_variance(*conditions):
        return minimize(
            lambda weights: 1e3 * weights @ covariance @ weights,
            np.full(size, 1 / size),
            jac=lambda weights: 2e3 * covariance @ weights,
            bounds=bounds,
            constraints=[{"type": "eq", "fun": lambda weights: weights.sum() - 1}, *conditions],
            method="SLSQP",
            options={"ftol": 1e-13, "maxiter": 500},
        ).x

    highest = -linprog(-means, A_eq=[np.ones(size)], b_eq=[1], bounds=bounds).fun
    levels = np.linspace(least_variance() @ means, highest, 200)
    solved = np.array(
        [
            least_variance({"type": "eq", "fun": lambda w, level=level: 100 * (w @ means - level)})
            for level in levels
        ]
    )
    fine = np.linspace(levels[0], highest, 20_000)
    weights = np.column_stack([np.interp(fine, levels, column) for column in solved.T])
    volatilities = np.sqrt(np.einsum("ai,ij,aj->a", weights, covariance, weights))
    return np.column_stack([-fine, volatilities])
