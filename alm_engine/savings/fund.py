"""A savings fund behind the `Fund` protocol."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from alm_engine.errors import InputError
from alm_engine.fund import (
    Allocations,
    AssetClass,
    Effort,
    Estimate,
    Evaluation,
    Indicator,
    Lever,
    Reference,
)
from alm_engine.i18n import _
from alm_engine.savings import real_world
from alm_engine.savings.exposures import Exposures
from alm_engine.savings.grouping_error import grouping_report
from alm_engine.savings.indicators import (
    FURTHER_MEASURES,
    MAIN_MEASURES,
    RATIOS_BY_REGIME,
    SOLVENCY_RATIO,
    Measure,
)
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.real_world import RealWorldView
from alm_engine.savings.runs import project_all, rolled_forward
from alm_engine.savings.solvency_view import Solvency, assess
from alm_engine.savings.valuation import base_run, jackknife, valuation_world
from alm_engine.schema import suggestion
from alm_engine.solvency import REGIMES, Regime
from alm_engine.study import Study
from alm_engine.study.shocks import NO_SHOCK, Shock

# Allocations × scenarios whose results are in memory. With fewer, a run of many scenarios would
# spend its time reading the same prices again for each few allocations.
MOST_PATHS_AT_ONCE = 120_000

_MEASURES = {each.indicator.name: each for each in (*MAIN_MEASURES, *FURTHER_MEASURES)}


class SavingsFund:
    def __init__(self, study: Study) -> None:
        self._study, self.model = study, SavingsModel(study)
        settings = self.model.settings
        self.classes = [
            AssetClass(name, each.label or name.replace("_", " ").capitalize(), float(today))
            for (name, each), today in zip(settings.classes.items(), self.model.today, strict=True)
        ]
        self.levers: Mapping[Lever, float | None] = {
            "rebalancing_period": settings.investment.rebalancing_period,
            "final_weights": None,
        }
        self.references: Mapping[str, Reference] = {}
        year = str(self._date(settings.solvency.roll_forward_years).year)
        self._regimes = {each.name: regime for regime, each in RATIOS_BY_REGIME.items()}
        self._regimes[SOLVENCY_RATIO.name] = settings.solvency.regime
        plain = [
            *(each.described(settings) for each in MAIN_MEASURES),
            *(replace(each, note=year) for each in (SOLVENCY_RATIO, *RATIOS_BY_REGIME.values())),
            *(each.described(settings) for each in FURTHER_MEASURES),
        ]
        self.indicators: dict[str, Indicator] = {each.name: each for each in plain}
        self._sources = {each.name: (each.name, NO_SHOCK) for each in plain}
        for name, shock in settings.shocks.items():
            for each in plain:
                indicator = each.under(name, shock.label or name)
                self.indicators[indicator.name] = indicator
                self._sources[indicator.name] = each.name, shock

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Under "search" the solvency ratio comes from `solvency.search_scenarios` only."""
        view = self.model.settings.solvency
        scenarios = (
            view.scenarios if effort == "full" else min(view.search_scenarios, view.scenarios)
        )
        measures: dict[tuple[RealWorldView, Shock], dict[str, Measure]] = defaultdict(dict)
        ratios: dict[tuple[Shock, int], list[str]] = defaultdict(list)
        for name in indicators:
            if name not in self._sources:
                message = _("the fund has no indicator '{name}'.").format(name=name)
                raise InputError(f"{message} {suggestion(name, self.indicators)}")
            plain, shock = self._sources[name]
            if plain in _MEASURES:
                measures[_MEASURES[plain].view, shock][name] = _MEASURES[plain]
            else:
                ratios[shock, self._regimes[plain]].append(name)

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
        for (shock, regime), names in ratios.items():
            for chunk in _chunks(allocations, scenarios):
                assessed = self.solvency(chunk, shock, scenarios=scenarios, regime=REGIMES[regime])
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
        """After `elapsed` years of roll-forward; what is not given is as in the study."""
        model, view = self.model, self.model.settings.solvency
        elapsed = view.roll_forward_years if elapsed is None else elapsed
        world = replace(valuation_world(model, elapsed, scenarios, regime), shock=shock)
        starts = rolled_forward(model, allocations, elapsed)
        return assess(model, self.exposures, base_run(model, starts, allocations, world))

    def details(self, allocation: Allocations) -> dict[str, Any]:
        view = self.model.settings.solvency
        today = self.solvency(Allocations(self.model.today[None]), elapsed=0)
        return {
            "solvency": self._dated(self.solvency(allocation), view.roll_forward_years),
            "solvency_today": {**self._dated(today, 0), "reported_ratio": view.reported_ratio},
            "grouping": grouping_report(self._study, self.model, allocation),
        }

    @cached_property
    def exposures(self) -> Exposures:
        return Exposures(self.model)

    def _dated(self, assessed: Solvency, elapsed: int) -> dict[str, Any]:
        regime = self.model.settings.solvency.regime
        return {"regime": regime, "date": self._date(elapsed).isoformat(), **assessed.as_json()}

    def _date(self, elapsed: int) -> datetime.date:
        day = self.model.settings.valuation_date
        leap_day = (day.month, day.day) == (2, 29) and elapsed > 0
        return day.replace(year=day.year + elapsed, day=day.day - leap_day)


def _chunks(allocations: Allocations, scenarios: int) -> list[Allocations]:
    size = max(1, MOST_PATHS_AT_ONCE // scenarios)
    return [allocations[first : first + size] for first in range(0, len(allocations), size)]
