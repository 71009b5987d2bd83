"""Steps 5 and 6: realising gains, and sharing the year's income with policyholders."""

from alm_engine.common.compiled import step
from alm_engine.savings.kernel.assets import total_assets
from alm_engine.savings.kernel.layout import LANES, VINTAGES, Record, Records, Rules, State

# The legal minimum (Code des assurances, A132-10 to A132-15).
LEGAL_FINANCIAL_SHARE = 0.85
LEGAL_TECHNICAL_SHARE = 0.90


@step
def ratio(amount: float, base: float) -> float:
    """Nil once the base has run off."""
    quotient = amount / base
    return quotient if base > 0 else 0.0


@step
def _count_realisable_gains(fund: State) -> None:
    accounts = fund.accounts
    for s in range(LANES):
        accounts.realisable_gains[s] = 0.0
    for sleeve in fund.sleeves:
        if sleeve.liquid:
            proceeds = 1 - 2 * sleeve.dealing_cost
            for position in range(sleeve.first, sleeve.stop):
                lot = fund.lots[position]
                for s in range(LANES):
                    accounts.realisable_gains[s] += max(proceeds * lot.price[s] - lot.cost[s], 0.0)


@step
def plan_gains(fund: State, rules: Rules) -> None:
    """Realise more when the cushion is thick, and keep the book yield near last year's."""
    accounts = fund.accounts
    total_assets(fund)
    _count_realisable_gains(fund)
    for s in range(LANES):
        cushion = ratio(accounts.lot_gains[s], accounts.lot_book[s])
        share = rules.modest_realisation if cushion >= rules.low_cushion else 0.0
        share = rules.generous_realisation if cushion > rules.high_cushion else share
        least = accounts.yield_floor[s] * accounts.opening_book[s] - accounts.income[s]
        most = accounts.yield_ceiling[s] * accounts.opening_book[s] - accounts.income[s]
        accounts.gains_to_realise[s] = min(max(share * accounts.realisable_gains[s], least), most)


@step
def set_target_rate(fund: State, year_terms: Records, economy: Record, rules: Rules) -> None:
    """Each contract aims at the market's rate less its own fee."""
    accounts = fund.accounts
    for s in range(LANES):
        latest = economy.long_yield[s] + rules.market_spread
        accounts.market_rate[s] = latest + rules.market_memory * (accounts.market_rate[s] - latest)
    if not rules.steer_credited_rate:
        return
    for index, profile in enumerate(fund.profiles):
        hurdle = year_terms[index].reserve_fee + year_terms[index].guarantee
        for s in range(LANES):
            bonus_rate = max(accounts.market_rate[s] - hurdle, 0.0)
            accounts.target_bonus[s] += profile.staying[s] * bonus_rate


@step
def plan_gains_for_policies(fund: State, year_terms: Records, rules: Rules) -> None:
    """Gains also pay the guarantee, and what the profit-sharing reserve leaves of the target."""
    accounts = fund.accounts
    shared_base = accounts.scratch
    for s in range(LANES):
        shared_base[s] = rules.profit_share * accounts.profit_sharing_reserve[s]
    for index, profile in enumerate(fund.profiles):
        profit_share = year_terms[index].profit_share
        for s in range(LANES):
            shared_base[s] += profit_share * profile.reserve[s]
    for s in range(LANES):
        uncovered = max(accounts.target_bonus[s] - accounts.profit_sharing_reserve[s], 0.0)
        wanted = accounts.guaranteed_interest[s] + accounts.reserve_fees[s] + uncovered
        needed = ratio(wanted, shared_base[s]) * accounts.opening_book[s] - accounts.income[s]
        gains = max(accounts.gains_to_realise[s], needed, 0.0)
        accounts.gains_to_realise[s] = min(gains, accounts.realisable_gains[s])


@step
def realise_gains(fund: State) -> None:
    """Sell and buy back the same share of every liquid lot in gain."""
    accounts = fund.accounts
    share = accounts.scratch
    for s in range(LANES):
        share[s] = ratio(accounts.gains_to_realise[s], accounts.realisable_gains[s])
        accounts.income[s] += accounts.gains_to_realise[s]
    for sleeve in fund.sleeves:
        if sleeve.liquid:
            round_trip = 2 * sleeve.dealing_cost
            for position in range(sleeve.first, sleeve.stop):
                lot = fund.lots[position]
                for s in range(LANES):
                    price, cost, chosen = lot.price[s], lot.cost[s], share[s]
                    sold = chosen if (1 - round_trip) * price > cost else 0.0
                    gain, dealing = sold * (price - cost), sold * price * round_trip
                    lot.cost[s] += gain
                    sleeve.book[s] += gain
                    accounts.cash[s] -= dealing
                    accounts.asset_costs[s] += dealing
                    accounts.traded[s] += 2 * sold * price


@step
def owe_profit_share(fund: State, year_terms: Records, rules: Rules) -> None:
    """The larger of the contracts' share and the legal minimum, above the guarantee."""
    accounts = fund.accounts
    for s in range(LANES):
        accounts.book_yield[s] = ratio(accounts.income[s], accounts.opening_book[s])
        on_reserve = max(accounts.book_yield[s], 0.0) * accounts.profit_sharing_reserve[s]
        accounts.contractual_share[s] = rules.profit_share * on_reserve
    for index, profile in enumerate(fund.profiles):
        terms = year_terms[index]
        profit_share, hurdle = terms.profit_share, terms.reserve_fee + terms.guarantee
        for s in range(LANES):
            bonus_rate = max(profit_share * accounts.book_yield[s] - hurdle, 0.0)
            accounts.contractual_share[s] += bonus_rate * profile.reserve[s]
    for s in range(LANES):
        provisions = accounts.opening_reserves[s] + accounts.profit_sharing_reserve[s]
        technical = accounts.reserve_fees[s] + accounts.premium_fees[s] - accounts.expenses[s]
        balance = (
            LEGAL_FINANCIAL_SHARE * accounts.book_yield[s] * provisions
            + min(technical, LEGAL_TECHNICAL_SHARE * technical)
            - accounts.legal_debit[s]
        )
        accounts.legal_debit[s] = max(-balance, 0.0)
        # The law counts interest before fees.
        legal = balance - accounts.guaranteed_interest[s] - accounts.reserve_fees[s]
        accounts.profit_share[s] = max(accounts.contractual_share[s], legal)


@step
def draw_bonus(accounts: Record, rules: Rules) -> None:
    """Pay the vintage that falls due, then the year's share, then older vintages first."""
    vintages, gap = accounts.vintages, accounts.scratch
    for s in range(LANES):
        due, target = vintages[0, s], accounts.target_bonus[s]
        at_once = due + accounts.profit_share[s]
        smoothed = max(due, min(target, accounts.profit_sharing_reserve[s] + at_once - due))
        accounts.bonus[s] = smoothed if rules.steer_credited_rate else at_once
        gap[s] = accounts.bonus[s] - at_once
        accounts.profit_sharing_reserve[s] = 0.0
    for age in range(VINTAGES - 1):
        for s in range(LANES):
            drawn = min(max(gap[s], 0.0), vintages[age + 1, s])
            gap[s] -= drawn
            vintages[age, s] = vintages[age + 1, s] - drawn
            accounts.profit_sharing_reserve[s] += vintages[age, s]
    for s in range(LANES):
        vintages[VINTAGES - 1, s] = max(-gap[s], 0.0)
        accounts.profit_sharing_reserve[s] += vintages[VINTAGES - 1, s]


@step
def credit_policies(fund: State, year_terms: Records) -> None:
    """The bonus first lifts every contract alike towards its target; the rest is spread evenly."""
    accounts = fund.accounts
    for s in range(LANES):
        # With nobody left to credit, the bonus goes to the last leavers.
        bonus = accounts.bonus[s]
        unclaimed = 0.0 if accounts.staying[s] > 0 else bonus
        accounts.benefits[s] += unclaimed
        accounts.cash[s] -= unclaimed
        accounts.reserves[s] = 0.0
    for index, profile in enumerate(fund.profiles):
        guarantee, fee = year_terms[index].guarantee, year_terms[index].reserve_fee
        for s in range(LANES):
            bonus, target = accounts.bonus[s], accounts.target_bonus[s]
            expected = accounts.market_rate[s] - fee
            towards_target = ratio(min(bonus, target), target) * max(expected - guarantee, 0.0)
            rate = guarantee + towards_target + ratio(max(bonus - target, 0.0), accounts.staying[s])
            profile.rate_gap[s] = rate - expected
            profile.closing[s] = profile.staying[s] * (1 + rate) + profile.paid_in[s]
            accounts.reserves[s] += profile.closing[s]
