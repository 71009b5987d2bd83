"""A savings study as the kernel needs it: its classes, its rules and its opening position."""

from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.savings.balance_sheet import book_balance, split_portfolios
from alm_engine.savings.bonds import RatingMix
from alm_engine.savings.kernel import layout
from alm_engine.savings.kernel.layout import Records, Rules, State
from alm_engine.savings.liabilities import Liabilities
from alm_engine.savings.lines import asset_lines, policy_lines
from alm_engine.savings.lots import Sleeve
from alm_engine.savings.settings import SavingsSettings
from alm_engine.scenarios import Curve
from alm_engine.scenarios.mortality import MortalityTable
from alm_engine.solvency.curves import RiskFreeCurves
from alm_engine.solvency.extrapolation import YEARS, bootstrap
from alm_engine.study import Shock
from alm_engine.study.inputs import FundInputs

LONG_YIELD_YEARS = 10
USUAL_RATING = 2  # A: bought by a class that states no rating and holds no bond


class Portfolio:
    """Asset lines by class. Arrays have a value per class of the study."""

    def __init__(self, settings: SavingsSettings, lines: pd.DataFrame) -> None:
        self.lines = {name: lines[lines["class"] == name] for name in settings.classes}
        self.market = np.array([each["market_value"].sum() for each in self.lines.values()])
        self.book = np.array([each["book_value"].sum() for each in self.lines.values()])


class SavingsModel:
    """A savings fund's checked tables and opening position. Building it projects nothing."""

    def __init__(self, inputs: FundInputs) -> None:
        settings, frames = cast(SavingsSettings, inputs.settings), inputs.tables.frames
        self.settings, self.curve, self.digest = settings, inputs.curve, inputs.digest
        self.inputs, self.stream, self.own_scenarios = inputs, inputs.stream, inputs.own_scenarios
        self.risk_free = _risk_free(settings, self.curve)
        self.lines = asset_lines(settings, frames["assets"])
        points = policy_lines(settings, frames["policies"])
        mortality, next_year = MortalityTable(frames["mortality"]), settings.valuation_date.year + 1
        if mortality.death_rates(points["age"], points["sex"], next_year, 1).min() == 1:
            message = _("tables.mortality: every policyholder is beyond its last age.")
            raise InputError(message)
        self.liabilities = Liabilities(settings, points, mortality, frames.get("lapses"))
        balance = book_balance(settings, frames)
        balance.require_balance()
        fund, own = split_portfolios(self.lines, balance)
        self.fund, self.own = Portfolio(settings, fund), Portfolio(settings, own)
        if min(self.fund.market.sum(), self.own.market.sum()) <= 0:
            message = _("tables.assets: the fund and the shareholders must each hold some value.")
            raise InputError(message)

        classes = settings.classes
        self.position = {name: position for position, name in enumerate(classes)}
        self.bond_classes = [name for name in classes if classes[name].is_bond]
        self.lot_classes = [name for name in classes if classes[name].is_lots]
        self.cash_class = next(name for name in classes if classes[name].kind == "cash")

    @cached_property
    def today(self) -> Floats:
        """The fund's weights. An overdraft counts as no cash."""
        at_book = self.settings.investment.weights == "book"
        held = np.maximum(self.fund.book if at_book else self.fund.market, 0.0)
        return held / held.sum()

    @cached_property
    def sleeves(self) -> list[Sleeve]:
        """The fund's classes of lots, grouped, in the order of `lot_classes`."""
        settings, most = self.settings, self.settings.grouping.lots
        return [
            Sleeve.of(settings.classes[name], self.fund.lines[name], settings.markets, most)
            for name in self.lot_classes
        ]

    @cached_property
    def maturities(self) -> int:
        """The longest zero-coupon price that a scenario must give."""
        bought = [self.settings.classes[name].purchase.maturity for name in self.bond_classes]
        held = self.lines["maturity"][self.lines["class"].isin(self.bond_classes)]
        return int(max([LONG_YIELD_YEARS, *bought, *held]))

    @property
    def market_rate(self) -> float:
        """What competitors served last year, before fees."""
        given, spread = self.settings.accounts.market_rate, self.settings.crediting.market_spread
        return self.curve.rate(LONG_YIELD_YEARS) + spread if given is None else given

    @cached_property
    def purchased_ratings(self) -> dict[str, RatingMix]:
        """By class of bonds: the rating that the study states, or else the mix that it holds."""
        mixes = {}
        for name in self.bond_classes:
            stated = self.settings.classes[name].purchase.rating
            held = self.lines[self.lines["class"] == name]
            if stated is None and len(held):
                values = held.groupby("rating", dropna=False)["market_value"].sum()
                mixes[name] = RatingMix(values.index.to_numpy(), values.to_numpy() / values.sum())
            else:
                rating = USUAL_RATING if stated is None else stated
                mixes[name] = RatingMix(np.array([float(rating)]), np.ones(1))
        return mixes

    def falls(self, shock: Shock) -> Floats:
        """(sleeves,) instant falls in price."""
        return np.array([sleeve.fall(shock) for sleeve in self.sleeves], dtype=float)

    def by_class(self, by_sleeve: Floats) -> Floats:
        """(classes,) from (sleeves,), nil for the others."""
        values = np.zeros(len(self.position))
        values[[self.position[name] for name in self.lot_classes]] = by_sleeve
        return values

    @cached_property
    def rules(self) -> Rules:
        """The management rules and laws of a going concern."""
        settings = self.settings
        return Rules(
            book_weights=settings.investment.weights == "book",
            steer_credited_rate=True,
            cash_position=self.position[self.cash_class],
            profit_share=self.liabilities.profit_share,
            investment_expense=settings.expenses.on_assets,
            commission=settings.expenses.commission,
            fixed_share=settings.expenses.fixed_share,
            fixed_years=settings.expenses.fixed_years,
            **settings.impairment.model_dump(),
            **settings.financial_policy.model_dump(),
            **settings.crediting.model_dump(),
            **settings.lapses.model_dump(exclude={"structural"}),
            **settings.shareholders.model_dump(),
        )

    @cached_property
    def opening(self) -> State:
        """Today's position, as a single allocation."""
        classes = self.settings.classes
        rungs = [classes[name].purchase.maturity + 2 for name in self.bond_classes]
        ladders = self._classes(self.bond_classes, rungs)
        ladders["capitalised"] = [classes[n].kind != "floating_bond" for n in self.bond_classes]
        holdings = np.zeros(sum(rungs), layout.HOLDING)
        holdings["units"][ladders["first"]] = 1.0

        sleeves = self._classes(self.lot_classes, [len(each.price) + 1 for each in self.sleeves])
        sleeves["income_yield"] = [each.income_yield for each in self.sleeves]
        lots = np.zeros(sleeves["stop"].max(initial=0), layout.LOT)
        for first, sleeve in zip(sleeves["first"], self.sleeves, strict=True):
            for field in "price", "cost", "provision":
                lots[field][first : first + len(sleeve.price)] = getattr(sleeve, field)[:, None]

        profiles = np.zeros(len(self.liabilities.reserves), layout.PROFILE)
        profiles["reserve"], profiles["in_force"] = self.liabilities.reserves[:, None], 1.0
        parts = (part[None] for part in (ladders, holdings, sleeves, lots, profiles))
        return State._make([*parts, self._accounts()])

    def _classes(self, names: list[str], sizes: list[int]) -> Records:
        records = np.zeros(len(names), layout.ASSET_CLASS)
        records["position"] = [self.position[name] for name in names]
        records["stop"] = np.cumsum(sizes)
        records["first"] = records["stop"] - sizes
        records["market"] = self.fund.market[records["position"], None]
        records["book"] = self.fund.book[records["position"], None]
        for field in "liquid", "dealing_cost", "depreciation":
            records[field] = [getattr(self.settings.classes[name], field) for name in names]
        return records

    def _accounts(self) -> Records:
        given, accounts = self.settings.accounts, np.zeros(1, layout.ACCOUNTS)
        vintages, band = given.profit_sharing_reserve, self.rules.yield_band
        accounts["vintages"][0, layout.VINTAGES - len(vintages) :] = np.reshape(vintages, (-1, 1))
        values = {
            "cash": self.fund.book[self.rules.cash_position],
            "capitalisation_reserve": given.capitalisation_reserve,
            "profit_sharing_reserve": sum(vintages),
            "liquidity_provision": given.liquidity_provision,
            "own_funds": self.own.market.sum(),
            "reserves": self.liabilities.reserves.sum(),
            "market_rate": self.market_rate,
            # With no yield for last year, the first is free.
            "yield_floor": -1.0 if given.book_yield is None else given.book_yield - band,
            "yield_ceiling": 1.0 if given.book_yield is None else given.book_yield + band,
            "opening_book": self.fund.book.sum(),
            "opening_gains": self.fund.market.sum() - self.fund.book.sum(),
        }
        for field, value in values.items():
            accounts[field] = value
        return accounts


def _risk_free(settings: SavingsSettings, curve: Curve) -> RiskFreeCurves:
    """Without long swap rates, the study's own curve stands for the market at long maturities."""
    view, given, revised = settings.solvency, settings.curve, settings.solvency.rules_2027
    market = current = curve.prices(YEARS)[1:] ** (-1 / np.arange(1, YEARS + 1)) - 1
    if given.long_swap_rates:
        weights = revised.extrapolation.weights
        swaps = {
            term: rate - given.credit_adjustment for term, rate in given.long_swap_rates.items()
        }
        if max(swaps) < max(weights):
            message = _("curve.long_swap_rates: they must reach {years} years.")
            raise InputError(message.format(years=max(weights)))
        market = bootstrap(swaps, current[: min(weights)])
    later = view.volatility_adjustment
    later = later if revised.volatility_adjustment is None else revised.volatility_adjustment
    return RiskFreeCurves(
        current=current,
        market=market,
        ultimate=given.ultimate_forward_rate,
        extrapolation=revised.extrapolation,
        adjustment=view.volatility_adjustment,
        revised_adjustment=later,
    )
