import math
from dataclasses import replace

from alm_engine.common.i18n import N_
from alm_engine.readers.columns import Column, Kind

POSITIVE = (0, math.inf)

# fmt: off
AGE = Column("age", "years", N_("Age"), N_("In years."),
             "ages, average age, âge moyen, âge assuré, attained age, âge atteint, x",
             55, required=True, bounds=(0, 130),
             also="age band, age group, age range, tranche d'âge, classe d'âge, groupe d'âge",
             topics="time origin")
SEX = Column("sex", "choice", N_("Sex"), N_("M or F; blank for both."), "sexe, gender, genre", "F",
             choices={"M": "h, male, males, man, men, homme, hommes, masculin, 1",
                      "F": "female, females, woman, women, femme, femmes, féminin, w, 2",
                      "": "u, unisex, unisexe, mixed, mixte, both"})
BIRTH_DATE = Column("birth_date", "date", N_("Date of birth"), N_("Gives the age."),
                    "date de naissance, naissance, dob, born, birth year, année de naissance")
SENIORITY = Column("seniority", "years", N_("Seniority"), N_("Years since the policy began."),
                   "ancienneté, anc, ancienneté fiscale, policy duration, duration, policy year",
                   8, bounds=(0, 130),
                   also="years in force, durée écoulée, année de contrat, policy month",
                   topics="time")

MORTALITY = Kind(
    N_("Mortality table"), N_("Death rates or survivors by age, and by sex or year of birth."),
    "mortality:read",
    (
        AGE,
        Column("qx", "rate", N_("Death rate"), N_("The probability of dying within the year."),
               "q, mortality rate, taux de mortalité, taux de décès, probabilité de décès,"
               "death probability, quotient de mortalité, mortality, mortalité",
               0.004, required=True, bounds=(0, 1),
               also="deaths, décès, death rate, probability of death, quotient",
               topics="period measure"),
        SEX,
        Column("generation", "number", N_("Year of birth"), N_("For a generational table."),
               "birth year, année de naissance, cohort, cohorte, gen", bounds=(1800, 2200)),
    ),
    (
        Column("lx", "number", N_("Survivors"), N_("The number alive at each age."),
               "survivants, lives, nombre de survivants", bounds=POSITIVE),
    ),
    key="age",
)

POLICIES = Kind(
    N_("Model points"), N_("A row for each policy or group of like policies."), "policies:read",
    (
        Column("reserve", "amount", N_("Reserve"), N_("The mathematical reserve of the whole row."),
               "pm, provision mathématique, provisions mathématiques, mathematical reserve,"
               "reserves, encours, épargne, account value, provision",
               1_000_000, required=True, bounds=POSITIVE,
               also="account balance, valeur de rachat, surrender value",
               topics="basis"),
        AGE,
        SEX,
        SENIORITY,
        Column("policies", "number", N_("Number of policies"), N_("How many the row stands for."),
               "nb contr, nombre de contrats, nb contrats, nombre de polices, policy count, count,"
               "nombre, effectif", 25, bounds=POSITIVE,
               also="number of contracts, policies in force"),
        Column("contract", "text", N_("Contract"), N_("The name of the product."),
               "contrat, product, produit, num prod", "Euro savings"),
        Column("guaranteed_rate", "rate", N_("Guaranteed rate"),
               N_("The least credited each year."),
               "tmg, taux minimum garanti, taux garanti, minimum guaranteed rate",
               0.01, bounds=(-0.05, 0.2), usual=0.1,
               topics="period"),
        Column("guarantee_years", "years", N_("Term of the guarantee"),
               N_("Years left; blank for life."),
               "terme tmg, durée de garantie, durée tmg, guarantee term", bounds=(0, 1000),
               topics="time origin"),
        Column("reserve_fee", "rate", N_("Fee on reserves"), N_("Charged each year."),
               "chgt enc, chargement sur encours, chargements sur encours, frais sur encours,"
               "frais de gestion, management fee", 0.006, bounds=(0, 0.2), usual=0.04,
               topics="period"),
        Column("premium_fee", "rate", N_("Fee on premiums"), N_("Charged on each premium."),
               "chgt prime, chargement sur primes, chargements sur primes, frais sur versements,"
               "frais d'entrée, entry fee", 0.02, bounds=(0, 0.5), usual=0.15),
        Column("premium_rate", "rate", N_("Premium rate"),
               N_("Yearly premiums as a share of the reserve."),
               "taux de prime, taux de versement, taux de collecte", 0.03, bounds=(0, 100),
               topics="period"),
        Column("profit_share", "rate", N_("Profit share"),
               N_("The share of financial income owed to policyholders."),
               "taux de pb, tx pb, pb, participation aux bénéfices, profit sharing,"
               "taux de participation", 0.9, bounds=(0, 1)),
    ),
    (
        BIRTH_DATE,
        Column("premium", "amount", N_("Yearly premium"), N_("Gives the premium rate."),
               "prime, primes, premiums, prime annuelle, annual premium", bounds=POSITIVE,
               also="versement, cotisation",
               topics="period basis"),
        Column("technical_rate", "rate", N_("Technical rate"),
               N_("Stands for the guaranteed rate where it is higher."),
               "tx tech, taux technique", bounds=(-0.05, 0.2), usual=0.1,
               topics="period"),
        Column("technical_years", "years", N_("Term of the technical rate"),
               N_("Years left; blank for life."), "terme tx tech", bounds=(0, 1000),
               topics="time"),
    ),
)

LAPSES = Kind(
    N_("Lapse table"), N_("Structural lapse rates by seniority, age or both."),
    "policies:read_lapses",
    (
        Column("rate", "rate", N_("Lapse rate"), N_("The share of reserves surrendered in a year."),
               "taux de rachat, qx rach tot, taux de rachat total, rachat total, rachats totaux,"
               "surrender rate, lapse, lapses, rachat, rachats, taux",
               0.04, required=True, bounds=(0, 1), usual=0.45,
               also="surrenders, withdrawal rate, taux de chute, taux de sortie",
               topics="period measure"),
        replace(SENIORITY, also=f"{SENIORITY.also}, year, année, month, mois"),
        replace(AGE, required=False, example=""),
    ),
    (
        Column("partial_rate", "rate", N_("Partial lapse rate"),
               N_("Withdrawals from the policies that stay; added to the lapse rate."),
               "qx rach part, taux de rachat partiel, rachat partiel, rachats partiels",
               bounds=(0, 1), usual=0.45,
               topics="period measure"),
    ),
    key="seniority",
)
# fmt: on
