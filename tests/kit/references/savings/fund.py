"""The fund's position, from the study's tables, and the trades that change it."""

from collections import Counter, defaultdict
from dataclasses import fields

import numpy as np
import pandas as pd

from tests.kit.references.savings.bonds import Bond
from tests.kit.references.savings.inputs import BONDS, NO_SHOCK
from tests.kit.references.savings.lots import Lot, left_by_shock
from tests.kit.references.savings.policies import Contract, Decrements, Point
from tests.kit.references.savings.shareholders import Shareholders


def divide(amount, base):
    """Nil where there is no base."""
    return np.where(base > 0, amount / np.where(base > 0, base, 1.0), 0.0)


class Fund:
    def __init__(self, study, day):
        settings, frames = study.settings, study.frames
        self.settings, self.shock, accounts = settings, NO_SHOCK, settings.accounts
        self.points = [_point(row) for row in _rows(frames["policies"])]
        self.decrements = Decrements(settings, frames)
        shares = (point.contract.profit_share * point.reserve for point in self.points)
        self.profit_share = sum(shares) / self.reserves
        self.vintages = [0.0] * (8 - len(accounts.profit_sharing_reserve))
        self.vintages += accounts.profit_sharing_reserve
        self.capitalisation_reserve = accounts.capitalisation_reserve
        self.liquidity_provision = accounts.liquidity_provision
        self.legal_debit, self.last_yield, self.price_level = 0.0, accounts.book_yield, 1.0
        self.market_rate = study.rates[9] + settings.crediting.market_spread

        owed = self.reserves + sum(self.vintages)
        owed += self.capitalisation_reserve + self.liquidity_provision
        lines, own_lines = _shared_out(_rows(frames["assets"]), owed)
        self.mixes = {name: _mix(settings, name, [*lines, *own_lines]) for name in settings.classes}
        self.shareholders = Shareholders(settings, own_lines, self.mixes, day)
        self.year, self.left_behind = 0, []  # (year of a lapse, what it left of yearly expenses)
        self.cash, self.holdings, self.income_yields = 0.0, {}, {}
        for name in settings.classes:
            self._take_in(name, [line for line in lines if line["class"] == name], day)
        self.opening_book = self.total("book")
        self.opening_gains = self.total("market") - self.opening_book
        self.flows = defaultdict(float)  # of the year under way
        self.reached = Counter()  # how often each rule came into play

    def _take_in(self, name, lines, day):
        held, losses = self.settings.classes[name], self.settings.investment.expected_loss
        if held.kind == "cash":
            self.cash_class, self.cash = name, sum(line["book_value"] for line in lines)
        elif held.kind in BONDS:
            self.holdings[name] = [Bond.held(held, line, losses, day) for line in lines]
        else:
            usual = held.income_yield
            usual = getattr(self.settings.markets, held.index).income if usual is None else usual
            income = sum(line["market_value"] * line.get("income_yield", usual) for line in lines)
            value = sum(line["market_value"] for line in lines)
            self.income_yields[name] = income / value if lines else usual
            self.holdings[name] = [*map(_lot, lines), Lot(0.0, 0.0, 0.0)]  # for purchases

    @property
    def reserves(self):
        return sum(point.reserve for point in self.points)

    def value(self, name, basis):
        """`basis` is "market" or "book"."""
        if name == self.cash_class:
            return self.cash
        return sum(getattr(each, basis) for each in self.holdings[name])

    def total(self, basis):
        return sum(self.value(name, basis) for name in self.settings.classes)

    def lots(self, liquid_only=False):
        """Each with its class's settings."""
        classes = [(name, self.settings.classes[name]) for name in self.income_yields]
        chosen = [(name, held) for name, held in classes if held.liquid or not liquid_only]
        return [(held, lot) for name, held in chosen for lot in self.holdings[name]]

    def bonds(self):
        """The shareholders' too."""
        held = [self.holdings[name] for name in self.holdings if name not in self.income_yields]
        return [bond for each in [*held, *self.shareholders.bonds.values()] for bond in each]

    def running_cost(self, point):
        costs = self.settings.expenses
        return (
            costs.on_reserves * point.reserve + costs.per_policy * self.price_level * point.policies
        )

    def add(self, **amounts):
        for name, amount in amounts.items():
            self.flows[name] = self.flows[name] + amount

    def note(self, rule, where):
        self.reached[rule] += int(np.count_nonzero(where))

    def rebalance(self, weights, day, in_full=True):
        """Otherwise only cash returns to its weight. `weights` is by class name."""
        basis = self.settings.investment.weights
        held = {name: self.value(name, basis) for name in self.holdings}
        invested, total = sum(held.values()), np.maximum(self.total(basis), 0)
        kept, bought = {}, {}
        for name, value in held.items():
            drifted = (1 - weights[self.cash_class]) * divide(value, invested)
            wanted = total * np.where(in_full | (invested <= 0), weights[name], drifted)
            kept[name] = 1 - divide(np.maximum(value - wanted, 0), value)
            bought[name] = np.maximum(wanted - value, 0)
        self._deal(kept, bought, day)

    def suffer(self, shock, day):
        """`day` has the shocked prices."""
        self.shock, classes = shock, self.settings.classes
        for bond in self.bonds():
            bond.widen(shock)
            if day.risk_neutral:
                bond.fix_haircut(day)
        self.reprice(
            day, {name: left_by_shock(classes[name], shock) for name in self.income_yields}
        )
        self.pay_at_once(dict.fromkeys((p.contract for p in self.points), shock.mass_lapse), day)

    def reprice(self, day, left_by_class):
        self.shareholders.strike(day, left_by_class)
        for name, holdings in self.holdings.items():
            for each in holdings:
                if isinstance(each, Bond):
                    each.revalue(day)
                else:
                    each.market = each.market * left_by_class.get(name, 1.0)

    def pay_at_once(self, share_by_contract, day):
        """The same slice of every asset is sold."""
        paid = 0.0
        for point in self.points:
            share = share_by_contract.get(point.contract, 0.0)
            paid = paid + share * point.reserve
            self.left_behind.append((self.year, share * self.running_cost(point)))
            point.reserve, point.policies = (
                point.reserve * (1 - share),
                point.policies * (1 - share),
            )
        kept = np.maximum(1 - divide(paid, self.total("market")), 0)
        self._deal(dict.fromkeys(self.holdings, kept), dict.fromkeys(self.holdings, 0.0), day)
        self.cash, self.opening_book = self.cash - paid, self.opening_book - paid
        self.add(benefits=paid, guaranteed_benefits=paid)

    def _deal(self, kept, bought, day):
        bond_gains = 0.0
        for name, holdings in self.holdings.items():
            held = self.settings.classes[name]
            sold = (1 - kept[name]) * self.value(name, "market")
            gain = sold - (1 - kept[name]) * self.value(name, "book")
            for each in holdings:
                each.keep(kept[name])
            self._buy(name, bought[name], day)
            cost = held.dealing_cost * (sold + bought[name])
            self.cash = self.cash + sold - bought[name] - cost
            self.add(income=-cost, asset_costs=cost, traded=sold + bought[name])
            if held.kind in ("fixed_bond", "index_linked_bond"):
                bond_gains = bond_gains + gain
            else:
                self.add(income=gain)
        after_tax = 1 - self.settings.shareholders.tax_rate
        reserve = self.capitalisation_reserve + after_tax * bond_gains
        self.note("capitalisation reserve filled", bond_gains > 0)
        self.note("capitalisation reserve emptied", reserve < 0)
        beyond = np.minimum(reserve, 0) / after_tax
        self.capitalisation_reserve = np.maximum(reserve, 0)
        self.add(income=beyond, capitalised=bond_gains - beyond)

    def _buy(self, name, amount, day):
        held, losses = self.settings.classes[name], self.settings.investment.expected_loss
        if held.kind not in BONDS:
            lot = self.holdings[name][-1]
            lot.market, lot.cost = lot.market + amount, lot.cost + amount
        elif np.any(amount):
            self.holdings[name].append(
                Bond.bought(held, self.mixes[name], amount, losses, day, self.shock)
            )


def _mix(settings, name, lines):
    rating = settings.classes[name].purchase.rating
    if rating is not None:
        return [(rating, 1)]
    held = [line for line in lines if line["class"] == name]
    total = sum(line["market_value"] for line in held)
    return [(line.get("rating", np.nan), line["market_value"] / total) for line in held]


def _rows(frame):
    """Without their blank cells."""
    rows = frame.to_dict("records")
    return [{key: x for key, x in row.items() if not pd.isna(x) and x != ""} for row in rows]


def _point(row):
    terms = {field.name: row[field.name] for field in fields(Contract) if field.name in row}
    person = round(row["age"]), row["sex"], round(row.get("seniority", 0))
    return Point(Contract(**terms), *person, row.get("policies", 0.0), row["reserve"])


def _lot(line):
    provision = line.get("provision", 0.0)
    return Lot(line["market_value"], line["book_value"] + provision, provision)


def _shared_out(lines, owed):
    """The fund's lines, worth `owed` at book value, and the shareholders'."""

    def cut(part, share):
        amounts = ("market_value", "book_value", "nominal", "provision")
        return [{k: x * share if k in amounts else x for k, x in line.items()} for line in part]

    own = [line for line in lines if line.get("portfolio") == "shareholders"]
    fund = [line for line in lines if line.get("portfolio") != "shareholders"]
    held = sum(line["book_value"] for line in fund)
    if held >= owed:
        return cut(fund, owed / held), own + cut(fund, 1 - owed / held)
    lent = (owed - held) / sum(line["book_value"] for line in own)
    return fund + cut(own, lent), cut(own, 1 - lent)
