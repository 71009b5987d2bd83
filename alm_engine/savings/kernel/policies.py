"""Step 2: deaths, lapses, premiums and expenses."""

from alm_engine.common.compiled import step
from alm_engine.savings.kernel.crediting import ratio
from alm_engine.savings.kernel.layout import LANES, Record, Records, Rules, State


@step
def dynamic_lapse(rate_gap: float, rules: Rules) -> float:
    """The extra share that leaves, given the rate served less the rate expected."""
    unhappy = (rate_gap - rules.exit_gap) * (1 / (rules.full_exit_gap - rules.exit_gap))
    loyal = (rate_gap - rules.loyalty_gap) * (1 / (rules.full_loyalty_gap - rules.loyalty_gap))
    extra = rules.most_extra_lapses * min(max(unhappy, 0.0), 1.0)
    return extra - rules.most_fewer_lapses * min(max(loyal, 0.0), 1.0)


@step
def pay_and_collect(fund: State, year_terms: Records, economy: Record, rules: Rules) -> None:
    """Leavers take their reserve with the year's guarantee; those who stay may pay in."""
    accounts = fund.accounts
    for index, profile in enumerate(fund.profiles):
        terms = year_terms[index]
        guarantee, reserve_fee = terms.guarantee, terms.reserve_fee
        premium_rate, premium_fee = terms.premium_rate, terms.premium_fee
        reserve_expense, policy_expense = terms.reserve_expense, terms.policy_expense
        planned = (1 - terms.death) * (1 - terms.lapse)
        expected = (1 - terms.death) * (1 - terms.expected_lapse)
        no_lapses = 1 / (1 - terms.lapse)  # loyalty can cancel structural lapses, and no more
        for s in range(LANES):
            reserve = profile.reserve[s]
            persistency = min(1 - dynamic_lapse(profile.rate_gap[s], rules), no_lapses)
            stay = planned * persistency
            benefits = reserve * (1 - stay) * (1 + guarantee)
            premiums = premium_rate * reserve * stay
            running = (
                reserve_expense * reserve
                + policy_expense * profile.in_force[s] * economy.inflation[s]
            )
            expenses = running + rules.commission * premiums
            accounts.guaranteed_benefits[s] += profile.guaranteed[s] * (1 - stay) * (1 + guarantee)
            profile.guaranteed[s] *= stay * (1 + guarantee)
            profile.in_force[s] *= persistency
            profile.staying[s] = reserve * stay
            profile.paid_in[s] = premiums * (1 - premium_fee)
            profile.outgo[s] = benefits + expenses - premiums

            accounts.cash[s] -= benefits + expenses - premiums
            accounts.opening_reserves[s] += reserve
            accounts.staying[s] += reserve * stay
            accounts.benefits[s] += benefits
            accounts.premiums[s] += premiums
            accounts.premium_fees[s] += premiums * premium_fee
            accounts.reserve_fees[s] += reserve * reserve_fee
            accounts.expenses[s] += expenses
            accounts.expenses_left[s] += running * max(expected - stay, 0.0)
            accounts.guaranteed_interest[s] += reserve * guarantee


@step
def pay_fixed_expenses(fund: State, rules: Rules) -> None:
    """What lapsed policies left behind falls on the others, in proportion to their reserves."""
    accounts, coming = fund.accounts, fund.accounts.fixed_expenses
    for s in range(LANES):
        accounts.cash[s] -= coming[0, s]
        accounts.expenses[s] += coming[0, s]
        accounts.scratch[s] = ratio(coming[0, s], accounts.opening_reserves[s])
    for profile in fund.profiles:
        for s in range(LANES):
            profile.outgo[s] += accounts.scratch[s] * profile.reserve[s]
    for year in range(1, rules.fixed_years):
        for s in range(LANES):
            coming[year - 1, s] = coming[year, s]
    for s in range(LANES):
        coming[rules.fixed_years - 1, s] = 0.0


@step
def keep_fixed_expenses(accounts: Record, rules: Rules) -> None:
    """The fixed part of what unexpected leavers cost takes some years to cut."""
    for year in range(rules.fixed_years):
        for s in range(LANES):
            accounts.fixed_expenses[year, s] += rules.fixed_share * accounts.expenses_left[s]


@step
def pay_mass_lapse(fund: State, year_terms: Records) -> None:
    """A share of each profile leaves at once, with its reserve."""
    accounts = fund.accounts
    for index, profile in enumerate(fund.profiles):
        terms = year_terms[index]
        share, reserve_expense, policy_expense = (
            terms.lapse,
            terms.reserve_expense,
            terms.policy_expense,
        )
        for s in range(LANES):
            benefits = share * profile.reserve[s]
            running = reserve_expense * profile.reserve[s] + policy_expense * profile.in_force[s]
            accounts.expenses_left[s] += share * running
            accounts.opening_reserves[s] += profile.reserve[s]
            profile.outgo[s] = benefits
            profile.closing[s] = profile.reserve[s] - benefits
            profile.guaranteed[s] -= benefits
            profile.in_force[s] *= 1 - share
            accounts.cash[s] -= benefits
            accounts.opening_book[s] -= benefits
            accounts.benefits[s] += benefits
            accounts.guaranteed_benefits[s] += benefits
            accounts.reserves[s] -= benefits
