"""The keys of a savings fund's accounts and management rules."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term

TERMS = {
    "SavingsSettings.accounts": Term(
        N_("Accounts"), N_("The book liabilities that the model points do not hold.")
    ),
    "Accounts.capital": Term(
        N_("Capital"), N_("Shareholders' book equity, less the capitalisation reserve."), "amount"
    ),
    "Accounts.capitalisation_reserve": Term(
        N_("Capitalisation reserve"), N_("Absorbs gains and losses on sales of bonds."), "amount"
    ),
    "Accounts.profit_sharing_reserve": Term(
        N_("Profit-sharing reserve"),
        N_("The PPB by vintage. Each must reach policyholders within eight years."),
        "amount",
        entries=(
            N_("7 years old"),
            N_("6 years old"),
            N_("5 years old"),
            N_("4 years old"),
            N_("3 years old"),
            N_("2 years old"),
            N_("1 year old"),
            N_("This year's"),
        ),
    ),
    "Accounts.liquidity_provision": Term(
        N_("Liquidity-risk provision"),
        N_("The PRE, held when assets other than bonds are worth less than their book value."),
        "amount",
    ),
    "Accounts.market_rate": Term(
        N_("Competitors' rate last year"),
        N_("Before fees. If empty, it follows from the curve's ten-year yield."),
        "percent",
    ),
    "Accounts.book_yield": Term(
        N_("Last year's book yield"),
        N_("The first year's is smoothed towards it. May be left empty."),
        "percent",
    ),
    "SavingsSettings.investment": Term(
        N_("Investment"), N_("How the fund reaches and keeps an allocation.")
    ),
    "Investment.weights": Term(
        N_("Weights measured at"),
        N_("For today's allocation, the grid and the limits."),
        choices={"market": N_("Market value"), "book": N_("Book value")},
    ),
    "Investment.glide_years": Term(
        N_("Time to reach the allocation"), N_("In the real-world views; 0 for at once."), "years"
    ),
    "Investment.rebalancing_period": Term(
        N_("Rebalancing period"), N_("Between two returns to the weights."), "years"
    ),
    "Investment.expected_loss": Term(
        N_("Expected credit loss"),
        N_("A year, by rating, where defaults are not simulated."),
        "percent",
        entries=("AAA", "AA", "A", "BBB", "BB", "B", "CCC", N_("Unrated")),
    ),
    "SavingsSettings.impairment": Term(
        N_("Impairment"), N_("When a lasting loss on a holding is provided for (PDD).")
    ),
    "Impairment.barrier": Term(
        N_("Barrier"), N_("The price stays below this share of cost for six months."), "percent"
    ),
    "Impairment.trigger": Term(
        N_("Trigger"), N_("The price ends the year below this share of cost."), "percent"
    ),
    "Impairment.recovery": Term(
        N_("Expected recovery"), N_("The recoverable value exceeds the price by this."), "percent"
    ),
    "SavingsSettings.financial_policy": Term(
        N_("Financial policy"),
        N_("Gains are realised by the cushion: unrealised gains over book value, bonds aside."),
    ),
    "FinancialPolicy.low_cushion": Term(
        N_("Low cushion"), N_("Below it, gains are realised only when needed."), "percent"
    ),
    "FinancialPolicy.high_cushion": Term(
        N_("High cushion"), N_("Above it, gains are realised generously."), "percent"
    ),
    "FinancialPolicy.modest_realisation": Term(
        N_("Modest realisation"), N_("Of the gains, a year, between the two cushions."), "percent"
    ),
    "FinancialPolicy.generous_realisation": Term(
        N_("Generous realisation"), N_("Of the gains, a year, above the high cushion."), "percent"
    ),
    "FinancialPolicy.yield_band": Term(
        N_("Smoothing band"),
        N_("The book yield stays this near last year's where gains allow."),
        "points",
    ),
    "SavingsSettings.crediting": Term(
        N_("Crediting"), N_("The rate that competitors serve, which the fund aims at.")
    ),
    "Crediting.market_spread": Term(
        N_("Market spread"), N_("Added to the ten-year yield, before fees."), "points"
    ),
    "Crediting.market_memory": Term(
        N_("Market memory"), N_("The weight of last year's market rate in this year's."), "percent"
    ),
    "SavingsSettings.lapses": Term(
        N_("Lapses"), N_("They respond to the gap between the rate served and the market's.")
    ),
    "Lapses.structural": Term(
        N_("Structural lapses"), N_("A year. Used when there is no lapse table."), "percent"
    ),
    "Lapses.full_exit_gap": Term(
        N_("Gap of most exits"), N_("Below it, extra lapses are at their highest."), "points"
    ),
    "Lapses.exit_gap": Term(N_("Gap of first exits"), N_("Below it, lapses rise."), "points"),
    "Lapses.loyalty_gap": Term(N_("Gap of first loyalty"), N_("Above it, lapses fall."), "points"),
    "Lapses.full_loyalty_gap": Term(
        N_("Gap of most loyalty"), N_("Above it, lapses fall no further."), "points"
    ),
    "Lapses.most_extra_lapses": Term(
        N_("Greatest rise in lapses"), N_("Added to the structural rate."), "points"
    ),
    "Lapses.most_fewer_lapses": Term(
        N_("Greatest fall in lapses"), N_("Taken off the structural rate."), "points"
    ),
    "SavingsSettings.expenses": Term(N_("Expenses"), N_("What running the fund costs.")),
    "Expenses.on_reserves": Term(N_("Administration"), N_("Of reserves, a year."), "percent"),
    "Expenses.per_policy": Term(N_("Per policy"), N_("A year, growing with inflation."), "amount"),
    "Expenses.fixed_share": Term(
        N_("Fixed part"),
        N_("Of running costs. It stays when more policies lapse than expected."),
        "percent",
    ),
    "Expenses.fixed_years": Term(
        N_("Time to cut the fixed part"), N_("Counted from each lapse."), "years"
    ),
    "Expenses.commission": Term(N_("Commission"), N_("Of premiums."), "percent"),
    "Expenses.on_assets": Term(
        N_("Asset management"), N_("Of assets, a year, charged to financial income."), "percent"
    ),
    "SavingsSettings.shareholders": Term(N_("Shareholders"), N_("What becomes of the result.")),
    "Shareholders.tax_rate": Term(N_("Tax rate"), N_("On profit."), "percent"),
    "Shareholders.dividend_share": Term(N_("Dividend"), N_("Of profit after tax."), "percent"),
    "SavingsSettings.grouping": Term(
        N_("Grouping"), N_("More groups follow the data more closely and run more slowly.")
    ),
    "Grouping.lots": Term(N_("Lots"), N_("At most, in each class other than bonds and cash.")),
    "Grouping.profiles": Term(N_("Profiles"), N_("At most, for all the model points.")),
}
