"""The best estimate, in the base case and under each shock of the standard formula."""

import copy
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from tests.kit.references.savings import regulation
from tests.kit.references.savings.curves import forward_prices, spot_rates
from tests.kit.references.savings.fund import divide
from tests.kit.references.savings.inputs import NO_SHOCK, Moves
from tests.kit.references.savings.markets import random_days
from tests.kit.references.savings.views import rolled_forward, run, settle_first_day
from tests.kit.references.savings.year import Setup

MARKET_RISKS = ("rates_up", "rates_down", "equity_type_1", "equity_type_2", "property", "spread")
LIFE_RISKS = ("mortality", "longevity", "lapse_up", "lapse_down", "mass_lapse", "catastrophe")


@dataclass(frozen=True)
class Value:
    assets: float  # the fund's and the shareholders'
    summary: dict  # deflated sums, a value per scenario
    by_contract: dict  # mean best estimate
    outgo: list  # the best estimate's mean deflated flows, from year 1
    reached: Counter

    def loss(self, base, liability):
        rise = self.summary[liability].mean() - base.summary[liability].mean()
        return base.assets - self.assets + rise


class Valuer:
    """A fund that has been rolled forward, and then struck by a named shock."""

    def __init__(self, study, strategy, shock=NO_SHOCK):
        self._study, self._strategy, self._view = study, strategy, study.settings.solvency
        self._rates = study.rates
        if not self._view.risk_premium:  # rates have followed their forwards
            self._rates = spot_rates(forward_prices(study.rates, self._view.roll_forward_years, 90))
        self._days = self._days_on(self._rates, shock)
        self.fund = rolled_forward(study, strategy, self._view.roll_forward_years)
        self.fund.suffer(shock, self._days[0])
        settle_first_day(self.fund)

    def value(self, risk="", contracts=None):
        """A life shock strikes the contracts given, or else all."""
        fund, days = copy.deepcopy(self.fund), self._days
        if risk.startswith("rates"):
            rates = getattr(regulation, risk)(self._rates + fund.shock.rates)
            days = self._days_on(rates, Moves(inflation=fund.shock.inflation))
        if risk == "spread":
            for bond in fund.bonds():
                bond.suffer_spread_charge(days[0])
        falls = {name: self._fall(name, risk) for name in fund.income_yields}
        fund.reprice(days[0], {name: 1 - fall for name, fall in falls.items()})
        assets = np.ravel(fund.total("market") + fund.shareholders.funds)[0]
        struck = [each for each in fund.points if contracts is None or each.contract in contracts]
        for point in struck:
            point.stress = risk
        return Value(assets, *self._run_off(fund, days, risk), fund.reached)

    def _run_off(self, fund, days, risk):
        leaving = {point.contract: 0.4 for point in fund.points if point.stress == "mass_lapse"}
        opening = [point.reserve for point in fund.points]
        fund.pay_at_once(leaving, days[0])
        for point, reserve in zip(fund.points, opening, strict=True):
            point.guaranteed_reserve = point.reserve
            costs = fund.flows["asset_costs"] * divide(reserve, sum(opening))
            point.best_estimate = reserve - point.reserve + costs
        guaranteed = best_estimate = fund.flows["benefits"] + fund.flows["asset_costs"]
        settle_first_day(fund)

        transfers, outgo = 0.0, []
        setup = Setup(premiums=False, expense_shock=risk == "expense")
        opening = [point.reserve for point in fund.points]
        years = run(fund, days, self._strategy, setup, self._view.roll_forward_years)
        for day, year in zip(days[1:], years, strict=True):
            costs = year["expenses"] + year["asset_costs"]
            outgo.append(day.deflator * (year["benefits"] + costs))
            guaranteed = guaranteed + day.deflator * (year["guaranteed_benefits"] + costs)
            transfers = transfers + day.deflator * year["transfer"]
            _share_out(fund.points, opening, day.deflator * year["asset_costs"])
            opening = [point.reserve for point in fund.points]

        deflator, market, book = days[-1].deflator, fund.total("market"), fund.total("book")
        owed = fund.reserves + sum(fund.vintages)
        owed = owed + fund.profit_share * np.maximum(market - book, 0) * divide(owed, book)
        outgo[-1] = outgo[-1] + deflator * owed
        _share_out(fund.points, opening, deflator * owed)
        summary = {
            "best_estimate": best_estimate + sum(outgo),
            "guaranteed": guaranteed + deflator * sum(p.guaranteed_reserve for p in fund.points),
            "transfers": transfers + deflator * (market - owed),
        }
        by_contract = defaultdict(float)
        for point in fund.points:
            by_contract[point.contract] += point.best_estimate.mean()
        return summary, by_contract, [each.mean() for each in outgo]

    def _days_on(self, rates, shock):
        view = self._view
        return random_days(self._study, view.generator, view.scenarios, view.years, shock, rates)

    def _fall(self, name, risk):
        held, adjustment = self._study.settings.classes[name], self._view.symmetric_adjustment
        index = (1.08 + 2 * adjustment) * (1 + self.fund.shock.equity)  # over its average
        adjustment = np.clip((index - 1 - 0.08) / 2, -0.1, 0.1)
        charged, fall = {
            "type_1": ("equity_type_1", 0.39 + adjustment),
            "type_2": ("equity_type_2", 0.49 + adjustment),
            "infrastructure": ("equity_type_2", 0.30 + 0.77 * adjustment),
            "property": ("property", 0.25),
            "spread": ("spread", 0.03 * held.duration),  # unrated, from one to five years
        }[held.capital_charge]
        return fall if charged == risk else 0.0


def _share_out(points, reserves, amount):
    total = sum(reserves)
    for point, reserve in zip(points, reserves, strict=True):
        point.best_estimate = point.best_estimate + amount * divide(reserve, total)
