import pytest

from alm_engine.errors import InputError
from alm_engine.scoring import Acceptance, Scale, check
from tests.scoring.cases import AXIS, CLASSES, INDICATORS, SCALES, grid_settings


def problems(grid=None, scores=SCALES, **accept):
    with pytest.raises(InputError) as caught:
        check(grid or grid_settings(), scores, Acceptance.parse(accept), CLASSES, INDICATORS)
    return caught.value.problems


def test_all_unknown_names_are_reported_with_their_key_and_a_suggestion():
    found = problems(
        grid_settings("bond", cahs=AXIS), {"meen": Scale()}, require={"volatilty": {"max": 0.1}}
    )
    assert [(text.split(":")[0], text.split("'")[-2]) for text in found] == [
        ("grid.axes.cahs", "cash"),
        ("grid.balancing_class", "bonds"),
        ("scores.meen", "mean"),
        ("accept.require.volatilty", "volatility"),
    ]


@pytest.mark.parametrize(
    ("name", "scale"),
    [
        ("mean", Scale(worst=0.04, best=0.03)),
        ("volatility", Scale(worst=0.03, best=0.04)),
        ("volatility", Scale(shape="points", points=[(0.03, 0), (0.04, 50)])),
    ],
)
def test_a_scale_may_not_run_against_its_indicator(name, scale):
    (problem,) = problems(scores={name: scale})
    assert problem.startswith(f"scores.{name}: {INDICATORS[name].better} is better")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (grid_settings(equity={"min": 0, "max": 0.9}), "equity and property reach 105%"),
        (grid_settings("cash"), "keep today's weight hold 81.5%"),
        (grid_settings("equity"), "cannot also balance"),
        (grid_settings(cash={"min": 0, "max": 0}, bonds=AXIS), "at least one class off the axes"),
        (grid_settings(cash={"min": 0, "max": 0.2, "step": 0.001}), "28,944 allocations exceed"),
    ],
)
def test_impossible_grids(settings, cause):
    (problem,) = problems(settings)
    assert problem.startswith("grid.")
    assert cause in problem


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"worst": 0.1}, "both worst and best"),
        ({"worst": 0.1, "best": 0.1}, "must differ"),
        ({"min_points": 60}, "min_points"),
        ({"shape": "power"}, "exponent"),
        ({"exponent": 2}, "exponent"),
        ({"shape": "points"}, "go together"),
        ({"shape": "points", "points": []}, "two or more"),
        ({"shape": "points", "points": [[0, 0], [0, 5]]}, "different levels"),
        ({"shape": "points", "points": [[0, 0], [1, 9], [2, 5]]}, "only rise or only fall"),
    ],
)
def test_contradictory_scales(document, cause):
    with pytest.raises(InputError, match=cause):
        Scale.parse(document)
