"""What each class of a pension fund returns, in the scenarios of its projection."""

from typing import cast

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.pension.economy import CALM
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.settings import PensionSettings
from alm_engine.study import Study


class PensionReturns:
    """The `ClassReturns` of a pension fund, with the study's share of index-linked bonds."""

    at_market_value = True

    def __init__(self, study: Study) -> None:
        self._projector = cast(PensionFund, study.fund).projector
        view = cast(PensionSettings, study.settings).projection
        self.most = (view.scenarios, view.years) if view.generator == "imported" else None

    def factors(self, batches: range, years: int) -> Floats:
        """Yearly total return factors, (classes, scenarios, years)."""
        portfolio, economy = self._projector.portfolio, self._projector.economy
        scenarios = economy.scenarios(batches, years, portfolio.longest_maturity, CALM)
        linked = portfolio.levers["index_linked_share"] or 0.0
        factors = np.zeros((len(portfolio.classes), scenarios.count, years))
        for holding in portfolio.holdings:
            nominal = 1 - linked if holding.settings.kind == "bond" else 1.0
            share = linked if holding.indexed else nominal
            factors[holding.column] += share * holding.returns(scenarios, np.zeros(years + 1))
        return factors
