"""Step 7: closing the accounts, and what is kept of each year."""

import numpy as np
from numba import literal_unroll

from alm_engine.common.compiled import step
from alm_engine.savings.kernel.assets import total_assets
from alm_engine.savings.kernel.crediting import ratio
from alm_engine.savings.kernel.layout import (
    INVESTMENT_FLOWS,
    LANES,
    POLICY_FLOWS,
    Record,
    Rules,
    State,
)

LIQUIDITY_PROVISION_YEARS = 3  # Code des assurances, R343-5


@step
def close_accounts(fund: State, economy: Record, rules: Rules) -> None:
    """The result leaves the fund for the shareholders' portfolio, or a loss is made good by it."""
    accounts = fund.accounts
    total_assets(fund)
    for s in range(LANES):
        hidden_loss, opening = max(-accounts.lot_gains[s], 0.0), accounts.liquidity_provision[s]
        provision = min(opening + hidden_loss / LIQUIDITY_PROVISION_YEARS, hidden_loss)
        accounts.liquidity_provision[s] = provision
        accounts.result[s] = (
            accounts.income[s]
            + accounts.premium_fees[s]
            - accounts.guaranteed_interest[s]
            - accounts.profit_share[s]
            - accounts.expenses[s]
            - (provision - opening)
        )
        transfer = accounts.result[s] + rules.tax_rate * accounts.capitalised[s]
        accounts.transfer[s] = transfer
        accounts.cash[s] -= transfer
        accounts.market_assets[s] -= transfer
        accounts.book_assets[s] -= transfer
    for s in range(LANES):
        own_funds, invested, borrowed = (
            accounts.own_funds[s],
            economy.own_return[s],
            economy.cash_rate[s],
        )
        own_gain = own_funds * (invested if own_funds > 0 else borrowed)
        accounts.own_result[s] += own_gain
        profit = accounts.result[s] + accounts.own_result[s]
        taxable = profit + accounts.capitalised[s] - accounts.tax_losses[s]
        accounts.tax_losses[s] = max(-taxable, 0.0)
        accounts.tax[s] = rules.tax_rate * max(taxable, 0.0)
        net_profit = accounts.transfer[s] + accounts.own_result[s] - accounts.tax[s]
        accounts.dividend[s] = rules.dividend_share * max(net_profit, 0.0)
        accounts.own_funds[s] += (
            own_gain + accounts.transfer[s] - accounts.tax[s] - accounts.dividend[s]
        )


@step
def _share_unrealised(accounts: Record, insurers: np.ndarray, rules: Rules) -> None:
    """What the insurer would gain or lose if the liquid assets were sold.

    The capitalisation reserve would lock in a gain on bonds, and meet a loss as far as it goes.
    Policyholders' capital is guaranteed: they share a loss only up to their profit-sharing
    reserve and the year's bonus.
    """
    for s in range(LANES):
        on_bonds = accounts.market_assets[s] - accounts.book_assets[s] - accounts.lot_gains[s]
        buffer = accounts.capitalisation_reserve[s] / (1 - rules.tax_rate)
        provided = min(accounts.liquidity_provision[s], max(-accounts.liquid_gains[s], 0.0))
        gain = accounts.liquid_gains[s] + provided + min(on_bonds + buffer, 0.0)
        at_stake = accounts.profit_sharing_reserve[s] + accounts.bonus[s]
        insurers[s] = gain - max(rules.profit_share * gain, -at_stake)


@step
def record_performance(accounts: Record, summary: Record, years: int, rules: Rules) -> None:
    """Add the year to the means and the lowest values of the real-world views."""
    share, hidden_wealth = 1 / years, accounts.scratch
    _share_unrealised(accounts, hidden_wealth, rules)
    for s in range(LANES):
        gains = accounts.market_assets[s] - accounts.book_assets[s]
        # Bond gains bypass income, but realising them neither creates nor destroys value.
        earned = accounts.income[s] + accounts.capitalised[s] + gains - accounts.opening_gains[s]
        credited = accounts.guaranteed_interest[s] + accounts.bonus[s]
        margin = accounts.income[s] - accounts.guaranteed_interest[s] - accounts.profit_share[s]
        wealth = ratio(accounts.own_funds[s] + hidden_wealth[s], accounts.reserves[s])
        # Once the policies are gone, book assets may be a mere rounding error.
        in_force = accounts.opening_reserves[s] > 0
        per_asset = ratio(share, accounts.opening_book[s] if in_force else 0.0)
        per_reserve = ratio(share, accounts.opening_reserves[s])

        summary.book_yield[s] += per_asset * accounts.income[s]
        summary.total_return[s] += per_asset * earned
        summary.turnover[s] += per_asset * accounts.traded[s]
        summary.credited_rate[s] += per_reserve * credited
        summary.financial_margin[s] += per_reserve * margin
        summary.lowest_own_funds[s] = min(summary.lowest_own_funds[s], accounts.own_funds[s])
        lowest = summary.lowest_wealth[s]
        summary.lowest_wealth[s] = min(lowest, wealth) if accounts.reserves[s] > 0 else lowest


@step
def record_present_values(fund: State, economy: Record, summary: Record, outgo: np.ndarray) -> None:
    """Every flow that leaves the fund is counted once: for policies, or for shareholders."""
    accounts = fund.accounts
    for s in range(LANES):
        deflator = economy.deflator[s]
        costs = accounts.expenses[s] + accounts.asset_costs[s] - accounts.premiums[s]
        outgo[s] = deflator * (accounts.benefits[s] + costs)
        summary.best_estimate[s] += outgo[s]
        summary.guaranteed[s] += deflator * (accounts.guaranteed_benefits[s] + costs)
        summary.transfers[s] += deflator * accounts.transfer[s]
        accounts.scratch[s] = ratio(accounts.asset_costs[s], accounts.opening_reserves[s])
    for profile in fund.profiles:
        for s in range(LANES):
            own_share = profile.outgo[s] + accounts.scratch[s] * profile.reserve[s]
            profile.best_estimate[s] += economy.deflator[s] * own_share


@step
def open_next_year(fund: State, rules: Rules) -> None:
    """Carry the closing figures forward, and clear the year's flows."""
    accounts = fund.accounts
    for s in range(LANES):
        accounts.opening_book[s] = accounts.book_assets[s]
        accounts.opening_gains[s] = accounts.market_assets[s] - accounts.book_assets[s]
        accounts.yield_floor[s] = accounts.book_yield[s] - rules.yield_band
        accounts.yield_ceiling[s] = accounts.book_yield[s] + rules.yield_band
    for flow in literal_unroll(INVESTMENT_FLOWS):
        _clear(accounts[flow])
    clear_policy_flows(fund)


@step
def clear_policy_flows(fund: State) -> None:
    """Policies start from their closing reserves, with nothing paid yet."""
    accounts = fund.accounts
    for profile in fund.profiles:
        for s in range(LANES):
            profile.reserve[s] = profile.closing[s]
    for flow in literal_unroll(POLICY_FLOWS):
        _clear(accounts[flow])


@step
def _clear(values: np.ndarray) -> None:
    for s in range(LANES):
        values[s] = 0.0


@step
def value_remainder(
    fund: State, economy: Record, summary: Record, outgo: np.ndarray, rules: Rules
) -> None:
    """At the horizon policies take reserves, their profit-sharing reserve and a share of gains."""
    accounts = fund.accounts
    for s in range(LANES):
        gains = max(accounts.market_assets[s] - accounts.book_assets[s], 0.0)
        provisions = accounts.reserves[s] + accounts.profit_sharing_reserve[s]
        # As with income, they share only in what their own provisions have earned.
        owed = provisions + rules.profit_share * gains * ratio(provisions, accounts.book_assets[s])
        outgo[s] += economy.deflator[s] * owed
        summary.best_estimate[s] += economy.deflator[s] * owed
        summary.transfers[s] += economy.deflator[s] * (accounts.market_assets[s] - owed)
        accounts.scratch[s] = economy.deflator[s] * ratio(owed, accounts.reserves[s])
    for profile in fund.profiles:
        for s in range(LANES):
            summary.guaranteed[s] += economy.deflator[s] * profile.guaranteed[s]
            profile.best_estimate[s] += accounts.scratch[s] * profile.reserve[s]


@step
def record_profiles(fund: State, best_estimates: np.ndarray) -> None:
    """Keep each profile's best estimate."""
    for index, profile in enumerate(fund.profiles):
        for s in range(LANES):
            best_estimates[index, s] = profile.best_estimate[s]
