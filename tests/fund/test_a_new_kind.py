"""A kind of fund that the product has never heard of, defined here and nowhere else.

It is a charity that holds shares, property and cash for a year, and spends a fixed share.
"""

import json
from typing import Literal

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from alm_engine.fund import AssetClass, Evaluation, Indicator
from alm_engine.fund.conditions import IndicatorSet
from alm_engine.fund.kinds import KINDS, FundKind
from alm_engine.fund.sampling import mean_of
from alm_engine.study.settings import StudySettings
from app import main

MEANS, VOLATILITIES = np.array([0.07, 0.05, 0.02]), np.array([0.2, 0.1, 0.0])
GROWTH = Indicator("growth", "Growth", "The mean return, less spending.", "higher", "performance")
SWING = Indicator("swing", "Swing", "The mean distance from that return.", "lower", "risk")


class CharitySettings(StudySettings):
    model: Literal["charity"]
    spending: float


class Charity:
    def __init__(self, inputs):
        today = {"equity": 0.2, "property": 0.1, "cash": 0.7}
        self.classes = [AssetClass(name, name.title(), weight) for name, weight in today.items()]
        self.indicators = IndicatorSet([GROWTH, SWING], dict(inputs.conditions))
        self.levers, self.references, self._spending = {}, {}, inputs.settings.spending
        draws = np.random.default_rng(inputs.settings.seed).standard_normal((3, 5000))
        self._noise = VOLATILITIES[:, None] * np.dstack([draws, -draws]).reshape(3, -1)

    def evaluate(self, allocations, indicators, effort="full"):
        weights, estimates = allocations.weights, {}
        for name in indicators:
            plain, condition = self.indicators.source(name)
            mean = weights @ (MEANS + np.array([condition.shock.equity, 0, 0])) - self._spending
            noise = weights @ self._noise
            estimates[name] = mean_of(mean[:, None] + noise if plain == "growth" else abs(noise))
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
            scores: {growth: {worst: 0, best: 0.04}, swing: {worst: 0.2, best: 0}}
            accept: {require: {swing: {max: 0.046}}}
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
