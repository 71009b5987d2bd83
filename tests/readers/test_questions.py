"""What is ambiguous is asked, what is wrong is named, and what is assumed is said."""

import io

import openpyxl
import pytest

from alm_engine.errors import InputError
from alm_engine.readers import ReadOptions, Source, read_bytes, read_table
from tests.readers.support import as_xlsx, asked, read, refused, values

ASSETS = "class,market_value,book_value"
CURVE = [["maturity", "rate"], [1, 0.02]]


@pytest.mark.parametrize(
    ("kind", "content", "answer", "column", "expected"),
    [
        ("curve", "maturity,rate\n1,3\n2,0.1", "percent", "rate", [0.03, 0.001]),
        ("curve", "maturity,rate\n1,3%\n2,0.1", "percent", "rate", [0.03, 0.001]),
        ("curve", "maturity,rate (%)\n1,0.03", "fraction", "rate", [0.03]),
        ("curve", "maturity,bid,ask\n1,0.02,0.03", "ask", "rate", [0.03]),
        ("curve", as_xlsx(Old=CURVE, New=[CURVE[0], [1, 0.03]]), "New", "rate", [0.03]),
        (
            "curve",
            "run,maturity,rate\na,1,.01\na,2,.02\nb,1,.03\nb,2,.04",
            "b",
            "rate",
            [0.03, 0.04],
        ),
        ("lapses", as_xlsx(A=[["seniority", "rate (%)"], [1, 0.3]]), "fraction", "rate", [0.3]),
        ("lapses", "seniority,rate\n0,0.5\n1,0.8", "percent", "rate", [0.005, 0.008]),
        ("mortality", "age,qx\n60,8.5\n61,9.25", "per_mille", "qx", [0.0085, 0.00925]),
        ("policies", "reserve,age,reserve_fee\n1,50,0.6", "percent", "reserve_fee", [0.006]),
        ("assets", "class;vm;vnc\ncash;1,234;1,234", ".", "market_value", [1234]),
        ("assets", "class;vm;vnc\ncash;1.234;1.234", ",", "market_value", [1234]),
        ("assets", "class,VM 2024,VM 2025,vnc\ncash,1,2,3", "VM 2025", "market_value", [2]),
        ("assets", "class,market_value\ncash,5", "market_value", "book_value", [5]),
        ("assets", "class,Marktwert,vnc\ncash,5,4", "Marktwert", "market_value", [5]),
        ("census", "age,status\n70,survivor", "retired", "status", ["retired"]),
        ("census", "age,status\n70,?", "retired", "status", ["retired"]),
        ("history", "date,x\n03/04/2020,1", "mdy", "date", ["2020-03-04"]),
        ("history", "year,country,x\n2020,A,1\n2020,B,2", "B", "x", [2]),
    ],
    ids=range(19),
)
def test_one_answer_settles_it(kind, content, answer, column, expected):
    question = asked(kind, content)
    assert answer in question.choices
    options = question.answered(ReadOptions(), answer)
    assert values(kind, content, **dict(options))[column] == expected


def test_dates_need_a_valuation_date():
    content = f"{ASSETS},maturity\nbond,1,1,2030-12-31"
    options = asked("assets", content).answered(ReadOptions(), "2025-12-31")
    assert values("assets", content, **dict(options))["maturity"] == [5]


def test_another_cell_settles_the_decimal_mark():
    assert values("assets", "class;vm;vnc\ncash;1,234;0,5")["market_value"] == [1.234]
    assert values("assets", "class;vm;vnc\ncash;1,234;2,000.5")["market_value"] == [1234]


def test_a_file_without_a_header_keeps_its_first_row():
    assert "no header" in str(refused("cashflows", "1,50,5\n2,60,6"))
    assert refused("assets", "cash,5,5\nequity,9,8").headers == ("[A]", "[B]", "[C]")
    mapping = {"year": "[A]", "benefits": "[B]"}
    assert values("cashflows", "1,50,5\n2,60,6", columns=mapping)["benefits"] == [50, 60]


def test_all_faults_come_at_once_each_with_its_place():
    error = refused("policies", "Title\n\npm,age,tmg\nabc,50,1%\n10,,1%\n-5,50,90%")
    assert sorted(error.problems) == [
        "file.csv, row 4, column 'pm': 'abc' is not a number.",
        "file.csv, row 5, column 'age': a value is required.",
        "file.csv, row 6, column 'pm': '-5' is below 0, the least allowed.",
        "file.csv, row 6, column 'tmg': '90%' is above 20%, the most allowed.",
    ]
    assert (error.headers, error.sample[0]) == (("pm", "age", "tmg"), ("abc", "50", "1%"))


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("curve", "maturity,rate\n1,0,02\n2,0,03", "row 2: this row has 3 cells"),
        ("curve", "maturity,rate\n1,0.02\n1,0.03", "row 3, column 'maturity': this repeats row 2"),
        ("curve", 'maturity,rate\n1,"0.02\n2,0.03\n', "row 2 opens a quotation mark"),
        ("curve", "maturity,rate", "no row of data"),
        ("curve", "", "empty"),
        ("curve", b"%PDF-1.7", "not a CSV"),
        ("curve", "<html><table>", "web page"),
        ("curve", as_xlsx(A=CURVE)[:500], "cannot be opened"),
        ("assets", "class,vm (k€),vnc (€)\ncash,1,1000", "not in the same unit"),
        ("assets", f"{ASSETS}\ncash,5%,1", "is a rate"),
        ("assets", f"{ASSETS},rating\nbond,1,1,good", "neither a rating"),
        ("assets", f"{ASSETS}\ncash,1,1\nequity,,", "row 3, column 'market_value'"),
        ("assets", "name,vm,vnc\nA,1,1\nB,1,1\nTotal,7,7", "not the sum"),
        ("assets", "class,name,vm,vnc\ncash,A,1,1\nequity,Total SE,7,", "a value is required"),
        ("mortality", "age,espérance\n60,25.2\n61,24.4", "Which column holds"),
        ("policies", "reserve,age,sex\n1,50,0\n1,50,1", "What does '1' stand for"),
        ("mortality", "age,lx\n0,100\n1,101\n2,0", "outnumber"),
        ("mortality", "age,qx\n0,0.1\n5,0.2", "follow one another"),
        ("history", "date,x\n13/01/2020,1\n01/14/2020,2\n01/02/2020,3", "day or the month"),
        ("history", "date,x\n2020-01-01,1\n2020-01-02,2\n2020-01-03,oops", "'oops' is not"),
    ],
    ids=range(20),
)
def test_refused_with_its_cause(kind, content, cause):
    assert cause in str(refused(kind, content))


@pytest.mark.parametrize(
    ("result", "cause"), [("#DIV/0!", "'#DIV/0!' is not"), ("", "without its result")]
)
def test_a_failed_formula_is_not_taken_for_a_blank(result, cause):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["class", "market_value", "book_value", "coupon"])
    book.active.append(["bond", 1, 1, result or "=1/50"])
    book.save(stream)
    assert "row 2, column 'coupon'" in (message := str(refused("assets", stream.getvalue())))
    assert cause in message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"rates": "rate"}}, "Did you mean 'rate'"),
        ({"columns": {"rate": "spot"}}, "no column 'spot'"),
        ({"units": {"rates": "percent"}}, "Did you mean 'rate'"),
        ({"where": {"run": "1"}}, "no column 'run'"),
        ({"where": {"maturity": "7"}}, "No row holds '7'"),
        ({"encoding": "klingon"}, "What is its encoding"),
        ({"decimal": ","}, "when the decimal mark is ','"),
        ({"header_row": 9}, "row 9, given as the header"),
    ],
)
def test_a_wrong_answer_is_refused(options, cause):
    assert cause in str(refused("curve", "maturity,rate\n1,0.02", **options))


def test_no_such_file_or_kind(tmp_path):
    for path, cause in [(tmp_path / "curve.csv", "no such file"), (tmp_path, "folder")]:
        with pytest.raises(InputError, match=cause):
            read_table("curve", path)
    with pytest.raises(InputError, match="Did you mean 'curve'"):
        read_bytes("curves", "curve.csv", b"")


def test_a_reading_tells_how_it_understood():
    found = read(
        "assets", "Inventaire\nClasse;VM (k€);VNC (k€);Coupon;Desk\nOAT;12;10;2,5%;A", scale=1e3
    )
    assert found.frame.loc[3].tolist() == ["oat", 12_000, 10_000, 0.025]
    assert Source("coupon", "Coupon", "percent") in found.sources
    assert found.totals == {"market_value": 12_000, "book_value": 10_000}
    assert (found.header_row, found.notes[-1]) == (2, "Columns not read: 'Desk'.")
    assert "units of 1000" in read("assets", "En milliers\nclass,vm,vnc\ncash,1,1").notes[-1]


def test_a_stray_byte_spoils_no_other_accent():
    content = f"{ASSETS},name\ncash,1,1,Société Réunie\ncash,1,1,".encode() + "Côte".encode(
        "cp1252"
    )
    assert values("assets", content)["name"] == ["Société Réunie", "Côte"]


@pytest.mark.parametrize(
    ("lines", "kept"),
    [
        ("equity,Total,10\nequity,Total SE,20\nfund,Total Return,40", [10, 20, 40]),
        ("equity,A,10\nequity,B,20\nequity,Total,30\ncash,C,5\nTotal,,35", [10, 20, 5]),
        ("equity,A,10\nTotal equity,,10\ncash,C,5\nCash total,,5\nGrand total,,15", [10, 5]),
        ("Total,,30\nequity,A,10\nequity,B,20", [10, 20]),
        (
            "equity,Total actions,30\nequity,A,10\nequity,B,20\ncash,Total cash,5\ncash,C,5",
            [10, 20, 5],
        ),
        ("equity,A,10\nequity,B,20\n,,30", [10, 20]),
        ("equity,A,10\nequity,B,20\nequity,C,30", [10, 20, 30]),
        ("equity,A,10\nequity,B,20\ncash,,30", [10, 20, 30]),
        ("equity,A,10\nequity,Total SE,10", [10, 10]),
        ("equity,A,10\nTotal return swaps,B,20", [10, 20]),
    ],
)
def test_totals_are_left_out_and_holdings_called_total_are_not(lines, kept):
    found = values(
        "assets", "class,name,vm\n" + lines, columns={"book_value": "vm", "market_value": "vm"}
    )
    assert found["market_value"] == kept


def test_a_last_model_point_that_happens_to_be_a_sum_is_kept():
    content = "reserve,age,guarantee_years\n100,50,8\n200,60,8\n300,70,"
    assert values("policies", content)["reserve"] == [100, 200, 300]


def test_a_total_that_does_not_add_up_is_said():
    assert "not the sum" in read("assets", f"{ASSETS}\ncash,10,10\nTOTAL,99,99").notes[0]


def test_survivors_given_as_a_curve_are_refused_with_no_question():
    error = refused("curve", "x,lx\n0,100000\n1,99511\n2,99473\n")
    assert "'99511' is too large for a rate in any unit" in str(error)
    assert not error.questions
