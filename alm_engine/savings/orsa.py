"""Solvency through time: the ratio along a path, and its spread over real-world scenarios.

The allocation is reached as in the asset-liability view, and the fund stays a going concern.
"""

from dataclasses import replace
from typing import cast

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.fund.outlook import Ratios, RatioSpread
from alm_engine.savings import real_world
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.kernel.layout import LANES, Block, State
from alm_engine.savings.markets import SLAB_BATCHES, Past, World
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.proxy import Proxy, spread_out
from alm_engine.savings.runs import Projection, Run, advance, project_all
from alm_engine.savings.settings import SavingsSettings
from alm_engine.savings.slabs import slab_of
from alm_engine.savings.solvency_view import Solvency, assess
from alm_engine.savings.valuation import base_run, jackknife, valuation_world
from alm_engine.scenarios import BATCH
from alm_engine.solvency.regime import REGIMES, transition
from alm_engine.study import Study

NESTED_SCENARIOS = 100  # in each inner valuation; one full valuation corrects their common error


class SavingsOutlook:
    """The `Outlook` of a savings fund."""

    def __init__(self, study: Study) -> None:
        self._study, settings = study, cast(SavingsSettings, study.settings)
        self.years, self.level = settings.orsa.years, settings.orsa.level
        self.nested_runs = settings.orsa.nested_runs
        self.rules = [settings.rules_after(year) for year in range(self.years + 1)]

    @property
    def _fund(self) -> SavingsFund:
        return cast(SavingsFund, self._study.fund)

    def bridge(self, allocations: Allocations) -> Ratios:
        """Return the later ratio under the 2026 rules, then with each part of them revised."""
        regimes = [REGIMES[2026], *(regime for _part, regime in transition())]
        return _ratios([self._fund.solvency(allocations, regime=each) for each in regimes])

    def path(self, allocations: Allocations, shock: Shock) -> Ratios:
        """Return the ratio at each year end of the central path, after a lasting shock."""
        fund, years = self._fund, range(1, self.years + 1)
        later = [on_central_path(fund, allocations, year, shock) for year in years]
        return _ratios([fund.solvency(allocations, shock, elapsed=0), *later])

    def spread(self, allocation: Allocations) -> RatioSpread:
        """Return the ratio in every real-world scenario and year, by a proxy."""
        return _ratio_spread(self._fund, allocation, self.years, self.nested_runs)


def _ratios(assessed: list[Solvency]) -> Ratios:
    estimates = [jackknife(each.ratio) for each in assessed]
    return Ratios(
        values=np.stack([each.value for each in estimates], axis=1),
        batches=np.stack([each.batches for each in estimates], axis=1),
        scenario_years=sum(each.scenario_years for each in assessed),
    )


def _ratio_spread(fund: SavingsFund, allocation: Allocations, years: int, runs: int) -> RatioSpread:
    """Own funds and the SCR are each fitted to nested valuations of some scenarios and years."""
    model = fund.model
    view = real_world.world_of(model, "asset_liability_view", NO_SHOCK)
    run = real_world.run_of(model, "asset_liability_view", allocation, replace(view, years=years))
    (projection,) = project_all(model, [run._replace(history=True)])
    features = _features(projection, _long_yields(model, run.world))
    rows = spread_out(features, runs)
    nested = [
        nested_solvency(fund, allocation, run, 1 + row // view.scenarios, row % view.scenarios)
        for row in rows
    ]
    middle = (years + 1) // 2
    rough = on_central_path(fund, allocation, middle, scenarios=NESTED_SCENARIOS)
    full = on_central_path(fund, allocation, middle)
    own_funds = (
        np.array([_own_funds(each) for each in nested]) + _own_funds(full) - _own_funds(rough)
    )
    capital = np.array([_log_scr(each) for each in nested]) + _log_scr(full) - _log_scr(rough)
    fitted_funds, fitted_capital = (
        Proxy.fit(features[rows], each) for each in (own_funds, capital)
    )
    ratios = fitted_funds(features) / np.exp(fitted_capital(features))
    return RatioSpread(
        ratios=ratios.reshape(years, view.scenarios),
        nested=own_funds / np.exp(capital),
        left_out=fitted_funds.left_out / np.exp(fitted_capital.left_out),
        scenario_years=run.scenario_years
        + sum(one.scenario_years for one in [rough, full, *nested]),
    )


def nested_solvency(
    fund: SavingsFund, allocation: Allocations, run: Run, year: int, scenario: int
) -> Solvency:
    """The standard formula at the end of one year of one of the run's scenarios."""
    model, (slab, place) = fund.model, divmod(scenario, SLAB_BATCHES * BATCH)
    block = slab_of(model, run.world, run.world.slabs[slab]).blocks[place // LANES]
    reached = _lane(advance(run, Block._make(part[: year + 1] for part in block)), place % LANES)
    past = Past(run.world.generator, scenario)
    world = replace(valuation_world(model, year, NESTED_SCENARIOS), past=past)
    return assess(model, fund.exposures, base_run(model, reached, allocation, world))


def on_central_path(
    fund: SavingsFund,
    allocations: Allocations,
    year: int,
    shock: Shock = NO_SHOCK,
    scenarios: int | None = None,
) -> Solvency:
    """Return the solvency position at the end of one year of the central path."""
    model = fund.model
    world = replace(valuation_world(model, year, scenarios), past=Past(shock=shock))
    reached = _followed(model, allocations, world.before)
    return assess(model, fund.exposures, base_run(model, reached, allocations, world))


def _followed(model: SavingsModel, allocations: Allocations, path: World) -> State:
    run = real_world.run_of(model, "asset_liability_view", allocations, path)
    return advance(run, slab_of(model, path, path.slabs[0]).blocks[0])


def _lane(state: State, lane: int) -> State:
    """In place: every lane becomes a copy of one."""
    for records in state:
        for name in records.dtype.names or ():
            if records.dtype[name].shape:
                records[name] = records[name][..., lane, None]
    return state


def _long_yields(model: SavingsModel, world: World) -> Floats:
    """(years, scenarios) from year 1."""
    slabs = (slab_of(model, world, batches) for batches in world.slabs)
    blocks = [block for slab in slabs for block in slab.economy["long_yield"]]
    return np.hstack(blocks)[1:, : world.scenarios]


def _features(projection: Projection, long_yields: Floats) -> Floats:
    """(years × scenarios, features), standardised: what a balance sheet's solvency turns on."""

    def after_a_year(field: str) -> Floats:
        return projection.history(field)[0, 1:]

    gains = after_a_year("market_assets") - after_a_year("book_assets")
    buffers = ("profit_sharing_reserve", "capitalisation_reserve", "liquidity_provision")
    columns = [
        np.indices(gains.shape)[0],
        after_a_year("own_funds"),
        after_a_year("reserves"),
        after_a_year("market_rate"),
        after_a_year("lot_gains"),
        gains - after_a_year("lot_gains"),
        sum(map(after_a_year, buffers), np.zeros_like(gains)),
        long_yields,
    ]
    table = np.column_stack([column.ravel() for column in columns])
    deviations = table.std(axis=0)
    varying = deviations > 1e-9 * np.abs(table).max(axis=0)
    return (table - table.mean(axis=0)) / np.where(varying, deviations, np.inf)


def _own_funds(assessed: Solvency) -> float:
    return float(assessed.own_funds[0, 0])


def _log_scr(assessed: Solvency) -> float:
    return float(np.log(np.asarray(assessed.scr.total)[0, 0]))
