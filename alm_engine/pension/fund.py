"""A pension fund behind the `Fund` protocol."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from alm_engine.errors import InputError
from alm_engine.estimates import mean_of, quantile_of
from alm_engine.fund import Allocations, Effort, Estimate, Evaluation, Indicator, Reference
from alm_engine.i18n import _
from alm_engine.mortality import MortalityTable
from alm_engine.pension import details, kernel, matching
from alm_engine.pension.cashflows import from_cashflows
from alm_engine.pension.census import from_census
from alm_engine.pension.economy import Economy, Moves, Prices
from alm_engine.pension.indicators import MEASURES, Measure
from alm_engine.pension.liabilities import Liabilities
from alm_engine.pension.portfolio import Portfolio
from alm_engine.pension.projection import Projector
from alm_engine.pension.settings import PensionSettings
from alm_engine.schema import suggestion
from alm_engine.study import Study
from alm_engine.study.shocks import NO_SHOCK

MOST_PATHS_AT_ONCE = 2_000_000  # allocations × scenarios whose outcomes are in memory


class PensionFund:
    def __init__(self, study: Study) -> None:
        self._settings = settings = cast(PensionSettings, study.settings)
        self.projector = _projector(study, settings)
        self.classes = self.projector.portfolio.classes
        self.levers = self.projector.portfolio.levers
        self.indicators: dict[str, Indicator] = {}
        self._measures: dict[str, tuple[Measure, Moves]] = {}
        horizon = str(settings.valuation_date.year + self.projector.liabilities.years)
        for name, shock in [("", NO_SHOCK), *settings.shocks.items()]:
            for measure in MEASURES:
                indicator = measure.indicator
                if measure.outcome == kernel.FINAL:
                    indicator = replace(indicator, note=horizon)
                if name:
                    indicator = indicator.under(name, shock.label or name)
                self.indicators[indicator.name] = indicator
                stress = settings.stress if measure.stressed else NO_SHOCK
                self._measures[indicator.name] = measure, Moves.of(shock, stress)

    @cached_property
    def references(self) -> Mapping[str, Reference]:
        return matching.references(self.projector)

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Every scenario is projected, whatever the effort."""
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
        shocks = {"stress": self._settings.stress, **self._settings.shocks}
        moves = {name: Moves.of(shock) for name, shock in shocks.items()}
        return {
            "balance_sheet": details.balance_sheet(self.projector, allocation),
            "funding_just_after": details.instant_funding(self.projector, allocation, moves),
            "by_year": details.by_year(self.projector, allocation),
            "matching_ladder": details.matching_ladder(self.projector),
        }

    def _runs(self, indicators: Sequence[str]) -> dict[tuple[Moves, bool], dict[str, Measure]]:
        """The measures that share a projection, by shock and by whether the sponsor tops up."""
        runs: dict[tuple[Moves, bool], dict[str, Measure]] = defaultdict(dict)
        for name in indicators:
            if name not in self._measures:
                message = _("the fund has no indicator '{name}'.").format(name=name)
                raise InputError(f"{message} {suggestion(name, self.indicators)}")
            measure, moves = self._measures[name]
            runs[moves, measure.outcome == kernel.TOP_UPS][name] = measure
        return runs


def _projector(study: Study, settings: PensionSettings) -> Projector:
    generator, own = settings.projection.generator, study.own_scenarios
    economy = Economy(settings.markets, study.curve, study.stream, generator, own)
    prices, projection = economy.prices(), settings.projection
    liabilities = _liabilities(study, settings, prices)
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
    portfolio = Portfolio(settings.classes, settings.investment)
    return Projector(
        study.fund_digest,
        economy,
        prices,
        portfolio,
        liabilities,
        assets,
        settings.top_ups,
        projection.scenarios,
    )


def _liabilities(study: Study, settings: PensionSettings, prices: Prices) -> Liabilities:
    tables, years = study.tables.frames, settings.projection.years
    if settings.scheme is not None:
        first_year = (settings.valuation_date + datetime.timedelta(days=183)).year
        mortality = MortalityTable(tables["mortality"])
        return from_census(tables["census"], mortality, settings.scheme, first_year, years)
    assert settings.cashflows is not None
    return from_cashflows(tables["cashflows"], settings.cashflows, prices, years)
