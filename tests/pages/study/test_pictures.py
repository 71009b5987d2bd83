import pandas as pd

from pages.study import pictures


def test_the_allocation_names_its_largest_class_and_keeps_markup_as_text():
    finding, figure = pictures.allocation({"<b>Bonds</b>": 0.75, "Equity": 0.25})
    assert finding == "The largest class is <b>Bonds</b>, at 75%"
    assert figure["layout"]["yaxis"]["ticktext"] == ["Equity ", "&lt;b&gt;Bonds&lt;/b&gt; "]
    assert figure["data"][0]["x"] == [25, 75]
    assert figure["layout"]["xaxis"]["ticksuffix"] == "%"


def test_maturities_are_shown_in_a_named_unit():
    due = pd.DataFrame({"a": [4e6, 0, 0], "b": [0, 2e6, 4e6]}, index=[1, 2, 3])
    finding, figure = pictures.maturities(due, {"a": "State"}, "EUR")
    assert finding == "Half of the bonds are repaid by year 2"
    assert figure["layout"]["yaxis"]["title"]["text"] == "EUR million"
    assert [(bars["name"], bars["y"]) for bars in figure["data"]] == [
        ("State", [4, 0, 0]),
        ("b", [0, 2, 4]),
    ]


def test_flows_are_compared_by_their_running_totals():
    yearly = pd.DataFrame({"assets": [10, 0, 0], "benefits": [4, 4, 4]}, index=[1, 2, 3])
    assert pictures.flows(yearly, "EUR")[0].endswith("fall behind the benefits in year 3")
    assert "stay ahead" in pictures.flows(yearly[:2], "EUR")[0]
