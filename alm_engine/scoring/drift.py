"""The chance that market moves alone take a weight outside its limits by the next quarter end.

The portfolio starts at the target and is not traded. The odds w / (1 − w) of a weight move as its
class does against the rest of the portfolio, so their logarithm is taken as normal and centred.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.limits import Limits
from alm_engine.scoring.settings import TOLERANCE

QUARTER = 0.25  # years
TOO_OFTEN = 0.10  # a higher chance of a breach is flagged
HALF_POINTS = 200  # in a whole portfolio


@dataclass(frozen=True)
class ClassMoves:
    """How the classes of a fund move together."""

    names: tuple[str, ...]
    covariance: Floats  # (classes, classes), of the logarithms of a year's returns

    def against_rest(self, name: str, weights: Mapping[str, float]) -> float:
        """The yearly volatility of one class against the rest of a portfolio."""
        rest = np.array([weights[each] * (each != name) for each in self.names])
        position = np.equal(self.names, name) - rest / (rest.sum() or 1)
        return math.sqrt(max(position @ self.covariance @ position, 0.0))


@dataclass(frozen=True)
class Drift:
    """One class's range, and the target from which its weight drifts."""

    low: float
    target: float
    high: float
    volatility: float | None  # yearly, against the rest; None if the fund cannot tell

    @property
    def chances(self) -> tuple[float, float] | None:
        """The chances of ending the quarter below the minimum, and above the maximum."""
        if self.volatility is None:
            return None
        if not self._moves:
            return 0.0, 0.0
        odds = self._odds
        return odds.cdf(_log_odds(self.low)), 1 - odds.cdf(_log_odds(self.high))

    @property
    def chance(self) -> float | None:
        """The chance of ending the quarter outside the range."""
        return None if self.chances is None else sum(self.chances)

    @property
    def no_width(self) -> bool:
        """Whether the range is a single weight. That is no fault for a class that is left out."""
        return self._moves and self.high - self.low <= TOLERANCE

    @property
    def on_edge(self) -> bool:
        """Whether the target is on a limit that the smallest move would cross."""
        return self._moves and min(self.target - self.low, self.high - self.target) <= TOLERANCE

    @property
    def flagged(self) -> bool:
        """Whether the range is too tight to live with."""
        return self.on_edge or (self.chance or 0.0) > TOO_OFTEN

    @property
    def centred(self) -> "Drift":
        """The same range, with the target in its middle."""
        return replace(self, target=(self.low + self.high) / 2)

    @property
    def widened(self) -> "Drift | None":
        """The range widened, to half points, until neither end is often crossed."""
        if self.volatility is None or not self._moves:
            return None
        tails = (self._odds.inv_cdf(each) for each in (TOO_OFTEN / 2, 1 - TOO_OFTEN / 2))
        low, high = (HALF_POINTS / (1 + math.exp(-each)) for each in tails)
        return replace(
            self,
            low=min(self.low, math.floor(low) / HALF_POINTS),
            high=max(self.high, math.ceil(high) / HALF_POINTS),
        )

    @property
    def _moves(self) -> bool:
        """Markets cannot move a weight of nothing or of everything."""
        return TOLERANCE < self.target < 1 - TOLERANCE and self.volatility != 0

    @property
    def _odds(self) -> NormalDist:
        return NormalDist(_log_odds(self.target), (self.volatility or 0) * math.sqrt(QUARTER))


def volatility_of(name: str, target: Mapping[str, float], moves: ClassMoves | None) -> float | None:
    """The yearly volatility of a class against the rest of the target, if it is known."""
    return moves.against_rest(name, target) if moves else None


def drifts(limits: Limits, moves: ClassMoves | None) -> dict[str, Drift]:
    """The drift of each class that is limited, by name."""
    target = {name: each.target for name, each in limits.classes.items()}
    return {
        name: Drift(each.min, each.target, each.max, volatility_of(name, target, moves))
        for name, each in limits.classes.items()
        if not each.follows
    }


def _log_odds(weight: float) -> float:
    if not 0 < weight < 1:
        return math.copysign(math.inf, weight - 0.5)
    return math.log(weight / (1 - weight))
