"""A year's seven steps."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from tests.kit.references.savings.crediting import credit_policies, realise_gains, target_bonus
from tests.kit.references.savings.fund import divide
from tests.kit.references.savings.inputs import BONDS, NO_SHOCK
from tests.kit.references.savings.policies import extra_lapses


@dataclass(frozen=True)
class Setup:
    exits: bool = True  # without them, all profit share is paid at once too
    premiums: bool = True
    expense_shock: bool = False


def project_year(fund, day, year, weights, rebalance, setup):
    """`year` counts from this projection's start. Returns the year's accounts."""
    _age_assets(fund, day, setup)
    _pay_policies(fund, day, year, setup)
    fund.rebalance(weights, day, rebalance)
    _book_impairment(fund, day)
    target = target_bonus(fund, day) * setup.exits
    realise_gains(fund, target)
    credit_policies(fund, target, smooth=setup.exits)
    return _close(fund, day)


def _age_assets(fund, day, setup):
    before = fund.total("book")
    fund.cash = fund.cash * day.cash
    for name, holdings in fund.holdings.items():
        held = fund.settings.classes[name]
        if held.kind in BONDS:
            fund.cash = fund.cash + sum(bond.age(day) for bond in holdings)
            holdings[:] = [bond for bond in holdings if bond.years_left]
        else:
            income_yield = fund.income_yields[name]
            fund.cash = fund.cash + sum(lot.age(held, income_yield, day) for lot in holdings)
    rate = fund.settings.expenses.on_assets * (1.1 if setup.expense_shock else 1.0)
    expenses = rate * np.maximum(fund.total("market"), 0)
    fund.cash = fund.cash - expenses
    fund.add(income=fund.total("book") - before, asset_costs=expenses)
    fund.price_level = fund.price_level * day.inflation


def _pay_policies(fund, day, year, setup):
    costs, inflation = fund.settings.expenses, fund.settings.markets.inflation
    dearer = 1.1 * ((1.01 + inflation) / (1 + inflation)) ** year if setup.expense_shock else 1.0
    stays = _shares_that_stay(fund, year) if setup.exits else [1.0] * len(fund.points)
    fund.year += 1
    _pay_fixed_expenses(fund, day)
    if setup.exits:
        _leave_fixed_expenses(fund, year, stays, dearer)
    for point, stay in zip(fund.points, stays, strict=True):
        contract, growth = point.contract, 1 + point.guarantee
        fund.note("guarantee ended", point.guarantee != contract.guaranteed_rate)
        point.staying = point.reserve * stay
        benefits = (point.reserve - point.staying) * growth
        premiums = contract.premium_rate * point.staying * setup.premiums
        point.paid_in = premiums * (1 - contract.premium_fee)
        expenses = dearer * fund.running_cost(point) + costs.commission * premiums
        fund.cash = fund.cash + premiums - benefits - expenses
        fund.add(
            opening_reserves=point.reserve,
            benefits=benefits,
            guaranteed_benefits=point.guaranteed_reserve * (1 - stay) * growth,
            premiums=premiums,
            premium_fees=premiums - point.paid_in,
            reserve_fees=contract.reserve_fee * point.reserve,
            expenses=expenses,
            guaranteed_interest=point.guarantee * point.reserve,
        )
        point.best_estimate = point.best_estimate + day.deflator * (benefits + expenses - premiums)
        point.guaranteed_reserve = point.guaranteed_reserve * stay * growth
        point.policies = point.policies * stay


def _pay_fixed_expenses(fund, day):
    costs = fund.settings.expenses
    recent = (cost for year, cost in fund.left_behind if fund.year - year <= costs.fixed_years)
    due = costs.fixed_share * sum(recent)
    fund.cash = fund.cash - due
    fund.add(expenses=due)
    for point in fund.points:
        share = divide(point.reserve, fund.reserves)
        point.best_estimate = point.best_estimate + day.deflator * due * share


def _leave_fixed_expenses(fund, year, stays, dearer):
    """Contract by contract, the share of reserves that leaves beyond the plan."""
    beyond, reserves, costs = defaultdict(float), defaultdict(float), defaultdict(float)
    for point, stay in zip(fund.points, stays, strict=True):
        survival = 1 - fund.decrements.death(point, first_year=year == 1)
        planned = survival * (1 - fund.decrements.lapse(replace(point, stress=""), NO_SHOCK))
        beyond[point.contract] = beyond[point.contract] + point.reserve * (planned - stay)
        reserves[point.contract] = reserves[point.contract] + point.reserve
        costs[point.contract] = costs[point.contract] + dearer * fund.running_cost(point)
    for contract, cost in costs.items():
        share = np.maximum(divide(beyond[contract], reserves[contract]), 0)
        fund.left_behind.append((fund.year, share * cost))


def _shares_that_stay(fund, year):
    """Loyalty can cancel a contract's structural lapses, and no more."""
    alive, unlapsed, planned = defaultdict(float), defaultdict(float), []
    for point in fund.points:
        survival = 1 - fund.decrements.death(point, first_year=year == 1)
        planned.append(survival * (1 - fund.decrements.lapse(point, fund.shock)))
        alive[point.contract] = alive[point.contract] + point.reserve * survival
        unlapsed[point.contract] = unlapsed[point.contract] + point.reserve * planned[-1]
    stays = []
    for point, share in zip(fund.points, planned, strict=True):
        extra = extra_lapses(fund.settings.lapses, point.rate_gap)
        most = divide(alive[point.contract], unlapsed[point.contract])
        fund.note("extra lapses", extra > 0)
        fund.note("fewer lapses", (extra < 0) & (1 - extra < most))
        fund.note("no lapses", (1 - extra > most) & (most > 1))
        stays.append(share * np.minimum(1 - extra, most))
    return stays


def _book_impairment(fund, day):
    for held, lot in fund.lots():
        before = lot.provision
        fund.note("lot impaired", lot.impair(held, fund.settings.impairment, day))
        fund.note("provision released", (before > 0) & (lot.provision == 0))
        fund.add(income=before - lot.provision)


def _close(fund, day):
    """The fund hands over whatever it holds beyond its liabilities."""
    flows, tax_rate = fund.flows, fund.settings.shareholders.tax_rate
    hidden_loss = np.maximum(sum(lot.book - lot.market for _held, lot in fund.lots()), 0)
    fund.note("liquidity provision released", fund.liquidity_provision > hidden_loss)
    fund.liquidity_provision = np.minimum(fund.liquidity_provision + hidden_loss / 3, hidden_loss)
    fund.note("liquidity provision built", fund.liquidity_provision < hidden_loss)
    stocks = {
        "reserves": fund.reserves,
        "profit_sharing_reserve": sum(fund.vintages),
        "capitalisation_reserve": fund.capitalisation_reserve,
        "liquidity_provision": fund.liquidity_provision,
    }
    transfer = fund.total("book") - sum(stocks.values())
    fund.cash = fund.cash - transfer
    result = transfer - tax_rate * flows["capitalised"]
    fund.note("own funds negative", fund.shareholders.funds < 0)
    fund.note("tax losses carried", fund.shareholders.tax_losses > 0)
    tax = fund.shareholders.close(day, fund.shock, result, flows["capitalised"])
    book, market = fund.total("book"), fund.total("market")
    accounts = flows | stocks
    accounts |= {"transfer": transfer, "tax": tax, "own_funds": fund.shareholders.funds}
    accounts |= {"cash": fund.cash, "book_assets": book, "market_assets": market}
    accounts |= {"opening_book": fund.opening_book, "opening_gains": fund.opening_gains}
    accounts["liquid_gains"] = sum(lot.market - lot.book for _held, lot in fund.lots(True))
    accounts["hidden_wealth"] = _hidden_wealth(fund, accounts["liquid_gains"], flows["bonus"])
    fund.opening_book, fund.opening_gains, fund.flows = book, market - book, defaultdict(float)
    return accounts


def _hidden_wealth(fund, on_liquid_lots, bonus):
    """What a sale of the bonds and the liquid lots would bring the insurer."""
    bonds = [name for name in fund.holdings if fund.settings.classes[name].kind in BONDS]
    lost = sum(fund.value(name, "book") - fund.value(name, "market") for name in bonds)
    covered = fund.capitalisation_reserve / (1 - fund.settings.shareholders.tax_rate)
    unprovided = np.minimum(on_liquid_lots + fund.liquidity_provision, 0)
    net = np.where(on_liquid_lots > 0, on_liquid_lots, unprovided) - np.maximum(lost - covered, 0)
    absorbed = np.minimum(-fund.profit_share * net, sum(fund.vintages) + bonus)
    return np.where(net > 0, (1 - fund.profit_share) * net, net + absorbed)
