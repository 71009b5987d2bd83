"""A pension fund through time, with no extra help from its sponsor."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_
from alm_engine.fund import Allocations
from alm_engine.fund.paths import (
    Alarm,
    Bar,
    Profile,
    Scenario,
    ScenarioOutcome,
    Series,
    Trade,
    Unit,
    Waterfall,
    YearlyAccounts,
    check_scenario,
    notable_among,
    without_randomness,
)
from alm_engine.pension.books import SchemeBooks, holding_names
from alm_engine.pension.economy import CALM, Moves
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.projection import Projector
from alm_engine.pension.settings import PensionSettings
from alm_engine.study import Study

FOLLOWED: dict[str, tuple[str, str, Unit, Callable[[Floats, Floats], Floats]]] = {
    "funding": (
        N_("Funding"),
        N_("Assets over the value of the pensions earned."),
        "rate",
        np.divide,
    ),
    "surplus": (
        N_("Surplus"),
        N_("Assets less the value of the pensions earned: a deficit if negative."),
        "amount",
        np.subtract,
    ),
    "market_value": (
        N_("Market value"),
        N_("What the fund's assets would sell for."),
        "amount",
        lambda assets, _liability: assets,
    ),
}
"""A label, a meaning, a unit, and how it follows from the assets and the liability."""
KINDS = {
    "bond": N_("Bonds"),
    "equity": N_("Equity"),
    "property": N_("Property"),
    "cash": N_("Cash"),
}


class PensionPaths:
    """The `Paths` of a pension fund: its funding, surplus and assets by year."""

    def __init__(self, study: Study) -> None:
        self._projector = cast(PensionFund, study.fund).projector
        self.scenarios = self._projector.scenarios
        self.adverse = cast(PensionSettings, study.settings).stress
        self.labels = {key: label for key, (label, *_rest) in FOLLOWED.items()}
        self.alarm = Alarm(
            label=N_("First year below the sponsor's trigger"),
            meaning=N_("The sponsor would be asked for top-ups from then on."),
            series="funding",
            level=self._projector.top_ups.trigger,
            raised=N_("In the adverse scenario, funding falls below {level} in {year}"),
            spared=N_("Even in the adverse scenario, funding never falls below {level}"),
        )

    def profile(self, allocation: Allocations) -> Profile:
        """Project the allocation in the simulated scenarios and the two fixed ones."""
        assets, liability = self._simulated(allocation)
        central, adverse = self._books(allocation, "central"), self._books(allocation, "adverse")
        series = [
            Series.of(
                read(assets, liability),
                key=key,
                label=label,
                meaning=meaning,
                unit=unit,
                central=read(central.assets, central.liability),
                adverse=read(adverse.assets, adverse.liability),
            )
            for key, (label, meaning, unit, read) in FOLLOWED.items()
        ]
        weights = self._projector.portfolio.strategies(allocation).first[0]
        return Profile(
            series=tuple(series),
            outcomes=_outcomes(series[0]),
            alarm=self.alarm,
            waterfalls=(self._balance_sheet(weights), self._crisis(weights)),
            trades=self._trades(weights),
            notable=notable_among(assets[-1] / liability[-1]),
        )

    def accounts(self, allocation: Allocations, scenario: Scenario) -> YearlyAccounts:
        """Return its accounts in a fixed scenario, or in a simulated one numbered from 1."""
        check_scenario(scenario, self.scenarios)
        return self._books(allocation, scenario).accounts()

    @cached_property
    def _still(self) -> Projector:
        """The same scheme in markets where nothing is random."""
        projector, economy = self._projector, self._projector.economy
        calm, generator = economy.markets.without_volatility(), economy.generator
        economy = replace(economy, markets=calm, generator=without_randomness(generator))
        return replace(projector, key=f"{projector.key} still", economy=economy)

    def _books(self, allocation: Allocations, scenario: Scenario) -> SchemeBooks:
        if isinstance(scenario, int):
            return SchemeBooks(self._projector, allocation, CALM, scenario - 1)
        moves = Moves.of(self.adverse) if scenario == "adverse" else CALM
        return SchemeBooks(self._still, allocation, moves)

    def _simulated(self, allocation: Allocations) -> tuple[Floats, Floats]:
        """The assets and the liability, (dates, scenarios)."""
        projector = self._projector
        liability = np.hstack([projector.market(each, CALM).liability for each in projector.blocks])
        assets = projector.funding_paths(allocation, CALM) * liability
        return (
            np.insert(assets, 0, projector.assets, axis=0),
            np.insert(liability, 0, projector.liability, axis=0),
        )

    def _trades(self, weights: Floats) -> tuple[Trade, ...]:
        projector, dealing = self._projector, self._projector.dealing
        wanted = weights * projector.assets - dealing.opening
        costs = np.abs(wanted) * np.where(wanted > 0, dealing.buying_cost, dealing.selling_cost)
        changes = wanted - weights * costs.sum()
        rows = zip(holding_names(projector.portfolio), dealing.opening, changes, costs, strict=True)
        return tuple(
            Trade(held=held, change=change, cost=cost, **dict(name))
            for name, held, change, cost in rows
        )

    def _by_kind(self, amounts: Floats) -> list[Bar]:
        kinds = np.array([each.settings.kind for each in self._projector.portfolio.holdings])
        return [Bar(label=KINDS[kind], amount=amounts[kinds == kind].sum()) for kind in KINDS]

    def _balance_sheet(self, weights: Floats) -> Waterfall:
        assets, liability = self._projector.assets, self._projector.liability
        bars = (
            *self._by_kind(assets * weights),
            Bar(label=N_("Assets at market value"), amount=assets, total=True),
            Bar(label=N_("Value of the pensions earned"), amount=-liability),
            Bar(label=N_("Surplus"), amount=assets - liability, total=True),
        )
        return Waterfall(
            label=N_("Economic balance sheet"),
            finding=N_("Assets less the pensions earned come to {amount}"),
            meaning=N_("The balance sheet of {year}, were the allocation already held."),
            elapsed=0,
            bars=bars,
        )

    def _crisis(self, weights: Floats) -> Waterfall:
        projector, moves = self._projector, Moves.of(self.adverse)
        prices, held = projector.economy.prices(moves), projector.assets * weights
        after, owed = held * projector.jumps(moves, prices), projector.liability_at(prices)
        bars = (
            Bar(label=N_("Surplus"), amount=projector.assets - projector.liability, total=True),
            *self._by_kind(after - held),
            Bar(label=N_("Value of the pensions earned"), amount=projector.liability - owed),
            Bar(label=N_("Surplus just after"), amount=after.sum() - owed, total=True),
        )
        return Waterfall(
            label=N_("Effect of the adverse shock"),
            finding=N_("The adverse shock would take the surplus to {amount} overnight"),
            meaning=N_(
                "What each part of the balance sheet gains or loses if it strikes in {year}."
            ),
            elapsed=0,
            bars=bars,
        )


def _outcomes(funding: Series) -> tuple[ScenarioOutcome, ...]:
    return (
        ScenarioOutcome(
            label=N_("Funding at the horizon"),
            meaning=N_("With no extra help from the sponsor."),
            unit="rate",
            central=funding.central[-1],
            adverse=funding.adverse[-1],
        ),
        ScenarioOutcome(
            label=N_("Lowest funding"),
            meaning=N_("At any year end."),
            unit="rate",
            central=funding.central[1:].min(),
            adverse=funding.adverse[1:].min(),
        ),
    )
