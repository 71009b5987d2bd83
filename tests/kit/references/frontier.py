"""The same frontier from skfolio, for the tests and the benchmark."""

import cvxpy
from skfolio.optimization import MeanRisk


def skfolio_frontier(market, room, **targets):
    """(points, classes). Its own `max_turnover` bounds each class apart, so the budget is added."""
    budget = None
    if room.turnover is not None:
        budget = lambda weights: cvxpy.norm(weights - room.today, 1) <= room.turnover  # noqa: E731
    model = MeanRisk(
        min_weights=room.lower, max_weights=room.upper, add_constraints=budget, **targets
    )
    return model.fit(market.returns).weights_
