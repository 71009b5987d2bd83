"""Step 2: deaths, lapses, premiums and expenses."""

from alm_engine.compiled import step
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
        no_lapses = 1 / (1 - terms.lapse)  # loyalty can cancel structural lapses, and no more
        for s in range(LANES):
            reserve = profile.reserve[s]
            persistency = min(1 - dynamic_lapse(profile.rate_gap[s], rules), no_lapses)
            stay = planned * persistency
            benefits = reserve * (1 - stay) * (1 + guarantee)
            premiums = premium_rate * reserve * stay
            expenses = (
                reserve_expense * reserve
                + policy_expense * profile.in_force[s] * economy.inflation[s]
                + rules.commission * premiums
            )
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
            accounts.guaranteed_interest[s] += reserve * guarantee


@step
def pay_mass_lapse(fund: State, year_terms: Records) -> None:
    accounts = fund.accounts
    for index, profile in enumerate(fund.profiles):
        share = year_terms[index].lapse
        for s in range(LANES):
            benefits = share * profile.reserve[s]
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
