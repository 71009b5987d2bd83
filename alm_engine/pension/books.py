"""The yearly accounts of a pension fund in one scenario, without top-ups."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_
from alm_engine.fund import Allocations
from alm_engine.fund.paths import (
    Line,
    Named,
    Statement,
    YearlyAccounts,
    as_flow,
    line,
    markets,
    movement,
    statement,
)
from alm_engine.pension import kernel
from alm_engine.pension.economy import Moves
from alm_engine.pension.portfolio import SchemePortfolio
from alm_engine.pension.projection import Projector
from alm_engine.scenarios import BATCH


def holding_names(portfolio: SchemePortfolio) -> list[Named]:
    """Return each holding's name on screen, which tells nominal from index-linked bonds."""

    def label(kind: str, indexed: bool) -> str:
        if kind != "bond":
            return ""
        return N_("{subject}, index-linked") if indexed else N_("{subject}, nominal")

    return [
        Named(
            label=label(each.settings.kind, each.indexed),
            subject=portfolio.classes[each.column].written,
        )
        for each in portfolio.holdings
    ]


class SchemeBooks:
    """One scenario's assets and liability by date. First-day trades fall in the first year."""

    def __init__(
        self, projector: Projector, allocation: Allocations, moves: Moves, scenario: int = 0
    ) -> None:
        batch, self._column = divmod(scenario, BATCH)
        batches, liabilities = range(batch, batch + 1), projector.liabilities
        self._projector, self._market = projector, projector.market(batches, moves)
        maturities = max(liabilities.terms, 10)
        self._paths = projector.economy.scenarios(batches, liabilities.years, maturities, moves)
        index = self._paths.inflation[self._column]
        self._index = index if liabilities.indexed else np.ones_like(index)
        self._held = self._holdings(allocation)
        self._unpaid = np.maximum(-self._held.sum(axis=1), 0.0)
        self.assets = self._held.sum(axis=1) + self._unpaid
        self.liability = np.insert(self._market.liability[:, self._column], 0, projector.liability)

    def accounts(self) -> YearlyAccounts:
        """Return the balance sheet, the movement of each side, funding and markets."""
        funding = line("funding", N_("Funding"), self.assets / self.liability, "rate")
        statements = (
            *self._balance_sheet(),
            self._asset_movement(),
            self._liability_movement(),
            statement("rates", N_("Assets over the liability"), [funding]),
            markets(self._paths, self._column),
        )
        return YearlyAccounts(statements=statements)

    def _holdings(self, allocation: Allocations) -> Floats:
        """Return (dates, holdings), by projecting to each date: the kernel keeps only its last."""
        projector, years = self._projector, self._projector.liabilities.years
        whole, held = projector.portfolio.strategies(allocation), [projector.dealing.opening]
        for year in range(1, years + 1):
            market = kernel.SchemeMarket._make(part[:year] for part in self._market)
            so_far = whole._replace(last=whole.first + (whole.last - whole.first) * year / years)
            state, outcomes = kernel.new_state(market), np.zeros((1, kernel.OUTCOMES, BATCH))
            kernel.project(market, projector.dealing, so_far, kernel.Options(), state, outcomes)
            held.append(state.held[:, self._column])
        return np.array(held)

    def _balance_sheet(self) -> list[Statement]:
        portfolio, held = self._projector.portfolio, self._held.copy()
        held[:, self._projector.dealing.cash] += self._unpaid
        assets = [
            Line(
                key=portfolio.classes[each.column].name + ".index_linked" * each.indexed,
                values=values,
                **dict(name),
            )
            for each, name, values in zip(
                portfolio.holdings, holding_names(portfolio), held.T, strict=True
            )
        ]
        owed = [
            line("liability", N_("Value of the pensions earned"), self.liability),
            line("surplus", N_("Surplus, or deficit if negative"), self.assets - self.liability),
        ]
        return [
            statement(
                "assets",
                N_("Assets, at market value"),
                assets,
                line("total", N_("Total assets"), self.assets),
            ),
            statement(
                "liabilities",
                N_("Liabilities"),
                owed,
                line("total", N_("Total liabilities"), self.assets),
            ),
        ]

    def _asset_movement(self) -> Statement:
        grown = self._held[1:].copy()
        grown[:, self._projector.dealing.cash] -= self._market.net_flow[:, self._column]
        invested = (grown / self._market.returns[..., self._column]).sum(axis=1)
        received = self._index[1:] * self._projector.liabilities.contributions
        flows = [
            line("costs", N_("Dealing costs"), as_flow(invested - self.assets[:-1])),
            line("return", N_("Investment return"), as_flow(grown.sum(axis=1) - invested)),
            line("contributions", N_("Contributions"), as_flow(received)),
            self._benefits(),
            line("unpaid", N_("Benefits that the fund could not pay"), as_flow(self._unpaid[1:])),
        ]
        return movement("asset_movement", N_("Movement of the assets"), self.assets, flows)

    def _liability_movement(self) -> Statement:
        liabilities, paths = self._projector.liabilities, self._paths
        prices = (paths.real_prices if liabilities.indexed else paths.prices)[self._column]
        # Last year's rights, the payment now due included, at this year's prices.
        aged = (liabilities.accrued[:-1, 1:] * prices[1:, : liabilities.terms]).sum(axis=1)
        aged, benefits = as_flow(self._index[1:] * aged), self._benefits()
        flows = [
            line(
                "revaluation",
                N_("Interest, indexation and change in rates"),
                aged - as_flow(self.liability[:-1]),
            ),
            line(
                "accrual",
                N_("Pensions earned in the year"),
                self.liability - benefits.values - aged,
            ),
            benefits,
        ]
        return movement("liability", N_("Movement of the liability"), self.liability, flows)

    def _benefits(self) -> Line:
        due = self._index[1:] * self._projector.liabilities.benefits
        return line("benefits", N_("Benefits"), as_flow(-due))
