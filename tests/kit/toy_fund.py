"""A mean-variance fund with closed-form answers, for testing what sits above the models."""

import numpy as np

from alm_engine.fund import AssetClass, Estimate, Evaluation, Indicator

MEANS = np.array([0.065, 0.05, 0.03, 0.02])
VOLATILITIES = np.array([0.18, 0.10, 0.05, 0.005])
CORRELATIONS = np.array([[1, 0.3, 0.1, 0], [0.3, 1, 0.1, 0], [0.1, 0.1, 1, 0], [0, 0, 0, 1]])
COVARIANCE = CORRELATIONS * np.outer(VOLATILITIES, VOLATILITIES)


class ToyFund:
    def __init__(self, noise=0.0):
        today = {"equity": 0.07, "property": 0.045, "bonds": 0.815, "cash": 0.07}
        self.classes = [AssetClass(name, name.title(), share) for name, share in today.items()]
        self.indicators = {
            "mean": Indicator("mean", "Mean", "Expected return.", "higher", "performance"),
            "volatility": Indicator("volatility", "Volatility", "Deviation.", "lower", "risk"),
        }
        self.levers = {}
        self.references = {}
        draws = np.random.default_rng(0).standard_normal(20)
        self.errors = noise * (draws - draws.mean())

    def evaluate(self, allocations, indicators, effort="full"):
        weights = allocations.weights
        values = {
            "mean": (weights * MEANS).sum(axis=1),
            "volatility": np.sqrt(np.einsum("ai,ij,aj->a", weights, COVARIANCE, weights)),
        }
        estimates = {
            name: Estimate(values[name], values[name][:, None] * (1 + self.errors))
            for name in indicators
        }
        return Evaluation(estimates, len(allocations))
