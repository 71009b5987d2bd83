"""Words and figures that change what a column means, in English and in French."""

import math

import pytest

from alm_engine.readers import ReadOptions
from tests.readers.support import YEAR_END, asked, read, refused, values

MONTHLY = 1 - 0.996**12
LINES = "Class,Name,Market value,Book value\n"

# fmt: off
APPLIED = [
    ("lapses", "Duration,Monthly surrender rate\n1,0.004", "rate", [MONTHLY]),
    ("lapses", "Ancienneté;Taux de rachat mensuel\n1;0,4%", "rate", [MONTHLY]),
    ("lapses", "Ancienneté;Taux de rachat (par trimestre)\n1;1%", "rate", [1 - 0.99**4]),
    ("lapses", "Policy year,Annual lapse rate (paid monthly)\n1,0.04", "rate", [0.04]),
    ("lapses", "Monthly report\nPolicy year,Lapse rate\n1,0.04", "rate", [0.04]),
    ("lapses", "Policy year,Persistency rate\n0,0.95\n1,0.96", "rate", [0.05, 0.04]),
    ("lapses", "Ancienneté;Taux de maintien\n0;95%\n1;96%", "rate", [0.05, 0.04]),
    ("lapses", "Policy month,Lapse rate (monthly)\n"
     + "\n".join(f"{k},0.004" for k in range(1, 25)),
     "rate", [MONTHLY] * 2),
    ("census", "Age,Status,Pension (per month)\n70,retired,800", "pension", [9600]),
    ("census", "Âge;Statut;Salaire mensuel\n40;actif;3000", "salary", [36000]),
    ("census", "Âge;Statut;Effectif;Masse salariale\n40;actif;10;360000", "salary", [36000]),
    ("census", "Age at hire,Status,Service\n30,active,12", "age", [42]),
    ("policies", "Âge à la souscription;Ancienneté;PM\n35;12;100", "age", [47]),
    ("policies", "Issue age,Duration (mths),Reserve\n35,24,100", "age", [37]),
    ("policies", "Âge;Nombre de contrats;PM moyenne\n35;12;100", "reserve", [1200]),
    ("policies", "Age,Count,Reserve per policy\n35,12,100", "reserve", [1200]),
    ("policies", "Average age,Count,Total reserve\n35,12,100", "reserve", [100]),
    ("policies", "Age,Reserve,Monthly premium\n35,1200,10", "premium_rate", [0.1]),
    ("cashflows", "Année;Prestations mensuelles\n1;10\n2;11", "benefits", [120, 132]),
    ("cashflows", "Quarter,Benefits\n1,1\n2,2\n3,3\n4,4\n5,5", "benefits", [10, 5]),
    ("cashflows", "Date,Benefits\n2026-06-30,1\n2026-12-31,2\n2027-06-30,4", "benefits", [3, 4]),
    ("curve", "Maturité (trimestres);Taux continu\n8;4%", "rate", [math.exp(0.04) - 1]),
    ("curve", "Term (mos),Continuously compounded spot rate\n18,0.04", "maturity", [1.5]),
    ("curve", "Année;Taux à terme 1 an\n1;2%\n2;4%", "rate", [0.02, (1.02 * 1.04) ** 0.5 - 1]),
    ("curve", "Year,Fwd rate\n1,0.02\n2,0.04", "rate", [0.02, (1.02 * 1.04) ** 0.5 - 1]),
    ("curve", "Maturité;Taux par an\n1;2%\n2;4%", "rate", [0.02, 0.04]),
    ("curve", "t,rate,df\n1,0.04,0.960789\n2,0.04,0.923116", "rate", [math.exp(0.04) - 1] * 2),
    ("curve", "n;taux;prix zc\n0;2%;0,980392\n1;3%;0,942596\n2;3%;0,915142", "maturity", [1, 2, 3]),
    ("curve", "maturity,rate\n0,0.01\n1,0.02\n2,0.03", "maturity", [1, 2]),
    ("curve", "Date,Rate\n2026-12-31,2%\n2030-12-31,3%", "maturity", [1, 5]),
    ("mortality", "Âge;Probabilité de survie\n0;0,996\n1;0,999", "qx", [0.004, 0.001]),
    ("mortality", "Age,px\n0,0.996\n1,0.999", "qx", [0.004, 0.001]),
    ("mortality", "Age,mx\n60,0.01\n61,0.02", "qx", [-math.expm1(-0.01), -math.expm1(-0.02)]),
    ("mortality", "Âge;qx;Femmes\n60;0,009;0,004\n61;0,01;0,005",
     "qx", [0.004, 0.005, 0.009, 0.01]),
    ("mortality", "Age,Male,qx\n60,0.009,0.004\n61,0.01,0.005", "sex", ["F", "F", "M", "M"]),
    ("mortality", "Âge;Décès pour 100 000\n60;684\n61;742", "qx", [0.00684, 0.00742]),
    ("mortality", "Deaths per 10,000 lives\nAge;Death rate\n60;68.4\n61;74", "qx",
     [0.00684, 0.0074]),
    ("mortality", "Taux par année civile\nÂge;2023;2024\n65;0,02;0,01", "generation", [1958, 1959]),
    ("assets", "Classe;Devise;VM en devise;VNC en devise;Cours de change\n"
     "a;USD;110;55;1,1\na;JPY;1600;800;160", "market_value", [100, 10]),
    ("assets", "Class,Ccy,Market value (LCY),Book value (EUR),FX to EUR\na,USD,100,70,0.9",
     "book_value", [70]),
    ("assets", "Class,Clean market value,Book value,Accrued interest\na,100,90,2",
     "market_value", [102]),
    ("assets", "Classe;Quantité;Cours;PRU\na;10;84,5;70", "book_value", [700]),
    ("assets", "Classe;Nominal;Cours (%);VNC\na;2000;98,5;1990", "market_value", [1970]),
    ("assets", "Class,Units,Unit price,Book value\na,2000,98.5,1990", "market_value", [1970]),
    ("assets", "Classe;VM;VNC;Maturité;Date d'échéance\na;1;1;10;31/12/2027", "maturity", [2]),
    ("assets", "Class,MV,BV,Original term,Issue date\na,1,1,10,2017-12-31", "maturity", [2]),
    ("assets", "Classe;Libellé;VM;VNC\nActions;;30;27\nActions;A;10;9\nActions;B;20;18",
     "market_value", [10, 20]),
    ("assets", LINES + "a,A,10,9\na,B,25,18\n,,35,27\nc,C,7,7\n,,7,7\n,,42,34",
     "market_value", [10, 25, 7]),
    ("policies", "Produit;Âge;PM\nA;40;10\nA;50;25\nA;;35\nB;60;8", "reserve", [10, 25, 8]),
    ("history", "Il y a (mois);Actions\n0;131\n1;120\n2;100", "Actions", [100, 120, 131]),
    ("history", "t,Equity\n0,131\n-1,120\n-2,100", "Equity", [100, 120, 131]),
    ("history", "Most recent first\nEquity,Bonds\n131.5,2\n100.5,1", "Equity", [100.5, 131.5]),
    ("history", "Date;Actions\n2020;101\n2021;-999\n2022;104", "Actions", [101, None, 104]),
    ("history", "Date,Equity\n2020,98\n2021,99.99\n2022,104", "Equity", [98, 99.99, 104]),
    ("history", "Mois;Cours\n2020,9;1\n2020,1;2\n2020,11;3", "Cours", [1, 2, 3]),
    ("history", "Date,Price\n2020.5,1\n2020.75,2", "date", ["2020-07-01", "2020-10-01"]),
    ("curve", "Date,Term,Rate\n2026-12-31,12,2%\n2027-12-31,24,3%", "maturity", [1, 2]),
    ("curve", "Courbe fournie par la BCE\nAnnée;Taux\n1;2%\n2;4%", "rate", [0.02, 0.04]),
    ("mortality", "Age,Death rate,Death rate (female)\n60,0.02,0.01\n61,0.03,0.02",
     "qx", [0.01, 0.02, 0.02, 0.03]),
]

ASKED = [
    ("history", "t,A\n1,.02\n2,-.03\n3,.05\n4,-.01\n5,3\n6,-2\n7,4\n8,-1", "jumps", "unit",
     "A", [2, -3, 5, -1, 3, -2, 4, -1]),
    ("lapses", "Taux de rachat mensuels\nAncienneté;Taux\n1;0,4%", "mensuels", "month",
     "rate", [MONTHLY]),
    ("lapses", "Year,Cumulative lapse rate\n0,10%\n1,28%", "Cumulative", "cumulative",
     "rate", [0.1, 0.2]),
    ("lapses", "Ancienneté;Taux de rachat;Taux de rachat UC\n0;1%;2%\n1;2%;3%", "rate",
     "Taux de rachat UC", "rate", [0.02, 0.03]),
    ("census", "Age,Status,Members,Total pension\n70,retired,10,90000", "Total", "total",
     "pension", [9000]),
    # Two years at par: 1 = 0.04 / 1.02 + 1.04 / (1 + z)²
    ("curve", "Maturité;Taux swap\n1;2%\n2;4%", "par rates", "par",
     "rate", [0.02, (1.04 / (1 - 0.04 / 1.02)) ** 0.5 - 1]),
    ("curve", "Tenor,Rate\nPY_1Y,2%", "PY_1Y", "spot", "rate", [0.02]),
    ("curve", "Maturity,Rate (semi-annual)\n1,4%", "semi-annual", "half_year", "rate", [0.0404]),
    ("curve", "Maturity,Rate\n1,4%\n\nNote: rates are continuously compounded.", "continuously",
     "continuous", "rate", [math.exp(0.04) - 1]),
    ("curve", "Maturity,Rate\n6,1%\n12,2%\n24,3%\n60,4%", "60", "month", "maturity",
     [0.5, 1, 2, 5]),
    ("curve", ",spot\n0,0.02\n1,0.03\n2,0.04", "from 0", "from_one", "maturity", [1, 2, 3]),
    ("curve", "t,rate,df\n1,0.02,0.8", "disagree", "discount_factor", "rate", [0.25]),
    ("curve", "Maturity,Yield\n1,0.02\n5,0.08\n10,0.15", "percent", "percent",
     "rate", [0.0002, 0.0008, 0.0015]),
    ("mortality", "Age,qx\n60,0.99\n61,0.98\n62,0.97", "100%", "survival",
     "qx", [0.01, 0.02, 0.03]),
    ("mortality", "Age,Survival probability\n60,0.99\n61,0.98", "Survival", "survival",
     "qx", [0.01, 0.02]),
    ("mortality", "Âge;qx\n20;0,4\n21;0,45\n22;0,5", "0,5", "per_mille", "qx",
     [4e-4, 4.5e-4, 5e-4]),
    ("mortality", "Age,2023,2024\n65,0.02,0.01", "calendar", "calendar", "generation",
     [1958, 1959]),
    ("mortality", "Age,qx,Select 1\n60,0.02,0.01\n61,0.03,0.02", "Select 1", "qx",
     "qx", [0.02, 0.03]),
    ("cashflows", "Année;Prestations;Capitaux décès\n1;10;1\n2;11;2", "Capitaux décès",
     "Prestations + Capitaux décès", "benefits", [11, 13]),
    ("cashflows", "Year,Benefits\n1,1200\n2,1250\n3,1.3", "jumps", "unit",
     "benefits", [1.2, 1.25, 1.3]),
    ("history", "Date;Cours\n2020;4120\n2021;4200\n2022;43,1", "43,1", "unit",
     "Cours", [41.2, 42, 43.1]),
    ("history", "Date,Equity\n2020,101\n2021,9999\n2022,104", "9999", "missing",
     "Equity", [101, None, 104]),
    ("assets", LINES + "a,A,1210,905\na,B,2500,1800\na,Listed shares,3710,2705", "Row 4", "totals",
     "market_value", [1210, 2500]),
    ("assets", LINES + "a,A,1,1\n,B,2,2", "line above", "above", "class", ["a", "a"]),
    ("assets", "Class,Currency,MV,BV,FX rate\na,EUR,1,1,1\na,JPY,1000,1,0.006", "FX rate", "local",
     "market_value", [1, 6]),
]
# fmt: on


@pytest.mark.parametrize(("kind", "text", "column", "expected"), APPLIED, ids=range(len(APPLIED)))
def test_plain_words_and_proofs_are_applied(kind, text, column, expected):
    assert values(kind, text, valuation_date=YEAR_END)[column] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "text", "named", "answer", "column", "expected"), ASKED, ids=range(len(ASKED))
)
def test_a_doubt_is_named_and_one_answer_settles_it(kind, text, named, answer, column, expected):
    question = asked(kind, text)
    assert named in question.text
    assert answer in question.choices
    options = question.answered(ReadOptions(), answer)
    assert values(kind, text, **dict(options))[column] == pytest.approx(expected)


def test_a_conversion_is_told_and_can_be_taken_back():
    text = "Policy year,Lapse rate (monthly)\n1,0.004"
    reading = read("lapses", text)
    (conversion,) = reading.conversions
    assert conversion.text == "'Lapse rate (monthly)': These figures were made yearly."
    assert conversion.text in reading.notes
    options = conversion.question.answered(ReadOptions(), "year")
    assert values("lapses", text, **dict(options))["rate"] == [0.004]
    assert values("lapses", text, as_written=True)["rate"] == [0.004]


def test_exchange_rates_that_the_file_lacks_are_asked_for():
    text = "Classe;Devise;VM (devise locale);VNC (devise locale)\na;EUR;10;10\na;USD;100;50"
    local = {"meanings": {"currency": "local"}}
    assert asked("assets", text).key == "currency"
    assert [each.key for each in refused("assets", text, **local).questions] == ["EUR", "USD"]
    found = values("assets", text, exchange_rates={"EUR": 1, "USD": 0.9}, **local)
    assert (found["market_value"], found["book_value"]) == ([10, 90], [10, 45])


def test_amounts_that_carry_several_currencies_are_asked_about():
    text = "class,mv,bv\na,€10,€10\na,$100,$50"
    assert "(EUR, USD)" in asked("assets", text).text
    answers = {"meanings": {"currency": "local"}, "exchange_rates": {"EUR": 1, "USD": 0.9}}
    assert values("assets", text, **answers)["market_value"] == [10, 90]


def test_each_further_key_is_asked_for():
    rows = [
        f"{age};{a};{b};0,0{k}"
        for age in (60, 61)
        for k, (a, b) in enumerate(["ox", "oy", "nx", "ny"])
    ]
    text = "\n".join(["Âge;Fumeur;Base;qx", *rows])
    assert [each.key for each in refused("mortality", text).questions] == ["Fumeur", "Base"]
    assert values("mortality", text, where={"Fumeur": "n", "Base": "y"})["qx"] == [0.03, 0.03]


@pytest.mark.parametrize(
    "unit", ["(000s)", "('000)", "en milliers", "(KEUR)", "x 1000", "(k)", "(€000)", "en k€"]
)
def test_thousands_are_noticed(unit):
    assert read("assets", f"Classe;VM {unit};VNC {unit}\na;1;1").multiple.size == 1000


@pytest.mark.parametrize("meanings", [{"rate_periods": "month"}, {"rate_period": "monthly"}])
def test_a_mistyped_answer_gets_the_nearest(meanings):
    with pytest.raises(ValueError, match="Did you mean"):
        ReadOptions.parse({"meanings": meanings})
