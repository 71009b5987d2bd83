"""An ordinary file reads as its clean twin would."""

import csv
import datetime

import pytest

from alm_engine.readers import KINDS, read_table
from alm_engine.study import write_example
from tests.readers.support import SAMPLES, YEAR_END, as_ods, as_text, as_xlsx, read, sample, values

FRENCH = {
    "maturity": "Maturité", "rate": "Taux", "age": "Âge", "qx": "Taux de mortalité", "sex": "Sexe",
    "class": "Classe d’actifs", "market_value": "Valeur de marché au 31/12/2025 (€)",
    "book_value": "VNC en EUR", "name": "Libellé", "coupon": "Taux de coupon", "rating": "Notation",
    "currency": "Devise", "reserve": "Provision mathématique", "seniority": "Ancienneté (années)",
    "policies": "Nombre de contrats", "contract": "Produit", "guaranteed_rate": "TMG",
    "reserve_fee": "Frais de gestion", "profit_share": "Taux de PB", "year": "Année",
    "benefits": "Prestations", "accrual": "Droits nouveaux", "contributions": "Cotisations",
    "status": "Statut", "count": "Effectif", "salary": "Salaire", "service": "Années de service",
    "pension": "Rente", "date": "Période",
}  # fmt: skip
RATES = {"rate", "qx", "coupon", "guaranteed_rate", "reserve_fee", "profit_share", "inflation",
         "w_equity", "w_property", "mean"}  # fmt: skip


def grouped(thousands, decimal):
    def spell(value):
        text = f"{value:.15g}" if value % 1 == 0 and 1900 < value < 2200 else f"{value:,.15g}"
        return text.translate(str.maketrans({",": thousands, ".": decimal}))

    return spell


def in_percent(rows, cell="{:.12g}%", header="{}"):
    rated = [name in RATES for name in rows[0]]
    spelt = [[header.format(name) if name in RATES else name for name in rows[0]]]
    for row in rows[1:]:
        pairs = zip(row, rated, strict=True)
        spelt.append([cell.format(100 * v) if rate and v != "" else v for v, rate in pairs])
    return spelt


def french(rows):
    return [[FRENCH.get(name, name) for name in rows[0]], *rows[1:]]


def with_total(rows):
    sums = [sum(v for v in column if isinstance(v, float)) for column in zip(*rows, strict=True)]
    return [*rows, ["Total général", *(float(total) or "" for total in sums[1:])]]


def titled(rows):
    return [["Fonds en euros, à fin 2025"], ["Date", "31/12/2025"], [], *rows, [], ["Source : ALM"]]


def padded(rows):
    return [["", *row, "", ""] for row in [*rows[:2], [""] * len(rows[0]), *rows[2:]]]


WAYS = {
    "bom": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf16 tabs": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "utf16 unmarked": lambda rows: as_text(rows).encode("utf-16-be"),
    "french excel": lambda rows: as_text(
        french(rows), ";", grouped("\u00a0", ","), "%d/%m/%Y"
    ).encode("cp1252"),
    "old mac": lambda rows: as_text(french(rows), ";", lineterminator="\r").encode("mac_roman"),
    "german": lambda rows: as_text(rows, ";", grouped(".", ","), "%d.%m.%y"),
    "american": lambda rows: as_text(rows, ",", grouped(",", "."), "%m/%d/%Y 00:00"),
    "swiss": lambda rows: as_text(rows, "|", grouped("’", "."), "%d %B %Y"),
    "quoted commas": lambda rows: as_text(rows, ",", grouped("", ","), quoting=csv.QUOTE_ALL),
    "scientific": lambda rows: as_text(rows, number=lambda v: f"{v:.12E}" if v % 1 else f"{v:.0f}"),
    "declared separator": lambda rows: "sep=;\n" + as_text(rows, ";", day="%Y%m%d"),
    "percent signs": lambda rows: as_text(in_percent(rows)),
    "titles": lambda rows: as_text(titled(rows), ";"),
    "padding": lambda rows: as_text(padded(rows)),
    "total": lambda rows: as_text(with_total(rows)),
    "row of units": lambda rows: as_text([rows[0], ["-"] * len(rows[0]), *rows[1:]]),
    "header twice": lambda rows: as_text([*rows[:2], rows[0], *rows[2:]]),
    "xlsx": lambda rows: as_xlsx(
        (2, 1), Notes=[["Read me"]], Data=titled(french(with_total(rows)))
    ),
    "ods": as_ods,
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", KINDS)
def test_saved_another_way(kind, way):
    clean = values(kind, (SAMPLES / f"{kind}.csv").read_bytes(), valuation_date=YEAR_END)
    assert values(kind, WAYS[way](sample(kind)), valuation_date=YEAR_END) == clean


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("assets", "results")])
def test_a_clean_file_gives_its_own_cells(kind):
    top, *rows = sample(kind)
    plain = [[str(v) if isinstance(v, datetime.date) else v for v in row] for row in rows]
    columns = zip(top, zip(*plain, strict=True), strict=True)
    expected = {name: [None if v == "" else v for v in column] for name, column in columns}
    assert values(kind, as_text([top, *rows])) == expected


@pytest.mark.parametrize("kind", ["curve", "mortality", "assets", "policies", "lapses"])
def test_percentages_marked_in_the_header(kind):
    rows = sample(kind)
    marked = as_text(in_percent(rows, "{:.12g}", "{} (%)"))
    clean = values(kind, as_text(rows), valuation_date=YEAR_END)
    assert values(kind, marked, valuation_date=YEAR_END) == clean


@pytest.mark.parametrize("kind", KINDS)
def test_the_clean_file_of_a_reading_reads_back_the_same(kind):
    first = read(kind, as_text(sample(kind)), valuation_date=YEAR_END)
    assert read(kind, first.to_csv(), valuation_date=YEAR_END).frame.equals(first.frame)


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if not kind.open])
def test_a_row_of_examples_under_the_labels_is_a_valid_file(kind):
    columns = KINDS[kind].columns
    text = as_text([[each.label for each in columns], [each.example for each in columns]])
    assert {each.name for each in columns if each.example != ""} <= set(values(kind, text))


@pytest.mark.parametrize("kind", KINDS)
def test_no_header_names_two_columns(kind):
    keys = [
        key for column in (*KINDS[kind].columns, *KINDS[kind].alternatives) for key in column.keys
    ]
    assert [key for key in keys if keys.count(key) > 1] == []


@pytest.mark.parametrize("example", ["savings", "pension"])
def test_the_examples_tables_saved_by_a_french_spreadsheet(example, tmp_path):
    files = list(write_example(example, tmp_path).parent.glob("*.csv"))
    assert files
    for path in files:
        kind = path.stem
        rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        body = [
            [c.replace(".", ",") if c[-1:].isdigit() and " " not in c else c for c in row]
            for row in rows
        ]
        resaved = read(kind, as_text(french(body), ";").encode("cp1252"))
        assert resaved.frame.equals(read_table(kind, path).frame), path.name
