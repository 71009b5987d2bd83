"""Classical efficient frontiers: one period, assets alone (Catalano, chapters 2 and 3)."""

from alm_engine.frontier.efficient import PICKS, Frontier, efficient_frontier
from alm_engine.frontier.history import market_from_history
from alm_engine.frontier.market import Market
from alm_engine.frontier.risk import RISKS, Risk, risk_of
from alm_engine.frontier.room import Room
from alm_engine.frontier.typed import Assumptions, catalano

__all__ = [
    "PICKS",
    "RISKS",
    "Assumptions",
    "Frontier",
    "Market",
    "Risk",
    "Room",
    "catalano",
    "efficient_frontier",
    "market_from_history",
    "risk_of",
]
