"""Step 3: trading towards the target weights."""

import numpy as np

from alm_engine.common.compiled import step
from alm_engine.savings.kernel.assets import total_assets
from alm_engine.savings.kernel.layout import LANES, Record, Rules, State


@step
def _size_trade(
    asset_class: Record,
    accounts: Record,
    weights: np.ndarray,
    rebalance: bool | np.bool_,
    rules: Rules,
) -> None:
    """Between rebalancing dates only cash returns to its weight, and the others keep their mix."""
    weight, invested_weight = weights[asset_class.position], 1 - weights[rules.cash_position]
    for s in range(LANES):
        book, market = asset_class.book[s], asset_class.market[s]
        book_assets, market_assets = accounts.book_assets[s], accounts.market_assets[s]
        held = book if rules.book_weights else market
        total = book_assets if rules.book_weights else market_assets
        invested = total - accounts.cash[s]
        drifted = invested_weight * held / invested
        wanted = max(total, 0.0) * (weight if rebalance | (invested <= 0) else drifted)
        asset_class.kept[s] = wanted / held if wanted < held else 1.0
        asset_class.bought[s] = max(wanted - held, 0.0)


@step
def _settle(asset_class: Record, accounts: Record) -> None:
    dealing_cost, capitalised = asset_class.dealing_cost, float(asset_class.capitalised)
    for s in range(LANES):
        kept, bought = asset_class.kept[s], asset_class.bought[s]
        sold = (1 - kept) * asset_class.market[s]
        gain = sold - (1 - kept) * asset_class.book[s]
        cost = dealing_cost * (sold + bought)
        asset_class.market[s] = kept * asset_class.market[s] + bought
        asset_class.book[s] = kept * asset_class.book[s] + bought
        accounts.cash[s] += sold - bought - cost
        accounts.bond_gains[s] += capitalised * gain
        accounts.income[s] += (1 - capitalised) * gain - cost
        accounts.asset_costs[s] += cost
        accounts.traded[s] += sold + bought


@step
def _capitalise_bond_gains(accounts: Record, rules: Rules) -> None:
    """The capitalisation reserve moves net of tax; losses beyond it fall on income."""
    net = 1 - rules.tax_rate
    for s in range(LANES):
        movement = max(accounts.bond_gains[s], -accounts.capitalisation_reserve[s] / net)
        accounts.capitalisation_reserve[s] += net * movement
        accounts.capitalised[s] += movement
        accounts.income[s] += accounts.bond_gains[s] - movement
        accounts.bond_gains[s] = 0.0


@step
def _execute(fund: State, rules: Rules) -> None:
    """Sales take the same share of every line of a class. Bonds are bought at par."""
    for ladder in fund.ladders:
        _settle(ladder, fund.accounts)
        for rung in range(ladder.first, ladder.stop):
            holding = fund.holdings[rung]
            for s in range(LANES):
                holding.units[s] *= ladder.kept[s]
        newest = fund.holdings[ladder.stop - 1]
        for s in range(LANES):
            newest.units[s] += ladder.bought[s]
    for sleeve in fund.sleeves:
        _settle(sleeve, fund.accounts)
        for position in range(sleeve.first, sleeve.stop):
            lot = fund.lots[position]
            for s in range(LANES):
                lot.price[s] *= sleeve.kept[s]
                lot.cost[s] *= sleeve.kept[s]
                lot.provision[s] *= sleeve.kept[s]
        purchases = fund.lots[sleeve.stop - 1]
        for s in range(LANES):
            purchases.price[s] += sleeve.bought[s]
            purchases.cost[s] += sleeve.bought[s]
    _capitalise_bond_gains(fund.accounts, rules)


@step
def trade(fund: State, weights: np.ndarray, rebalance: bool | np.bool_, rules: Rules) -> None:
    """Buy and sell towards the target weights."""
    total_assets(fund)
    for classes in (fund.ladders, fund.sleeves):
        for asset_class in classes:
            _size_trade(asset_class, fund.accounts, weights, rebalance, rules)
    _execute(fund, rules)


@step
def sell_to_pay_benefits(fund: State, rules: Rules) -> None:
    """Fund an instant exit with the same slice of every asset, cash included."""
    accounts = fund.accounts
    total_assets(fund)
    for classes in (fund.ladders, fund.sleeves):
        for asset_class in classes:
            for s in range(LANES):
                benefits, left = accounts.benefits[s], accounts.market_assets[s]
                kept = max(left, 0.0) / (max(left, 0.0) + benefits)
                asset_class.kept[s] = kept if benefits > 0 else 1.0
                asset_class.bought[s] = 0.0
    _execute(fund, rules)
