"""The fund's holdings: one for each class, and two for bonds, nominal and index-linked."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.class_labels import spelt_out
from alm_engine.fund import Allocations, AssetClass, Lever
from alm_engine.pension.economy import Moves, SchemePrices
from alm_engine.pension.kernel import Dealing, Strategies
from alm_engine.pension.settings import SchemeClass, SchemeInvestment
from alm_engine.scenarios import ScenarioSet


@dataclass(frozen=True)
class Holding:
    """A class, or the nominal or indexed part of one. `column` is its place in the weights."""

    column: int  # of its class among the weights
    settings: SchemeClass
    indexed: bool = False

    def returns(self, scenarios: ScenarioSet, spreads: Floats) -> Floats:
        """Return yearly factors, (scenarios, years). `spreads`, (years + 1,), move bonds only."""
        if (maturity := self.settings.maturity) is None:
            indices = {"equity": scenarios.equity, "property": scenarios.real_estate}
            return indices.get(self.settings.kind, scenarios.cash)
        prices = scenarios.real_prices if self.indexed else scenarios.prices
        index = scenarios.inflation if self.indexed else 1.0
        bought = prices[..., maturity] * index * np.exp(-spreads * maturity)
        sold = prices[..., maturity - 1] * index * np.exp(-spreads * (maturity - 1))
        return sold[:, 1:] / bought[:, :-1]

    def jump(self, moves: Moves, before: SchemePrices, after: SchemePrices) -> float:
        """The factor by which a shock changes its value at once."""
        if (maturity := self.settings.maturity) is None:
            factors = {"equity": moves.equity, "property": moves.real_estate}
            # Cash is on call until the first year starts, so a move in rates spares it.
            return factors.get(self.settings.kind, 1.0)
        rates = after.of(self.indexed)[maturity] / before.of(self.indexed)[maturity]
        return float(rates * np.exp(-moves.spread * maturity))


class SchemePortfolio:
    """Turns a scheme's classes and allocations into the kernel's arrays by holding."""

    def __init__(self, classes: Mapping[str, SchemeClass], investment: SchemeInvestment) -> None:
        total = sum(each.today for each in classes.values())
        self.classes = [
            AssetClass(name, each.label or spelt_out(name), each.today / total)
            for name, each in classes.items()
        ]
        self.holdings = [
            Holding(column, each, indexed)
            for column, each in enumerate(classes.values())
            for indexed in ((False, True) if each.kind == "bond" else (False,))
        ]
        self.levers: dict[Lever, float | None] = {
            "index_linked_share": investment.index_linked_share,
            "rebalancing_period": investment.rebalancing_period,
            "final_weights": None,
        }

    @property
    def longest_maturity(self) -> int:
        """The maturity of the longest bonds, in years; 1 if there are none."""
        return max(each.settings.maturity or 1 for each in self.holdings)

    def dealing(self, assets: float) -> Dealing:
        """Return the holdings' costs, and their amounts when `assets` are at today's weights."""
        today = Allocations.held(self.classes)
        return Dealing(
            opening=assets * self.strategies(today).first[0],
            buying_cost=np.array([each.settings.buying_cost for each in self.holdings]),
            selling_cost=np.array([each.settings.selling_cost for each in self.holdings]),
            cash=[each.settings.kind for each in self.holdings].index("cash"),
        )

    def strategies(self, allocations: Allocations) -> Strategies:
        """Target weights by holding. The study's own setting stands for a lever left out."""

        def lever(name: Lever) -> Floats:
            values = np.asarray(allocations.levers.get(name, self.levers[name]), dtype=float)
            return np.broadcast_to(values, len(allocations))

        linked = lever("index_linked_share")
        parts = np.ones((len(allocations), len(self.holdings)))
        for position, holding in enumerate(self.holdings):
            if holding.settings.kind == "bond":
                parts[:, position] = linked if holding.indexed else 1 - linked
        columns = [each.column for each in self.holdings]
        final = allocations.levers.get("final_weights", allocations.weights)
        return Strategies(
            first=np.ascontiguousarray(allocations.weights[:, columns] * parts),
            last=np.ascontiguousarray(final[:, columns] * parts),
            period=np.rint(lever("rebalancing_period")).clip(min=1).astype(np.int64),
        )
