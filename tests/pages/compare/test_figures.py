import numpy as np
import pytest

from alm_engine.fund.paths import Bar, Series, Waterfall
from alm_engine.review.comparison import Units
from pages.compare import figures
from pages.compare.figures import PlottedLine
from pages.compare.shown import MARKS

MILLIONS = Units("EUR", 1e6)


def curve(label, place, unit="rate", scale=0.001):
    """Scenarios spread evenly from 0 to 100 times the scale, and to twice that a year later."""
    simulated = scale * np.outer([np.nan, 1, 2], np.linspace(0, 100, 200))
    paths = {
        "central": scale * np.array([np.nan, 5, 6]),
        "adverse": scale * np.array([np.nan, -9, 1]),
    }
    series = Series.of(simulated, key="margin", label="Margin", meaning="", unit=unit, **paths)
    return PlottedLine(label, MARKS[place], series)


def test_a_fan_shades_the_allocation_in_focus_and_outlines_todays():
    curves = [curve("Today", 0), curve("<b>%{x}", 1, scale=0.002)]
    traces = figures.fan(curves, 1, 2025, MILLIONS)["data"]
    assert all(trace["x"] == [2026, 2027] for trace in traces)
    assert [trace["y"] for trace in traces[:4]] == [[1, 2], [19, 38], [5, 10], [15, 30]]
    assert [trace.get("fill") for trace in traces[:4]] == [None, "tonexty"] * 2
    outline = [t["y"] for t in traces if t["line"].get("dash") == "dot" and t["line"]["width"]]
    assert outline == [[0.5, 1], [9.5, 19]]
    assert [trace["y"] for trace in traces[-2:]] == [[5, 10], [10, 20]]
    assert traces[-1]["hovertemplate"].startswith("&lt;b&gt;%&#123;x}")


def test_both_fixed_scenarios_share_a_scale_in_the_funds_units():
    curves = [curve("Today", 0, "amount", 1e6), curve("Pin", 1, "amount", 2e6)]
    central, adverse = (
        figures.fixed_scenario(curves, 1, name, 2025, MILLIONS, level=0.0)
        for name in ("central", "adverse")
    )
    assert [trace["y"] for trace in adverse["data"]] == [[-9, 1], [-18, 2]]
    low, high = adverse["layout"]["yaxis"]["range"]
    assert central["layout"]["yaxis"]["range"] == [low, high]
    assert low < -18 < 12 < high
    assert adverse["layout"]["yaxis"]["title"]["text"] == "EUR millions"
    assert adverse["layout"]["shapes"][0]["y1"] == 0


def test_each_step_of_a_waterfall_starts_where_the_last_ended():
    def waterfall(*amounts):
        bars = [
            Bar(label=f"Step {place}", amount=1e6 * amount, total=place in (0, 5))
            for place, amount in enumerate(amounts)
        ]
        return Waterfall(finding="", meaning="", elapsed=0, bars=tuple(bars))

    own, today = waterfall(10, -4, 0, 0, 1, 7), waterfall(10, -4, 0, -1, 1, 6)
    chart = figures.waterfall(own, today, "Pin", MARKS[1], MILLIONS)
    assert chart["data"][0]["base"] == pytest.approx([0, 10, 6, 6, 0])
    assert chart["data"][0]["x"] == pytest.approx([10, -4, 0, 1, 7])
    texts = [each["text"] for each in chart["layout"]["annotations"]]
    assert texts[:6] == ["Pin", "<b>10.0</b>", "−4.0", "0.0", "+1.0", "<b>7.0</b>"]
    assert texts[-1] == "<b>6.0</b>"
