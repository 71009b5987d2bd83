import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import Estimate
from alm_engine.records import Records
from alm_engine.reports.figures import Measured
from alm_engine.reports.limit_rows import limits_headline
from alm_engine.scoring import Acceptance, ClassLimit, Limits, Scale, to_points
from alm_engine.study import PRESETS, Shock, load_study
from alm_engine.study.wording import shock_summary
from pages._shell import View
from pages._ui import indicator_tile, limits_table
from pages._ui.shocks import shock_from, shock_name
from pages.scores import edits, rules, scales
from tests.pages.studies import write_small_study
from tests.pages.texts import text_of
from tests.scoring.cases import INDICATORS, toy_decision

MEAN, VOLATILITY = INDICATORS["mean"], INDICATORS["volatility"]
LINEAR = Scale(worst=0.02, best=0.04)
OWN = Scale(shape="points", points=((0.02, 0), (0.03, 40), (0.04, 50)))


@pytest.fixture(scope="module")
def view(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    return View.of(Records(folder).add(load_study(write_small_study(folder)), ""))


def typing(scale, indicator=MEAN, **changes):
    return scales.edited(scale, indicator, scales.form_values(scale, indicator.unit) | changes)


def test_levels_are_typed_as_percentages():
    assert typing(LINEAR, best="3.50", floor=5) == Scale(worst=0.02, best=0.035, floor=5)
    assert typing(LINEAR, worst="", best="") == Scale()
    assert typing(OWN, level_1="", points_1="").points == ((0.02, 0), (0.04, 50))


@given(st.floats(0, 1), st.floats(0.001, 1))
def test_an_untouched_form_changes_nothing(worst, width):
    scale = Scale(worst=worst, best=worst + width)
    assert typing(scale) == scale


@pytest.mark.parametrize(
    ("scale", "indicator", "changes", "fault"),
    [
        (LINEAR, MEAN, {"best": ""}, "Give both"),
        (LINEAR, MEAN, {"best": 2}, "must be above the worst"),
        (LINEAR, VOLATILITY, {"best": 5}, "must be below the worst"),
        (LINEAR, MEAN, {"max_points": ""}, "Give the points"),
        (LINEAR, MEAN, {"max_points": -1}, "at least as many"),
        (LINEAR, MEAN, {"floor": "-"}, "not a number"),
        (LINEAR.changed(shape="power", exponent=2), MEAN, {"exponent": 0}, "above 0"),
        (OWN, MEAN, {"points_1": ""}, "each row"),
        (OWN, MEAN, {"level_1": 2}, "different levels"),
        (OWN, MEAN, {"points_1": 60}, "must rise"),
    ],
)
def test_faults_are_told_in_the_forms_words(scale, indicator, changes, fault):
    with pytest.raises(InputError, match=fault):
        typing(scale, indicator, **changes)


@given(st.lists(st.sampled_from(["linear", "square_root", "power", "points"]), max_size=5))
def test_changing_shape_keeps_the_ends_and_the_floor(shapes):
    scale = Scale(worst=0.06, best=0.04, min_points=5, max_points=80, floor=9)
    for shape in shapes:
        scale = scales.reshaped(scale, shape, scale.levels)
    assert to_points(scale, VOLATILITY, np.array([0.06, 0.04])).tolist() == [5, 80]
    assert scale.floor == 9


def test_one_more_point_leaves_the_curve_alone():
    levels, more = np.linspace(0, 0.05, 21), scales.with_one_more_point(OWN)
    assert len(more.points) == 4
    np.testing.assert_allclose(to_points(more, MEAN, levels), to_points(OWN, MEAN, levels))


def test_a_blank_rule_is_no_rule():
    accept = Acceptance.parse({"top": 3, "require": {"mean": {"min": 0.03}}})
    typed = rules.form_values(accept, INDICATORS)
    blanked = typed | {("", "top"): "", ("", "within"): 5, ("mean", "min"): ""}
    assert rules.edited(accept, INDICATORS, blanked) == Acceptance(within=5)
    with pytest.raises(InputError, match=r"(?s)whole number.*Mean: the lower bound"):
        rules.edited(accept, INDICATORS, typed | {("", "top"): 2.5, ("mean", "max"): 2})


def test_a_typed_shock():
    shock = shock_from({"label": " Krach ", "equity": -30, "rates": "0.50", "long_run": "yes"})
    assert shock == Shock(label="Krach", equity=-0.3, rates=0.005, long_run=True)
    assert shock_summary(shock) == "Interest rates +0.5 pt · Equity −30% · Lasting"
    with pytest.raises(InputError, match=r"(?s)a name.*at least one move"):
        shock_from({})


@given(st.text(max_size=80))
def test_any_label_gives_a_new_valid_name(view, label):
    first = shock_name(label, [])
    shocks = {first: Shock(), shock_name(label, [first]): Shock()}
    assert len(view.study.changed(shocks=shocks).settings.shocks) == 2


def test_removing_a_shock_removes_what_is_measured_under_it(view):
    shocked = edits.with_shock(view, PRESETS["double_hit"], "double_hit")
    used = edits.with_scored(shocked, "funding@double_hit")
    used = edits.with_bound(used, "top_ups@double_hit", 0.2)
    assert used.study.settings.accept.require["top_ups@double_hit"].max == 0.2
    assert used.unsaved == ["shocks", "scores", "accept"]
    assert view.restored(used.to_data()["choices"]).study.digest == used.study.digest
    assert edits.without_shock(used, "double_hit").unsaved == []


def test_what_cannot_be_removed_or_added_twice(view):
    shocked = edits.with_shock(view, PRESETS["double_hit"])
    with pytest.raises(InputError, match="already a shock"):
        edits.with_shock(shocked, PRESETS["double_hit"])
    steered = {"criteria": ["funding", "funding@double_hit"]}
    with pytest.raises(InputError, match="optimiser"):
        edits.without_shock(shocked.changed(optimiser=steered), "double_hit")
    with pytest.raises(InputError, match="already scored"):
        edits.with_scored(view, "funding")
    with pytest.raises(InputError, match="At least one"):
        edits.without_scored(edits.without_scored(view, "funding"), "worst_funding")


@pytest.mark.parametrize(
    ("indicator", "gain", "noise", "expected"),
    [
        (MEAN, 0.01, 0.001, "Better +1.00 pt ± 0.23 Today: 3.00%"),
        (VOLATILITY, 0.01, 0.001, "Worse"),
        (MEAN, 0.001, 0.001, "Similar"),
        (MEAN, 0.00001, 0.000001, "Similar"),
    ],
)
def test_a_tile_judges_the_paired_difference(indicator, gain, noise, expected):
    # Ten batches at ± 3d have a standard error of d, and Student's tables give 2.262 of them for
    # 9 degrees of freedom. The large noise is common to both allocations.
    common = np.array([[0.02, 0.04] * 5])
    today = Estimate(np.array([0.03]), common)
    target = Estimate(np.array([0.03 + gain]), common + gain + [-3 * noise, 3 * noise] * 5)
    assert expected in " ".join(text_of(indicator_tile(Measured(indicator, target, today))).split())


def test_the_effect_of_each_rule_is_counted():
    assert "top 20. 124" in text_of(rules.effects(toy_decision(top=20)))


def test_limits_are_not_rounded_into_something_else():
    equity = ClassLimit("Equity", 0.0425, 0.05, 0.06)
    linked = ClassLimit("US bonds", 0.04612, 0.04811, 0.04971, today=0.05)
    limits = Limits({"equity": equity, "linked": linked}, "")
    assert limits_headline(limits, ["equity"]) == "Hold 4.25% to 6% equity"
    assert "US bonds 4.61% 4.81% 4.97% ▲ 5%" in text_of(limits_table(limits))
