import io
import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.readers import KINDS, ReadOptions, read_bytes
from alm_engine.reports.templates import template
from alm_engine.study import load_study, write_example
from alm_engine.study.differences import describe, differences
from alm_engine.study.drafts import Draft, dropped_file, editing, guide_for, problems, tables
from alm_engine.study.drafts.class_kinds import likely_kind
from alm_engine.study.drafts.editing import with_gap_closed
from tests.study.small_fund import small_study, unfinished_draft, with_text


@pytest.fixture(scope="module")
def draft():
    return Draft.of(small_study())


@pytest.fixture(scope="module")
def pension(tmp_path_factory):
    return Draft.of(load_study(write_example("pension", tmp_path_factory.mktemp("pension"))))


def texts(draft):
    return [each.text for each in problems(draft)]


def test_a_blank_draft_says_all_that_is_missing():
    assert texts(guide_for("savings").blank()) == [
        "Yield curve: no file yet.",
        "Asset lines: no file yet.",
        "Model points: no file yet.",
        "Mortality table: no file yet.",
        "Name: a value is needed.",
        "Valuation date: a value is needed.",
        "Accounts › Capital: a value is needed.",
        "A pilot run has yet to propose the grid and the scales.",
    ]


def test_a_complete_draft_has_no_problem(draft, pension):
    assert texts(draft) == texts(pension) == []


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("markets.equity.volatility", 1.8, "Markets › Equity › Volatility: must be at most 100%."),
        ("asset_view.years", 0, "Asset view › Horizon: must be at least 1 year."),
        (
            "asset_view.generator",
            "imported",
            "Asset view › Scenario generator: first save the study, then import a set on the "
            "Scenarios page.",
        ),
        ("lapses.exit_gap", None, "Lapses › Gap of first exits: a value is needed."),
        (
            "financial_policy.low_cushion",
            0.3,
            "Financial policy: “Low cushion” must not be above “High cushion”.",
        ),
        ("grid.axes.actions.max", 0.01, "Grid › Axes › Actions: “From” must not be above “To”."),
        (
            "accounts.capital",
            130.0,
            "The books do not balance: liabilities exceed assets by 30.00 EUR.",
        ),
    ],
)
def test_a_fault_is_told_in_the_words_and_units_of_the_form(draft, key, value, text):
    assert texts(editing.with_setting(draft, tuple(key.split(".")), value)) == [text]


def test_a_currency_may_be_typed_in_small_letters(draft):
    assert editing.with_setting(draft, ("currency",), "gbp").study.settings.currency == "GBP"


def test_a_fault_in_a_table_names_its_row(draft):
    edited = tables.with_cell(draft, "assets", "bonds.csv", 1, "maturity", None)
    assert texts(edited) == ["bonds.csv, row 3: a bond needs a maturity."]


@given(st.data())
def test_whatever_is_typed_gives_problems_and_a_story_but_no_crash(draft, pension, data):
    start = data.draw(st.sampled_from([draft, pension]))
    numbers = [
        path
        for path, key in start.keys.walk()
        if key.shape in ("number", "integer") and start.value(*path) is not None
    ]
    path = data.draw(st.sampled_from(numbers))
    value = data.draw(st.sampled_from([None, -1, 0, 0.5, 3, 1e30]))
    edited = editing.with_setting(start, path, value)
    assert all(each.text for each in problems(edited))
    told = [describe(change, start.model, {}) for change in differences(start, edited)]
    assert len(told) == (value != start.value(*path))
    with suppress(InputError):
        assert len(guide_for(start.model).outlook(edited).flows)


def test_new_classes_get_a_kind(draft):
    classes = draft.value("classes")
    assert {name: each["kind"] for name, each in classes.items()} == {
        "oat": "fixed_bond", "actions": "equity", "immobilier": "property", "tresorerie": "cash",
    }  # fmt: skip
    assert classes["oat"]["purchase"]["issuer_type"] == "sovereign"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("actions_non_cotees", "private_equity"),
        ("obligations_indexees", "index_linked_bond"),
        ("obligations_a_taux_variable", "floating_bond"),
        ("equity_funds", "fund"),
        ("scpi", "property"),
        ("transactions", "fund"),
    ],
)
def test_kinds_are_guessed_from_whole_words(name, kind):
    assert likely_kind(name) == kind


def test_bonds_with_no_maturity_are_a_fund_and_cash_always_exists():
    text = "class,market_value,book_value\nobligations,5,5\n"
    classes = with_text(guide_for("savings").blank(), "assets", "a.csv", text).value("classes")
    assert [(name, each["kind"]) for name, each in classes.items()] == [
        ("obligations", "fund"),
        ("cash", "cash"),
    ]


def test_a_second_class_of_cash_is_a_fund_with_no_market_risk(draft):
    text = "class,market_value,book_value\ndepots,5,5\n"
    added = with_text(draft, "assets", "more.csv", text).study.settings.classes["depots"]
    assert (added.kind, added.exposure) == ("fund", 0)


def test_changing_a_kind_leaves_a_valid_class(draft):
    edited = editing.with_setting(draft, ("classes", "actions", "kind"), "private_equity")
    assert edited.study.settings.classes["actions"].capital_charge == "type_2"


def test_a_correlation_moves_with_its_mirror_image(draft):
    edited = editing.with_setting(draft, ("markets", "hull_white", "correlations", "2", "0"), 0.2)
    rows = edited.study.settings.markets.hull_white.correlations
    assert rows[2][0] == rows[0][2] == 0.2


def test_a_vintage_keeps_its_age_in_a_short_list(draft):
    short = draft.with_value(["accounts", "profit_sharing_reserve"], [4.0, 6.0])
    edited = editing.with_setting(short, ("accounts", "profit_sharing_reserve", "0"), 1.0)
    assert edited.value("accounts", "profit_sharing_reserve") == [1, 0, 0, 0, 0, 0, 4, 6]


def test_entries_are_added_and_removed(draft, pension):
    aged = editing.with_item(pension, ("scheme", "turnover"), "35")
    ages = [int(age) for age in aged.value("scheme", "turnover")]
    assert ages == sorted(ages)
    assert texts(aged) == ["Scheme › Staff turnover › At age 35: a value is needed."]
    lighter = editing.without_item(pension, ("classes", "property"))
    assert "property" not in json.dumps([lighter.value("grid"), lighter.value("optimiser")])
    added = editing.with_item(draft, ("classes",), "Dette privée")
    assert added.study.settings.classes["dette_privee"].kind == "private_debt"
    with pytest.raises(InputError, match="still has asset lines"):
        editing.without_item(draft, ("classes", "actions"))


def test_a_file_is_replaced_or_removed_with_its_notes_alone(draft):
    text = "class,market_value,book_value,comment\nactions,7,7,x\n"
    replaced = with_text(draft, "assets", "others.csv", text, ["others.csv"], scale=1000)
    assert replaced.tables.frames["assets"]["market_value"].tolist() == [410, 290, 7000]
    assert replaced.study.settings.tables.assets[1].scale == 1000
    assert tables.notes_on(replaced, "others.csv") == ["Columns not read: 'comment'."]
    beside = with_text(replaced, "assets", "others.csv", text)
    assert list(tables.parts(beside, "assets")) == ["bonds.csv", "others.csv", "others (2).csv"]
    removed = tables.without_file(beside, "assets", "others.csv")
    assert removed.tables.frames["assets"]["market_value"].tolist() == [410, 290, 7]
    assert not tables.notes_on(removed, "others.csv")


def test_a_new_curve_keeps_how_it_is_extended(draft):
    extended = draft.with_value(["curve", "ultimate_forward_rate"], 0.04)
    curve = with_text(extended, "curve", "new.csv", "maturity,rate\n1,0.01\n").study.settings.curve
    assert (curve.file, curve.ultimate_forward_rate) == ("new.csv", 0.04)


def test_an_edited_row_keeps_its_label_when_the_table_is_sorted(draft):
    curve = tables.with_cell(draft, "curve", "taux.csv", 0, "maturity", 7.0).tables.frames["curve"]
    assert curve["maturity"].tolist() == [5, 7, 10, 20]
    assert curve.loc["taux.csv, row 2", "rate"] == 0.02


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [("coupon", 0.9, "from −5% to 50%"), ("market_value", None, "^a value is required")],
)
def test_a_wrong_cell_is_refused(draft, column, value, cause):
    with pytest.raises(InputError, match=cause):
        tables.with_cell(draft, "assets", "bonds.csv", 0, column, value)


@pytest.mark.parametrize(
    ("way", "capital", "assets", "reserves"),
    [
        ("capital", 350.0, 1000, 900),
        ("cash", 350.0, 1250, 900),
        ("scale_assets", 50.0, 950, 900),
        ("scale_reserves", 50.0, 1000, 950),
    ],
)
def test_each_way_closes_the_gap(draft, way, capital, assets, reserves):
    closed = with_gap_closed(draft.with_value(["accounts", "capital"], capital), way)
    balance = guide_for("savings").book_balance(closed)
    assert sum(balance.assets.values()) == pytest.approx(assets)
    assert balance.liabilities["reserves"] == pytest.approx(reserves)
    assert texts(closed) == []
    assert (len(closed.notes) > len(draft.notes)) == (way != "capital")


def test_the_pictures_need_no_balanced_books():
    outlook = guide_for("savings").outlook(unfinished_draft())
    assert outlook.maturities["oat"].loc[lambda due: due > 0].to_dict() == {4: 400, 9: 300}


def test_a_pension_fund_takes_the_section_that_its_table_calls_for(pension):
    bare = tables.without_file(pension, "census", "census.csv")
    bare = tables.without_file(bare, "mortality", "mortality.csv")
    flows = with_text(bare, "cashflows", "flows.csv", "year,benefits\n1,10\n2,10\n3,10\n")
    assert texts(flows) == ["Cash flows › Basis: a value is needed."]
    fixed = editing.with_setting(flows, ("cashflows", "basis"), "fixed")
    assert guide_for("pension").outlook(fixed).flows["benefits"].tolist()[:4] == [10, 10, 10, 0]


def test_answers_are_kept_by_layout_but_not_those_about_one_file():
    def layout(text):
        outcome = dropped_file.outcome_of("assets", "a.csv", text.encode(), ReadOptions())
        return dropped_file.layout_of("assets", outcome)

    assert layout("A,B\n1,2\n") == layout("A,B\n3,4\n5,6\n") != layout("A,C\n1,2\n")
    options = ReadOptions(columns={"market_value": "A"}, asset_class="equity")
    assert dropped_file.lasting_answers(options) == {"columns": {"market_value": "A"}}


@pytest.mark.parametrize(
    "kind", sorted({*guide_for("savings").tables, *guide_for("pension").tables})
)
def test_a_template_reads_as_it_is(kind):
    import openpyxl

    content = template(kind)
    frame = read_bytes(kind, "template.xlsx", content).frame
    required = [each for each in KINDS[kind].columns if each.required]
    assert [frame[each.name].iloc[0] for each in required] == [each.example for each in required]
    assert openpyxl.load_workbook(io.BytesIO(content))["Help"].max_row > len(required)
