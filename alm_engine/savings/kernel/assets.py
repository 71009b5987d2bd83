"""Steps 1 and 4: ageing the assets, and lasting impairment."""

import numpy as np

from alm_engine.common.compiled import step
from alm_engine.savings.kernel.layout import LANES, Record, Records, Rules, State


@step
def value_ladder(ladder: Record, holdings: Records, quotes: Records) -> None:
    """Sum a class's holdings at these quotes."""
    for s in range(LANES):
        ladder.market[s] = 0.0
        ladder.book[s] = 0.0
    for rung in range(ladder.first, ladder.stop):
        holding, quote = holdings[rung], quotes[rung]
        for s in range(LANES):
            ladder.market[s] += holding.units[s] * quote.market[s]
            ladder.book[s] += holding.units[s] * quote.book[s]


@step
def _age_rung(
    ladder: Record, source: Record, target: Record, quote: Record, received: np.ndarray
) -> None:
    for s in range(LANES):
        units = target.units[s] = source.units[s]
        received[s] += units * quote.flow[s]
        ladder.market[s] += units * quote.market[s]
        ladder.book[s] += units * quote.book[s]


@step
def age_bonds(fund: State, quotes: Records) -> None:
    """Income is the cash received plus the change in value at the purchase yield."""
    accounts, holdings = fund.accounts, fund.holdings
    for ladder in fund.ladders:
        received = accounts.scratch
        for s in range(LANES):
            accounts.income[s] -= ladder.book[s]
            received[s] = ladder.market[s] = ladder.book[s] = 0.0
        # Today's bonds stay on their rung, and each purchase comes down one.
        held = holdings[ladder.first]
        _age_rung(ladder, held, held, quotes[ladder.first], received)
        for rung in range(ladder.first + 1, ladder.stop - 1):
            _age_rung(ladder, holdings[rung + 1], holdings[rung], quotes[rung], received)
        newest = holdings[ladder.stop - 1]
        for s in range(LANES):
            newest.units[s] = 0.0
            accounts.cash[s] += received[s]
            accounts.income[s] += received[s] + ladder.book[s]


@step
def age_lots(fund: State, moves: Records) -> None:
    """Prices follow their index, dividends and rents come in, and buildings depreciate."""
    accounts = fund.accounts
    for index, sleeve in enumerate(fund.sleeves):
        move, depreciation, income_yield = moves[index], sleeve.depreciation, sleeve.income_yield
        for position in range(sleeve.first, sleeve.stop):
            lot = fund.lots[position]
            for s in range(LANES):
                lot.price[s] *= move.growth[s]
                lot.cost[s] *= 1 - depreciation
                lot.provision[s] *= 1 - depreciation
        for s in range(LANES):
            sleeve.market[s] *= move.growth[s]
            received = income_yield * sleeve.market[s]
            written_off = depreciation * sleeve.book[s]
            sleeve.book[s] -= written_off
            accounts.cash[s] += received
            accounts.income[s] += received - written_off


@step
def earn_on_cash(accounts: Record, economy: Record) -> None:
    """Cash earns, and an overdraft pays, the one-year rate."""
    for s in range(LANES):
        interest = accounts.cash[s] * economy.cash_rate[s]
        accounts.cash[s] += interest
        accounts.income[s] += interest


@step
def total_assets(fund: State) -> None:
    """Bring the totals of assets and of unrealised gains up to date."""
    accounts = fund.accounts
    for s in range(LANES):
        accounts.market_assets[s] = accounts.cash[s]
        accounts.book_assets[s] = accounts.cash[s]
        accounts.lot_gains[s] = 0.0
        accounts.lot_book[s] = 0.0
        accounts.liquid_gains[s] = 0.0
    for ladder in fund.ladders:
        for s in range(LANES):
            accounts.market_assets[s] += ladder.market[s]
            accounts.book_assets[s] += ladder.book[s]
    for sleeve in fund.sleeves:
        liquid = float(sleeve.liquid)
        for s in range(LANES):
            gains = sleeve.market[s] - sleeve.book[s]
            accounts.market_assets[s] += sleeve.market[s]
            accounts.book_assets[s] += sleeve.book[s]
            accounts.lot_gains[s] += gains
            accounts.lot_book[s] += sleeve.book[s]
            accounts.liquid_gains[s] += liquid * gains


@step
def pay_investment_expenses(fund: State, rules: Rules) -> None:
    """They are a share of market value, charged to income."""
    accounts = fund.accounts
    total_assets(fund)
    for s in range(LANES):
        expenses = rules.investment_expense * max(accounts.market_assets[s], 0.0)
        accounts.cash[s] -= expenses
        accounts.income[s] -= expenses
        accounts.asset_costs[s] += expenses


@step
def book_impairment(fund: State, moves: Records, rules: Rules) -> None:
    """The provision for lasting impairment (PDD), lot by lot."""
    accounts = fund.accounts
    for index, sleeve in enumerate(fund.sleeves):
        move = moves[index]
        for position in range(sleeve.first, sleeve.stop):
            lot = fund.lots[position]
            for s in range(LANES):
                price, cost = lot.price[s], lot.cost[s]
                stayed_below = price * move.peak[s] < rules.barrier * cost
                impaired = (stayed_below & (price < rules.trigger * cost)) | (lot.provision[s] > 0)
                loss = max(cost - price * (1 + rules.recovery), 0.0)
                provision = loss if impaired else 0.0
                charge = provision - lot.provision[s]
                lot.provision[s] = provision
                sleeve.book[s] -= charge
                accounts.income[s] -= charge
