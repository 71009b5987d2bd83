"""The keys of a pension fund."""

from alm_engine.common.i18n import N_
from alm_engine.fund.terms import Term
from alm_engine.study.terms.common import GENERATORS

TERMS = {
    "PensionSettings.scheme": Term(
        N_("Scheme"), N_("The rules and laws that turn the census into cash flows.")
    ),
    "Scheme.retirement_age": Term(N_("Retirement age"), N_("The same for all members."), "years"),
    "Scheme.accrual_rate": Term(
        N_("Accrual rate"), N_("Of final salary, for each year of service."), "percent"
    ),
    "Scheme.contribution_rate": Term(
        N_("Contribution rate"), N_("Of salaries, from members and sponsor together."), "percent"
    ),
    "Scheme.turnover": Term(
        N_("Staff turnover"),
        N_("Leavers a year, at some ages; straight lines join them."),
        "percent",
        each=N_("At age {name}"),
        add=N_("Add an age"),
    ),
    "Scheme.salary_growth": Term(
        N_("Salary growth"),
        N_("A year, above inflation, at some ages; straight lines join them."),
        "percent",
        each=N_("At age {name}"),
        add=N_("Add an age"),
    ),
    "Scheme.entrants": Term(
        N_("Entrants"),
        N_("Members who join every year. A closed scheme has none."),
        each=N_("Group {name}"),
        add=N_("Add a group"),
    ),
    "Entrants.age": Term(N_("Age"), N_("On joining."), "years"),
    "Entrants.count": Term(N_("Number"), N_("Joining each year.")),
    "Entrants.salary": Term(N_("Salary"), N_("A year, in today's money."), "amount"),
    "Entrants.sex": Term(
        N_("Sex"), N_("Leave empty for a mixed group."), choices={"M": N_("Men"), "F": N_("Women")}
    ),
    "PensionSettings.cashflows": Term(
        N_("Cash flows"), N_("What the amounts of the cash-flow file mean.")
    ),
    "CashFlows.basis": Term(
        N_("Basis"),
        N_("Whether pensions are indexed, and whether the file already includes it."),
        choices={
            "real": N_("Indexed, in today's money"),
            "nominal": N_("Indexed, already inflated"),
            "fixed": N_("Never indexed"),
        },
    ),
    "CashFlows.inflation": Term(
        N_("Inflation built in"),
        N_("Year by year, the last carrying on. With none, the market's is assumed."),
        "percent",
        each=N_("Year {name}"),
        add=N_("Add a year"),
    ),
    "CashFlows.accrual_years": Term(
        N_("Future accrual"), N_("How long the file's accrual column recurs."), "years"
    ),
    "CashFlows.accrual_growth": Term(
        N_("Growth of accrual"), N_("A year, above any indexation."), "percent"
    ),
    "PensionSettings.assets": Term(
        N_("Assets"), N_("What the fund holds today. Give one of the two.")
    ),
    "Assets.market_value": Term(N_("Market value"), N_("Of all the assets."), "amount"),
    "Assets.funding": Term(N_("Funding"), N_("Assets as a share of the liability."), "percent"),
    "PensionSettings.classes": Term(
        N_("Asset classes"), N_("Today's weights must sum to 100%."), add=N_("Add a class")
    ),
    "SchemeClass.kind": Term(
        N_("Kind"),
        N_("Changing it resets the dealing costs."),
        choices={
            "bond": N_("Government bonds"),
            "cash": N_("Cash"),
            "equity": N_("Equity"),
            "property": N_("Property"),
        },
    ),
    "SchemeClass.label": Term(N_("Label"), N_("Shown on pages and exports.")),
    "SchemeClass.today": Term(N_("Weight today"), N_("At market value."), "percent"),
    "SchemeClass.maturity": Term(
        N_("Maturity"), N_("Kept constant by rolling every year."), "years"
    ),
    "SchemeClass.buying_cost": Term(N_("Buying cost"), N_("Of the amount bought."), "percent"),
    "SchemeClass.selling_cost": Term(N_("Selling cost"), N_("Of the amount sold."), "percent"),
    "PensionSettings.investment": Term(
        N_("Investment"), N_("How the fund holds and keeps an allocation.")
    ),
    "SchemeInvestment.index_linked_share": Term(
        N_("Index-linked share"), N_("Of every class of bonds."), "percent"
    ),
    "SchemeInvestment.rebalancing_period": Term(
        N_("Rebalancing period"), N_("Between two returns to the weights."), "years"
    ),
    "PensionSettings.top_ups": Term(
        N_("Top-ups"), N_("What the sponsor pays to repair a deficit.")
    ),
    "TopUps.trigger": Term(N_("Trigger"), N_("The sponsor pays below this funding."), "percent"),
    "TopUps.target": Term(N_("Target"), N_("The funding that its payments aim at."), "percent"),
    "TopUps.recovery_years": Term(
        N_("Recovery period"), N_("The gap is spread over this time."), "years"
    ),
    "PensionSettings.stress": Term(
        N_("Market stress"), N_("The crisis behind the indicator “Funding after a crisis”.")
    ),
    "PensionSettings.projection": Term(N_("Projection"), N_("How far, and how precisely.")),
    "ProjectionSettings.generator": Term(
        N_("Scenario generator"), N_("Its parameters are under Markets."), choices=GENERATORS
    ),
    "ProjectionSettings.scenarios": Term(
        N_("Scenarios"), N_("Four times as many halve the simulation error.")
    ),
    "ProjectionSettings.years": Term(N_("Horizon"), N_("How far the fund is projected."), "years"),
    "ProjectionSettings.quantile": Term(
        N_("Quantile of the bad case"), N_("The share of scenarios that do worse."), "percent"
    ),
    "ProjectionSettings.material_liability": Term(
        N_("Material liability"),
        N_("The horizon stops before the liability falls below this share of today's."),
        "percent",
    ),
}
