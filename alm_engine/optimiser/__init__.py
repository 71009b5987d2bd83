"""A genetic search for the Pareto front of a fund, which can be steered as it runs.

search = Search.start(settings, fund, seed)
while not search.converged:
    search = advance(search, fund)
search = steer(search, fund, settings.requiring("solvency_ratio", minimum=2.0))
...
front = confirm(search, fund)
limits = limits_from(front, fund)
"""

from alm_engine.optimiser.front import (
    Confirmation,
    FreshCheck,
    Front,
    Gap,
    check_on_fresh,
    confirm,
    confirmation,
)
from alm_engine.optimiser.limits import FrontLimits, Limit, SampledLimits, limits_from
from alm_engine.optimiser.log import SteeringLog
from alm_engine.optimiser.population import Population
from alm_engine.optimiser.problem import check, criteria_of, known_part
from alm_engine.optimiser.search import Search, advance
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.optimiser.shortfall import Shortfall, eased
from alm_engine.optimiser.steering import replay, steer, undo

__all__ = [
    "Confirmation",
    "FreshCheck",
    "Front",
    "FrontLimits",
    "Gap",
    "Limit",
    "OptimiserSettings",
    "Population",
    "SampledLimits",
    "Search",
    "Shortfall",
    "SteeringLog",
    "advance",
    "check",
    "check_on_fresh",
    "confirm",
    "confirmation",
    "criteria_of",
    "eased",
    "known_part",
    "limits_from",
    "replay",
    "steer",
    "undo",
]
