"""A pension fund behind the `Fund` protocol."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Effort, Estimate, Evaluation, Reference
from alm_engine.fund.conditions import NO_SHOCK, IndicatorSet
from alm_engine.fund.sampling import mean_of, quantile_of
from alm_engine.pension import details, kernel, matching
from alm_engine.pension.cashflows import from_cashflows
from alm_engine.pension.census import from_census
from alm_engine.pension.economy import Economy, Moves, SchemePrices
from alm_engine.pension.indicators import MEASURES, SchemeMeasure
from alm_engine.pension.liabilities import SchemeLiabilities
from alm_engine.pension.portfolio import SchemePortfolio
from alm_engine.pension.projection import Projector
from alm_engine.pension.settings import PensionSettings
from alm_engine.scenarios.mortality import MortalityTable
from alm_engine.study.inputs import FundInputs

MOST_PATHS_AT_ONCE = 2_000_000  # allocations × scenarios whose outcomes are in memory

_MEASURES = {each.indicator.name: each for each in MEASURES}


class PensionFund:
    """The `Fund` of a defined-benefit scheme, measured by its funding."""

    def __init__(self, inputs: FundInputs) -> None:
        self._settings = settings = cast(PensionSettings, inputs.settings)
        self.projector = _projector(inputs, settings)
        self.classes = self.projector.portfolio.classes
        self.levers = self.projector.portfolio.levers
        horizon = str(settings.valuation_date.year + self.projector.liabilities.years)
        plain = [
            replace(each.indicator, note=horizon if each.outcome == kernel.FINAL else "")
            for each in MEASURES
        ]
        self.indicators = IndicatorSet(plain, dict(inputs.conditions))
        self._shocks = {name: each.shock for name, each in inputs.conditions}

    @cached_property
    def references(self) -> Mapping[str, Reference]:
        """The duration-matching and cash-flow-matching portfolios, if it has bonds."""
        return matching.references(self.projector)

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Estimate the indicators for each allocation, on every scenario whatever the effort."""
        projector, runs = self.projector, self._runs(indicators)
        size = max(1, MOST_PATHS_AT_ONCE // projector.scenarios)
        parts: dict[str, list[Estimate]] = {name: [] for name in indicators}
        for (moves, _topped_up), measures in runs.items():
            wanted = {measure.outcome for measure in measures.values()}
            for start in range(0, max(len(allocations), 1), size):
                outcomes = projector.outcomes(allocations[start : start + size], moves, wanted)
                for name, measure in measures.items():
                    values, level = outcomes[measure.outcome], self._settings.projection.quantile
                    estimate = quantile_of(values, level) if measure.quantile else mean_of(values)
                    parts[name].append(estimate)
        paths = len(runs) * len(allocations) * projector.scenarios
        estimates = {name: Estimate.joined(chunks) for name, chunks in parts.items()}
        return Evaluation(estimates, paths * projector.liabilities.years)

    def details(self, allocation: Allocations) -> dict[str, Any]:
        """Return the balance sheet, funding after each shock and by year, and the ladder."""
        shocks = {"stress": self._settings.stress, **self._shocks}
        moves = {name: Moves.of(shock) for name, shock in shocks.items()}
        return {
            "balance_sheet": details.balance_sheet(self.projector, allocation),
            "funding_just_after": details.instant_funding(self.projector, allocation, moves),
            "by_year": details.by_year(self.projector, allocation),
            "matching_ladder": details.matching_ladder(self.projector),
        }

    def _runs(
        self, indicators: Sequence[str]
    ) -> dict[tuple[Moves, bool], dict[str, SchemeMeasure]]:
        """The measures that share a projection, by shock and by whether the sponsor tops up."""
        runs: dict[tuple[Moves, bool], dict[str, SchemeMeasure]] = defaultdict(dict)
        for name in indicators:
            plain, condition = self.indicators.source(name)
            measure = _MEASURES[plain]
            moves = Moves.of(
                condition.shock, self._settings.stress if measure.stressed else NO_SHOCK
            )
            runs[moves, measure.outcome == kernel.TOP_UPS][name] = measure
        return runs


def _projector(inputs: FundInputs, settings: PensionSettings) -> Projector:
    generator, own = settings.projection.generator, inputs.own_scenarios
    economy = Economy(settings.markets, inputs.curve, inputs.stream, generator, own)
    prices, projection = economy.prices(), settings.projection
    liabilities = _liabilities(inputs, settings, prices)
    discount = prices.of(liabilities.indexed)
    liabilities = liabilities.while_material(projection.material_liability, discount)
    liability, given = float(liabilities.values(discount)[0]), settings.assets
    assets = given.market_value or liability * cast(float, given.funding)
    if not 0.01 <= assets / liability <= 100:
        raise InputError(
            _(
                "assets.market_value: the assets and the liability are more than a hundredfold "
                "apart. If a table is in thousands or millions, give it a scale."
            )
        )
    portfolio = SchemePortfolio(settings.classes, settings.investment)
    return Projector(
        inputs.digest,
        economy,
        prices,
        portfolio,
        liabilities,
        assets,
        settings.top_ups,
        projection.scenarios,
    )


def _liabilities(
    inputs: FundInputs, settings: PensionSettings, prices: SchemePrices
) -> SchemeLiabilities:
    tables, years = inputs.tables.frames, settings.projection.years
    if settings.scheme is not None:
        first_year = (settings.valuation_date + datetime.timedelta(days=183)).year
        mortality = MortalityTable(tables["mortality"])
        return from_census(tables["census"], mortality, settings.scheme, first_year, years)
    assert settings.cashflows is not None
    return from_cashflows(tables["cashflows"], settings.cashflows, prices, years)
