"""The market risk module, art. 164."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from alm_engine.solvency.charge import NIL, Charge, Correlations, Flags, aggregate, worse
from alm_engine.solvency.regime import REGIMES, Regime


@dataclass(frozen=True)
class MarketModule:
    """The market module's total, the rate scenario retained, and each floored charge."""

    total: Charge
    direction: NDArray[np.str_]  # "up" or "down": the rate scenario retained
    interest: Charge
    equity: Charge
    property: Charge
    spread: Charge
    currency: Charge
    concentration: Charge


def market_module(
    *,
    rates_up: Charge = NIL,
    rates_down: Charge = NIL,
    equity_type_1: Charge = NIL,
    equity_type_2: Charge = NIL,
    property: Charge = NIL,
    spread: Charge = NIL,
    currency: Charge = NIL,
    concentration: Charge = NIL,
    regime: Regime = REGIMES[2026],
) -> MarketModule:
    """Floor and combine the market shocks.

    The rate scenario retained on net figures sets the correlations for gross and net alike.
    Infrastructure belongs in `equity_type_2`, and a long-term holding with its own type.
    """
    equities = {"type_1": equity_type_1.floored(), "type_2": equity_type_2.floored()}
    risks = {
        "interest": worse(rates_up, rates_down),
        "equity": aggregate(equities, {("type_1", "type_2"): 0.75}),
        "property": property.floored(),
        "spread": spread.floored(),
        "currency": currency.floored(),
        "concentration": concentration.floored(),
    }
    rising = rates_up.exceeds(rates_down)
    total = aggregate(risks, _correlations(rising, regime))
    return MarketModule(total, np.where(rising, "up", "down"), **risks)


def _correlations(rising: Flags, regime: Regime) -> Correlations:
    with_rates = np.where(rising, 0.0, 0.5)
    return {
        ("interest", "equity"): with_rates,
        ("interest", "property"): with_rates,
        ("interest", "spread"): np.where(rising, 0.0, regime.spread_correlation),
        ("equity", "property"): 0.75,
        ("equity", "spread"): 0.75,
        ("property", "spread"): 0.5,
        **{(risk, "currency"): 0.25 for risk in ("interest", "equity", "property", "spread")},
    }
