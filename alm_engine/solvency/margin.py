"""The risk margin, art. 37 to 39."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.solvency.capital import capital_requirement
from alm_engine.solvency.charge import Amount
from alm_engine.solvency.life import LifeModule
from alm_engine.solvency.market import market_module
from alm_engine.solvency.regime import REGIMES, Regime

DECAY = 0.96  # of the weight of each later year, from 2027
LEAST_WEIGHT = 0.5


def run_off_capital(
    *,
    life: LifeModule,
    fdb: Amount,
    best_estimate: Amount,
    premiums: Amount = 0.0,
    previous_premiums: Amount = 0.0,
) -> Amount:
    """SCR(0) of an undertaking that takes the liabilities over and runs them off.

    It bears life and operational risk and no market risk. Discretionary benefits absorb its
    losses; deferred taxes do not.
    """
    return capital_requirement(
        market=market_module(),
        life=life,
        fdb=fdb,
        best_estimate=best_estimate,
        premiums=premiums,
        previous_premiums=previous_premiums,
    ).total


def risk_margin(
    scr_by_year: ArrayLike,
    spot_rates: ArrayLike,
    regime: Regime = REGIMES[2026],
    decay: float = DECAY,
) -> Amount:
    """Cost of capital × Σ SCR(t) / (1 + r(t+1))^(t+1); from 2027, times max(decay^t, ½).

    `scr_by_year` is (..., years), from t = 0. `spot_rates` holds the annual rates at 1, 2, 3…
    years, without volatility adjustment, for at least as many years.
    """
    capital, rates = np.asarray(scr_by_year, dtype=float), np.asarray(spot_rates, dtype=float)
    years = capital.shape[-1]
    if rates.shape[-1] < years:
        raise ValueError(f"{years} years of capital need as many spot rates")
    discounts = (1 + rates[..., :years]) ** -np.arange(1.0, years + 1)
    if regime.risk_margin:
        discounts = discounts * np.maximum(decay ** np.arange(years), LEAST_WEIGHT)
    return regime.cost_of_capital * (capital * discounts).sum(axis=-1)
