from alm_engine.common.i18n import N_
from alm_engine.readers.catalogue.people import AGE, BIRTH_DATE, POSITIVE, SEX
from alm_engine.readers.columns import Column, Kind

# fmt: off
CASHFLOWS = Kind(
    N_("Pension cash flows"), N_("The payments expected in each year."), "pension:read_cashflows",
    (
        Column("year", "number", N_("Year"), N_("A calendar year, or 1 for the coming year."),
               "année, year to, year ending, exercice, date, années, years, an, term, t, période",
               1, required=True, bounds=(0, 2300),
               also="projection year, année de projection, calendar year"),
        Column("benefits", "amount", N_("Benefits"), N_("Payments for the rights earned so far."),
               "prestations, benefit, accrued benefits, benefit payments, pensions, cash flows,"
               "cash flow, flux, flux de prestations, payments, montant, amount",
               1_000_000, required=True, bounds=POSITIVE,
               pattern=r"(?<!to be )\baccrued\b|droits acquis",
               also="pension payments, rentes, benefit outgo, outgo",
               topics="period"),
        Column("accrual", "amount", N_("New accrual"),
               N_("Payments for the rights that one more year of service earns."),
               "droits nouveaux, nouveaux droits, acquisition", bounds=POSITIVE,
               pattern=r"to be accrued|future service",
               topics="period"),
        Column("contributions", "amount", N_("Contributions"), N_("Received in the year."),
               "cotisations, contribution, cotisation", bounds=POSITIVE,
               topics="period"),
    ),
    key="year",
)

CENSUS = Kind(
    N_("Members"), N_("A row for each member or group of like members."), "people:read_people",
    (
        AGE,
        Column("status", "choice", N_("Status"), N_("active, deferred or retired."),
               "statut, member status, état, situation, category, catégorie, type",
               "active", required=True,
               choices={"active": "actives, actif, actifs, employee, cotisant, salarié",
                        "deferred": "deferreds, différé, différés, différée, radié, dormant",
                        "retired": "retiree, retirees, pensioner, pensioners, retraité, retraités,"
                                   "retraitée, rentier, pensionné, in payment"}),
        Column("count", "number", N_("Number of members"), N_("How many the row stands for."),
               "members, effectif, effectifs, nombre, number, headcount, nb", 40, bounds=POSITIVE),
        SEX,
        Column("salary", "amount", N_("Salary"), N_("Yearly, for one member."),
               "salaire, salaire annuel, annual salary, pensionable salary, rémunération, pay",
               42_000, bounds=POSITIVE,
               also="payroll, masse salariale, earnings, wage",
               topics="period share"),
        Column("service", "years", N_("Service"), N_("Years of service so far."),
               "years of service, past service, ancienneté, années de service, seniority",
               20, bounds=(0, 80),
               topics="time"),
        Column("pension", "amount", N_("Pension"), N_("Yearly, for one member: paid or earned."),
               "rente, rente annuelle, pension annuelle, annual pension, accrued pension, retraite",
               bounds=POSITIVE,
               also="arrérage",
               topics="period share"),
    ),
    (BIRTH_DATE,),
)
# fmt: on
