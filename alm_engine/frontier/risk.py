"""The two measures of risk."""

from typing import Literal, TypeAlias

from alm_engine.common.arrays import Floats
from alm_engine.frontier.cornish_fisher import rearranged_quantile
from alm_engine.frontier.market import Market

Risk: TypeAlias = Literal["volatility", "cornish-fisher"]

RISKS: tuple[Risk, ...] = ("volatility", "cornish-fisher")
TAIL = 0.005


def risk_of(market: Market, risk: Risk, weights: Floats) -> Floats:
    """Return the risk of (allocations, classes). A value at risk is a loss, net of the mean."""
    volatility = market.volatility(weights)
    if risk == "volatility":
        return volatility
    quantile = rearranged_quantile(TAIL, *market.moments.shape(weights))
    return -(weights @ market.mean + volatility * quantile)
