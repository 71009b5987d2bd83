"""The scenario sets that a study projects its fund on."""

from collections.abc import Iterator
from dataclasses import dataclass

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund.offers import Valuer
from alm_engine.scenarios import BATCH, Curve, Markets, Model, ScenarioSet, Shift, generate
from alm_engine.scenarios.own.tables import MATURITIES, csv_of
from alm_engine.study import Study

BATCHES_AT_ONCE = 10


@dataclass(frozen=True)
class Use:
    """The scenarios of one view of a study: their generator, number and horizon."""

    study: Study
    view: str  # its section of the study
    generator: Model
    scenarios: int
    years: int
    valuer: Valuer | None  # if the view values the liabilities

    @property
    def valuing(self) -> bool:
        """Whether the view values the liabilities."""
        return self.valuer is not None

    @property
    def curve(self) -> Curve:
        """The curve that its scenarios start from."""
        return self.valuer.curve if self.valuer else self.study.curve

    def paths(self, batches: range, maturities: int, markets: Markets | None = None) -> ScenarioSet:
        """Generate these batches, under the study's view of markets unless another is given."""
        study, markets = self.study, markets or self.study.settings.markets
        draws, own = (
            study.inputs.stream.draws(batches, self.years, maturities),
            study.inputs.own_scenarios,
        )
        if own and self.valuing and self.generator == "imported":
            return own.risk_neutral(markets, self.curve, draws, Shift())
        return generate(self.generator, markets, self.curve, draws, own=own)

    def table(self, most: int | None = None) -> Iterator[bytes]:
        """Yield the scenarios as CSV, piece by piece; the first `most` if given."""
        batches = range(min(self.scenarios, most or self.scenarios) // BATCH)
        parts = (batches[first : first + BATCHES_AT_ONCE] for first in batches[::BATCHES_AT_ONCE])
        return csv_of(self.paths(part, MATURITIES[-1]) for part in parts)


def uses_of(study: Study) -> dict[str, Use]:
    """Return the scenarios of each view, or raise InputError if the study simulates nothing."""
    views = {name: getattr(study.settings, name) for name in study.settings.SIMULATED}
    if not views:
        raise InputError(_("This study holds imported results, so it has no scenarios."))
    valuer = study.kind.valuer(study) if study.kind.valuer else None
    valuers = {valuer.view: valuer} if valuer else {}
    return {
        name: Use(study, name, view.generator, view.scenarios, view.years, valuers.get(name))
        for name, view in views.items()
    }
