"""One bond, whether a line of the inventory or a single year's purchase."""

import math

import numpy as np
from scipy.optimize import brentq

from tests.kit.references.savings.regulation import spread_fall


def _solve(function):
    return brentq(function, -0.9, 5.0, xtol=1e-16, rtol=1e-15)


def _yield(flows, value):
    """The annually compounded rate at which flows at 1, 2, 3… years are worth `value`."""
    years = np.arange(1, len(flows) + 1)
    return _solve(lambda rate: (flows / (1 + rate) ** years).sum() - value)


class Bond:
    def __init__(self, kind, years_left, mix, issuer_type, losses):
        """`mix` pairs each rating with its share."""
        self.kind, self.years_left = kind, years_left
        self.mix, self.issuer_type = mix, issuer_type
        self.state = issuer_type in ("sovereign", "other_sovereign")
        self.loss = sum(
            share * losses[-1 if math.isnan(step) else int(step)] for step, share in mix
        )
        self.loss *= issuer_type != "sovereign"
        self.haircut = 1.0

    @classmethod
    def held(cls, settings, line, losses, day):
        issuer_type = line.get("issuer_type", settings.purchase.issuer_type)
        years_left = max(1, int(line["maturity"] + 0.5))
        bond = cls(
            settings.kind, years_left, [(line.get("rating", math.nan), 1)], issuer_type, losses
        )
        bond.coupon = line["coupon"]
        bond.nominal, bond.book = line["nominal"], line["book_value"]
        bond.market = line["market_value"]
        bond.spread = _solve(
            lambda spread: bond.nominal * bond._price(day, spread)[0] - bond.market
        )
        bond.purchase_yield = _yield(bond._flows(day)[0], bond.book / bond.nominal)
        return bond

    @classmethod
    def bought(cls, settings, mix, amount, losses, day, shock):
        """At par: the price is linear in the coupon, so two trials give it."""
        terms = settings.purchase
        bond = cls(settings.kind, terms.maturity, mix, terms.issuer_type, losses)
        bond.nominal = bond.book = bond.market = amount
        bond.spread = terms.spread
        bond.widen(shock)
        bond.coupon = 0.0
        bare = bond._price(day, bond.spread)
        bond.coupon = 1.0
        annuity = bond._price(day, bond.spread) - bare
        bond.coupon = bond.purchase_yield = (1 - bare) / annuity
        if day.risk_neutral:
            bond.fix_haircut(day)
        return bond

    def widen(self, shock):
        self.spread += shock.sovereign_spreads if self.state else shock.spreads

    def fix_haircut(self, day):
        self.haircut = self._price(day, self.spread) / self._price(day, 0.0)

    def suffer_spread_charge(self, day):
        flows, price = self._flows(day)[0], self._price(day, self.spread)[0]
        rate, years = _yield(flows, price), np.arange(1, self.years_left + 1)
        duration = (years * flows / (1 + rate) ** years).sum() / price / (1 + rate)
        falls = (share * spread_fall(duration, step, self.issuer_type) for step, share in self.mix)
        self.haircut = self.haircut * (1 - sum(falls))

    def revalue(self, day):
        spread = 0.0 if day.risk_neutral else self.spread
        self.market = self.nominal * self.haircut * self._price(day, spread)

    def age(self, day):
        """Returns the cash received."""
        growth = 1.0 if day.risk_neutral else math.exp(-(self.spread if day.neutral else self.loss))
        if self.kind == "index_linked_bond":
            growth = growth * day.inflation
        self.nominal, self.book = self.nominal * growth, self.book * growth
        due = self.nominal * self.coupon
        if self.kind == "floating_bond":
            due = due + self.nominal * (day.cash - 1)
            self.book = self.book - (self.book - self.nominal) / self.years_left
        else:
            self.book = self.book * (1 + self.purchase_yield) - due
        self.years_left -= 1
        if self.years_left == 0:
            self.book = self.market = 0.0
            return (due + self.nominal) * self.haircut
        self.revalue(day)
        return due * self.haircut

    def keep(self, share):
        self.nominal, self.book = self.nominal * share, self.book * share
        self.market = self.market * share

    def _flows(self, day):
        """(scenarios, years left), for a nominal of 1."""
        flows = np.zeros((len(day.prices), self.years_left)) + np.reshape(self.coupon, (-1, 1))
        if self.kind == "floating_bond":
            prices = day.prices[:, : self.years_left + 1]
            flows += prices[:, :-1] / prices[:, 1:] - 1
        flows[:, -1] += 1
        return flows

    def _price(self, day, spread):
        prices = day.real_prices if self.kind == "index_linked_bond" else day.prices
        years = np.arange(1, self.years_left + 1)
        spread = spread if self.state else spread + day.spread_move[:, None]
        discount = prices[:, 1 : self.years_left + 1] * np.exp(-spread * years)
        return (self._flows(day) * discount).sum(axis=1)
