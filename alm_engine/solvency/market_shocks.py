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
