"""The records that the kernel reads and writes.

The kernel moves a block of `LANES` scenarios through each step together: a field such as
`lot.price` holds one value per scenario, and the innermost loop over them compiles to vector
instructions. Scenarios never mix, so a result does not depend on its block or its place in it.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

LANES = 64
VINTAGES = 8  # years that a sum may stay in the profit-sharing reserve
MOST_FIXED_YEARS = 10  # that the fixed expenses of lapsed policies may last

Record: TypeAlias = Any  # one element of a structured array; its fields read as attributes
Records: TypeAlias = np.ndarray

_EACH = ("f8", (LANES,))  # one value per scenario
_ONE = ("f8",)
_INDEX = ("i8",)


def _record(**fields: tuple) -> np.dtype:
    return np.dtype([(name, *kind) for name, kind in fields.items()], align=True)


ASSET_CLASS = _record(
    market=_EACH,
    book=_EACH,
    kept=_EACH,  # share of the class that the trade in hand leaves unsold
    bought=_EACH,
    position=_INDEX,  # among the target weights
    first=_INDEX,  # its holdings or lots are first to stop - 1; the last one takes purchases
    stop=_INDEX,
    capitalised=_INDEX,  # whether its realised gains go to the capitalisation reserve
    liquid=_INDEX,  # whether its gains can be realised at will
    dealing_cost=_ONE,
    income_yield=_ONE,
    depreciation=_ONE,
)

# A ladder's first holding is today's bonds taken together. Purchases follow, by years left:
# 0 (just redeemed), 1, 2… up to the maturity at which they are bought.
HOLDING = _record(units=_EACH)

LOT = _record(price=_EACH, cost=_EACH, provision=_EACH)

PROFILE = _record(
    reserve=_EACH,
    guaranteed=_EACH,  # the reserve had it earned its guarantee alone
    in_force=_EACH,  # what dynamic lapses leave of the planned number of policies
    rate_gap=_EACH,  # last rate served less the rate expected
    staying=_EACH,  # this year's opening reserve less exits
    paid_in=_EACH,  # this year's premiums, net of fees
    closing=_EACH,  # next year's reserve
    outgo=_EACH,  # this year's benefits and expenses, less premiums
    best_estimate=_EACH,
)

# Carried from year to year.
STOCKS = (
    "cash",
    "capitalisation_reserve",  # réserve de capitalisation
    "profit_sharing_reserve",  # PPB
    "liquidity_provision",  # PRE
    "own_funds",  # the shareholders' portfolio at market value
    "tax_losses",
    "legal_debit",  # debit balance of the legal profit-sharing account
    "market_rate",  # what competitors serve, before fees
    "yield_floor",
    "yield_ceiling",
    "opening_book",
    "opening_gains",
)
# Summed from the first day to the year's end, and cleared once the year is recorded.
INVESTMENT_FLOWS = (
    "income",  # net financial income
    "bond_gains",  # realised, and not yet taken to the capitalisation reserve
    "capitalised",  # taken to that reserve, before tax
    "traded",
    "own_result",  # gain on the shareholders' portfolio
)
# Likewise, but cleared after the first day too, since they enter that day's present values.
POLICY_FLOWS = (
    "asset_costs",  # dealing costs and investment expenses
    "opening_reserves",
    "benefits",
    "guaranteed_benefits",
    "premiums",
    "premium_fees",
    "reserve_fees",
    "expenses",
    "expenses_left",  # what the policies that lapsed beyond the plan would have cost a year
    "guaranteed_interest",
    "staying",
    "target_bonus",  # what the target rate costs above the guarantee
    "transfer",  # from the fund to shareholders and the tax office
)
# Set afresh each year.
BALANCES = (
    "contractual_share",
    "profit_share",  # owed for the year above the guarantee
    "bonus",  # added to policies above the guarantee
    "market_assets",
    "book_assets",
    "lot_gains",  # unrealised, net, on everything but bonds
    "lot_book",
    "liquid_gains",  # the part of it on liquid classes
    "realisable_gains",  # on liquid lots in gain, after the cost of selling and buying back
    "gains_to_realise",
    "reserves",
    "book_yield",
    "result",  # of the fund, before tax
    "tax",
    "dividend",
)
ACCOUNTS = _record(
    **dict.fromkeys(STOCKS + INVESTMENT_FLOWS + POLICY_FLOWS + BALANCES, _EACH),
    vintages=("f8", (VINTAGES, LANES)),  # of the profit-sharing reserve, oldest first
    fixed_expenses=("f8", (MOST_FIXED_YEARS, LANES)),  # of lapsed policies, in the coming years
    scratch=_EACH,
)

SUMMARY = _record(
    # Means over the years.
    book_yield=_EACH,
    total_return=_EACH,
    financial_margin=_EACH,
    credited_rate=_EACH,
    turnover=_EACH,
    # Lowest values from year 1.
    lowest_own_funds=_EACH,
    lowest_wealth=_EACH,
    # Deflated sums.
    best_estimate=_EACH,
    guaranteed=_EACH,
    transfers=_EACH,
)

ECONOMY = _record(
    cash_rate=_EACH,
    long_yield=_EACH,
    inflation=_EACH,  # index
    deflator=_EACH,
    own_return=_EACH,  # of the shareholders' portfolio
)
QUOTE = _record(market=_EACH, book=_EACH, flow=_EACH)  # of one unit of a holding
MOVE = _record(
    growth=_EACH,  # of the price, after income
    peak=_EACH,  # highest price of the last six months over the year-end price
)

TERMS = _record(
    death=_ONE,
    lapse=_ONE,  # structural, among survivors; in year 0, the share that leaves at once
    expected_lapse=_ONE,  # the same before any shock: the expense budget allows for it
    guarantee=_ONE,  # net of fees
    reserve_fee=_ONE,
    premium_fee=_ONE,
    premium_rate=_ONE,
    profit_share=_ONE,
    reserve_expense=_ONE,  # per unit of reserve
    policy_expense=_ONE,  # for all the profile's policies, in today's money
)


class Rules(NamedTuple):
    """The management rules and laws that hold in every scenario. See `savings.settings`."""

    book_weights: bool
    steer_credited_rate: bool
    cash_position: int
    barrier: float
    trigger: float
    recovery: float
    low_cushion: float
    high_cushion: float
    modest_realisation: float
    generous_realisation: float
    yield_band: float
    profit_share: float
    market_spread: float
    market_memory: float
    full_exit_gap: float
    exit_gap: float
    loyalty_gap: float
    full_loyalty_gap: float
    most_extra_lapses: float
    most_fewer_lapses: float
    investment_expense: float
    commission: float
    fixed_share: float
    fixed_years: int
    tax_rate: float
    dividend_share: float


class State(NamedTuple):
    """A fund's position. Outside the kernel each array has a leading axis of allocations."""

    ladders: Records  # ASSET_CLASS, for bonds
    holdings: Records  # HOLDING
    sleeves: Records  # ASSET_CLASS, for classes made of lots
    lots: Records  # LOT
    profiles: Records  # PROFILE
    accounts: Record  # ACCOUNTS


class Block(NamedTuple):
    """All that a block of scenarios decides, whatever the allocation. Year 0 is the start."""

    economy: Records  # ECONOMY (years + 1,)
    quotes: Records  # QUOTE (years + 1, holdings)
    moves: Records  # MOVE (years + 1, sleeves)


class Plan(NamedTuple):
    """What each allocation aims at and what its policyholders do."""

    weights: np.ndarray  # (allocations, years + 1, classes)
    rebalance: np.ndarray  # (allocations, years + 1), true in years that return to the weights
    terms: Records  # TERMS (allocations, years + 1, profiles)
    falls: np.ndarray  # (sleeves,) instant fall in price


class Output(NamedTuple):
    """What a projection keeps of each allocation."""

    summary: Records  # SUMMARY (allocations,)
    outgo: np.ndarray  # (allocations, years + 1, LANES) the best estimate's deflated flows
    by_profile: np.ndarray  # (allocations, profiles, LANES) best estimate
    history: Records  # ACCOUNTS (allocations, years + 1), or empty when not wanted
