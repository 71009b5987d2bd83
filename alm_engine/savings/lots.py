"""Classes made of lots that follow an index: their groups, their returns and their shocks."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import ndtr

from alm_engine.common.arrays import Floats
from alm_engine.fund.conditions import Shock
from alm_engine.impairment import six_month_peak
from alm_engine.savings.class_settings import ClassSettings
from alm_engine.savings.grouping import group
from alm_engine.scenarios import Draws, Markets, ScenarioSet
from alm_engine.scenarios.streams import normals

INDICES = ("equity", "property")
LEAST_RETURN = 1e-6  # a geared class can lose nearly all its value, and no more


@dataclass(frozen=True)
class Sleeve:
    """One class of lots. The arrays have a value per group of lots."""

    settings: ClassSettings
    income_yield: float
    price: Floats
    cost: Floats
    provision: Floats

    @classmethod
    def of(cls, settings: ClassSettings, lines: pd.DataFrame, markets: Markets, most: int) -> Self:
        """Lots are grouped by price over cost, those already provided for apart."""
        price, provision = lines["market_value"].to_numpy(), lines["provision"].to_numpy()
        cost = lines["book_value"].to_numpy() + provision
        standing = np.round(cost / (price + cost), 12)  # bounded, unlike price over cost
        labels = group(standing[:, None], price + cost, (provision > 0).astype(int), most)
        usual = settings.income_yield
        usual = getattr(markets, settings.index).income if usual is None else usual
        yields = lines["income_yield"].fillna(usual).to_numpy()
        income_yield = float(np.average(yields, weights=price)) if price.any() else usual
        sums = (np.bincount(labels, each).astype(float) for each in (price, cost, provision))
        return cls(settings, income_yield, *sums)

    def total_returns(self, scenarios: ScenarioSet) -> Floats:
        """(scenarios, years) factors: cash, plus the class's exposure to its index's excess."""
        index = scenarios.equity if self.settings.index == "equity" else scenarios.real_estate
        cash = scenarios.cash
        return np.maximum(cash + self.settings.exposure * (index - cash), LEAST_RETURN)

    def moves(self, scenarios: ScenarioSet, markets: Markets, draws: Draws | None) -> Floats:
        """(2, scenarios, years): each year's growth in price, and its six-month peak.

        With no `draws`, prices move in a straight line through the year.
        """
        growth = self.total_returns(scenarios) / (1 + self.income_yield)
        if draws is None:
            return np.array([growth, six_month_peak(np.log(growth), 0.0, 0.5)])
        index = self.settings.index
        volatility = self.settings.exposure * getattr(markets, index).volatility
        peak = six_month_peak(np.log(growth), volatility, impairment_draws(draws, index))
        return np.array([growth, peak])

    def fall(self, shock: Shock) -> float:
        """The share of its price that a named shock takes."""
        settings = self.settings
        left = 1 + settings.exposure * getattr(shock, settings.index)
        if settings.capital_charge == "spread":
            left *= np.exp(-settings.duration * shock.spreads)
        return 1 - max(left, LEAST_RETURN)


def impairment_draws(draws: Draws, index: str) -> Floats:
    """(scenarios, years) uniforms, shared by all lots on an index and by all allocations."""
    gaussian = normals(draws, "impairment", len(INDICES))[INDICES.index(index)]
    return np.minimum(ndtr(gaussian), np.nextafter(1.0, 0.0))
