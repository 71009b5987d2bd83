import pytest

from alm_engine.study.differences import carried_over, clashes, describe, differences
from alm_engine.study.drafts import Draft, editing, tables
from tests.study.small_fund import small_study, with_text


@pytest.fixture(scope="module")
def base():
    return Draft.of(small_study())


def story(before, after):
    names = {"book_return": "Book return"}
    return [describe(change, "savings", names) for change in differences(before, after)]


def setting(draft, key, value):
    return draft.with_value(key.split("."), value)


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("markets.equity.volatility", 0.2, "Markets › Equity › Volatility: from 18% to 20%."),
        ("crediting.market_spread", 0.0025, "Crediting › Market spread: from 0 pt to 0.25 pt."),
        ("valuation_date", "2026-06-30", "Valuation date: from 31 Dec 2025 to 30 Jun 2026."),
        ("solvency.surplus_funds", True, "Solvency view › Count surplus funds: from no to yes."),
        ("investment.expected_loss.3", 0.002, "Expected credit loss › BBB: from 0.12% to 0.2%."),
        ("investment.weights", "book", "Weights measured at: from Market value to Book value."),
        ("scores.book_return.max_points", 80, "Scores › Book return › Most points: from 50 to 80."),
        ("shocks.crash", {"equity": -0.4}, "Shocks › Crash: added."),
        ("optimiser.population", 44, "Optimiser: changed."),
    ],
)
def test_a_setting_is_told_with_its_label_and_unit(base, key, value, text):
    (told,) = story(base, setting(base, key, value))
    assert told.endswith(text)


def test_a_few_cells_are_told_one_by_one(base):
    edited = tables.with_cell(base, "assets", "bonds.csv", 1, "coupon", 0.025)
    assert story(base, edited) == ["Asset lines › bonds.csv, row 3 › Coupon rate: from 2% to 2.5%."]


def test_a_new_file_is_told_by_its_totals(base):
    edited = with_text(base, "policies", "q2.csv", "reserve,age\n1500,50\n", ["policies.csv"])
    assert story(base, edited) == [
        "Model points: from policies.csv (2 rows, total 900) to q2.csv (1 row, total 1,500)."
    ]


def test_separate_changes_are_both_kept(base):
    mine = with_text(setting(base, "seed", 5), "lapses", "lapses.csv", "seniority,rate\n0,0.03\n")
    theirs = tables.with_cell(setting(base, "name", "Theirs"), "curve", "taux.csv", 0, "rate", 0.01)
    merged = carried_over(base, mine, theirs).study
    assert (merged.settings.seed, merged.settings.name) == (5, "Theirs")
    assert merged.tables.frames["curve"]["rate"].iloc[0] == 0.01
    assert merged.settings.tables.lapses.file == "lapses.csv"
    assert merged.tables.frames["lapses"]["rate"].tolist() == [0.03]
    assert clashes(base, mine, theirs) == []


def test_changes_to_one_thing_clash(base):
    mine, theirs = (
        tables.with_cell(setting(base, "seed", k + 2), "policies", "policies.csv", k, "age", 42.0)
        for k in (0, 1)
    )
    assert carried_over(base, mine, theirs).study.digest == mine.study.digest
    assert [change.path[0] for change in clashes(base, mine, theirs)] == ["seed", "tables"]


def test_a_class_that_they_removed_comes_back_whole(base):
    base = editing.with_item(base, ("classes",), "Loans")
    mine = setting(base, "classes.loans.duration", 6.0)
    theirs = editing.without_item(base, ("classes", "loans"))
    assert carried_over(base, mine, theirs).study.digest == mine.study.digest
    assert [change.path for change in clashes(base, mine, theirs)] == [("classes", "loans")]
