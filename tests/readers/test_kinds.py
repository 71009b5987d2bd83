"""The layouts that each kind of table comes in."""

import datetime

import pytest

from tests.readers.support import YEAR_END, as_text, asked, read, refused, values


@pytest.mark.parametrize(
    "content",
    [
        "Tenor,Spot\n2Y,3%\n6M,2%",
        "Maturity (months),Rate (bp)\n0,0\n6,200\n24,300",
        "Term (days),Rate\n182.5,2%\n730,3%",
        "Échéance;Taux\nans;%\n0,5;2\n2 ans;3",
        f"maturity,discount factor\n0.5,{1.02**-0.5}\n2,{1.03**-2}",
        f"maturity,forward\n0.5,0.02\n2,{(1.03**2 / 1.02**0.5) ** (1 / 1.5) - 1}",
        "maturity   rate\n  0.5   0.02\n    2   0.03",
    ],
)
def test_curves(content):
    assert values("curve", content) == {"maturity": [0.5, 2], "rate": pytest.approx([0.02, 0.03])}


def test_a_sheet_of_eiopa_saved_as_text():
    code = "{}_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30".format
    rows = (
        f";Main menu;Euro;Sweden\n;;{code('EUR')};{code('SE')}\n;UFR;3,3;3,3\n;VA;;\n;1;2,076%;2%"
    )
    assert values("curve", rows) == {"maturity": [1], "rate": [0.02076]}
    assert values("curve", rows, country="SEK")["rate"] == [0.02]


@pytest.mark.parametrize(
    "content",
    [
        "age,TH00-02,TF00-02\n60,1000,1000\n61,800,900\n62,0,0",
        "age,lx hommes,lx femmes\n60,10,10\n61,8,9\n62,0,0",
        "age,qx_f,qx_h\n60,0.1,0.2\n61,1,1",
        ",Men,,Women,\nage,lx,qx,lx,qx\n60,10,0.2,10,0.1\n61,8,1,9,1",
        "sexe,âge,lx\nHomme,61,8\n1,60,10\nH,62,0\nFemme,60,10\n2,61,9\nf,62,0",
    ],
)
def test_mortality_by_sex(content):
    both = {"age": [60, 61, 60, 61], "qx": [0.1, 1, 0.2, 1], "sex": ["F", "F", "M", "M"]}
    assert values("mortality", content) == both
    assert values("mortality", content, sex="M")["qx"] == [0.2, 1]


@pytest.mark.parametrize(
    "content",
    [
        "age,1950,1951\n60,,100\n61,100,90\n62,0,0",
        "age,1950,1951\n60,,0.1\n61,1,1",
        "age,cohort,qx\n60,1951,0.1\n61,1951,1\n61,1950,1",
    ],
)
def test_mortality_by_generation(content):
    expected = {"age": [61, 60, 61], "qx": [1, 0.1, 1], "generation": [1950, 1951, 1951]}
    assert values("mortality", content) == expected


def test_a_table_cut_short_invents_no_death():
    assert values("mortality", "age,lx\n60,100\n61,90") == {"age": [60], "qx": [0.1]}


def bonds(column, *cells, **options):
    rows = [["class", "vm", "vnc", column], *(["bond", "1", "1", cell] for cell in cells)]
    return values("assets", as_text(rows), **options)[column]


def test_ratings():
    found = bonds("rating", "AAA", "Aa2", "A-", "Baa3", "BB+", "B1", "CCC", "D", "NR", "", "CQS 3")
    assert found == [0, 1, 2, 3, 4, 5, 6, 6, None, None, 3]


def test_maturities():
    cells = ["7.5", "18M", "2030", "31/12/70", "31 Dec 2027", "46387", "perpetual", ""]
    assert bonds("maturity", *cells, valuation_date=YEAR_END) == [7.5, 1.5, 5, 45, 2, 1, 100, None]
    past = "class,vm,vnc,maturity\nbond,1,1,2020-01-01"
    assert "before the valuation date" in str(refused("assets", past, valuation_date=YEAR_END))


def test_classes_and_portfolios():
    content = "classe,vm,vnc,portefeuille\nActions cotées,1,1,Fonds propres\nOAT,1,1,\n,1,1,fund"
    found = values("assets", content, classes={"oat": "government"}, asset_class="cash")
    assert found["class"] == ["actions_cotees", "government", "cash"]
    assert found["portfolio"] == ["shareholders", "fund", "fund"]
    assert asked("assets", "vm,vnc\n1,1").option == "asset_class"
    assert asked("assets", "Gattung,vm,vnc\nAktien,1,1").key == "class"


TRIPARTITE = """\
1_Portfolio,6_Valuation_date,12_CIC,21_Currency,24_Market_valuation,32_Type,33_Coupon_rate,\
37_Margin,39_Maturity_date,46_Issuer,49_Group,52_Country,55_Covered,59_Credit_quality_step
A,2025-12-31,FR11,EUR,10,Inflation_linked,0.001,,2035-12-31,France,,FR,,1
A,2025-12-31,US11,USD,20,Fixed,0.04,,2030-12-31,Treasury,,US,,1
A,2025-12-31,FR21,EUR,30,Floating,0.031,0.008,2028-12-31,Branch,Bank,FR,C,9
A,2025-12-31,LU44,EUR,40,,,,,Manager,,LU,,
B,2025-12-31,XT72,EUR,50,,,,,Bank,,FR,,
"""


def test_the_tripartite_template():
    assert list(asked("assets", TRIPARTITE).choices) == ["A", "B"]
    assert values("assets", TRIPARTITE, where={"1_Portfolio": "A"}) == {
        "class": ["index_linked", "government", "floating", "fund"],
        "market_value": [10, 20, 30, 40],
        "book_value": [10, 20, 30, 40],
        "coupon": [0.001, 0.04, 0.008, None],
        "maturity": [10, 5, 3, None],
        "rating": [1, 1, None, None],
        "issuer": ["France", "Treasury", "Bank", "Manager"],
        "issuer_type": ["sovereign", "other_sovereign", "covered", ""],
        "currency": ["EUR", "USD", "EUR", "EUR"],
    }


def test_a_tripartite_nominal_is_converted_with_its_market_value():
    content = "12_CIC,19_Nominal,22_Quoted,24_Value\nUS21,100,110,99"
    assert values("assets", content)["nominal"] == pytest.approx([90])


def test_model_points_from_births_premiums_and_technical_rates():
    content = (
        "pm,date de naissance,prime,tmg,terme_tmg,tx_tech,terme_tx_tech\n"
        "200,31/12/60,10,0.01,2,0,1\n100,01/01/1961,0,0.01,2,0.025,8"
    )
    assert values("policies", content, valuation_date=YEAR_END) == {
        "reserve": [200, 100],
        "age": [65, 64],
        "guaranteed_rate": [0.01, 0.025],
        "guarantee_years": [2, 8],
        "premium_rate": [0.05, 0],
    }


def test_partial_lapses_apply_to_those_who_stay():
    found = values("lapses", "anc,qx_rach_tot,qx_rach_part\n0,0.1,0.05")
    assert found["rate"] == pytest.approx([1 - 0.9 * 0.95])


@pytest.mark.parametrize(
    ("first", "second", "valued"),
    [
        ("1", "2", YEAR_END),
        ("2026", "2027", YEAR_END),
        ("2026.0", "2027.0", YEAR_END),
        ("2026", "2027", datetime.date(2026, 1, 1)),
        ("30 June 2026", "30 June 2027", YEAR_END),
        ("2026/27", "2027/28", datetime.date(2026, 3, 31)),
    ],
)
def test_cash_flows_count_from_the_valuation_date(first, second, valued):
    found = values("cashflows", f"year,benefits\n{second},20\n{first},10", valuation_date=valued)
    assert found == {"year": [1, 2], "benefits": [10, 20]}


def test_cash_flows_of_an_older_valuation():
    error = refused("cashflows", "year,benefits\n2021,1", valuation_date=YEAR_END)
    assert "before the valuation date" in str(error)


def test_history_renames_drops_and_converts_series():
    content = "Mois,OAT,CAC,Comment\n02/2020,0.5,5309,fall\n01/2020,.,5806,"
    options = {"columns": {"long_rate": "OAT", "CAC": ""}, "units": {"long_rate": "percent"}}
    found = values("history", content, **options)
    assert found == {"date": ["2020-01-01", "2020-02-01"], "long_rate": [None, 0.005]}


def test_a_header_is_not_mistaken_for_a_unit():
    found = values(
        "history",
        "date,BP,VaR 99.5%,Spread (bp),Sector\n2020-01-31,4.5,12,80,Total\n2020-02-28,4,9,90,Total",
    )
    assert [column[1] for column in found.values()] == ["2020-02-28", 4, 9, 0.009]


def test_levels_are_not_taken_for_dates():
    found = values("history", "dax,cac\n12000,5000\n12500,5100")
    assert found == {"date": ["1", "2"], "dax": [12000, 12500], "cac": [5000, 5100]}


def test_a_matrix_of_scores():
    assert values("results", "Equity \\ Property;8%;10%\n4%;201;199\n6%;180;") == {
        "w_equity": [0.04, 0.04, 0.06, 0.06],
        "w_property": [0.08, 0.1, 0.08, 0.1],
        "score": [201, 199, 180, None],
    }
    assert "in its corner" in str(refused("results", ";8%;10%\n4%;201;199"))


def test_results_keep_their_names_flags_and_provenance():
    content = "w_a,ruin@crash,ruin@crash_se,accepted,study_hash\n0.5,,,VRAI,0012e4"
    assert values("results", content) == {
        "w_a": [0.5], "ruin@crash": [None], "ruin@crash_se": [None], "accepted": [1],
        "study_hash": ["0012e4"],
    }  # fmt: skip


def test_text_starts_no_formula_and_comes_back_whole():
    first = read("assets", "class,vm,vnc,name\ncash,-1,1,=1+1\ncash,1,1,a;@b")
    assert first.to_csv().splitlines()[1:] == ["cash,-1,1,'=1+1", "cash,1,1,a;'@b"]
    assert read("assets", first.to_csv()).frame.equals(first.frame)
