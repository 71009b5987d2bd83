"""Tables as people lay them out, and what a workbook says besides its values."""

import io
import zipfile

import pytest
import xlsxwriter

from alm_engine.errors import InputError
from tests.readers.support import YEAR_END, as_ods, as_xlsx, asked, read, refused, values

TOP = ["Classe", "Libellé", "VM", "VNC"]
TWO_TABLES = "Obligations\nLibellé;VM;VNC\nA;10;9\n\nActions\nLibellé;VNC (k€);VM (k€)\nB;1;2"

# fmt: off
LAYOUTS = [
    ("curve", "Maturité;1;2;5\nTaux;2%;3%;4%", {"maturity": [1, 2, 5], "rate": [0.02, 0.03, 0.04]}),
    ("curve", "6M,1Y,2Y\n0.02,0.03,0.04", {"maturity": [0.5, 1, 2]}),
    ("curve", "Date;1 an;2 ans\n2024-12-31;1%;2%\n2025-12-31;2%;3%", {"rate": [0.02, 0.03]}),
    ("curve", "Code,Value\nSR_3M,2%\nSR_1Y6M,3%\nSR_10Y,4%", {"maturity": [0.25, 1.5, 10]}),
    ("curve", "Tenor;Taux\nEUR 6M;2%\nY10;3%", {"maturity": [0.5, 10]}),
    ("curve", "0,5;2,1%\n3;2,4%", {"maturity": [0.5, 3], "rate": [0.021, 0.024]}),
    ("cashflows", "Année;2026;2027;Total\nPrestations;10;20;30\nCotisations;1;2;3",
     {"year": [1, 2], "benefits": [10, 20], "contributions": [1, 2]}),
    ("cashflows", ",Year 1,Year 2,Year 3\nBenefits,10,20,15", {"year": [1, 2, 3]}),
    ("cashflows", "1,50\n2,60", {"benefits": [50, 60]}),
    ("lapses", "Policy year,0,1,2\nLapse rate,1%,2%,3%", {"rate": [0.01, 0.02, 0.03]}),
    ("lapses", "Ancienneté;Taux\n0-3;1%\n4 à 7;2%\n8 et plus;5%", {"seniority": [0, 4, 8]}),
    ("mortality", "Âge;60;61\nHommes;0,02;0,03\nFemmes;0,01;0,02",
     {"qx": [0.01, 0.02, 0.02, 0.03]}),
    ("mortality", "Age,qx,\n,Men,Women\n60,0.02,0.01", {"qx": [0.01, 0.02], "sex": ["F", "M"]}),
    ("mortality", "Hommes\nÂge;qx\n60;0,02\n\nFemmes\nÂge;qx\n60;0,01", {"sex": ["M", "F"]}),
    ("mortality", "60,0.01\n61,0.02", {"qx": [0.01, 0.02]}),
    ("mortality", "Age,5qx\n60-64,0.40951\n65+,1", {"qx": [0.1] * 5 + [1]}),
    ("mortality", "Âge;lx\n60;100000\n65;59049\n70;1845,28125", {"qx": [0.1] * 5 + [0.5] * 5}),
    ("history", "Série;Unité;2024-01;2024-02\nIPC;indice;128,9 e;:\nPIB;indice;1 (p);2",
     {"date": ["2024-01-01", "2024-02-01"], "IPC indice": [128.9, None], "PIB indice": [1, 2]}),
    ("history", "Année;Mois;Indice\n2024;décembre;1\n2025;janvier;2",
     {"date": ["2024-12-01", "2025-01-01"]}),
    ("history", "Year,Quarter,GDP\n2024,Q3,1\n,Q4,2", {"date": ["2024-07-01", "2024-10-01"]}),
    ("census", "Tranche d'âge;Statut\nmoins de 25 ans;actif\n55 à 59 ans;actif\n"
     '"[60;65[";actif', {"age": [22, 57, 62]}),
    ("policies", "Age band,Reserve\n40-50,1\n50-60,2\n60 and over,4", {"age": [44.5, 54.5, 60]}),
    ("assets", "Classe;Valeur;\n;de marché;comptable\na;12;10", {"book_value": [10]}),
    ("assets", ",Market,Book\nClass,value,value\na,12,10", {"market_value": [12]}),
    ("assets", "Class,Value,\n,Market,Book\n,(EUR),(EUR)\na,12,10", {"market_value": [12]}),
    ("assets", "Libellé;VM;VNC\nActions;;\nA;1;1\nB;3;3\nImmobilier;;\nC;2;2",
     {"class": ["actions", "actions", "immobilier"]}),
]
# fmt: on


@pytest.mark.parametrize(("kind", "text", "expected"), LAYOUTS, ids=range(len(LAYOUTS)))
def test_layouts(kind, text, expected):
    found = values(kind, text, valuation_date=YEAR_END)
    for name, cells in expected.items():
        assert found[name] == pytest.approx(cells)


def test_a_fault_in_a_turned_table_has_its_place_in_the_file():
    error = refused("cashflows", "Year,1,2,3\nBenefits,10,oops,12")
    assert "row 'Benefits', column 'C': 'oops'" in str(error)


def test_ratings_with_remarks_and_short_term_ones():
    steps = {
        "AAAsf": 0, "AA (high)": 1, "A+/Stable": 2, "BBB- (neg)": 3, "Baa1 *+": 3, "BB+u": 4,
        "A-1+": 1, "A-1": 2, "A-2": 3, "P-1": 1, "F2": 3, "AA/A1": 2,
        "3 - Credit quality step 3": 3,
    }  # fmt: skip
    text = "class;vm;vnc;rating\n" + "\n".join(f"a;1;1;{rating}" for rating in steps)
    assert values("assets", text)["rating"] == list(steps.values())


def test_a_second_table_is_asked_about_and_keeps_its_own_header():
    assert list(asked("assets", TWO_TABLES).choices) == ["1", "2", "*"]
    assert "not read: Rows 5 to 7 (Actions)" in read("assets", TWO_TABLES, block="1").notes[-1]
    found = values("assets", TWO_TABLES, block="*")
    assert (found["class"], found["market_value"]) == (["obligations", "actions"], [10, 2000])


def test_other_sheets_are_asked_about_or_listed():
    content = as_xlsx(
        Taux=[TOP, ["oat", "A", 5, 4]],
        Actions=[["Titre", "Cote", "Achat"], ["B", 2, 1]],
        Courbe=[["Maturité", "Taux"], [1, 0.02]],
    )
    assert list(asked("assets", content).choices) == ["Taux", "Actions", "*"]
    assert read("assets", content, sheet="Taux").notes[-1].endswith("'Actions' and 'Courbe'.")
    keys = [each.key for each in refused("assets", content, sheet="*").questions]
    found = values(
        "assets", content, sheet="*", columns=dict(zip(keys, ["Cote", "Achat"], strict=True))
    )
    assert (found["class"], found["market_value"]) == (["oat", "actions"], [5, 2])


def test_formats_hidden_rows_and_merged_cells_of_xlsx():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet, shown = book.add_worksheet(), book.add_format({"num_format": "0.0 %"})
        sheet.write_row(0, 0, [*TOP, "Coupon (%)"])
        sheet.merge_range(1, 0, 3, 0, "oat")
        for row, value in enumerate([10, 20, 45], 1):
            sheet.write_row(row, 1, [f"Ligne {row}", value, value])
            sheet.write(row, 4, 0.03, shown)
        sheet.set_row(2, options={"hidden": True})
    assert asked("assets", stream.getvalue()).text.startswith("Row 3:")
    found = values("assets", stream.getvalue(), rates="percent", meanings={"hidden": "visible"})
    assert (found["class"], found["market_value"]) == (["oat", "oat"], [10, 45])
    assert found["coupon"] == [0.03, 0.03]


def test_formats_and_hidden_rows_of_ods():
    source = zipfile.ZipFile(io.BytesIO(as_ods([["Term", "Rate (%)"], [1.0, 0.02], [2.0, 0.03]])))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as book:
        for name in source.namelist():
            part = source.read(name).replace(
                b'"float" office:value="0.', b'"percentage" office:value="0.'
            )
            hidden = b'<table:table-row table:visibility="filter">'
            book.writestr(name, hidden.join(part.rsplit(b"<table:table-row>", 1)))
    assert values("curve", stream.getvalue(), meanings={"hidden": "visible"})["rate"] == [0.02]


def test_the_supervisors_two_tables_are_joined():
    positions = [
        ["S.06.02.01.01"],
        ["Code d'identification", "Unités de compte", "Acquisition", "Montant Solvabilité II"],
        ["C0040", "C0090", "C0160", "C0170"],
        ["ISIN/1", "2 - Ni en unités de compte ni indexé", 90, 100],
        ["ISIN/2", "1 - En unités de compte", 40, 50],
        ["ISIN/3", "2 - Ni en unités de compte ni indexé", "", 30],
    ]
    assets = [
        ["Asset ID (C0040)", "Country (C0270)", "Currency (C0280)", "CIC (C0290)", "Date (C0390)"],
        ["ISIN/3", "FR", "EUR", "XT72", ""],
        ["ISIN/2", "FR", "EUR", "FR41", ""],
        ["ISIN/1", "US", "USD", "XL11", "2030-12-31"],
    ]
    for content in (as_xlsx(A=positions, B=assets), as_xlsx(A=[*positions, [], *assets])):
        assert asked("assets", content, valuation_date=YEAR_END).key == "linked"
        found = values("assets", content, valuation_date=YEAR_END, meanings={"linked": "left_out"})
        assert (found["class"], found["book_value"]) == (["government", "cash"], [90, 30])
        assert (found["maturity"], found["issuer_type"]) == ([5, None], ["other_sovereign", ""])


def test_the_same_header_starts_another_table_only_if_the_keys_start_over():
    twice = "age,qx\n60,0.006\n61,0.007\n\nage,qx\n{},0.008\n{},0.009\n"
    assert values("mortality", twice.format(62, 63))["qx"] == [0.006, 0.007, 0.008, 0.009]
    with pytest.raises(InputError, match="several tables, one below the other"):
        read("mortality", twice.format(60, 61))
    assert values("mortality", twice.format(60, 61), block="2")["qx"] == [0.008, 0.009]
