"""Steps 5 and 6: the financial policy, and what policies are owed and paid."""

import numpy as np

from tests.kit.references.savings.fund import divide


def target_bonus(fund, day):
    """What it would cost, above the guarantees, to serve the market's rate."""
    rules = fund.settings.crediting
    latest = day.prices[:, 10] ** -0.1 - 1 + rules.market_spread
    fund.market_rate = rules.market_memory * fund.market_rate + (1 - rules.market_memory) * latest
    return sum(point.staying * _wanted_rate(fund, point) for point in fund.points)


def realise_gains(fund, target):
    liquid = fund.lots(liquid_only=True)
    gains = [np.maximum(lot.market * (1 - 2 * h.dealing_cost) - lot.cost, 0) for h, lot in liquid]
    available = sum(gains)
    by_policy, for_policies = _by_policy(fund, available), _for_policies(fund, target)
    wanted = np.maximum(np.maximum(by_policy, for_policies), 0)
    fund.note("gains for policies", (for_policies > np.maximum(by_policy, 0)) & (available > 0))
    fund.note("gains exhausted", (wanted > available) & (available > 0))
    share = np.minimum(divide(wanted, available), 1)
    for (held, lot), gain in zip(liquid, gains, strict=True):
        sold = share * (gain > 0)
        cost = 2 * held.dealing_cost * sold * lot.market
        fund.add(income=sold * gain, asset_costs=cost, traded=2 * sold * lot.market)
        fund.cash = fund.cash - cost
        lot.cost = (1 - sold) * lot.cost + sold * lot.market


def _by_policy(fund, available):
    policy, lots = fund.settings.financial_policy, [lot for _held, lot in fund.lots()]
    cushion = divide(sum(lot.market - lot.book for lot in lots), sum(lot.book for lot in lots))
    thick, thin = cushion > policy.high_cushion, cushion < policy.low_cushion
    fund.note("thick cushion", thick)
    fund.note("modest cushion", ~thick & ~thin)
    share = np.where(thick, policy.generous_realisation, policy.modest_realisation * ~thin)
    if fund.last_yield is None:
        return share * available
    steady = fund.last_yield * fund.opening_book - fund.flows["income"]
    band = policy.yield_band * fund.opening_book
    fund.note("yield held up", (available > 0) & (share * available < steady - band))
    fund.note("yield held down", (share * available > np.maximum(steady + band, 0)))
    return np.clip(share * available, steady - band, steady + band)


def _for_policies(fund, target):
    """The gains at which policyholders' share pays guarantees, fees and the uncovered target."""
    flows, set_aside = fund.flows, sum(fund.vintages)
    due = flows["guaranteed_interest"] + flows["reserve_fees"] + np.maximum(target - set_aside, 0)
    sharing = sum(point.contract.profit_share * point.reserve for point in fund.points)
    needed_yield = divide(due, sharing + fund.profit_share * set_aside)
    return needed_yield * fund.opening_book - flows["income"]


def credit_policies(fund, target, smooth):
    fund.last_yield = divide(fund.flows["income"], fund.opening_book)
    owed = _profit_share(fund, fund.last_yield)
    bonus = _draw(fund, owed, target if smooth else None)
    fund.add(profit_share=owed, bonus=bonus)
    staying = sum(point.staying for point in fund.points)
    unclaimed = np.where(staying > 0, 0.0, bonus)
    fund.note("nobody left", unclaimed > 0)
    fund.cash = fund.cash - unclaimed
    fund.add(benefits=unclaimed)
    met = np.minimum(divide(bonus, target), 1)
    beyond = divide(np.maximum(bonus - target, 0), staying)
    for point in fund.points:
        rate = point.guarantee + met * _wanted_rate(fund, point) + beyond
        point.rate_gap = rate - (fund.market_rate - point.contract.reserve_fee)
        point.reserve = point.staying * (1 + rate) + point.paid_in
        point.years_gone += 1


def _wanted_rate(fund, point):
    return np.maximum(fund.market_rate - point.contract.reserve_fee - point.guarantee, 0)


def _profit_share(fund, book_yield):
    flows, set_aside = fund.flows, sum(fund.vintages)
    contractual = fund.profit_share * np.maximum(book_yield, 0) * set_aside
    for point in fund.points:
        rate = point.contract.profit_share * book_yield - point.contract.reserve_fee
        fund.note("guarantee bites", (rate < point.guarantee) & (point.guarantee > 0))
        contractual = contractual + np.maximum(rate - point.guarantee, 0) * point.reserve
    technical = flows["reserve_fees"] + flows["premium_fees"] - flows["expenses"]
    account = 0.85 * book_yield * (flows["opening_reserves"] + set_aside)
    account = account + np.where(technical > 0, 0.9, 1.0) * technical - fund.legal_debit
    fund.legal_debit = np.maximum(-account, 0)
    legal = account - flows["guaranteed_interest"] - flows["reserve_fees"]
    fund.note("legal minimum", legal > contractual)
    fund.note("contractual share", (contractual > legal) & (contractual > 0))
    fund.note("legal debit", account < 0)
    fund.note("technical loss", technical < 0)
    return np.maximum(contractual, legal)


def _draw(fund, owed, target):
    """The bonus. With no target, the year's share is paid whole."""
    due, *older = fund.vintages
    missing = owed if target is None else np.maximum(target - due, 0)
    bonus, left = due, []
    for source in [owed, *older]:
        drawn = np.minimum(missing, source)
        bonus, missing = bonus + drawn, missing - drawn
        left.append(source - drawn)
    fund.vintages = [*left[1:], left[0]]
    fund.note("share set aside", left[0] > 0)
    fund.note("vintages drawn", bonus > due + owed)
    fund.note("target missed", missing > 0)
    fund.note("vintage forced out", target is not None and due > target)
    return bonus
