"""All that the reference is given."""

from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

BONDS = ("fixed_bond", "floating_bond", "index_linked_bond")


@dataclass(frozen=True)
class Moves:
    """A named shock, under the keys of the study file."""

    rates: float = 0.0
    inflation: float = 0.0
    long_run: bool = False
    equity: float = 0.0
    property: float = 0.0
    spreads: float = 0.0
    sovereign_spreads: float = 0.0
    mass_lapse: float = 0.0
    lapses: float = 0.0


NO_SHOCK = Moves()


@dataclass(frozen=True)
class Paths:
    """Arrays by scenario, then by date or year, then by maturity from 0."""

    prices: np.ndarray
    real_prices: np.ndarray
    inflation: np.ndarray  # the index, at each date
    spread: np.ndarray
    returns: dict  # yearly factors, by index
    uniforms: dict  # a draw a year for impairment, by index
    deflator: np.ndarray | None = None


@dataclass(frozen=True)
class PlainStudy:
    settings: SimpleNamespace  # values alone, with none of the product's methods
    frames: dict  # the tables, by kind
    rates: np.ndarray  # annually compounded, at 1, 2, 3… years
    paths: Callable[..., Paths]  # of (generator, scenarios, years, maturities, rates, shock)
