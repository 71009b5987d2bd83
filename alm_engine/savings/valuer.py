"""Today's savings fund on its risk-neutral scenarios, for their validation."""

from typing import cast

from alm_engine.fund import Allocations
from alm_engine.fund.offers import RunOff
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.runs import project_all, rolled_forward
from alm_engine.savings.valuation import base_run, opening_values, valuation_world
from alm_engine.scenarios import Curve
from alm_engine.solvency import REGIMES
from alm_engine.study import Study


class SavingsValuer:
    """The `Valuer` of a savings fund."""

    view = "solvency"

    def __init__(self, study: Study) -> None:
        self._model = cast(SavingsFund, study.fund).model

    @property
    def curve(self) -> Curve:
        """The valuation's curve, under the rules at the valuation date."""
        return Curve(self._model.risk_free.valuation(REGIMES[self._model.settings.rules_after(0)]))

    def run_off(self, scenarios: int) -> RunOff:
        """Value today's fund on so many scenarios."""
        model, today = self._model, Allocations(self._model.today[None])
        world = valuation_world(model, 0, scenarios)
        run = base_run(model, rolled_forward(model, today, 0), today, world)
        (projection,) = project_all(model, [run])
        owed, kept = (projection.summary(name)[0] for name in ("best_estimate", "transfers"))
        return RunOff(opening_values(model, run)[0].sum(), owed, kept)
