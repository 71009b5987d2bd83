"""A kind of fund that the product has never heard of, defined here and nowhere else.

It is a charity that holds shares, property and cash for a year, and spends a fixed share.
"""

import json
from typing import Literal

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from plotly.io.json import to_json_plotly
from pypdf import PdfReader
from typer.testing import CliRunner

from alm_engine.errors import InputError
from alm_engine.fund import AssetClass, Evaluation, Indicator
from alm_engine.fund.conditions import IndicatorSet
from alm_engine.fund.kinds import KINDS, FundKind
from alm_engine.fund.sampling import mean_of
from alm_engine.fund.units import YEARS, amount_in
from alm_engine.records import Records
from alm_engine.reports.figures import measured_in
from alm_engine.study import load_study
from alm_engine.study.settings import StudySettings
from app import main
from pages._shell import View
from pages._ui.indicators import indicator_tile
from pages.optimiser import commands, edits
from pages.optimiser.frame import FrameChoices, frame_of
from pages.optimiser.ids import OptimiserId
from pages.optimiser.room import SearchRoom
from pages.precision.aim import margin_of
from pages.scores import figures, findings, rules, scales
from pages.scores.scale_form import scale_form
from workers import Jobs

MEANS, VOLATILITIES = np.array([0.07, 0.05, 0.02]), np.array([0.2, 0.1, 0.0])
GROWTH = Indicator("growth", "Growth", "The mean return, less spending.", "higher", "performance")
SWING = Indicator("swing", "Swing", "The mean distance from that return.", "lower", "risk")
WAITS = np.array([10, 20, 0])  # years: 4 for today's mix, and 8 for the target
WAIT = Indicator("wait", "Wait", "The mean time to sell.", "lower", "risk", 1, unit=YEARS)
MILLIONS = amount_in("EUR", assets=2e8)
GAIN = Indicator("gain", "Gain", "Growth in money.", "higher", "performance", 1, unit=MILLIONS)


class CharitySettings(StudySettings):
    model: Literal["charity"]
    spending: float


class Charity:
    def __init__(self, inputs):
        today = {"equity": 0.2, "property": 0.1, "cash": 0.7}
        self.classes = [AssetClass(name, name.title(), weight) for name, weight in today.items()]
        self.indicators = IndicatorSet([GROWTH, SWING, WAIT, GAIN], dict(inputs.conditions))
        self.levers, self.references, self._spending = {}, {}, inputs.settings.spending
        draws = np.random.default_rng(inputs.settings.seed).standard_normal((3, 5000))
        self._noise = VOLATILITIES[:, None] * np.dstack([draws, -draws]).reshape(3, -1)

    def evaluate(self, allocations, indicators, effort="full"):
        weights, estimates = allocations.weights, {}
        for name in indicators:
            plain, condition = self.indicators.source(name)
            mean = weights @ (MEANS + np.array([condition.shock.equity, 0, 0])) - self._spending
            noise = weights @ self._noise
            growth, wait = mean[:, None] + noise, (weights @ WAITS)[:, None] + noise
            outcomes = {"growth": growth, "swing": abs(noise), "wait": wait, "gain": 2e8 * growth}
            estimates[name] = mean_of(outcomes[plain])
        return Evaluation(estimates, len(allocations) * 10_000)

    def details(self, allocation):
        return {}


KIND = FundKind(
    name="charity",
    settings=CharitySettings,
    build=Charity,
    left_out=["Gifts and legacies are left out."],
    example=lambda: {
        "curve.csv": "maturity,rate\n1,0.02\n60,0.02\n",
        "study.yaml": """
            format_version: 2
            name: A charity
            model: charity
            valuation_date: 2025-12-31
            curve: curve.csv
            spending: 0.01
            shocks: {crash: {equity: -0.3}}
            grid:
              axes:
                equity: {min: 0.1, max: 0.4, step: 0.1}
                property: {min: 0.1, max: 0.3, step: 0.1}
            scores:
              growth: {worst: 0, best: 0.04}
              swing: {worst: 0.2, best: 0}
              wait: {worst: 12, best: 2, max_points: 1}
            accept: {require: {swing: {max: 0.046}, wait: {max: 8.5}, gain: {min: 1500000}}}
            optimiser: {criteria: [growth, swing], population: 16}
        """,
    },
)


def alm(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "charity", KIND)
    alm("example", "charity", tmp_path)
    return tmp_path


def growth_of(rows):
    return rows[["w_equity", "w_property", "w_cash"]].to_numpy() @ MEANS - 0.01


def test_it_runs_and_is_scored(study):
    alm("run", study, "--out", study / "out", "--also", "growth@crash")
    rows = pd.read_csv(study / "out" / "results.csv")
    assert rows["growth"].to_numpy() == pytest.approx(growth_of(rows))
    assert rows["growth@crash"].to_numpy() == pytest.approx(
        growth_of(rows) - 0.3 * rows["w_equity"]
    )
    # A normal's mean distance is 0.8 of its deviation: 0.040 at 20% and 30%, 0.049 at 30% and 10%.
    limits = json.loads((study / "out" / "limits.json").read_text())["limits"]
    assert limits["equity"] == {"min": 0.1, "target": 0.2, "max": 0.2}
    assert limits["property"] == {"min": 0.1, "target": 0.3, "max": 0.3}


def test_it_is_optimised(study):
    alm("optimise", study, "--generations", 3, "--out", study / "out")
    front = pd.read_csv(study / "out" / "front.csv").sort_values("growth")
    assert front["growth"].to_numpy() == pytest.approx(growth_of(front))
    assert len(front) > 3
    assert front["swing"].is_monotonic_increasing


def test_it_is_reported_on(study):
    alm("report", study, "--out", study / "pack.pdf")
    text = " ".join(page.extract_text() for page in PdfReader(study / "pack.pdf").pages)
    assert [word for word in ("A charity", "Swing", "Gifts and legacies") if word not in text] == []
    text = " ".join(text.split())
    assert (
        lacking(text, "8.0 yr", "+4.0 yr", "12.0 yr", "in that unit", "5.8m EUR", "+1.2m EUR") == []
    )
    assert lacking(text, "Wait must be at most 8.5 yr.", "Gain must be at least 1.5m EUR.") == []


def lacking(text, *wanted):
    return [each for each in wanted if each not in text]


def test_the_command_and_the_workbook_use_each_indicators_unit(study):
    assert lacking(alm("evaluate", study), "2.30%", "4.0 yr", "error 0.00 yr", "4.6m EUR") == []
    alm("run", study, "--out", study / "out")
    assert pd.read_csv(study / "out" / "results.csv")["wait"].max() == pytest.approx(10)
    sheet = load_workbook(next((study / "out").glob("*.xlsx")))["Indicators"]
    rows = {row[0].value: (row[1], row[5]) for row in sheet.iter_rows()}  # target and change
    assert [each.value for each in rows["Wait"]] == pytest.approx([8, 4])
    assert [each.value for each in rows["Gain"]] == pytest.approx([5.8e6, 1.2e6])
    formats = [rows[title][0].number_format for title in ("Growth", "Wait", "Gain")]
    assert formats == ["0.00%", '#,##0.0" yr"', '#,##0.0,,"m EUR"']


@pytest.fixture
def room(study):
    with Jobs.open() as jobs:
        yield SearchRoom(jobs, View.of(Records(study).add(load_study(study / "study.yaml"), "")))


def test_the_scores_are_drawn_and_typed_in_each_indicators_unit(room):
    study = room.view.study
    room.jobs.grid(study).wait()
    decision, scale = room.jobs.grid(study).confirmed(study), study.settings.scores["wait"]
    tiles = [indicator_tile(each) for each in measured_in(decision, decision.zone.target)]
    assert lacking(to_json_plotly(tiles), "8.0 yr", "+4.0 yr", "+1.2m EUR", "+0.60 pt") == []
    assert figures.curve(decision, "wait")["data"][1]["x"] == pytest.approx([4])
    layer, title = findings.layer(decision, "wait", "values")
    assert (title, layer.unit, layer.values.max()) == ("Wait, in years", " yr", pytest.approx(10))
    form = to_json_plotly(scale_form(WAIT, scale))
    assert lacking(form, '"value":"12"', '"rightSection":"yr"') == []
    typed = scales.form_values(scale, YEARS)
    assert scales.edited(scale, WAIT, typed | {"worst": "9,5"}).worst == 9.5
    with pytest.raises(InputError, match="is a rate"):
        scales.edited(scale, WAIT, typed | {"worst": "9%"})
    accept, indicators = study.settings.accept, study.fund.indicators
    typed = rules.form_values(accept, indicators)
    assert (typed["wait", "max"], typed["gain", "min"]) == (8.5, 1.5)
    edited = rules.edited(accept, indicators, typed | {("gain", "min"): "2.3"})
    assert edited.require["gain"].min == 2_300_000
    assert margin_of(YEARS, 0.25) == "± 0.25 yr"


def test_the_optimiser_is_steered_in_each_indicators_unit(room):
    gestures = [
        {"criteria": ["gain", "wait"]},
        {"indicator": "wait", "maximum": "7.5"},
        {"box": {"gain": [3.14, 9.01]}},
    ]
    settings = edits.edited(room.job.settings, room.fund, gestures)
    assert settings.require == ("wait <= 7.5", "3100000 <= gain <= 9100000")
    room.steer(settings)
    commands.step(room)
    room.job.wait()
    frame = frame_of(room, FrameChoices(), [])
    drawn = to_json_plotly(list(frame.values()))
    assert lacking(drawn, '"ticksuffix":" yr"', "at most 7.5 yr", "at least 3.1m EUR") == []
    assert lacking(to_json_plotly(frame[OptimiserId.CONSTRAINTS]), '"value":"7.5"', "4.0 yr") == []


def test_the_history_tells_a_level_in_its_unit(study):
    records, first = Records(study), load_study(study / "study.yaml")
    second = load_study(study / "study.yaml", overrides=["scores.wait.worst=9"])
    saved = records.save(records.add(first, "").id, second, based_on=1, author="")
    (told,) = saved.story({}, {"wait": YEARS})
    assert told.endswith("from 12 yr to 9 yr.")
