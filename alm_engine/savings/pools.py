"""What credit does to a large pool of bonds that keeps its mix of ratings.

The pool sells what has migrated and buys its mix back, so each year takes the same share of
every holding: the defaults less their recovery, and the spread lost over the years left.
"""

from typing import NamedTuple, Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund.conditions import Shock
from alm_engine.savings.bonds import RatingMix
from alm_engine.scenarios import ScenarioSet
from alm_engine.scenarios.credit import fading
from alm_engine.scenarios.settings import Credit

LEAST_SPREAD = 0.003  # a pool that yields less still moves as if it yielded this
_UNRATED = {False: (0, 0, 0, 0.5, 0.5, 0, 0), True: (0, 1, 0, 0, 0, 0, 0)}  # company, state


class PoolPath(NamedTuple):
    """A pool along real-world scenarios. Arrays are (scenarios, years + 1), nil at year 0."""

    moves: Floats  # of its spread, beyond a first day's shock taken as lasting
    defaults: Floats  # the year's loss, continuously compounded
    migration: Floats  # likewise, for each year left to maturity
    windfall: Floats  # (years + 1,) what a shock adds to the spread of that year's purchases

    @classmethod
    def along(
        cls,
        path: ScenarioSet,
        credit: Credit,
        mix: RatingMix,
        spread: float,
        states: bool,
        shock: Shock,
    ) -> Self:
        """Return the path of a pool with this mean spread, of states or of other issuers."""
        assert path.defaults is not None
        assert path.migration is not None
        assert path.spread_levels is not None
        rated = ~np.isnan(mix.ratings)
        shares = np.bincount(mix.ratings[rated].astype(int), mix.shares[rated], minlength=7)
        shares = shares + mix.shares[~rated].sum() * np.array(_UNRATED[states])
        shares *= credit.state_share if states else 1.0
        factor = credit.states if states else credit.companies
        struck = shock.sovereign_spreads if states else shock.spreads
        moves = max(spread, LEAST_SPREAD) * (path.spread_levels[..., int(states)] - 1)
        left = struck * fading(factor, path.years, shock.long_run)
        moves += left - struck
        windfall = np.insert(np.maximum(left[1:], 0.0), 0, 0.0)
        defaults, migration = (
            (each[:, :, int(states)] * shares).sum(axis=-1)
            for each in (path.defaults, path.migration)
        )
        return cls(moves, -np.log1p(-defaults), migration, windfall)

    def kept(self, years_left: Floats) -> Floats:
        """Return what is left of 1 held from year 0, given its years left at each year end."""
        return np.exp(-(self.defaults + self.migration * years_left).cumsum(axis=1))

    def kept_by_rung(self, maturity: int) -> Floats:
        """Return what is left of 1 bought at this maturity, (scenarios, years + 1, years left).

        A stress is no opportunity: bonds bought during one also lose what it adds to their spread.
        """
        lost = np.zeros((*self.moves.shape, maturity + 1))
        for year in range(1, lost.shape[1]):
            now = self.defaults[:, year, None] + self.migration[:, year, None] * np.arange(maturity)
            lost[:, year, :-1] = lost[:, year - 1, 1:] + now
        age = np.arange(maturity, -1, -1)
        bought = np.maximum(np.arange(lost.shape[1])[:, None] - age, 0)
        return np.exp(-lost - self.windfall[bought] * age)
