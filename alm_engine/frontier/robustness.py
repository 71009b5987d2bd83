"""How much the picks owe to assumptions that nobody knows exactly."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.progress import Report, part, unwatched
from alm_engine.frontier.efficient import efficient_frontier
from alm_engine.frontier.exact import LeastVariance
from alm_engine.frontier.market import LEAST_VOLATILITY, Market, check_known
from alm_engine.frontier.risk import Risk
from alm_engine.frontier.room import Room

Shocked: TypeAlias = Literal["mean", "volatility"]

SHOCKS = (-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)
DRAWS = 200
ASSUMED_PERIODS = 30  # the history that typed or simulated assumptions are taken to rest on
_RANKS = 15


def shocked_picks(
    market: Market,
    room: Room,
    risk: Risk,
    classes: Collection[str],
    what: Shocked,
    report: Report = unwatched,
) -> dict[float, dict[str, Floats]]:
    """The picks, by relative shock to these classes' assumption (Catalano, Tables 2.4 to 2.6)."""
    check_known(classes, market.names)
    struck, ones = np.isin(market.names, list(classes)), np.ones(len(market.names))
    picks = {}
    for index, shock in enumerate(SHOCKS):
        factors, progress = 1 + shock * struck, part(report, index, len(SHOCKS))
        moved = market.shocked(*((factors, ones) if what == "mean" else (ones, factors)))
        picks[shock] = efficient_frontier(moved, room, risk, points=3, report=progress).picks
    return picks


@dataclass(frozen=True)
class Resampling:
    """What optimising on other histories of the same market would have chosen."""

    periods: int  # in each history
    frontier: Floats  # (ranks, classes): the mean weights at each rank of the frontiers
    picks: Floats  # (draws, classes): each history's same-risk pick
    equal: Floats  # 1/N
    beats_equal: float  # the share of picks with a better return-to-volatility than 1/N
    beats_today: float  # the share that earn more than today's allocation, or else than 1/N


def resampled(market: Market, room: Room, seed: int = 0, report: Report = unwatched) -> Resampling:
    """Michaud's resampling of the volatility frontier. Picks are judged on the whole market."""
    generator, equal = np.random.default_rng(seed), np.ones(len(market.names)) / len(market.names)
    periods = ASSUMED_PERIODS if market.returns is None or market.simulated else len(market.returns)
    frontiers, chosen = [], []
    for draw in range(DRAWS):
        report(draw / DRAWS)
        returns = market.draw(periods, generator)
        solver = LeastVariance(returns.mean(axis=0), np.cov(returns, rowvar=False), room)
        frontiers.append(solver.frontier(_RANKS))
        chosen.append(solver.within(float(np.std(returns @ room.centre, ddof=1))))

    def ratio(weights: Floats) -> Floats:
        return weights @ market.mean / np.maximum(market.volatility(weights), LEAST_VOLATILITY)

    picks = np.array(chosen)
    beats_equal = float(np.mean(ratio(picks) > ratio(equal) + 1e-9))
    beats_today = float(np.mean((picks - room.centre) @ market.mean > 1e-9))
    return Resampling(periods, np.mean(frontiers, axis=0), picks, equal, beats_equal, beats_today)
