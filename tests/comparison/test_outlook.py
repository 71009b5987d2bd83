"""The job behind the solvency cards, and their sentences."""

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.fund import Estimate
from alm_engine.fund.outlook import RatioSpread
from alm_engine.review.comparison import outlook_of, outlook_words
from alm_engine.study import load_study, write_example
from tests.savings.cases import WEIGHTS, varied_fund
from tests.savings.support import allocation, today
from workers import Jobs
from workers.embedded import Embedded

HELD = allocation(*WEIGHTS)


@pytest.mark.slow
def test_the_job_agrees_with_the_indicators_and_is_kept(tmp_path):
    study = varied_fund(
        shocks={"crash": {"equity": -0.4}},
        solvency={"roll_forward_years": 0, "years": 10},
        orsa={"years": 1, "nested_runs": 30},
    )
    names = ["solvency_ratio_2026", "solvency_ratio_2027", "solvency_ratio@crash"]
    with Jobs(Embedded(), tmp_path) as jobs:
        assert jobs.started_outlook(study, HELD) is None
        assert (job := jobs.outlook(study, HELD)).wait().state == "done"
    for row, weights in enumerate([today(study), HELD]):
        old, new, shocked = (
            e.value[0] for e in study.fund.evaluate(weights, names).estimates.values()
        )
        assert job.bridge.values[row, [0, -1]].tolist() == [old, new]
        assert [job.paths[name].values[row, 0] for name in ("", "crash")] == [old, shocked]

    other_level = study.changed(orsa=study.settings.orsa.changed(level=1.2))
    longer = study.changed(orsa=study.settings.orsa.changed(years=2))
    with Jobs(Embedded(), tmp_path) as jobs:
        assert (again := jobs.started_outlook(other_level, HELD)).wait().state == "done"
        assert (again.scenario_years, again.spreads) == (0, job.spreads)
        assert jobs.started_outlook(longer, HELD) is None
    assert longer.fund_digest == study.fund_digest
    assert outlook_of(longer).path(HELD, study.settings.shocks["crash"]).values.shape == (1, 3)


def test_a_pension_fund_has_no_ratio(tmp_path):
    study = load_study(write_example("pension", tmp_path))
    weights = allocation(*(each.today for each in study.fund.classes))
    with Jobs(Embedded(), tmp_path) as jobs, pytest.raises(InputError, match="no solvency ratio"):
        jobs.outlook(study, weights)


@pytest.mark.parametrize(
    ("ratios", "ending"),
    [
        ([2, 2, 2, 1.5, 1.6, 1.6, 1.7], "from 200% to 170%; main cause: interest-rate shocks"),
        ([2, 2, 2, 1.7, 1.9, 1.9, 2.15], "from 200% to 215%; main cause: risk margin"),
        ([2, 2, 2, 1.9, 2, 2, 2], "leave the solvency ratio at 200%"),
    ],
)
def test_the_main_cause_moves_the_ratio_the_way_it_went(ratios, ending):
    assert outlook_words.bridge(Estimate(np.array(ratios), np.zeros((7, 2)))).endswith(ending)


@pytest.mark.parametrize(
    ("level", "sentence"),
    [
        (1.0, "The ratio stays above 100% on every path; its lowest is 120%, in 2026"),
        (1.5, "After “Crash” the ratio is below 150%: 120% in 2026"),
        (1.9, "Even with no shock the ratio is below 190%: 180% in 2025"),
    ],
)
def test_the_heading_names_the_path_that_fails(level, sentence):
    ratios = {"Central": np.array([1.8, 2.0]), "Crash": np.array([1.3, 1.2])}
    assert outlook_words.paths(ratios, [2025, 2026], level) == sentence


def test_the_proxys_error_is_turned_into_a_range_of_chances():
    ratios = np.linspace(1.005, 1.995, 100)[None]
    found = RatioSpread(ratios=ratios, nested=[1, 2], left_out=[1.1, 1.9], scenario_years=0)
    assert "in 50.0% of scenarios" in outlook_words.spread([found], 2026, 1.5)
    assert "by 10 points" in (words := outlook_words.proxy(found, 1.5))
    assert words.endswith("between 40.0% and 60.0%.")
