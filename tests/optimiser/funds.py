"""A six-class pension-like fund in closed form, with every lever and a shock."""

import numpy as np

from alm_engine.fund import AssetClass, Estimate, Evaluation, Indicator
from alm_engine.optimiser import OptimiserSettings, Search, advance

# Pierrat, IV.1.
BOUNDS = {
    "bonds_10": (0.03, 0.20),
    "bonds_20": (0.05, 0.40),
    "bonds_30": (0.15, 0.70),
    "cash": (0.01, 0.05),
    "equity": (0.05, 0.30),
    "property": (0.02, 0.15),
}
LOWER, UPPER = np.array(list(BOUNDS.values())).T
TODAY = np.array([0.16, 0.30, 0.18, 0.01, 0.23, 0.12])
HORIZON = 30

# Yearly returns in excess of the liability's, and their loadings on four independent factors.
MEANS = np.array([-0.001, 0.0, -0.002, -0.01, 0.014, 0.008])
LOADINGS = np.array(
    [
        [-0.040, 0.010, 0.0, 0.0],
        [-0.005, 0.020, 0.0, 0.0],
        [0.030, -0.015, 0.0, 0.0],
        [-0.070, 0.0, 0.0, 0.0],
        [-0.050, 0.0, 0.16, 0.0],
        [-0.055, 0.0, 0.03, 0.09],
    ]
)
COVARIANCE = LOADINGS @ LOADINGS.T + 1e-4 * np.eye(6)
SHOCK_LOSSES = np.array([0.10, 0.04, -0.03, 0.16, 0.40, 0.42])


def _indicator(name, better, family):
    return Indicator(name, name.replace("_", " ").capitalize(), "For tests.", better, family)


class SixClassFund:
    """`rough_bias` is added to `funding_var` in a search; `shift` to every value."""

    def __init__(self, rough_bias=0.0, shift=0.0):
        self.classes = [
            AssetClass(name, name, float(w)) for name, w in zip(BOUNDS, TODAY, strict=True)
        ]
        plain = [
            _indicator("funding", "higher", "performance"),
            _indicator("funding_var", "higher", "risk"),
            _indicator("mean", "higher", "performance"),
            _indicator("volatility", "lower", "risk"),
            _indicator("concentration", "lower", "risk"),
            _indicator("illiquidity", "lower", "risk"),
        ]
        stressed = plain[0].under("double_hit", "Double hit")
        self.indicators = {each.name: each for each in [*plain, stressed]}
        self.levers = {"index_linked_share": 0.4, "rebalancing_period": 1, "final_weights": None}
        self.rough_bias, self.shift = rough_bias, shift
        self.calls = []

    def evaluate(self, allocations, indicators, effort="full"):
        self.calls.append((allocations, tuple(indicators), effort))
        values = self.values(allocations)
        estimates = {}
        for name in indicators:
            rough = effort == "search" and name == "funding_var" and self.rough_bias != 0
            value = values[name] + self.shift + rough * self.rough_bias
            # Two batches, whose standard error is 0.001.
            estimates[name] = Estimate(value, value[:, None] + [-0.001, 0.001], rough)
        return Evaluation(estimates, HORIZON * len(allocations))

    def values(self, allocations):
        levers = self.levers | dict(allocations.levers)
        weights = allocations.weights
        if levers["final_weights"] is not None:
            weights = (weights + levers["final_weights"]) / 2
        linked, period = levers["index_linked_share"], levers["rebalancing_period"]
        bonds = weights[:, :3].sum(axis=1)
        mean = (weights * MEANS).sum(axis=1) - 0.002 * linked * bonds - 0.0004 / period
        variance = np.einsum("ai,ij,aj->a", weights, COVARIANCE, weights)
        variance = variance + (0.02 * (1 - linked * bonds)) ** 2 + 1e-5 * (period - 1)
        funding = 0.89 * np.exp(HORIZON * mean)
        return {
            "funding": funding,
            "funding_var": funding * np.exp(-15 * variance - 1.2816 * np.sqrt(HORIZON * variance)),
            "mean": mean,
            "volatility": np.sqrt(variance),
            "concentration": (weights**2).sum(axis=1),
            "illiquidity": weights[:, 5] + 0.2 * weights[:, 2],
            "funding@double_hit": funding * (1 - (weights * SHOCK_LOSSES).sum(axis=1)),
        }


def settings(**changes):
    return OptimiserSettings.parse({"bounds": BOUNDS, "population": 60} | changes)


def run(search, fund, generations):
    for _generation in range(generations):
        search = advance(search, fund)
    return search


def at_rest(search, fund):
    while not search.converged:
        search = advance(search, fund)
        assert search.generation < 400
    return search


def searched(fund, generations=20, seed=1, **changes):
    return run(Search.start(settings(**changes), fund, seed), fund, generations)


def evaluated(fund):
    """How many allocations the fund was asked for since this was last called."""
    count = sum(len(allocations) for allocations, _names, _effort in fund.calls)
    fund.calls.clear()
    return count
