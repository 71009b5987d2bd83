"""The projection of a block of scenarios, for several allocations."""

import numpy as np

from alm_engine.common.compiled import kernel, step
from alm_engine.savings.kernel import assets, closing, crediting, policies, trading
from alm_engine.savings.kernel.layout import (
    LANES,
    Block,
    Output,
    Plan,
    Record,
    Records,
    Rules,
    State,
)


@step
def _project_year(
    fund: State, block: Block, plan: Plan, allocation: int, year: int, rules: Rules
) -> None:
    economy, moves, terms = block.economy[year], block.moves[year], plan.terms[allocation, year]
    # 1. Age and revalue the assets, and collect their income.
    assets.earn_on_cash(fund.accounts, economy)
    assets.age_bonds(fund, block.quotes[year])
    assets.age_lots(fund, moves)
    assets.pay_investment_expenses(fund, rules)
    # 2. Pay deaths, lapses and expenses, and receive premiums.
    policies.pay_and_collect(fund, terms, economy, rules)
    if rules.fixed_share > 0:
        policies.pay_fixed_expenses(fund, rules)
        policies.keep_fixed_expenses(fund.accounts, rules)
    # 3. Trade towards the target.
    trading.trade(fund, plan.weights[allocation, year], plan.rebalance[allocation, year], rules)
    # 4. Book impairment.
    assets.book_impairment(fund, moves, rules)
    # 5. Financial policy.
    crediting.plan_gains(fund, rules)
    # 6. Credit policies.
    crediting.set_target_rate(fund, terms, economy, rules)
    crediting.plan_gains_for_policies(fund, terms, rules)
    crediting.realise_gains(fund)
    crediting.owe_profit_share(fund, terms, rules)
    crediting.draw_bonus(fund.accounts, rules)
    crediting.credit_policies(fund, terms)
    # 7. Close the accounts.
    closing.close_accounts(fund, economy, rules)


@step
def _strike(fund: State, block: Block, falls: np.ndarray) -> None:
    """Revalue everything on the block's opening prices, which a shock may have moved."""
    accounts, economy = fund.accounts, block.economy[0]
    for ladder in fund.ladders:
        assets.value_ladder(ladder, fund.holdings, block.quotes[0])
    for index, sleeve in enumerate(fund.sleeves):
        left = 1 - falls[index]
        for s in range(LANES):
            sleeve.market[s] *= left
        for position in range(sleeve.first, sleeve.stop):
            lot = fund.lots[position]
            for s in range(LANES):
                lot.price[s] *= left
    for s in range(LANES):
        gain = max(accounts.own_funds[s], 0.0) * economy.own_return[s]
        accounts.own_funds[s] += gain
        accounts.own_result[s] += gain


@step
def _start_afresh(fund: State, summary: Record) -> None:
    """Present values and guarantees count from this date, whatever came before."""
    for profile in fund.profiles:
        for s in range(LANES):
            profile.guaranteed[s] = profile.reserve[s]
            profile.best_estimate[s] = 0.0
    for s in range(LANES):
        summary.lowest_own_funds[s] = summary.lowest_wealth[s] = np.inf


@step
def _open(fund: State, block: Block, plan: Plan, allocation: int, rules: Rules) -> None:
    """The first day: any shock strikes, or else the allocation may be bought at once."""
    _strike(fund, block, plan.falls)
    policies.pay_mass_lapse(fund, plan.terms[allocation, 0])
    policies.keep_fixed_expenses(fund.accounts, rules)
    trading.sell_to_pay_benefits(fund, rules)
    if plan.rebalance[allocation, 0]:
        trading.trade(fund, plan.weights[allocation, 0], np.bool_(True), rules)
    assets.total_assets(fund)


@step
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@step
def _resume(starts: State, allocation: int, ends: State, place: int) -> None:
    _copy(starts.ladders[allocation], ends.ladders[place])
    _copy(starts.holdings[allocation], ends.holdings[place])
    _copy(starts.sleeves[allocation], ends.sleeves[place])
    _copy(starts.lots[allocation], ends.lots[place])
    _copy(starts.profiles[allocation], ends.profiles[place])
    ends.accounts[place] = starts.accounts[allocation]


@kernel
def project(
    starts: State, ends: State, block: Block, plan: Plan, rules: Rules, output: Output
) -> None:
    """Take each allocation from its start to the block's horizon, filling a zeroed `output`.

    `ends` receives the final states, or is a workspace if it has less room. As many allocations as
    it holds go through each year together, so that the year's prices leave memory only once.
    """
    years, allocations, room = len(block.economy) - 1, len(plan.weights), len(ends.accounts)
    for first in range(0, allocations, room):
        for year in range(years + 1):
            for allocation in range(first, min(first + room, allocations)):
                place = allocation - first
                fund = State(
                    ends.ladders[place],
                    ends.holdings[place],
                    ends.sleeves[place],
                    ends.lots[place],
                    ends.profiles[place],
                    ends.accounts[place],
                )
                summary, outgo = output.summary[allocation], output.outgo[allocation, year]
                if year == 0:
                    _resume(starts, allocation, ends, place)
                    _start_afresh(fund, summary)
                    _open(fund, block, plan, allocation, rules)
                else:
                    _project_year(fund, block, plan, allocation, year, rules)
                    closing.record_performance(fund.accounts, summary, years, rules)
                closing.record_present_values(fund, block.economy[year], summary, outgo)
                if len(output.history):
                    output.history[allocation, year] = fund.accounts
                # What the opening trades gained or lost stays in the first year's income.
                if year == 0:
                    closing.clear_policy_flows(fund)
                else:
                    closing.open_next_year(fund, rules)
                if year == years:
                    closing.value_remainder(fund, block.economy[year], summary, outgo, rules)
                    closing.record_profiles(fund, output.by_profile[allocation])
