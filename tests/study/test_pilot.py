from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.fund import AssetClass, Estimate
from alm_engine.scoring import build_grid
from alm_engine.study.drafts import pilot, problems
from tests.study.small_fund import unfinished_draft

NOISE = np.tile([-1.0, 1.0], 8) * np.sqrt(15)  # 16 batches with a standard error of one


@pytest.fixture(scope="module")
def draft():
    return unfinished_draft().with_value(["accounts", "capital"], 100.0)


def holding(balancing=None, **weights):
    classes = [AssetClass(kind, kind, w / sum(weights.values())) for kind, w in weights.items()]
    fund = SimpleNamespace(classes=classes)
    settings = {kind: {"kind": kind} for kind in weights}
    unscored = SimpleNamespace(fund=fund)

    def value(*path):
        return settings if path == ("classes",) else balancing

    return SimpleNamespace(model="savings", unscored=unscored, value=value)


def finding(draft, values, error=0.0):
    """The first allocation alone is noisy."""
    values = np.array(values)
    batches = values[:, None] + np.outer(np.arange(len(values)) == 0, error * NOISE)
    estimates = {"book_return": Estimate(values, batches)}
    return pilot.PilotPlan.of(draft).findings(estimates, estimates)[0]


@given(st.lists(st.integers(0, 100), min_size=4, max_size=4).filter(any))
def test_a_proposed_grid_can_always_be_built_around_today(amounts):
    draft = holding(**dict(zip(["cash", "fixed_bond", "property", "equity"], amounts, strict=True)))
    classes, settings = draft.unscored.fund.classes, pilot.proposed_grid(draft)
    grid = build_grid(settings, classes)
    assert grid.axes == ("equity", "property")
    np.testing.assert_allclose(grid.weights.sum(axis=1), 1)
    for each in classes[2:]:
        axis = settings.axes[each.name]
        assert axis.count > 1
        assert axis.min <= each.today < axis.max + axis.step + pilot.SHORTEST_AXIS


def test_two_classes_are_too_few():
    with pytest.raises(InputError, match="needs a third"):
        pilot.proposed_grid(holding(cash=1, equity=1))


def test_the_pilot_samples_the_ends_and_the_middle(draft):
    plan = pilot.PilotPlan.of(draft)
    axis, weights = plan.grid.axes["actions"], plan.allocations.weights
    column = list(draft.value("classes")).index("actions")
    assert len(weights) == 9
    assert np.unique(weights[:, column]) == pytest.approx(np.linspace(axis.min, axis.max, 3))


def test_proposals_complete_the_study_and_leave_the_pilot_fresh(draft):
    plan, found = pilot.PilotPlan.of(draft), finding(draft, [0.021, 0.025, 0.029])
    assert (found.scale.levels, found.warning) == ((0.02, 0.03), None)
    done = plan.applied(draft, 0.85, [found])
    assert problems(done) == []
    assert done.study.settings.asset_view.ruin_threshold == 0.85
    assert done.study.settings.accept.top == 21  # a quarter of 9 × 9
    again = done.with_value(["scores"], {name: {} for name in plan.indicators})
    assert pilot.PilotPlan.of(again).stamp == plan.stamp
    assert pilot.PilotPlan.of(again.with_value(["seed"], 2)).stamp != plan.stamp


def test_a_threshold_that_the_user_typed_is_kept(draft):
    typed = draft.with_value(["asset_view", "ruin_threshold"], 0.8)
    done = pilot.PilotPlan.of(typed).applied(typed, 0.0, [finding(draft, [0.021, 0.025, 0.029])])
    assert done.study.settings.asset_view.ruin_threshold == 0.8


@pytest.mark.parametrize(("chosen", "proposed"), [("fixed_bond", "fixed_bond"), ("cash", None)])
def test_a_balancing_class_is_kept_if_it_can_fund_the_grid(chosen, proposed):
    draft = holding(chosen, cash=1, fixed_bond=80, property=9, equity=10)
    assert pilot.proposed_grid(draft).balancing_class == proposed


def test_a_constant_indicator_is_flat(draft):
    assert "the same for every allocation" in finding(draft, [0.03] * 3).warning


def test_noise_is_flat_and_earns_few_points(draft):
    found = finding(draft, [0.030, 0.0305, 0.031], error=0.001)
    worst, best = found.scale.levels
    assert "simulation error" in found.warning
    assert 50 * 0.001 / (best - worst) <= 5


def test_a_scale_in_use_is_warned_of_and_keeps_its_points(draft):
    scale = {"worst": 0.05, "best": 0.06, "max_points": 80}
    found = finding(draft.with_value(["scores"], {"book_return": scale}), [0.021, 0.025, 0.029])
    assert "beyond the worst level" in found.warning
    assert (found.scale.levels, found.scale.max_points) == ((0.02, 0.03), 80)


@pytest.mark.parametrize(("floor", "level"), [(0.837, 0.85), (0.962, 0.96), (-0.3, 0), (1.02, 1)])
def test_the_ruin_threshold_is_round_and_allowed(floor, level):
    assert pilot.proposed_threshold(floor) == level
