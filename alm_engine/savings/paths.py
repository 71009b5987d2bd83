"""A savings fund through time, as a going concern: the asset-liability view in detail."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_
from alm_engine.fund import Allocations
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.fund.paths import (
    Alarm,
    Profile,
    Scenario,
    ScenarioOutcome,
    Series,
    Trade,
    Unit,
    YearlyAccounts,
    check_scenario,
    markets,
    notable_among,
    without_randomness,
)
from alm_engine.savings import real_world
from alm_engine.savings.books import Books, Ledger
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.markets import World, scenarios_of
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import project_on, traded_at_once
from alm_engine.savings.settings import SavingsSettings
from alm_engine.savings.slabs import slab_of
from alm_engine.savings.waterfalls import waterfalls
from alm_engine.scenarios import BATCH
from alm_engine.study import Study

VIEW: real_world.RealWorldView = "asset_liability_view"


class Followed(NamedTuple):
    """A quantity that Compare follows through time, and how to read it from the books."""

    label: str
    meaning: str
    unit: Unit
    read: Callable[[Books], Floats]


FOLLOWED = {
    "own_funds": Followed(
        N_("Own funds"),
        N_("The shareholders' portfolio at market value, which is not the Solvency II figure."),
        "amount",
        lambda books: books.stock("own_funds"),
    ),
    "credited_rate": Followed(
        N_("Credited rate"),
        N_("What policyholders receive each year, after fees."),
        "rate",
        lambda books: books.credited_rate,
    ),
    "financial_margin": Followed(
        N_("Financial margin"),
        N_("The income left once policyholders have their share, over policy reserves."),
        "rate",
        lambda books: books.margin_rate,
    ),
    "book_yield": Followed(
        N_("Book yield"),
        N_(
            "The income that the accounts show. Unlike the book return, "
            "it allows for premiums and exits."
        ),
        "rate",
        lambda books: books.book_yield,
    ),
    "market_value": Followed(
        N_("Market value"),
        N_("What the fund's assets would sell for."),
        "amount",
        lambda books: books.stock("market_assets"),
    ),
    "unrealised_gains": Followed(
        N_("Unrealised gains"),
        N_("Market value less book value: a cushion, or a hidden loss."),
        "amount",
        lambda books: books.unrealised_gains,
    ),
    "profit_sharing_reserve": Followed(
        N_("Profit-sharing reserve"),
        N_("Policyholders' profits set aside for lean years (PPB)."),
        "amount",
        lambda books: books.stock("profit_sharing_reserve"),
    ),
}

NEGATIVE_MARGIN = Alarm(
    label=N_("First year with a negative margin"),
    meaning=N_("Income no longer covers what policyholders are owed."),
    series="financial_margin",
    level=-1e-12,  # a margin of nil may round either way
    raised=N_("In the adverse scenario, the margin turns negative in {year}"),
    spared=N_("Even in the adverse scenario, the margin never turns negative"),
)


class SavingsPaths:
    """The `Paths` of a savings fund, in the scenarios of its asset-liability view."""

    def __init__(self, study: Study) -> None:
        settings = cast(SavingsSettings, study.settings)
        self._fund = cast(SavingsFund, study.fund)
        self.scenarios, self.adverse = settings.asset_liability_view.scenarios, settings.adverse
        self.labels = {key: each.label for key, each in FOLLOWED.items()}
        self.alarm = NEGATIVE_MARGIN

    def profile(self, allocation: Allocations) -> Profile:
        """Return the allocation's series, outcomes, waterfalls and trades."""
        simulated = self._simulated(allocation)
        central, adverse = (
            _books(*self._setting(name), allocation, range(1)) for name in ("central", "adverse")
        )
        series = [
            Series.of(
                simulated[key],
                key=key,
                label=each.label,
                meaning=each.meaning,
                unit=each.unit,
                central=each.read(central)[:, 0],
                adverse=each.read(adverse)[:, 0],
            )
            for key, each in FOLLOWED.items()
        ]
        view = self._fund.model.settings.solvency
        return Profile(
            series=tuple(series),
            outcomes=_outcomes(central, adverse),
            alarm=self.alarm,
            waterfalls=waterfalls(self._fund.solvency(allocation), view),
            trades=self._trades(allocation),
            notable=notable_among(simulated["own_funds"][-1]),
        )

    def accounts(self, allocation: Allocations, scenario: Scenario) -> YearlyAccounts:
        """Return the allocation's yearly statements in one scenario."""
        check_scenario(scenario, self.scenarios)
        model, world = self._setting(scenario)
        batch, column = (0, 0) if isinstance(scenario, str) else divmod(scenario - 1, BATCH)
        draws = model.stream.draws(range(batch, batch + 1), world.years, model.maturities)
        ledger = Ledger(_books(model, world, allocation, draws.batches), column)
        economy = markets(scenarios_of(model, world, draws), column)
        return YearlyAccounts(statements=(*ledger.statements(), economy))

    @cached_property
    def _still(self) -> SavingsModel:
        """The same fund in markets that do just what is expected of them."""
        settings = self._fund.model.settings
        view = settings.asset_liability_view
        view = view.changed(generator=without_randomness(view.generator))
        calm = settings.markets.without_volatility()
        return SavingsModel(
            self._fund.model.inputs.changed(markets=calm, asset_liability_view=view)
        )

    def _setting(self, scenario: str | int) -> tuple[SavingsModel, World]:
        model = self._still if isinstance(scenario, str) else self._fund.model
        shock = self.adverse if scenario == "adverse" else NO_SHOCK
        return model, real_world.world_of(model, VIEW, shock)

    def _simulated(self, allocation: Allocations) -> dict[str, Floats]:
        """Slab by slab, since the whole accounts of every scenario may not fit in memory."""
        model, world = self._setting(1)
        parts: dict[str, list[Floats]] = {key: [] for key in FOLLOWED}
        for batches in world.slabs:
            books = _books(model, world, allocation, batches)
            for key, each in FOLLOWED.items():
                parts[key].append(each.read(books))
        return {key: np.hstack(slabs) for key, slabs in parts.items()}

    def _trades(self, allocation: Allocations) -> tuple[Trade, ...]:
        """As the kernel makes them on the first day."""
        model, world = self._setting(1)
        after = traded_at_once(model, allocation, world)
        records = {each["position"]: each for each in (*after.ladders[0], *after.sleeves[0])}
        trades = []
        for position, asset_class in enumerate(self._fund.classes):
            held, book = model.fund.market[position], model.fund.book[position]
            if (record := records.get(position)) is None:
                change = after.accounts["cash"][0, 0] - book
                trades.append(
                    Trade(subject=asset_class.written, held=held, change=change, cost=0, gain=0)
                )
                continue
            sold, bought = 1 - record["kept"][0], record["bought"][0]
            trade = Trade(
                subject=asset_class.written,
                held=held,
                change=bought - sold * held,
                cost=record["dealing_cost"] * (bought + sold * held),
                gain=sold * (held - book),
                capitalised=bool(record["capitalised"]),
            )
            trades.append(trade)
        return tuple(trades)


def _books(model: SavingsModel, world: World, allocation: Allocations, batches: range) -> Books:
    run = real_world.run_of(model, VIEW, allocation, world)._replace(history=True)
    return Books(model, project_on(slab_of(model, world, batches), run))


def _outcomes(central: Books, adverse: Books) -> tuple[ScenarioOutcome, ...]:
    return (
        ScenarioOutcome(
            label=N_("Discounted margin"),
            meaning=N_(
                "All the years' financial margins in today's money, "
                "with the gains left realised in the last year."
            ),
            unit="amount",
            central=central.discounted_margin[-1, 0],
            adverse=adverse.discounted_margin[-1, 0],
        ),
        ScenarioOutcome(
            label=N_("Margin in the worst year"),
            meaning=N_("A negative margin is paid by shareholders."),
            unit="amount",
            central=central.margin[1:, 0].min(),
            adverse=adverse.margin[1:, 0].min(),
        ),
    )
