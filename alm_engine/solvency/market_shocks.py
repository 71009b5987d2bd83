"""The shocks to equities, property and currencies."""

from typing import Literal, TypeAlias

import numpy as np

from alm_engine.solvency.charge import Amount
from alm_engine.solvency.regime import REGIMES, Regime

EquityKind: TypeAlias = Literal[
    "type_1", "type_2", "infrastructure", "infrastructure_corporate", "long_term"
]

PROPERTY_FALL = 0.25  # art. 174
CURRENCY_MOVE = 0.25  # art. 188, up or down

_USUAL_LEAD = 0.08  # of the equity index over its average, art. 172
_AVERAGED_YEARS = 3

# The fall, and the share of the symmetric adjustment added to it.
_EQUITY_FALLS: dict[EquityKind, tuple[float, float]] = {
    "type_1": (0.39, 1.0),
    "type_2": (0.49, 1.0),
    "infrastructure": (0.30, 0.77),
    "infrastructure_corporate": (0.36, 0.92),
    "long_term": (0.22, 0.0),
}


def equity_fall(
    kind: EquityKind, symmetric_adjustment: Amount, regime: Regime = REGIMES[2026]
) -> Amount:
    """The share of value lost, art. 169. The adjustment is kept within its legal limits."""
    fall, share = _EQUITY_FALLS[kind]
    limit = regime.symmetric_adjustment_limit
    return fall + share * np.clip(symmetric_adjustment, -limit, limit)


def symmetric_adjustment_after(adjustment: float, move: float, years_ago: float = 0.0) -> float:
    """Return the symmetric adjustment, before its limits, after a lasting move in equity.

    It is half of what the index's lead over its three-year average exceeds 8% by (art. 172), so
    a move tells in full at first, and no longer once the average has caught up.
    """
    lead = 1 + _USUAL_LEAD + 2 * adjustment
    average = 1 + move * min(years_ago / _AVERAGED_YEARS, 1.0)
    return adjustment + lead * ((1 + move) / average - 1) / 2
