"""What every generator takes and returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats

BATCH = 50
"""Scenarios per independent batch."""

Sampling: TypeAlias = Literal["antithetic", "plain", "sobol"]
"""How a batch is drawn. Under "antithetic", scenarios 2k and 2k + 1 are opposite."""


@dataclass(frozen=True)
class Draws:
    """Which scenarios to generate. A batch depends on the seed and its number alone."""

    seed: int
    batches: range
    years: int
    maturities: int  # the longest zero-coupon bond to price
    sampling: Sampling = "antithetic"

    @property
    def count(self) -> int:
        """The number of scenarios."""
        return BATCH * len(self.batches)


@dataclass(frozen=True)
class Shift:
    """An instant move of the starting point. The random draws stay the same."""

    rates: float = 0.0  # added to every nominal spot rate
    inflation: float = 0.0  # added to inflation, nominal rates unchanged
    long_run: bool = False  # whether the long-run levels move as well


@dataclass(frozen=True)
class ScenarioSet:
    """Economic paths. Year 0 is today; a year's return runs from the previous year end."""

    prices: Floats  # (scenarios, years + 1, maturities + 1) nominal zero-coupon, 1 at maturity 0
    real_prices: Floats  # likewise, of a bond paying the growth of the inflation index
    equity: Floats  # (scenarios, years) total return factor, 1.05 for 5%
    real_estate: Floats  # likewise
    inflation: Floats  # (scenarios, years + 1) index, 1 today
    spread: Floats  # (scenarios, years + 1) move of the credit spread since today
    deflator: Floats | None = None  # (scenarios, years + 1), in risk-neutral sets only
    # In real-world sets with credit risk only. The axis of 2 is for companies, then states.
    defaults: Floats | None = None  # (scenarios, years + 1, 2, ratings) share lost, after recovery
    migration: Floats | None = None  # likewise, the mean rise in spread from changes of rating
    spread_levels: Floats | None = None  # (scenarios, years + 1, 2) over today's

    @property
    def count(self) -> int:
        """The number of scenarios."""
        return len(self.prices)

    @property
    def years(self) -> int:
        """The horizon: the number of year ends after today."""
        return self.prices.shape[1] - 1

    @property
    def cash(self) -> Floats:
        """(scenarios, years) return factor of a one-year deposit."""
        return 1 / self.prices[:, :-1, 1]

    def only(self, scenario: int) -> Self:
        """Return the set of this one scenario, counted from 0."""
        rows = slice(scenario, scenario + 1)
        return replace(self, **{key: v[rows] for key, v in vars(self).items() if v is not None})

    def taken(self, rows: np.ndarray, years: int) -> Self:
        """These scenarios, over their first years."""
        held, cut = {key: v for key, v in vars(self).items() if v is not None}, self.years - years
        return replace(self, **{key: v[rows, : v.shape[1] - cut] for key, v in held.items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Stack sets of the same horizon and maturities, in order."""
        keys = [key for key, values in vars(parts[0]).items() if values is not None]
        return cls(**{key: np.concatenate([getattr(each, key) for each in parts]) for key in keys})


def levels(returns: Floats) -> Floats:
    """An index that starts at 1, from yearly factors."""
    return np.insert(returns, 0, 1.0, axis=1).cumprod(axis=1)
