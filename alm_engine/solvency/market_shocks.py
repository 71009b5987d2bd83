"""The shocks to interest rates, equities, property and currencies."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.fund import Floats
from alm_engine.solvency.charge import Amount
from alm_engine.solvency.regime import RATE_SHOCKS, SMALLEST_RATE_RISE, SYMMETRIC_ADJUSTMENT_LIMIT

EquityKind: TypeAlias = Literal[
    "type_1", "type_2", "infrastructure", "infrastructure_corporate", "long_term"
]

PROPERTY_FALL = 0.25  # art. 174
CURRENCY_MOVE = 0.25  # art. 188, up or down

# The fall, and the share of the symmetric adjustment added to it.
_EQUITY_FALLS: dict[EquityKind, tuple[float, float]] = {
    "type_1": (0.39, 1.0),
    "type_2": (0.49, 1.0),
    "infrastructure": (0.30, 0.77),
    "infrastructure_corporate": (0.36, 0.92),
    "long_term": (0.22, 0.0),
}
_RISES, _FALLS = np.array(list(RATE_SHOCKS.values())).T / 100


def rates_up(rates: ArrayLike) -> Floats:
    """r + max(1 point, rise·|r|), art. 166.

    `rates` is (..., years): annual spot rates at 1, 2, 3… years, without volatility adjustment.
    """
    base = np.asarray(rates, dtype=float)
    return base + np.maximum(SMALLEST_RATE_RISE, _by_maturity(_RISES, base) * np.abs(base))


def rates_down(rates: ArrayLike) -> Floats:
    """r·(1 − fall), art. 167; a negative rate stays as it is. `rates` as for `rates_up`."""
    base = np.asarray(rates, dtype=float)
    return base - _by_maturity(_FALLS, base) * np.maximum(base, 0.0)


def equity_fall(kind: EquityKind, symmetric_adjustment: Amount) -> Amount:
    """The share of value lost, art. 169. The adjustment is kept within its legal limits."""
    fall, share = _EQUITY_FALLS[kind]
    limit = SYMMETRIC_ADJUSTMENT_LIMIT
    return fall + share * np.clip(symmetric_adjustment, -limit, limit)


def _by_maturity(shocks: Floats, rates: Floats) -> Floats:
    return np.interp(np.arange(1, rates.shape[-1] + 1), list(RATE_SHOCKS), shocks)
