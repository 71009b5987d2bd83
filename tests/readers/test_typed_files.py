"""Small files as users type them, each of which stands for a kind of misreading."""

import pytest

from alm_engine.errors import InputError
from alm_engine.frontier import market_from_history
from alm_engine.readers import ReadError, ReadOptions, read_table
from alm_engine.scenarios.own.reading import read_path
from alm_engine.study import load_study
from tests.readers.support import YEAR_END

# The file's first words, its kind, the answers to its questions, and a column's last figures.
# fmt: off
OUTCOMES = [
    ("s01-percent", "curve", [], "rate", [0.0288]),
    ("s01-solvency", "results", [], "solvency_ratio", [2.31, 2.12, 1.94, 1.78]),
    ("s02-monthly", "lapses", [], "rate", [0.046958]),
    ("s02-average", "policies", [], "reserve", [2_220_000, 2_560_000, 2_050_000]),
    ("s02-average", "policies", [], "age", [47, 68, 61]),
    ("s02-months", "curve", [], "rate", [0.040811]),
    ("s03", "assets", [], "market_value", [1_200_000, 800_000, 1_500_000, 900_000, 600_000]),
    ("s04-forward", "curve", [], "rate", [0.033705]),
    ("s04-par", "curve", ["par"], "rate", [0.040846]),
    ("s04-survival", "mortality", [], "qx", [0.0036, 0.00028, 0.00017, 0.00013, 0.0001, 0.00009]),
    ("s05", "mortality", [], "qx", [0.0061, 0.0092, 0.0099, 0.0107, 0.0116]),
    ("s06", "curve", [], "maturity", [1, 2, 3, 4, 5]),
    ("s07", "mortality", [], "generation", [1959]),
    ("s08-dates", "history", [], "Equity index", [135.8]),
    ("s08-newest", "history", [], "Equity index", [127.9, 131.2]),
    ("s09-curve", "curve", ["percent"], "rate", [0.0019]),
    ("s10-missing", "history", [], "Property (%)", [float("nan"), 0.0041, 0.0037, -0.0022, 0.0018]),
    ("s10-october", "history", [], "Price", [415.3, 446.9, 458.2]),
    ("s11-currencies", "assets", [], "market_value", [1_000_000, 450_000, 480_000]),
    ("s12-second", "assets", ["*"], "market_value", [2_600_000, 1_200_000, 800_000]),
    ("s12-filtered", "assets", ["visible"], "market_value", [1_200_000, 800_000, 1_000_000]),
    ("s13", "assets", [], "maturity", [2, 5, 4]),
    ("u01", "curve", [], "rate", [0.0321]),
    ("u02-two", "assets", [], "book_value", [1_000_000, 1_520_000, 300_000]),
    ("u02-list", "assets", [], "class", ["government", "corporate", "equity", "cash"]),
    ("u03", "mortality", [], "qx", [0.00963]),
    ("u04", "mortality", ["Yes", "Prudent"], "qx", [0.016, 0.0174]),
    ("u05", "history", [], "date", ["2025-02-01", "2025-03-01"]),
    ("u06", "assets", [], "market_value", [1_014_000, 636_000, 350_000]),
    ("u07-rating", "assets", [], "rating", [3, 1, 3, 2]),
    ("u07-age", "census", [], "age", [57, 62, 67, 72]),
    ("u07-merged", "assets", [], "class", ["actions"] * 2 + ["obligations"] * 3),
    ("u08", "curve", [], "rate", [0.0316]),
]
# fmt: on


@pytest.fixture
def typed(real_data):
    return lambda start: next((real_data / "typed").glob(f"{start}*"))


@pytest.mark.parametrize(("start", "kind", "answers", "column", "last"), OUTCOMES)
def test_each_table_comes_out_right(typed, start, kind, answers, column, last):
    options = ReadOptions(valuation_date=YEAR_END)
    if answers:
        with pytest.raises(ReadError) as caught:
            read_table(kind, typed(start), options)
        for question, answer in zip(caught.value.questions, answers, strict=True):
            options = question.answered(options, answer)
    found = read_table(kind, typed(start), options).frame[column].tolist()
    assert found[-len(last) :] == pytest.approx(last, abs=5e-7, nan_ok=True)


def test_small_monthly_returns_are_asked_about(typed):
    with pytest.raises(InputError, match="percentage"):
        market_from_history(read_table("history", typed("s09-monthly")))


def test_yearly_factors_are_compounded(typed):
    row = read_path(typed("s14"), ReadOptions()).frame.iloc[2]
    assert row[["equity", "inflation"]].tolist() == pytest.approx([1.196052, 1.034288])


@pytest.mark.parametrize(("start", "advice"), [("s15", "200% is written 2"), ("u09", "write 1.2")])
def test_study_files_are_refused_with_what_to_write(typed, start, advice):
    with pytest.raises(InputError, match=advice):
        load_study(typed(start))
