import dataclasses
import json

import numpy as np
import plotly.graph_objects as go
import pytest
from plotly.io.json import to_json_plotly

from alm_engine.fund import Estimate, Indicator
from alm_engine.scoring import Acceptance, Scale, decide
from pages._grid import words
from pages._grid.heatmap import heatmap, total_layer
from pages._grid.slices import BEST, chosen_cell, slice_through
from pages.decision import threshold
from pages.decision.explanation import explanation
from pages.decision.layers import LAYERS, layer
from pages.decision.summary import lead, limits_card, tiles
from pages.scores import figures, findings
from tests.pages.texts import text_of
from tests.scoring import cases
from workers import Progress

DONE, RUNNING = Progress("done"), Progress("running")
SCORE = Indicator("score", "Score", "The published total.", "higher", "performance")


def published(computed=144, cells=None, **accept):
    """Pougeoise's Table 8, scored as it stands; today scores 173."""

    def exact(values):
        return {"score": Estimate(values / 250, np.column_stack([values, values]) / 250)}

    totals = np.where(np.arange(144) < computed, cases.TABLE_8_TOTALS, np.nan)
    scales = {"score": Scale(worst=0, best=1, max_points=250)}
    return decide(
        cells or cases.grid(),
        {"score": SCORE},
        exact(totals),
        exact(np.array([173.0])),
        scales,
        Acceptance.parse(accept),
    )


def total_map(decision):
    return heatmap(decision, slice_through(decision.grid, "0", 0), total_layer(decision))


def test_the_map_is_the_published_table_with_its_limits():
    figure = total_map(published(min_score=190))
    rejected, accepted = (np.array(trace["z"]) for trace in figure["data"])
    np.testing.assert_allclose(np.fmax(rejected, accepted), cases.TABLE_8)
    assert (np.isfinite(accepted) == (cases.TABLE_8 >= 190)).all()
    assert (np.isfinite(rejected) == (cases.TABLE_8 < 190)).all()
    (box,) = [shape for shape in figure["layout"]["shapes"] if shape["type"] == "rect"]
    assert [box[side] for side in ("x0", "x1", "y0", "y1")] == [3.5, 6.5, 6.5, 15.5]
    today = figure["layout"]["shapes"][-1]
    assert (today["xanchor"], today["yanchor"]) == pytest.approx((7, 4.5))


def test_the_page_words_the_published_limits():
    decision = published(min_score=190)
    assert words.headline(decision, DONE) == "Hold 4% to 6% equity and 7% to 15% property"
    assert lead(decision, DONE) == (
        "The target scores 212 out of 250. Today's mix scores 173 and does not meet the rules. "
        "Outside the limits today: 7% equity and 4.5% property."
    )
    assert words.accepted_count(decision) == "Allocations accepted: 35 of 144."
    card = text_of(limits_card(decision, cases.grid_settings()))
    assert "Less than 4% equity was not tested. Extend to 1%" in card
    assert "More than 15% property was not tested. Extend to 18%" in card


def test_an_unfinished_grid_states_no_limits():
    decision = published(computed=30, min_score=190)
    assert words.headline(decision, RUNNING) == "Working out the limits…"
    assert "Resume" in lead(decision, Progress("cancelled"))
    assert "%" not in text_of(limits_card(decision, cases.grid_settings()))
    assert "not been projected" in text_of(explanation(decision, 143)[1])


def test_an_empty_zone_names_its_rule_and_the_way_out():
    decision = published(min_score=220)
    assert words.headline(decision, DONE) == "No allocation meets every rule"
    assert "at least 220. The nearest level reached is 212." in lead(decision, DONE)
    assert "Today's mix" in text_of(tiles(decision))


@pytest.mark.parametrize(
    ("levels", "title", "verdict"),
    [
        ([BEST, BEST], "4% equity and 9% property scores 212", "it is the target"),
        (["1", BEST], "5% equity and 9% property scores 202", "inside the limits"),
        (["4", "4"], "8% equity and 8% property scores 190", "would let in rejected"),
        (["11", "0"], "15% equity and 4% property scores 82", "82, below the minimum of 190"),
    ],
)
def test_a_cell_is_explained(levels, title, verdict):
    decision = published(min_score=190)
    heading, body = explanation(decision, chosen_cell(decision, levels))
    assert heading == f"Why {title}"
    assert verdict in text_of(body)


@pytest.mark.parametrize(
    ("accept", "rule", "ends"),
    [
        ({}, "min_score", (82, 212)),
        ({"min_score": 230, "top": 5}, "min_score", (82, 230)),
        ({"within": 10}, "within", (0, 130)),
        ({"top": 5}, "top", (1, 144)),
    ],
)
def test_the_slider_moves_the_rule_in_use(accept, rule, ends):
    decision = published(**accept)
    assert threshold.slider_range(decision)[:2] == ends
    assert threshold.moved(decision.accept, 100) == Acceptance.parse(accept | {rule: 100})


def test_today_off_the_grid_is_said_to_be():
    decision = cases.toy_decision(cells=cases.grid(equity={"min": 0.2, "max": 0.3}))
    assert "off the grid" in total_map(decision)["layout"]["annotations"][0]["text"]


def test_limits_are_drawn_only_on_slices_that_cut_them():
    cells = cases.grid(cash={"min": 0.0, "max": 0.2, "step": 0.1})
    decision = cases.toy_decision(cells=cells, top=1)
    for level, cash in enumerate(cells.levels["cash"]):
        plane = slice_through(cells, "0", chosen_cell(decision, [BEST, BEST, str(level)]))
        shapes = heatmap(decision, plane, total_layer(decision))["layout"]["shapes"]
        drawn = any(shape["type"] == "rect" for shape in shapes)
        assert drawn == decision.limits.classes["cash"].holds(cash)


def test_the_curve_follows_the_scale():
    scale = Scale(worst=0.03, best=0.04, shape="square_root", floor=10)
    line, *_marks, floor = figures.curve(cases.toy_decision({"mean": scale}), "mean")["data"]
    expected = 50 * np.sqrt(np.clip(np.array(line["x"]) - 3, 0, 1))
    np.testing.assert_allclose(line["y"], expected, atol=1e-5)
    assert floor["y"] == [10, 10]


def test_no_allocation_lies_above_the_utility_line():
    traces = figures.trade_off(cases.toy_decision(utility_slope=2, top=20))["data"]
    by_name = {trace["name"]: trace for trace in traces}
    utility = {name: np.array(t["y"]) + 2 * np.array(t["x"]) for name, t in by_name.items()}
    assert (len(utility["Accepted"]), len(utility["Rejected"])) == (20, 124)
    best = max(*utility["Accepted"], *utility["Rejected"])
    np.testing.assert_allclose(utility["Utility line"], best, atol=1e-3)


@pytest.mark.parametrize("computed", [0, 1, 30, 144])
def test_every_figure_is_valid_at_every_stage(computed):
    decision = published(computed, within=10)
    plane = slice_through(decision.grid, "0", 0)
    layers = [layer(decision, name, seed=1)[0] for name in LAYERS]
    layers += [findings.layer(decision, "score", name)[0] for name in findings.LAYERS]
    drawn = [heatmap(decision, plane, each, chosen=5) for each in layers]
    for figure in [*drawn, figures.curve(decision, "score"), figures.trade_off(decision)]:
        assert go.Figure(json.loads(to_json_plotly(figure))).data


def test_a_class_named_like_markup_stays_text():
    cells = cases.grid()
    classes = (dataclasses.replace(cells.classes[0], written="<b>%{z}"), *cells.classes[1:])
    figure = total_map(published(cells=dataclasses.replace(cells, classes=classes)))
    assert "&lt;b&gt;%&#123;z}" in figure["layout"]["xaxis"]["title"]["text"]
    assert "&lt;b&gt;%&#123;z}" in figure["data"][0]["hovertemplate"]


def test_a_near_miss_does_not_read_as_accepted(monkeypatch):
    monkeypatch.setattr(cases, "TABLE_8_TOTALS", np.r_[190.2, 189.96, np.full(142, 100.4)])
    rejected, accepted = total_map(published(min_score=190))["data"]
    assert [row[0] for row in rejected["text"][:3]] == ["", "189.9", "100"]
    assert [row[0] for row in accepted["text"][:3]] == ["190", "", ""]
