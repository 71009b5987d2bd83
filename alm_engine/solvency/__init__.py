"""The Solvency II standard formula of 2026 and of 2027, knowing nothing of any fund model.

Every amount may be a float or an array, and amounts broadcast together. Articles are those of
Delegated Regulation (EU) 2015/35.
"""

from alm_engine.solvency.capital import (
    Additions,
    CapitalRequirement,
    MinimumCapital,
    capital_requirement,
    minimum_capital,
    operational,
)
from alm_engine.solvency.charge import Charge
from alm_engine.solvency.counterparty import default_charge, default_probability, default_type_1
from alm_engine.solvency.credit import concentration, spread_stress
from alm_engine.solvency.life import (
    CATASTROPHE_DEATH_RATE,
    EXPENSE_INFLATION_RISE,
    EXPENSE_RISE,
    LAPSE_FALL,
    LAPSE_FALL_LIMIT,
    LAPSE_RISE,
    MASS_LAPSE,
    MORTALITY_FALL,
    MORTALITY_RISE,
    LifeModule,
    life_module,
)
from alm_engine.solvency.margin import risk_margin, run_off_capital
from alm_engine.solvency.market import MarketModule, market_module
from alm_engine.solvency.market_shocks import CURRENCY_MOVE, PROPERTY_FALL, EquityKind, equity_fall
from alm_engine.solvency.rate_shocks import rates_down, rates_up
from alm_engine.solvency.regime import REGIMES, Regime

__all__ = [
    "CATASTROPHE_DEATH_RATE",
    "CURRENCY_MOVE",
    "EXPENSE_INFLATION_RISE",
    "EXPENSE_RISE",
    "LAPSE_FALL",
    "LAPSE_FALL_LIMIT",
    "LAPSE_RISE",
    "MASS_LAPSE",
    "MORTALITY_FALL",
    "MORTALITY_RISE",
    "PROPERTY_FALL",
    "REGIMES",
    "Additions",
    "CapitalRequirement",
    "Charge",
    "EquityKind",
    "LifeModule",
    "MarketModule",
    "MinimumCapital",
    "Regime",
    "capital_requirement",
    "concentration",
    "default_charge",
    "default_probability",
    "default_type_1",
    "equity_fall",
    "life_module",
    "market_module",
    "minimum_capital",
    "operational",
    "rates_down",
    "rates_up",
    "risk_margin",
    "run_off_capital",
    "spread_stress",
]
