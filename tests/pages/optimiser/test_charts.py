import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from alm_engine.optimiser import OptimiserSettings, Search, steer
from pages.optimiser.axes import chosen_axes
from pages.optimiser.finding import finding
from pages.optimiser.parallel import parallel_figure
from pages.optimiser.points import point_at
from pages.optimiser.scatter import pair_figure, space_figure
from pages.optimiser.scene import Landmark, Scene
from tests.kit.toy_fund import COVARIANCE, MEANS, ToyFund

TODAY = np.array([0.07, 0.045, 0.815, 0.07])


@pytest.fixture
def scene(fund, search):
    steered = steer(search, fund, search.settings.requiring("mean", minimum=0.04))
    return Scene(fund, steered, trail=[search.population.values])


def pair(scene):
    return pair_figure(scene, *chosen_axes(scene, [None, None]))


def views(scene):
    return pair(scene), space_figure(scene, *chosen_axes(scene, [None] * 3)), parallel_figure(scene)


def traces(figure):
    return {trace["meta"]: trace for trace in figure["data"]}


def test_plotly_accepts_every_view(scene):
    for figure in views(scene):
        assert {"front", "infeasible", "today"} <= {each.meta for each in go.Figure(figure).data}


def test_a_constraint_splits_the_points_by_shape(scene):
    drawn = traces(pair(scene))
    assert max(drawn["infeasible"]["y"]) < 4 <= min(drawn["front"]["y"])
    assert drawn["infeasible"]["marker"]["symbol"] != drawn["front"]["marker"]["symbol"]
    assert drawn["today"]["y"] == pytest.approx([100 * TODAY @ MEANS])
    assert drawn["today"]["x"] == pytest.approx([100 * np.sqrt(TODAY @ COVARIANCE @ TODAY)], 1e-5)
    assert [note["text"] for note in pair(scene)["layout"]["annotations"]] == ["at least 4%"]


def test_a_clicked_point_leads_to_the_weights_that_give_it(scene, fund):
    figure = pair(scene)
    front, rows = traces(figure)["front"], figure["layout"]["meta"]["rows"]
    for (row, *_hover), mean in zip(front["customdata"], front["y"], strict=True):
        weights = [rows[f"weight:{each.name}"][row] for each in fund.classes]
        assert 100 * MEANS @ weights == pytest.approx(mean, abs=1e-5)


def test_the_better_end_of_a_parallel_axis_is_at_the_top(scene):
    front = traces(parallel_figure(scene))["front"]
    heights = np.reshape(front["y"], (-1, 7))
    levels = np.reshape([level for _row, level in front["customdata"]], (-1, 7))
    assert heights[:, 0].argmax() == levels[:, 0].argmax()
    assert heights[:, 1].argmax() == levels[:, 1].argmin()


def test_axes_never_repeat_unless_asked_and_forget_a_dropped_criterion(scene):
    keys = [axis.key for axis in chosen_axes(scene, ["mean", "dropped", None])]
    assert keys == ["mean", "volatility", "weight:equity"]


def test_rough_estimates_say_so(scene):
    population = scene.search.population.replaced(rough=["mean"])
    rough = replace(scene, search=scene.search.replaced(population=population))
    assert "rough estimate" in pair(rough)["layout"]["yaxis"]["title"]["text"]
    assert "rough" not in pair(rough)["layout"]["xaxis"]["title"]["text"]
    assert "mean ≈" in finding(rough)[1]


def test_users_labels_stay_text(search):
    fund, label = ToyFund(), "<a href='x'>%{x}"
    fund.classes[0] = replace(fund.classes[0], written=label)
    fund.indicators["mean"] = fund.indicators["mean"].under("own", label)
    scene = Scene(fund, search)
    scene = replace(scene, others=[Landmark("reference", label, scene.today)])
    for figure in views(scene):
        assert not re.search(r"<a|%\{x\}", str(figure))


def test_the_heading_gives_the_best_mean_at_no_more_than_todays_risk(fund, search):
    weights = search.population.weights
    safe = np.einsum("ai,ij,aj->a", weights, COVARIANCE, weights) <= TODAY @ COVARIANCE @ TODAY
    best = (weights @ MEANS)[safe].max()
    title, _lead = finding(Scene(fund, search))
    assert title.startswith(f"Mean can rise from {TODAY @ MEANS:.2%} to {best:.2%}")


def test_the_heading_claims_no_gain_that_costs_risk(fund, search):
    daring = steer(search, fund, search.settings.requiring("mean", minimum=0.055))
    assert finding(Scene(fund, daring))[0] == "No allocation found beats today's on every criterion"


def test_an_impossible_request_names_the_nearest_level(fund):
    settings = OptimiserSettings(bounds={"equity": (1, 1)}, require=["mean >= 7%"], population=8)
    scene = Scene(fund, Search.start(settings, fund, 1))
    assert finding(scene)[1] == "Mean must be at least 7.00%; the nearest level reached is 6.50%."
    assert all("front" not in traces(figure) for figure in views(scene))
    assert scene.neighbour(1) is None


def test_the_arrows_walk_the_whole_front_and_stop_at_its_end(scene):
    point, seen = point_at(scene.columns, scene.front_rows[0]), []
    for _press in range(len(scene.front_rows) + 2):
        seen.append(point["mean"])
        point = replace(scene, clicked=point).neighbour(1)
    assert seen == sorted(seen)
    assert set(seen) == set(scene.columns["mean"][scene.on_front])
