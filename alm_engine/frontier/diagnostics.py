"""Are the returns normal, and which weights drive the value at risk? (Catalano, 3.1 and 3.3)"""

from typing import NamedTuple

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.frontier.market import LEAST_VOLATILITY, Market
from alm_engine.frontier.risk import risk_of

SIGNIFICANCE = 0.05
MOST_TESTED = 5000  # beyond it Shapiro-Wilk's p-value is unreliable
SOBOL_MOVE = 0.01


class Normality(NamedTuple):
    """Shapiro and Wilk's statistic W, and its p-value."""

    statistic: float
    p_value: float


def normality(market: Market) -> dict[str, Normality]:
    """Shapiro-Wilk, on the latest returns of each class that has some and is not constant."""
    from scipy.stats import shapiro

    if market.returns is None:
        return {}
    columns = zip(market.names, market.returns[-MOST_TESTED:].T, strict=True)
    return {
        name: Normality(*map(float, shapiro(returns)))
        for name, returns in columns
        if returns.std() > LEAST_VOLATILITY
    }


def sobol_indices(market: Market, weights: Floats) -> tuple[Floats, Floats]:
    """First-order and total indices of the value at risk, by class.

    Each weight moves by up to a point either way, and the other classes share the opposite move.
    """
    from scipy import stats

    count = len(weights)

    def value_at_risk(moves: Floats) -> Floats:
        offset = moves - (moves.sum(axis=0) - moves) / (count - 1)
        return risk_of(market, "cornish-fisher", weights + offset.T)

    laws = [stats.uniform(-SOBOL_MOVE, 2 * SOBOL_MOVE)] * count
    with np.errstate(invalid="ignore"):  # no weight matters when all classes are alike
        found = stats.sobol_indices(func=value_at_risk, n=2048, dists=laws, rng=0)
    return np.clip(found.first_order, 0, 1), np.clip(found.total_order, 0, 1)
