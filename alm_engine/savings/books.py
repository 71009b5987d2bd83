"""The kernel's yearly records as accounts that open on today's balance sheet."""

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_
from alm_engine.fund.paths import Line, Statement, as_flow, line, movement, statement
from alm_engine.savings.balance_sheet import LIABILITY_LABELS
from alm_engine.savings.model import SavingsModel
from alm_engine.savings.runs import Projection

FUND_LIABILITIES = tuple(name for name in LIABILITY_LABELS if name != "capital")


class Books:
    """One allocation's accounts in every scenario. Arrays are (dates, scenarios).

    What happens on the first day (trades, a shock, a mass lapse) belongs to the first year.
    """

    def __init__(self, model: SavingsModel, projection: Projection) -> None:
        self.model, self._projection = model, projection

    def flow(self, field: str) -> Floats:
        """Return a yearly flow of the kernel's accounts."""
        return as_flow(self._projection.history(field)[0, 1:])

    def stock(self, field: str) -> Floats:
        """Return a balance of the kernel's accounts, from the valuation date."""
        model, values = self.model, self._projection.history(field)[0]
        today = {
            "book_assets": model.fund.book.sum(),
            "market_assets": model.fund.market.sum(),
            "lot_book": model.fund.book[[model.position[n] for n in model.lot_classes]].sum(),
        }
        values[0] = today.get(field, model.opening.accounts[field][0, 0])
        return values

    @property
    def benefits(self) -> Floats:
        """Paid to policyholders. A first day's mass lapse counts in the first year."""
        paid = self.flow("benefits")
        paid[1] += self._projection.history("benefits")[0, 0]
        return paid

    @property
    def unrealised_gains(self) -> Floats:
        """Market value less book value."""
        return self.stock("market_assets") - self.stock("book_assets")

    @property
    def margin(self) -> Floats:
        """The financial income left once policyholders have their share."""
        return self.flow("income") - self.flow("guaranteed_interest") - self.flow("profit_share")

    @property
    def book_yield(self) -> Floats:
        """Income over opening book assets."""
        return self._while_in_force(self.flow("income"), self.flow("opening_book"))

    @property
    def credited_rate(self) -> Floats:
        """Guaranteed interest and bonus, over opening reserves."""
        credited = self.flow("guaranteed_interest") + self.flow("bonus")
        return self._while_in_force(credited, self.flow("opening_reserves"))

    @property
    def margin_rate(self) -> Floats:
        """The margin over opening reserves."""
        return self._while_in_force(self.margin, self.flow("opening_reserves"))

    @property
    def gains_left(self) -> Floats:
        """The insurer's part of the gains that no margin has counted, realised in the last year.

        Policies share in unrealised gains as they do in the best estimate, and never in losses.
        What bond sales put into the capitalisation reserve, or took from it, is the insurer's.
        """
        gains, book = self.unrealised_gains[-1], self.stock("book_assets")[-1]
        provisions = (self.stock("reserves") + self.stock("profit_sharing_reserve"))[-1]
        theirs = np.divide(provisions, book, out=np.zeros_like(book), where=book > 0)
        shared = self.model.rules.profit_share * theirs * np.maximum(gains, 0.0)
        left = np.zeros_like(self.margin[1:])
        left[-1] = gains - shared + self.flow("capitalised")[1:].sum(axis=0)
        return as_flow(left)

    @property
    def discount(self) -> Floats:
        """On today's curve whatever the scenario, so that scenarios can be compared."""
        margin = self.margin
        return np.broadcast_to(self.model.curve.prices(len(margin) - 1)[:, None], margin.shape)

    @property
    def discounted_margin(self) -> Floats:
        """Cumulated to each date (Catalano, 4.4)."""
        return as_flow(((self.margin + self.gains_left) * self.discount)[1:].cumsum(axis=0))

    def _while_in_force(self, amount: Floats, base: Floats) -> Floats:
        """Nil once the policies are gone, as in the indicators."""
        live = (self.flow("opening_reserves")[1:] > 0) & (base[1:] > 0)
        return as_flow(np.divide(amount[1:], base[1:], out=np.zeros(live.shape), where=live))


class Ledger:
    """The statements of one of the scenarios of some books."""

    def __init__(self, books: Books, column: int) -> None:
        self._books, self._column = books, column

    def statements(self) -> list[Statement]:
        """Return the balance sheet, the income statement, the movements and the measures."""
        return [*self._balance_sheet(), *self._income(), *self._movements(), *self._measures()]

    def _balance_sheet(self) -> list[Statement]:
        book, lots, cash = map(self._stock, ("book_assets", "lot_book", "cash"))
        assets = [
            line("bonds", N_("Bonds"), book - lots - cash),
            line("lots", N_("Equity, property and funds, net of impairment"), lots),
            line("cash", N_("Cash"), cash),
        ]
        owed = [line(name, LIABILITY_LABELS[name], self._stock(name)) for name in FUND_LIABILITIES]
        all_owed = np.sum([each.values for each in owed], axis=0)
        return [
            statement(
                "assets",
                N_("The fund's assets, at book value"),
                assets,
                line("total", N_("Total assets"), book),
            ),
            statement(
                "liabilities",
                N_("The fund's liabilities"),
                owed,
                line("total", N_("Total liabilities"), all_owed),
            ),
        ]

    def _income(self) -> list[Statement]:
        income, gains = self._flow("income"), self._flow("gains_to_realise")
        margin = line("margin", N_("Financial margin"), self._books.margin[:, self._column])
        earned = [
            line(
                "income",
                N_("Income and results on sales, less costs and impairment"),
                income - gains,
            ),
            line("gains", N_("Gains realised to support the yield"), gains),
            self._line("guaranteed_interest", -1),
            self._line("profit_share", -1),
        ]
        provided = as_flow(np.diff(self._stock("liquidity_provision")))
        result = [
            margin,
            self._line("premium_fees"),
            self._line("expenses", -1),
            line("liquidity_provision", N_("Change in the liquidity-risk provision"), -provided),
        ]
        return [
            statement("margin", N_("From income to margin"), earned, margin),
            statement("result", N_("From margin to result"), result, self._line("result")),
        ]

    def _movements(self) -> list[Statement]:
        item, tax_rate = self._line, self._books.model.rules.tax_rate
        benefits = line("benefits", N_("Deaths and lapses"), -self._books.benefits[:, self._column])
        tax = line("tax", N_("Tax on these gains"), -tax_rate * self._flow("capitalised"))
        premiums = item("premiums")
        flows = {
            "book_assets": [
                *(item("income"), item("capitalised"), premiums, benefits),
                *(item("expenses", -1), item("transfer", -1)),
            ],
            "reserves": [
                *(premiums, item("premium_fees", -1)),
                *(item("guaranteed_interest"), item("bonus"), benefits),
            ],
            "profit_sharing_reserve": [item("profit_share"), item("bonus", -1)],
            "capitalisation_reserve": [item("capitalised"), tax],
            "own_funds": [
                item("transfer"),
                item("own_result"),
                item("tax", -1),
                item("dividend", -1),
            ],
        }
        return [movement(key, _MOVEMENTS[key], self._stock(key), flows[key]) for key in flows]

    def _measures(self) -> list[Statement]:
        books, column = self._books, self._column
        market = [
            line("book", N_("Assets at book value"), self._stock("book_assets")),
            line("gains", N_("Unrealised gains"), books.unrealised_gains[:, column]),
        ]
        rates = [
            self._line("opening_book"),
            self._line("opening_reserves"),
            line("book_yield", N_("Book yield"), books.book_yield[:, column], "rate"),
            line("credited_rate", N_("Credited rate"), books.credited_rate[:, column], "rate"),
            line(
                "margin", N_("Financial margin over reserves"), books.margin_rate[:, column], "rate"
            ),
        ]
        discounted = [
            line("margin", N_("Financial margin"), books.margin[:, column]),
            line(
                "gains_left",
                N_("The insurer's part of the gains left"),
                books.gains_left[:, column],
            ),
            line("discount", N_("Discount factor"), books.discount[:, column], "factor"),
            line("sum", N_("Discounted margin to date"), books.discounted_margin[:, column]),
        ]
        total = line("total", N_("Assets at market value"), self._stock("market_assets"))
        return [
            statement("market_value", N_("From book value to market value"), market, total),
            statement("rates", N_("Rates, and what they are measured on"), rates),
            statement("discounted_margin", N_("Discounted margin"), discounted),
        ]

    def _line(self, field: str, sign: int = 1) -> Line:
        return line(field, _FLOWS[field], sign * self._flow(field))

    def _flow(self, field: str) -> Floats:
        return self._books.flow(field)[:, self._column]

    def _stock(self, field: str) -> Floats:
        return self._books.stock(field)[:, self._column]


_FLOWS = {
    "income": N_("Net financial income"),
    "capitalised": N_("Gains on bond sales, taken to the capitalisation reserve"),
    "premiums": N_("Premiums"),
    "premium_fees": N_("Fees on premiums"),
    "expenses": N_("Expenses"),
    "guaranteed_interest": N_("Guaranteed interest"),
    "profit_share": N_("Profit share of the year"),
    "bonus": N_("Profit share credited to policies"),
    "result": N_("The fund's result before tax"),
    "transfer": N_("Result, and tax on bond gains, passed to shareholders"),
    "own_result": N_("Return on the shareholders' portfolio"),
    "opening_book": N_("Opening book assets, after any mass lapse"),
    "opening_reserves": N_("Opening policy reserves, after any mass lapse"),
    "tax": N_("Tax"),
    "dividend": N_("Dividend"),
}
_MOVEMENTS = {
    "book_assets": N_("Movement of the fund's assets"),
    "reserves": N_("Movement of policy reserves"),
    "profit_sharing_reserve": N_("Movement of the profit-sharing reserve"),
    "capitalisation_reserve": N_("Movement of the capitalisation reserve"),
    "own_funds": N_("Movement of the shareholders' portfolio, at market value"),
}
