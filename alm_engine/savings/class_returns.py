"""What each class of a savings fund returns, in the scenarios of its asset-liability view."""

from typing import cast

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.ladders import quote_purchases
from alm_engine.savings.markets import World, outset_of, scenarios_of
from alm_engine.scenarios import BATCH
from alm_engine.study import Study


class SavingsReturns:
    """The `ClassReturns` of a savings fund. A class of bonds is the bond that it buys."""

    def __init__(self, study: Study) -> None:
        self._model = cast(SavingsFund, study.fund).model
        view = self._model.settings.asset_liability_view
        self.at_market_value = self._model.settings.investment.weights == "market"
        self.most = (view.scenarios, view.years) if view.generator == "imported" else None

    def factors(self, batches: range, years: int) -> Floats:
        """Yearly total return factors, (classes, scenarios, years)."""
        model, settings = self._model, self._model.settings
        world = World(settings.asset_liability_view.generator, BATCH * len(batches), years)
        draws = model.stream.draws(batches, years, model.maturities)
        scenarios, outset = scenarios_of(model, world, draws), outset_of(model, world)
        factors = {
            name: sleeve.total_returns(scenarios)
            for name, sleeve in zip(model.lot_classes, model.sleeves, strict=True)
        }
        for name in model.bond_classes:
            mix = model.purchased_ratings[name]
            market, _book, flow = quote_purchases(settings.classes[name], mix, scenarios, outset)
            factors[name] = (market + flow)[:, 1:, -2] / market[:, :-1, -1]
        return np.array([factors.get(name, scenarios.cash) for name in settings.classes])
