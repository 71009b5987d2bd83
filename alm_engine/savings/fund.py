"""A savings fund behind the `Fund` protocol."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from alm_engine.common.class_labels import spelt_out
from alm_engine.common.i18n import _
from alm_engine.fund import Allocations, AssetClass, Effort, Estimate, Evaluation, Lever, Reference
from alm_engine.fund.conditions import NO_SHOCK, IndicatorSet, Shock
from alm_engine.savings import real_world
from alm_engine.savings.exposures import Exposures
from alm_engine.savings.grouping_error import grouping_report
from alm_engine.savings.indicators import FURTHER_MEASURES, MAIN_MEASURES, Measure
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.pricing import repriced_assets, spread_cautions
from alm_engine.savings.ratios import solvency_ratios
from alm_engine.savings.real_world import RealWorldView
from alm_engine.savings.runs import project_all, rolled_forward
from alm_engine.savings.solvency_view import Solvency, assess
from alm_engine.savings.valuation import base_run, jackknife, valuation_world
from alm_engine.solvency import REGIMES, Regime
from alm_engine.study import Study
from alm_engine.study.inputs import FundInputs
from alm_engine.study.tables import Tables

# Allocations × scenarios whose results are in memory. With fewer, a run of many scenarios would
# spend its time reading the same prices again for each few allocations.
MOST_PATHS_AT_ONCE = 120_000

_MEASURES = {each.indicator.name: each for each in (*MAIN_MEASURES, *FURTHER_MEASURES)}


class SavingsFund:
    """A French euro savings fund, measured in its asset, asset-liability and solvency views."""

    def __init__(self, inputs: FundInputs) -> None:
        self.model = SavingsModel(inputs)
        settings = self.model.settings
        self.classes = [
            AssetClass(name, each.label or spelt_out(name), float(today))
            for (name, each), today in zip(settings.classes.items(), self.model.today, strict=True)
        ]
        self.levers: Mapping[Lever, float | None] = {
            "rebalancing_period": settings.investment.rebalancing_period,
            "final_weights": None,
        }
        self.references: Mapping[str, Reference] = {}
        self._ratios = {each.indicator.name: each for each in solvency_ratios(settings)}
        plain = [
            *(each.described(settings) for each in MAIN_MEASURES),
            *(each.indicator for each in self._ratios.values()),
            *(each.described(settings) for each in FURTHER_MEASURES),
        ]
        self.indicators = IndicatorSet(plain, dict(inputs.conditions))

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Under "search" the solvency ratio comes from `solvency.search_scenarios` only."""
        view = self.model.settings.solvency
        scenarios = (
            view.scenarios if effort == "full" else min(view.search_scenarios, view.scenarios)
        )
        measures: dict[tuple[RealWorldView, Shock], dict[str, Measure]] = defaultdict(dict)
        ratios: dict[tuple[Shock, int, int], list[str]] = defaultdict(list)
        for name in indicators:
            plain, condition = self.indicators.source(name)
            if plain in _MEASURES:
                measures[_MEASURES[plain].view, condition.shock][name] = _MEASURES[plain]
            else:
                ratio = self._ratios[plain]
                ratios[condition.shock, ratio.elapsed, ratio.rules].append(name)

        parts: dict[str, list[Estimate]] = {name: [] for name in indicators}
        scenario_years = 0
        for (view_name, shock), wanted in measures.items():
            world = real_world.world_of(self.model, view_name, shock)
            for chunk in _chunks(allocations, world.scenarios):
                run = real_world.run_of(self.model, view_name, chunk, world)
                (projection,) = project_all(self.model, [run])
                scenario_years += run.scenario_years
                for name, measure in wanted.items():
                    parts[name].append(measure.read(projection, self.model))
        for (shock, elapsed, rules), names in ratios.items():
            for chunk in _chunks(allocations, scenarios):
                assessed = self.solvency(
                    chunk, shock, scenarios=scenarios, elapsed=elapsed, regime=REGIMES[rules]
                )
                scenario_years += assessed.scenario_years
                for name in dict.fromkeys(names):
                    parts[name].append(jackknife(assessed.ratio, rough=scenarios < view.scenarios))
        estimates = {name: Estimate.joined(chunks) for name, chunks in parts.items()}
        return Evaluation(estimates, scenario_years)

    def solvency(
        self,
        allocations: Allocations,
        shock: Shock = NO_SHOCK,
        *,
        scenarios: int | None = None,
        elapsed: int | None = None,
        regime: Regime | None = None,
    ) -> Solvency:
        """Return the solvency position after `elapsed` years. Defaults are the study's."""
        model, view = self.model, self.model.settings.solvency
        elapsed = view.roll_forward_years if elapsed is None else elapsed
        world = replace(valuation_world(model, elapsed, scenarios, regime), shock=shock)
        starts = rolled_forward(model, allocations, elapsed)
        return assess(model, self.exposures, base_run(model, starts, allocations, world))

    def details(self, allocation: Allocations) -> dict[str, Any]:
        """Return the later solvency position, today's, and the error due to grouping."""
        view = self.model.settings.solvency
        today = self.solvency(Allocations(self.model.today[None]), elapsed=0)
        return {
            "solvency": self._dated(self.solvency(allocation), view.roll_forward_years),
            "solvency_today": {**self._dated(today, 0), "reported_ratio": view.reported_ratio},
            "grouping": grouping_report(self.model, allocation),
        }

    def cautions(self) -> list[str]:
        """Return warnings on prices that do not fit the curve, and on spreads left unused."""
        own, cautions = self.model.own_scenarios, list(spread_cautions(self.model))
        if own and own.has_spread and self.model.settings.markets.credit.model == "migration":
            text = _(
                "The imported scenarios' spreads are not used, since the study simulates its own "
                "credit risk. To use them, choose the flat expected loss under Markets."
            )
            cautions.append(text)
        return cautions

    def repriced(self, study: Study) -> Study:
        """Return `study` with these bonds priced on its curve. Last year's rates stay as served."""
        frames, model = self.model.inputs.tables.frames, self.model
        assets = repriced_assets(model, frames["assets"], study.curve)
        accounts = model.settings.accounts.changed(market_rate=model.market_rate)
        note = _("The bonds were priced anew on this curve, at the spreads that they had.")
        tables = Tables({**study.tables.frames, "assets": assets})
        return replace(study, tables=tables, notes=(*study.notes, note)).changed(accounts=accounts)

    @cached_property
    def exposures(self) -> Exposures:
        """The holdings behind the charges that need no projection."""
        return Exposures(self.model)

    def _dated(self, assessed: Solvency, elapsed: int) -> dict[str, Any]:
        settings = self.model.settings
        day, rules = settings.date_after(elapsed), settings.rules_after(elapsed)
        return {"regime": rules, "date": day.isoformat(), **assessed.as_json()}


def _chunks(allocations: Allocations, scenarios: int) -> list[Allocations]:
    size = max(1, MOST_PATHS_AT_ONCE // scenarios)
    return [allocations[first : first + size] for first in range(0, len(allocations), size)]
