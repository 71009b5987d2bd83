import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund.units import FRACTION
from alm_engine.optimiser import OptimiserSettings, eased, steer
from pages.optimiser.axes import Span
from pages.optimiser.edits import edited, ends_of
from pages.optimiser.history import changes

FREE = OptimiserSettings()
LEVELS = st.floats(-500, 500, allow_subnormal=False)


def test_an_end_left_out_keeps_its_exact_level_and_a_blank_opens_it(fund):
    band = FREE.requiring("mean", 0.0312345, 0.05)
    moved = edited(band, fund, [{"indicator": "mean", "maximum": "4.50"}])
    assert moved.require == ("3.12345% <= mean <= 4.5%",)
    opened = edited(moved, fund, [{"indicator": "mean", "minimum": None, "maximum": ""}])
    assert opened.require == ()


def test_restating_a_level_is_no_change(fund):
    settings = OptimiserSettings(require=["mean >= 0.03", "volatility <= 0.1"])
    assert edited(settings, fund, [{"indicator": "mean", "minimum": 3}]) == settings


def test_crossed_levels_are_refused_in_the_words_of_the_page(fund):
    edits = [{"indicator": "mean", "minimum": 5}, {"indicator": "mean", "maximum": 4}]
    with pytest.raises(InputError, match="Mean: the minimum, 5%, is above the maximum, 4%"):
        edited(FREE, fund, edits)


def test_a_box_bounds_a_weight_without_widening_it(fund):
    settings = OptimiserSettings(bounds={"equity": (0.05, 0.3)})
    box = {"weight:equity": [-4.2, 20.7], "mean": [4.468, 3.123]}
    boxed = edited(settings, fund, [{"box": box}])
    assert boxed.bounds == {"equity": (0.05, 0.21)}
    assert boxed.require == ("3.1% <= mean <= 4.5%",)
    with pytest.raises(InputError, match="outside the bounds of Equity"):
        edited(settings, fund, [{"box": {"weight:equity": [40, 50]}}])


def test_a_box_never_loosens_a_level_already_set(fund):
    typed = FREE.requiring("mean", minimum=0.755)
    assert edited(typed, fund, [{"box": {"mean": [74.45, 80]}}]).require == (
        "75.5% <= mean <= 80%",
    )
    with pytest.raises(InputError, match="outside the constraint on Mean"):
        edited(typed, fund, [{"box": {"mean": [70, 74]}}])


@given(LEVELS, st.floats(0.001, 100))
def test_a_box_keeps_what_it_holds_and_little_more(fund, edge, width):
    boxed = edited(FREE, fund, [{"box": {"mean": [edge, edge + width]}}])
    low, high = (100 * level for level in ends_of(boxed, "mean").values())
    assert low <= edge + 1e-6
    assert high >= edge + width - 1e-6
    assert high - low <= 1.21 * width


@given(st.lists(LEVELS, min_size=1))
def test_a_slider_never_ends_on_a_level_that_it_shows(levels):
    fractions = [level / 100 for level in levels]
    span = Span.around([*fractions, math.nan, math.inf])
    assert span.low < min(fractions) <= max(fractions) < span.high
    assert (span.high - span.low) / span.step <= 165
    assert round(100 * span.step, span.decimals(FRACTION)) == pytest.approx(100 * span.step)


@pytest.mark.parametrize("text", ["mean >= 7%", "volatility <= 0.1%"])
def test_easing_makes_an_impossible_request_feasible(fund, search, text):
    stuck = steer(search, fund, search.settings.changed(require=[text]))
    assert not stuck.feasible.any()
    relieved = steer(stuck, fund, eased(stuck.settings, fund.indicators, stuck.shortfalls))
    assert 0 < relieved.feasible.sum() < len(relieved.population) / 2


def test_a_step_is_told_in_words(fund):
    before = OptimiserSettings(require=["mean >= 3%"], limits=["cash <= 10%"])
    after = OptimiserSettings(
        require=["volatility <= 8%"], bounds={"equity": (0.1, 0.2)}, turnover=0.3, population=20
    )
    assert list(changes(before, after, fund)) == [
        "Mean left free",
        "Volatility at most 8%",
        "Equity from 10% to 20%",
        "Lifted: cash <= 10%",
        "Turnover at most 30%",
        "Population changed",
    ]
