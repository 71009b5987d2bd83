import shutil

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from alm_engine.common.home import home
from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.scoring import extend_axis
from tests.kit.toy_fund import MEANS
from tests.kit.waiting import until
from tests.workers.support import assert_as_the_fund_says, finished
from workers import Jobs, keys

ALL_CELLS = 36 * 2


def with_shock(study, name="crash", equity=-0.3):
    scores = {**study.settings.scores, f"mean@{name}": {}}
    return study.changed(shocks={name: {"equity": equity}}, scores=scores)


def test_a_grid_gives_the_funds_own_figures_and_todays(jobs, study):
    job = finished(jobs.grid(study))
    assert (job.progress.done, job.progress.total, job.scenario_years) == (35, 35, ALL_CELLS)
    assert job.today()["mean"].value == pytest.approx([MEANS @ [0.07, 0.045, 0.815, 0.07]])
    assert_as_the_fund_says(job)


def test_cells_fill_in_as_steps_finish(jobs, study, desk):
    desk.order(full=0)
    job = jobs.grid(study)
    assert np.isnan(job.estimates()["mean"].value).all()
    cursor = job.cursor
    assert job.cursor == cursor
    desk.order(full=2)
    until(lambda: job.progress.done == 23)
    assert job.cursor > cursor
    assert job.progress.state == "running"
    assert job.progress.seconds_left > 0
    assert np.isnan(job.estimates()["mean"].value).sum() == 12


def test_a_changed_scale_joins_the_same_job(jobs, study):
    rescaled = study.changed(scores={"mean": {"max_points": 20}, "volatility": {}}, name="Other")
    assert jobs.grid(rescaled) is jobs.grid(study)
    assert jobs.all() == [jobs.get(jobs.grid(study).id)]


def test_only_what_is_new_is_computed(jobs, study, desk):
    finished(jobs.grid(study))
    finished(jobs.grid(with_shock(study)))
    assert desk.cells() == ALL_CELLS + 36
    finished(jobs.grid(with_shock(study, name="renamed")))
    assert desk.cells() == ALL_CELLS + 36
    wider = extend_axis(study.settings.grid, study.fund.classes, "equity", "above", steps=2)
    job = finished(jobs.grid(study.changed(grid=wider)))
    assert desk.cells() == ALL_CELLS + 36 + 2 * 5 * 2
    assert job.reused == 35
    assert_as_the_fund_says(job)


@pytest.mark.parametrize(
    "change", [lambda study: with_shock(study, equity=-0.2), lambda study: study.changed(seed=2)]
)
def test_other_moves_or_another_seed_are_never_served_old_figures(jobs, study, change):
    finished(jobs.grid(with_shock(study)))
    assert_as_the_fund_says(finished(jobs.grid(change(with_shock(study)))))


def test_overlapping_jobs_share_the_cells_under_way(jobs, study, desk):
    desk.order(full=0)
    first, second = jobs.grid(study), jobs.grid(with_shock(study))
    until(desk.calls)
    desk.order()
    finished(first), finished(second)
    assert desk.cells() == ALL_CELLS + 36


def test_a_later_start_computes_nothing_unless_the_code_changed(jobs, study, desk, monkeypatch):
    finished(jobs.grid(study))
    with Jobs.open() as later:
        job = finished(later.grid(study))
    assert (desk.cells(), job.scenario_years, job.reused) == (ALL_CELLS, 0, 35)
    monkeypatch.setattr(keys, "build", lambda: "9.9.9")
    with Jobs.open() as upgraded:
        assert finished(upgraded.grid(study)).scenario_years == ALL_CELLS
    assert_as_the_fund_says(job)


def test_a_cancelled_job_stays_so_then_resumes_where_it_was(jobs, study, desk):
    desk.order(full=1)
    job = jobs.grid(study)
    until(lambda: len(desk.calls()) == 2)
    job.cancel()
    assert finished(jobs.grid(study), "cancelled").progress.done == 11
    desk.order()
    job.resume()
    finished(job)
    assert desk.cells() == ALL_CELLS


def test_a_failure_carries_its_cause_and_can_be_retried(jobs, study, desk):
    desk.order(fault="raise")
    job = finished(jobs.grid(study), "failed")
    assert "ZeroDivisionError: no assets left" in job.progress.cause
    desk.order()
    job.resume()
    assert_as_the_fund_says(finished(job))


def test_a_first_start_says_that_it_is_compiling(jobs, study, desk):
    desk.order(fault="compile", full=0)
    job = jobs.grid(study)
    until(lambda: job.progress.state == "compiling")
    desk.order(full=1)
    until(lambda: job.progress.state == "running")


def test_the_cache_can_be_deleted_in_mid_run(jobs, study, desk):
    desk.order(full=1)
    job = jobs.grid(study)
    until(lambda: len(desk.calls()) == 2)
    shutil.rmtree(home() / "cache", ignore_errors=True)
    desk.order()
    finished(job)
    with Jobs.open() as later:
        assert finished(later.grid(study)).reused >= 24
    assert_as_the_fund_says(job)


def test_an_unknown_indicator_is_refused_at_once(jobs, study):
    with pytest.raises(InputError, match="Did you mean 'mean'"):
        jobs.grid(study, also=["means"])


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=15)
@given(
    st.lists(st.integers(0, 40), min_size=1, max_size=30),
    st.lists(st.sampled_from(["mean", "volatility", "mean@crash"]), min_size=1, unique=True),
)
def test_whatever_was_asked_before_the_answer_is_the_funds(jobs, study, percents, indicators):
    weights = np.array([[each / 100, 0.1, 0.8 - each / 100, 0.1] for each in percents])
    job = jobs.evaluation(with_shock(study), Allocations(weights), indicators)
    assert_as_the_fund_says(finished(job))
