"""The scenario sets that a study projects its fund on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.scenarios import BATCH, Curve, Markets, Model, ScenarioSet, Shift, generate
from alm_engine.scenarios.own.tables import MATURITIES, csv_of
from alm_engine.study import Study

BATCHES_AT_ONCE = 10


@dataclass(frozen=True)
class Use:
    study: Study
    view: str  # its section of the study
    generator: Model
    scenarios: int
    years: int

    @property
    def valuing(self) -> bool:
        return self.view == "solvency"

    @property
    def curve(self) -> Curve:
        """A valuation's is that of the rules at its date, with any volatility adjustment."""
        if not self.valuing:
            return self.study.curve
        from alm_engine.solvency import REGIMES

        fund: Any = self.study.fund
        return Curve(fund.model.risk_free.valuation(REGIMES[fund.model.settings.rules_after(0)]))

    def paths(self, batches: range, maturities: int, markets: Markets | None = None) -> ScenarioSet:
        study, markets = self.study, markets or self.study.settings.markets
        draws, own = study.stream.draws(batches, self.years, maturities), study.own_scenarios
        if own and self.valuing and self.generator == "imported":
            return own.risk_neutral(markets, self.curve, draws, Shift())
        return generate(self.generator, markets, self.curve, draws, own=own)

    def table(self, most: int | None = None) -> Iterator[bytes]:
        """As CSV, piece by piece."""
        batches = range(min(self.scenarios, most or self.scenarios) // BATCH)
        parts = (batches[first : first + BATCHES_AT_ONCE] for first in batches[::BATCHES_AT_ONCE])
        return csv_of(self.paths(part, MATURITIES[-1]) for part in parts)


def uses_of(study: Study) -> dict[str, Use]:
    """By view."""
    views = {name: getattr(study.settings, name) for name in study.settings.SIMULATED}
    if not views:
        raise InputError(_("This study holds imported results, so it has no scenarios."))
    return {
        name: Use(study, name, view.generator, view.scenarios, view.years)
        for name, view in views.items()
    }
