"""Bond lines: their flows, their book value and the spread that their price implies."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from alm_engine import solvency
from alm_engine.common.arrays import Floats
from alm_engine.solvency.credit import quality_step

SOVEREIGN_TYPES = ("sovereign", "other_sovereign")
_MOST_ITERATIONS = 60


class RatingMix(NamedTuple):
    """Credit quality steps, NaN for unrated, and the share of each."""

    ratings: Floats
    shares: Floats


@dataclass(frozen=True)
class Bonds:
    """Lines of one kind, with yearly coupons. Each array has a value per line.

    An index-linked line's amounts are indexed to date, and a floating line's coupon is its margin.
    `prices` below are zero-coupon prices at 0, 1, 2… years: real ones for index-linked lines.
    """

    kind: str
    nominal: Floats
    coupon: Floats
    maturity: NDArray[np.int64]
    book: Floats
    rating: Floats
    issuer_type: NDArray[np.str_]
    loss: Floats  # expected, a year, continuously compounded
    spread: Floats  # over the risk-free curve, on contractual flows; the loss is part of it

    @classmethod
    def of(cls, kind: str, lines: pd.DataFrame, losses: Floats, prices: Floats) -> Self:
        """With the spreads at which `prices` give back the lines' market values."""
        rating, issuer_type = lines["rating"].to_numpy(float), lines["issuer_type"].to_numpy(str)
        bonds = cls(
            kind=kind,
            nominal=lines["nominal"].to_numpy(float),
            coupon=lines["coupon"].to_numpy(float),
            maturity=lines["maturity"].to_numpy(np.int64),
            book=lines["book_value"].to_numpy(float),
            rating=rating,
            issuer_type=issuer_type,
            loss=expected_loss(losses, rating, issuer_type),
            spread=np.zeros(len(lines)),
        )
        present_values = bonds.expected_flows(prices) * prices[: bonds.last + 1]
        return replace(bonds, spread=flat_rate(present_values, lines["market_value"].to_numpy()))

    @property
    def last(self) -> int:
        """The longest maturity."""
        return int(self.maturity.max(initial=1))

    @property
    def sovereign(self) -> NDArray[np.bool_]:
        """Whether each line's issuer is a state."""
        return np.isin(self.issuer_type, SOVEREIGN_TYPES)

    def only(self, lines: NDArray[np.bool_]) -> Self:
        """Return some of the lines."""
        return replace(
            self, **{each.name: getattr(self, each.name)[lines] for each in fields(self)[1:]}
        )

    def outstanding(self) -> Floats:
        """(lines, years + 1): the nominal on which the coupon at each year's end is paid."""
        year = np.arange(self.last + 1)
        return self.nominal[:, None] * ((year >= 1) & (year <= self.maturity[:, None]))

    def known_flows(self) -> Floats:
        """(lines, years + 1): coupons, less any floating part, and redemptions."""
        due = np.arange(self.last + 1) == self.maturity[:, None]
        return self.outstanding() * (self.coupon[:, None] + due)

    def expected_flows(self, prices: Floats) -> Floats:
        """With floating coupons at the forward rates."""
        if self.kind != "floating_bond":
            return self.known_flows()
        return self.known_flows() + self.outstanding() * forward_rates(prices[: self.last + 1])

    def book_values(self) -> Floats:
        """(lines, years + 1), at the purchase yield, before losses and indexation.

        A floating line has no such yield: its premium is written off in equal parts.
        """
        left = self.maturity[:, None] - np.arange(self.last + 1)
        if self.kind == "floating_bond":
            premium = (self.book - self.nominal) / self.maturity
            return np.where(left > 0, self.nominal[:, None] + premium[:, None] * left, 0.0)
        flows = self.known_flows()
        discount = np.exp(-flat_rate(flows, self.book))
        values = np.zeros_like(flows)
        for year in range(self.last, 0, -1):
            values[:, year - 1] = discount * (values[:, year] + flows[:, year])
        return values

    def aged(self, years: int, price_index: float) -> Self:
        """What is left after these years of expected losses, at this level of prices."""
        if years == 0:
            return self
        growth = price_index if self.kind == "index_linked_bond" else 1.0
        kept = growth * np.exp(-self.loss * years)
        book = kept * self.book_values()[:, min(years, self.last)]
        older = replace(
            self, nominal=kept * self.nominal, book=book, maturity=self.maturity - years
        )
        return older.only(older.maturity > 0)

    def widened(self, move: Floats | float) -> Self:
        """Return the lines with their spreads moved by this much."""
        return replace(self, spread=self.spread + move)

    def values(self, prices: Floats) -> Floats:
        """Each line's market value on these prices, at its spread."""
        flows, year = self.expected_flows(prices), np.arange(self.last + 1)
        return (flows * prices[year] * np.exp(-self.spread[:, None] * year)).sum(axis=1)

    def haircuts(self, prices: Floats, risk_free: Floats, stressed: bool) -> Floats:
        """The share of its flows that gives each line, on `risk_free`, its value on `prices`.

        `stressed` also takes off the standard formula's spread charge.
        """
        flows, year = self.expected_flows(prices), np.arange(self.last + 1)
        market = self.values(prices)
        share = market / (self.expected_flows(risk_free) * risk_free[year]).sum(axis=1)
        if not stressed:
            return share
        rate = flat_rate(flows, market)
        modified = (year * flows * np.exp(-rate[:, None] * (year + 1))).sum(axis=1) / market
        return share * (1 - solvency.spread_stress(modified, self.rating, self.issuer_type))


def expected_loss(losses: Floats, rating: Floats, issuer_type: NDArray[np.str_]) -> Floats:
    """By credit quality step. States exempt from the spread charge are taken not to default."""
    return np.where(issuer_type == "sovereign", 0.0, losses[quality_step(rating)])


def forward_rates(prices: Floats) -> Floats:
    """Along the last axis: the one-year rate that is paid at each maturity, nil at 0."""
    rates = np.zeros_like(prices)
    rates[..., 1:] = prices[..., :-1] / prices[..., 1:] - 1
    return rates


def flat_rate(flows: Floats, values: Floats) -> Floats:
    """The continuous rate that discounts each row of flows, at years 0, 1, 2…, to its value."""
    year, rate = np.arange(flows.shape[1]), np.zeros(len(flows))
    for _iteration in range(_MOST_ITERATIONS):
        # Newton's method on the log of the price, which is nearly linear in the rate.
        discounted = flows * np.exp(-rate[:, None] * year)
        price = discounted.sum(axis=1)
        change = np.log(price / values) * price / (discounted * year).sum(axis=1)
        rate += change
        if np.abs(change).max(initial=0) < 1e-13:
            return rate
    raise ArithmeticError("a bond's yield did not converge")
