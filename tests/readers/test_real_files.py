"""Public files as their authors saved them, against figures read from them by other means."""

import datetime

import numpy as np
import pytest

from alm_engine.readers import ReadError, ReadOptions, read_table

FORWARDS = "pension/2020_CPI_GILTS_1_yr_forward_rates_nominal.csv"


@pytest.fixture
def read(real_data):
    def read(kind, name, answer=None, **options):
        """With `answer`, the file must ask exactly one question, and offer that answer."""
        options = ReadOptions(**options)
        if answer:
            with pytest.raises(ReadError) as caught:
                read_table(kind, real_data / name, options)
            (question,) = caught.value.questions
            assert len(caught.value.problems) == 1
            (choice,) = [each for each in question.choices if each.startswith(answer)]
            options = question.answered(options, choice)
        return read_table(kind, real_data / name, options)

    return read


def eiopa(year):
    return f"curves/EIOPA_RFR_{year}1231_Term_Structures.xlsx"


@pytest.mark.parametrize(
    ("year", "rates", "adjusted"),
    [
        (2020, [-0.00623, -0.00367, 0.01815], -0.00297),
        (2022, [0.03176, 0.03092, 0.02959], 0.03282),
        (2025, [0.02076, 0.02863, 0.0331], 0.03003),
    ],
)
def test_eiopa(read, year, rates, adjusted):
    curve = read("curve", eiopa(year)).frame
    assert curve["maturity"].tolist() == list(range(1, 151))
    assert curve.loc[[11, 20, 60], "rate"].tolist() == pytest.approx(rates, abs=1e-12)
    with_va = read("curve", eiopa(year), volatility_adjustment=True)
    assert with_va.frame["rate"][20] == pytest.approx(adjusted, abs=1e-12)
    assert "with a volatility adjustment" in with_va.notes[0]


@pytest.mark.parametrize(
    ("country", "rate"),
    [
        ("GBP", 0.0446),
        ("uk", 0.0446),
        ("united states", 0.05074),
        ("CZK", 0.06512),
        ("CH", 0.01055),
    ],
)
def test_eiopa_by_currency_code_or_name(read, country, rate):
    assert read("curve", eiopa(2022), country=country).frame["rate"][11] == pytest.approx(
        rate, abs=1e-12
    )


def test_eiopa_misused(read):
    assert len(read("curve", eiopa(2025), "Japan", country="Atlantis").frame) == 150
    with pytest.raises(ReadError, match="stale"):
        read("curve", eiopa(2025), sheet="Spot_NO_VA_shock_UP")
    older = read("curve", eiopa(2022), valuation_date=datetime.date(2025, 12, 31))
    assert "not the valuation date" in older.notes[1]


def test_an_extract_of_eiopa(read):
    name = "curves/osm_2022-12/Curves_no_VA.csv"
    assert read("curve", name).frame.loc[[2, 11, 151], "rate"].tolist() == [
        0.03176,
        0.03092,
        0.03284,
    ]
    assert read("curve", name, country="USD").frame["rate"][2] == 0.05074


def test_forward_rates(read):
    spots = read("curve", FORWARDS, "Gilt").frame["rate"].to_numpy()
    assert (1 + spots[9]) ** 10 / (1 + spots[8]) ** 9 - 1 == pytest.approx(0.01)
    row = read("history", FORWARDS).frame.set_index("date").loc["2030-01-01"]
    assert row.tolist() == [10, 0.0232, 0.01]


def survival(table, start, end):
    return np.prod(1 - table["qx"][table["age"].between(start, end - 1)])


def test_generational_tables(read):
    born = read("mortality", "mortality/TGF05-TGH05.xls").frame.query("generation == 1960")
    assert survival(born.query("sex == 'F'"), 65, 85) == pytest.approx(80670 / 95488)
    assert survival(born.query("sex == 'M'"), 65, 85) == pytest.approx(70873 / 94702)
    men = read("mortality", "mortality/TGF05-TGH05.xls", sex="M").frame
    assert men.query("generation == 1960").equals(born.query("sex == 'M'"))


def test_period_tables(read):
    men = read("mortality", "mortality/TH0002.csv").frame
    assert [1e5 * survival(men, 0, age) for age in (60, 65, 66)] == pytest.approx(
        [85538, 79926, 78552]
    )
    assert men.iloc[-1].tolist() == [110, 1]
    both = read("mortality", "mortality/hyp_mort.csv").frame.query("age == 65")
    assert dict(zip(both["sex"], both["qx"], strict=True)) == {"M": 0.017190902, "F": 0.006971596}


def test_national_life_tables(read):
    table = read("mortality", "mortality/nationallifetables3yearuk.xlsx", "2017").frame
    alive = [1e5 * survival(table[table["sex"] == sex], 0, 65) for sex in "MF"]
    assert alive == pytest.approx([86782.6, 91307.1], abs=0.5)


@pytest.mark.parametrize(
    ("name", "classes", "lines", "market", "book"),
    [
        ("bamouni/ptf_action.csv", "equity", 10, 40038357.70, 37112380.98),
        ("bamouni/ptf_immo.csv", "property", 10, 63352098.51, 62561316.89),
        ("bamouni/ptf_oblig.csv", "government corporate", 10, 18816187.16, 16573023.13),
        ("bamouni/ptf_treso.csv", "cash", 1, 15909764.82, 15909764.82),
        ("simbel/Portefeuille_action.csv", "equity", 3, 9152513.81, 8728201.97),
        ("simbel/Portefeuille_immobilier.csv", "property", 2, 5066734.95, 4818975.59),
        ("simbel/Portefeuille_obligation.csv", "government corporate", 4, 1373487.55, 1162343.43),
        ("simbel/Tresorerie.csv", "cash", 1, 3556324.06, 3556324.06),
        ("tpt/01_clean.xlsx", "government equity cash", 3, 1e7, 1e7),
    ],
)
def test_assets(read, name, classes, lines, market, book):
    found = read("assets", f"portfolios/{name}")
    assert (len(found.frame), set(found.frame["class"])) == (lines, set(classes.split()))
    assert [found.totals["market_value"], found.totals["book_value"]] == pytest.approx(
        [market, book], abs=0.01
    )


@pytest.mark.parametrize(
    ("name", "row", "terms"),
    [
        ("bamouni/ptf_oblig.csv", 4, [71343, 0.096, 21, 3]),
        ("simbel/Portefeuille_obligation.csv", 2, [147469.1842, 0, 1, 3]),
    ],
)
def test_a_bond_keeps_its_terms(read, name, row, terms):
    line = read("assets", f"portfolios/{name}").frame.loc[row]
    assert line[["nominal", "coupon", "maturity", "rating"]].tolist() == pytest.approx(terms)


@pytest.mark.parametrize(
    ("name", "reserve", "count", "guarantee"),
    [("bamouni/mp.csv", 14199883.24, 100, 0.022), ("simbel/ep_euro1.csv", 233.92, 2, 0.005)],
)
def test_model_points(read, name, reserve, count, guarantee):
    found = read("policies", f"portfolios/{name}")
    assert found.totals == pytest.approx({"reserve": reserve, "policies": count}, abs=0.01)
    assert (len(found.frame), found.frame["guaranteed_rate"][2]) == (count, guarantee)


def test_lapses(read):
    table = read("lapses", "portfolios/bamouni/table_rachat.csv").frame
    assert (len(table), table.loc[2].tolist()) == (4859, [0.02924785, 0, 1])


@pytest.mark.parametrize(
    ("name", "answer", "rows", "series", "expected"),
    [
        ("CP0000EZ19M086NEST.csv", None, 336, "CP0000EZ19M086NEST", {"2008-10-01": 92.03}),
        ("EuStockMarkets.csv", None, 1860, "CAC", {"1": 1772.8, "1860": 3995}),
        ("IRLTLT01FRM156N.csv", None, 781, "IRLTLT01FRM156N", {"2008-10-01": 4.189}),
        ("JSTdatasetR6.xlsx", "France", 151, "eq_tr", {"2008-01-01": -0.408925}),
        ("^FCHI.csv", None, 1283, "Close", {"2020-03-16": 3881.459961, "2023-04-28": 7491.5}),
        ("mini_esg/cpi.csv", None, 358, "Euro area", {"2022-10-01": 10.6, "2025-10-01": 2.1}),
        ("mini_esg/equity.csv", "mdy", 331, "Price", {"2025-11-01": 5656.2, "2008-10-01": 2591.76}),
    ],
)
def test_history(read, name, answer, rows, series, expected):
    table = read("history", f"history/{name}", answer).frame.set_index("date")
    assert len(table) == rows
    assert table[series][list(expected)].tolist() == pytest.approx(
        list(expected.values()), abs=1e-6
    )


def test_nominal_cash_flows(read):
    name = "pension/2020_valuation_CASHFLOWS_nominal_GBP_billion.csv"
    assert read("cashflows", name).frame.loc[2].tolist() == [2021, 2.24, 0.042]
    found = read("cashflows", name, valuation_date=datetime.date(2020, 3, 31))
    flows = found.frame
    assert (len(flows), found.totals["benefits"]) == (82, pytest.approx(137.5))
    assert (flows["benefits"] / 1.03 ** flows["year"]).sum() == pytest.approx(69.43, abs=0.005)
    assert any("nominal" in note for note in found.notes)


def test_real_cash_flows(read):
    flows = read("cashflows", "pension/Cash_flows_CPI_March_2020.csv").frame.set_index("year")
    assert len(flows) == 83
    assert flows.loc[[2021, 2040], "benefits"].tolist() == [2.226019973, 2.130613971]
