"""What one unit of each rung of a bond ladder is worth and pays, in every scenario and year.

None of it depends on the allocation. Arrays are (scenarios, years + 1, rungs).
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.common.arrays import Floats
from alm_engine.fund.conditions import NO_SHOCK, Shock
from alm_engine.savings.bonds import SOVEREIGN_TYPES, Bonds, RatingMix, expected_loss, forward_rates
from alm_engine.savings.class_settings import ClassSettings
from alm_engine.savings.pools import PoolPath
from alm_engine.scenarios import ScenarioSet
from alm_engine.scenarios.settings import Credit


class Quotes(NamedTuple):
    """The market value, book value and cash flow of one unit."""

    market: Floats
    book: Floats
    flow: Floats


class Prices(NamedTuple):
    """One day's zero-coupon prices at 0, 1, 2… years."""

    nominal: Floats
    real: Floats

    @classmethod
    def on(cls, path: ScenarioSet, year: int) -> "Prices":
        """Return the prices of a single path at a year end."""
        return cls(path.prices[0, year], path.real_prices[0, year])

    @property
    def rates(self) -> Floats:
        """Annually compounded spot rates at 1, 2, 3… years."""
        return self.nominal[1:] ** (-1 / np.arange(1, len(self.nominal))) - 1

    def of(self, kind: str) -> Floats:
        """Return the prices that value this kind of bond."""
        return self.real if kind == "index_linked_bond" else self.nominal

    def shifted(self, move: float, extra_inflation: float) -> "Prices":
        """`move` is added to nominal rates, and `extra_inflation` is a yearly factor."""
        years = np.arange(len(self.nominal))
        change = np.insert(1 + move / (1 + self.rates), 0, 1.0) ** -years
        return Prices(self.nominal * change, self.real * change * extra_inflation**years)


@dataclass(frozen=True)
class Outset:
    """How a projection's first day stands to the valuation date."""

    today: Prices  # unshocked: lines get their spreads on them, and first purchases their coupons
    past: ScenarioSet  # one path, on which later purchases got theirs
    elapsed: int  # years along it
    past_shock: Shock  # struck on its first day
    shock: Shock  # strikes now
    market: Prices  # after that shock; risk-neutral haircuts keep the values that these give
    risk_free: Prices  # on the valuation's own curve
    losses: Floats  # expected, by credit quality step
    neutral: Shock | None  # if bonds lose their whole spread instead, the shock that first moved it
    credit: Credit
    spread_charge: bool  # whether the standard formula's spread shock strikes

    def past_widening(self, sovereign: ArrayLike, year: ArrayLike) -> Floats:
        """How far spreads had moved since the valuation date."""
        credit = self.past_shock.spreads + self.past.spread[0, np.asarray(year)]
        return np.where(sovereign, self.past_shock.sovereign_spreads, credit)

    def widening(self, sovereign: ArrayLike) -> Floats:
        """Return how far spreads have moved since the valuation date, the new shock included."""
        now = np.where(sovereign, self.shock.sovereign_spreads, self.shock.spreads)
        return self.past_widening(sovereign, self.elapsed) + now

    def loss(self, expected: Floats, spread: Floats | float, sovereign: ArrayLike) -> Floats:
        """What bonds lose a year. On the neutral path it leaves them the risk-free rate."""
        if self.neutral is None:
            return expected
        moved = np.where(sovereign, self.neutral.sovereign_spreads, self.neutral.spreads)
        return np.broadcast_to(spread + moved, expected.shape)

    def pool(
        self, scenarios: ScenarioSet, mix: RatingMix, spread: float, states: bool
    ) -> PoolPath | None:
        """Return a pool's credit risk along the scenarios or, for a valuation, along its past.

        None where bonds only lose a flat rate.
        """
        path, shock = (
            (scenarios, self.shock) if scenarios.deflator is None else (self.past, NO_SHOCK)
        )
        if path.defaults is None:
            return None
        return PoolPath.along(path, self.credit, mix, spread, states, shock)

    def haircuts(self, bonds: Bonds) -> Floats:
        """Return the share of each line's flows that a risk-neutral valuation counts."""
        prices = self.market.of(bonds.kind), self.risk_free.of(bonds.kind)
        return bonds.haircuts(*prices, self.spread_charge)


def quote_lines(today: Bonds, scenarios: ScenarioSet, outset: Outset) -> Quotes:
    """Return today's lines as a single rung. With credit risk, states are a pool of their own."""
    groups = [today.only(lines) for lines in (today.sovereign, ~today.sovereign) if lines.any()]
    risky = (scenarios if scenarios.deflator is None else outset.past).defaults is not None
    if not risky or not groups:
        return _quote_ladder(today, scenarios, outset, scenarios.spread)
    pools = (_quote_pool(each, scenarios, outset) for each in groups)
    return Quotes(*(np.sum(parts, axis=0) for parts in zip(*pools, strict=True)))


def _quote_pool(lines: Bonds, scenarios: ScenarioSet, outset: Outset) -> Quotes:
    shares = lines.nominal / lines.nominal.sum()
    spread = np.average(lines.spread, weights=shares * lines.maturity)
    pool = outset.pool(scenarios, RatingMix(lines.rating, shares), spread, lines.sovereign[0])
    assert pool is not None
    left = lines.maturity[:, None] - np.arange(pool.moves.shape[1])
    alive = shares[:, None] * (left >= 0)
    kept = pool.kept((alive * left).sum(axis=0) / np.maximum(alive.sum(axis=0), 1e-300))
    lines, moves = replace(lines, loss=np.zeros_like(shares)), pool.moves
    if scenarios.deflator is not None:  # the past is over, and leaves a level
        lines, kept = lines.widened(moves[0, outset.elapsed]), kept[:, [outset.elapsed]]
        moves = scenarios.spread
    quotes = _quote_ladder(lines, scenarios, outset, moves, states_move=True)
    return Quotes(*(each * kept[..., None] for each in quotes))


def _quote_ladder(
    today: Bonds, scenarios: ScenarioSet, outset: Outset, moves: Floats, states_move: bool = False
) -> Quotes:
    """Flows are summed by year before any scenario is met. `moves` are those of spreads."""
    today = replace(today, loss=outset.loss(today.loss, today.spread, today.sovereign))
    bonds, kind = today.aged(outset.elapsed, outset.past.inflation[0, outset.elapsed]), today.kind
    bonds = bonds.widened(outset.widening(bonds.sovereign))
    year = np.arange(bonds.last + 1)
    if scenarios.deflator is None:
        paid = kept = np.exp(-bonds.loss[:, None] * year)
        premium = np.exp((bonds.loss - bonds.spread)[:, None] * year)
    else:
        kept = premium = np.ones((len(bonds.nominal), len(year)))
        paid = outset.haircuts(bonds)[:, None] * kept

    prices = _prices(kind, scenarios)[..., : len(year)]
    legs: list[tuple[Floats, Floats, Floats | float]] = [(bonds.known_flows() * paid, prices, 1.0)]
    if kind == "floating_bond":
        floating = forward_rates(prices) * prices
        legs.append((bonds.outstanding() * paid, floating, _cash_rates(scenarios)))
    market, flow = np.zeros((2, scenarios.count, scenarios.years + 1))
    widening, still = _widening(moves, bonds.last), bonds.sovereign & (not states_move)
    for amounts, unit_values, unit_flow in legs:
        flow += _padded(amounts.sum(axis=0), scenarios.years) * unit_flow
        for group, values in (still, unit_values), (~still, None):
            if group.any():
                ladder = _by_years_left(amounts[group], premium[group], scenarios.years)
                values = unit_values * widening if values is None else values
                market += np.einsum("stm,tm->st", values, ladder)
    book = _padded((bonds.book_values() * kept).sum(axis=0), scenarios.years)
    index = scenarios.inflation if kind == "index_linked_bond" else np.ones_like(market)
    return Quotes(*((index * each)[..., None] for each in (market, book, flow)))


def quote_purchases(
    settings: ClassSettings, mix: RatingMix, scenarios: ScenarioSet, outset: Outset
) -> Quotes:
    """Rungs by years left, from 0 to the maturity bought. A unit is what one euro bought at par."""
    kind, purchase = settings.kind, settings.purchase
    left = np.arange(purchase.maturity + 1)
    age = purchase.maturity - left
    bought = np.arange(scenarios.years + 1)[:, None] - age  # up to 0 for those held at the outset
    when = np.maximum(outset.elapsed - age, 0)  # the year of the past in which those were bought
    sovereign, real_world = purchase.issuer_type in SOVEREIGN_TYPES, scenarios.deflator is None
    pool = outset.pool(scenarios, mix, purchase.spread, sovereign)
    moved = pool.moves[0] if pool and not real_world else np.zeros(outset.elapsed + 1)
    past = _past_purchases(settings, mix, outset, when, moved)

    spread = purchase.spread + outset.widening(sovereign) + moved[outset.elapsed]
    moves = pool.moves if pool and real_world else scenarios.spread * (not sovereign)
    prices = _prices(kind, scenarios)[..., : len(left)]
    credit = np.exp(-spread * left) * _widening(moves, left[-1])
    annuity, principal = _legs(kind, prices, credit)
    par_coupon = (1 - principal[..., -1]) / annuity[..., -1]
    coupon = _at_purchase(par_coupon, bought, past.coupon)

    if real_world:
        paid = kept = pool.kept_by_rung(left[-1]) if pool else np.exp(-past.loss * age)
    else:
        annuity, principal = _legs(kind, prices, 1.0)
        new_haircuts = 1 / (par_coupon * annuity[..., -1] + principal[..., -1])
        rated = (replace(past, rating=np.full(len(left), rating)) for rating in mix.ratings)
        old_haircuts = mix.shares @ np.array([outset.haircuts(each) for each in rated])
        kept = np.exp(past.loss * np.minimum(bought, 0))
        if pool:
            left_of_one = pool.kept_by_rung(left[-1])[0, outset.elapsed]
            kept = _at_purchase(np.ones((1, scenarios.years + 1)), bought, left_of_one)
        paid = kept * _at_purchase(new_haircuts, bought, old_haircuts)

    flow = coupon + (left == 0)
    if kind == "floating_bond":
        flow += _cash_rates(scenarios)[..., None]
    index: Floats | float = 1.0
    if kind == "index_linked_bond":
        before = outset.past.inflation[0, when] / outset.past.inflation[0, outset.elapsed]
        index = scenarios.inflation[..., None] / _at_purchase(scenarios.inflation, bought, before)
    market = (coupon * annuity + principal) * (paid * index * (left > 0))
    book = np.broadcast_to(kept * index * (left > 0), market.shape)
    return Quotes(market, book, flow * (paid * index * (age > 0)))


def _past_purchases(
    settings: ClassSettings, mix: RatingMix, outset: Outset, when: np.ndarray, moved: Floats
) -> Bonds:
    """One line for each number of years left at the outset, with the mean loss of the mix.

    `moved` is how far the pool's own spread had moved, in each year of the past.
    """
    kind, purchase, left = settings.kind, settings.purchase, np.arange(len(when))
    sovereign, later = purchase.issuer_type in SOVEREIGN_TYPES, (when > 0)[:, None]
    prices = np.where(later, _prices(kind, outset.past)[0, when], outset.today.of(kind))[:, left]
    spreads = (
        purchase.spread + later * (outset.past_widening(sovereign, when) + moved[when])[:, None]
    )
    annuity, principal = _legs(kind, prices, np.exp(-spreads * left))
    ones, issuer_type = np.ones(len(left)), np.full(len(left), purchase.issuer_type)
    expected = mix.shares @ expected_loss(outset.losses, mix.ratings, issuer_type[:1])
    return Bonds(
        kind=settings.kind,
        nominal=ones,
        coupon=(1 - principal[:, -1]) / annuity[:, -1],
        maturity=np.maximum(left, 1),  # the rung just redeemed is never read
        book=ones,
        rating=ones * np.nan,
        issuer_type=issuer_type,
        loss=outset.loss(ones * expected, purchase.spread, sovereign),
        spread=ones * (purchase.spread + outset.widening(sovereign) + moved[outset.elapsed]),
    )


def _at_purchase(by_year: Floats, bought: np.ndarray, by_opening_rung: Floats) -> Floats:
    """For each year and rung, a value fixed when it was bought."""
    held = by_opening_rung[np.minimum(bought, 0) - 1]
    return np.where(bought > 0, by_year[:, np.maximum(bought, 0)], held)


def _legs(kind: str, prices: Floats, credit: Floats | float) -> tuple[Floats, Floats]:
    """By years left: the value of a coupon of 1, and that of the nominal with any floating part."""
    discount = prices * credit
    annuity = np.cumsum(discount, axis=-1) - 1
    if kind == "floating_bond":
        return annuity, discount + np.cumsum(forward_rates(prices) * discount, axis=-1)
    return annuity, discount


def _by_years_left(amounts: Floats, premium: Floats, years: int) -> Floats:
    """(years + 1, maturities): what falls due so many years after each year, less its premium."""
    by_date = np.einsum("lk,lm->km", amounts, premium)
    year, left = np.ogrid[: years + 1, : len(by_date)]
    due = (left > 0) & (year + left < len(by_date))
    return by_date[np.where(due, year + left, 0), left] * due


def _widening(moves: Floats, maturities: int) -> Floats | float:
    """The discount that these moves in spreads add, (scenarios, years + 1, maturities + 1)."""
    if not moves.any():
        return 1.0
    return np.exp(-moves[..., None] * np.arange(maturities + 1))


def _prices(kind: str, scenarios: ScenarioSet) -> Floats:
    return scenarios.real_prices if kind == "index_linked_bond" else scenarios.prices


def _cash_rates(scenarios: ScenarioSet) -> Floats:
    return np.insert(scenarios.cash - 1, 0, 0.0, axis=1)


def _padded(by_year: Floats, years: int) -> Floats:
    return np.pad(by_year, (0, years + 1))[: years + 1]
