"""The Celery back end, against a real Redis and real worker processes."""

import random
from dataclasses import replace

import pytest
import redis

from alm_engine import optimiser
from alm_engine.errors import InputError
from alm_engine.fund.kinds import KINDS, kind_named
from alm_engine.study import load_study
from tests.kit.cluster import PASSWORD
from tests.kit.waiting import until
from tests.storage.harm import HARMS, flipped
from tests.workers.support import assert_as_the_fund_says, assert_identical, finished
from workers import Jobs
from workers.embedded import Embedded
from workers.keys import build
from workers.remote import dispatcher
from workers.steps import Step, StepError

ALL_CELLS = 36 * 2


@pytest.fixture
def jobs(cluster):
    with Jobs.open() as jobs:
        yield jobs


@pytest.fixture
def hire(cluster, jobs):
    def hire(count=1, version=None):
        def present():
            return jobs.health().workers + len(jobs.health().refused)

        expected = present() + count
        arguments = "-m", "tests.workers.toy", version or build()
        workers = [cluster.start_worker(*arguments) for _worker in range(count)]
        until(lambda: present() == expected)
        return workers

    return hire


def elsewhere(cluster, name):
    """Another process's jobs: the same Redis, and a disk of its own."""
    return Jobs(dispatcher.Dispatcher(cluster.url), cluster.folder / name)


def grid_and_front(jobs, study):
    with jobs:
        grid, search = jobs.grid(study), jobs.search("room", study)
        settings = study.settings.optimiser.changed(population=24)
        steered = settings.requiring("funding", minimum=0.8)
        steps = [{"settings": each, "generations": 3} for each in (settings, steered)]
        search.replay(optimiser.SteeringLog.parse({"seed": 1, "steps": steps}))
        search.finish(samples=20)
        assert finished(grid).scenario_years > 0
        assert finished(search).scenario_years > 0
        return grid.estimates(), search.outcome


def test_grids_and_fronts_are_identical_on_every_back_end(cluster, hire, pension_file, monkeypatch):
    study = load_study(pension_file)
    estimates, outcome = grid_and_front(Jobs(Embedded(), cluster.folder / "embedded"), study)
    for workers in (1, 2):
        hire()
        chunked = replace(kind_named("pension"), chunk=100 // workers)  # nor may the chunks matter
        monkeypatch.setitem(KINDS, "pension", chunked)
        for key in cluster.client.keys("alm:result:*"):
            cluster.client.delete(key)
        remote_estimates, remote_outcome = grid_and_front(elsewhere(cluster, str(workers)), study)
        assert_identical(remote_estimates, estimates)
        assert remote_outcome == outcome


def test_a_killed_worker_delays_one_step_and_changes_nothing(jobs, hire, study, desk):
    workers = hire(2)
    desk.order(full=0)
    job = jobs.grid(study)
    until(lambda: len(desk.calls()) == 2)
    assert {call["pid"] for call in desk.calls()} == {worker.pid for worker in workers}
    workers[0].kill()
    workers[0].wait()
    desk.order()
    assert len(finished(job) and desk.calls()) == 3 + 1
    assert_as_the_fund_says(job)


def test_after_a_redis_restart_work_carries_on(cluster, jobs, hire, study, desk):
    hire()
    desk.order(full=1, search=4)
    grid, search = jobs.grid(study), jobs.search("room", study)
    search.start(study.settings.optimiser)
    until(lambda: (len(desk.calls("full")), len(desk.calls("search"))) == (2, 5))
    cluster.stop_redis()
    until(lambda: grid.progress.state == "waiting")
    assert "Redis does not answer" in grid.progress.cause
    assert grid.progress.done == 11
    desk.order()
    cluster.start_redis()
    finished(grid), finished(search)
    # The two steps under way may be sent again, if their answers are slower than the dispatcher.
    assert 0 <= len(desk.calls()) - (3 + 2 + search.search.generation) <= 2
    assert search.search == optimiser.replay(search.search.log, study.fund)
    assert_as_the_fund_says(grid)


def test_after_a_web_restart_no_step_is_computed_twice(jobs, hire, study, desk):
    hire()
    desk.order(full=1, search=4)
    jobs.grid(study)
    jobs.search("room", study).start(study.settings.optimiser)
    until(lambda: (len(desk.calls("full")), len(desk.calls("search"))) == (2, 5))
    jobs.close()
    with Jobs.open() as restarted:
        grid, search = restarted.grid(study), restarted.search("room", study)
        until(lambda: grid.progress.done == 11 and search.progress.done == 2)
        desk.order()
        finished(grid), finished(search)
    assert search.search.converged
    assert len(desk.calls()) == 3 + 2 + search.search.generation
    assert search.search == optimiser.replay(search.search.log, study.fund)
    assert_as_the_fund_says(grid)


def test_identical_requests_share_one_computation_and_all_expires(cluster, jobs, hire, study, desk):
    hire(2)
    desk.order(full=0)
    with elsewhere(cluster, "meanwhile") as other:
        first, second = jobs.grid(study), other.grid(study)
        until(lambda: len(desk.calls()) == 2 and other.health().ok)
        desk.order()
        assert finished(first).scenario_years + finished(second).scenario_years == ALL_CELLS
    with elsewhere(cluster, "later") as other:
        assert finished(other.grid(study)).scenario_years == 0
    assert desk.cells() == ALL_CELLS
    assert len(cluster.client.keys("alm:result:*")) == 3
    assert [key for key in cluster.client.keys("*") if cluster.client.ttl(key) == -1] == []


def test_what_is_damaged_in_redis_is_made_again(cluster, jobs, hire, study, desk):
    [worker] = hire()
    finished(jobs.grid(study))
    worker.terminate()  # it remembers the study
    until(lambda: jobs.health().workers == 0)
    raw, chance = redis.Redis.from_url(cluster.url), random.Random(7)
    results, studies = sorted(raw.keys("alm:result:*")), raw.keys("alm:study:*")
    for name, harm in zip([*results, *studies], [*HARMS, flipped], strict=True):
        raw.set(name, harm(raw.get(name), chance))
    raw.hset("alm:workers", b"\xff", b"{")
    raw.close()
    hire()
    with elsewhere(cluster, "later") as other:
        job = finished(other.grid(study))
    assert job.scenario_years == ALL_CELLS
    assert_as_the_fund_says(job)


def test_one_worker_serves_an_optimiser_during_a_grid_and_says_it_compiles(jobs, hire, study, desk):
    hire()
    desk.order(full=0, fault="compile")
    grid, search = jobs.grid(study), jobs.search("room", study)
    until(lambda: grid.progress.state == "compiling")
    search.start(study.settings.optimiser)
    assert finished(search).search.converged
    assert grid.progress.done == 0


def test_a_step_that_always_fails_ends_the_job_with_its_cause(jobs, hire, study, desk):
    hire()
    desk.order(fault="raise")
    job = finished(jobs.grid(study), "failed")
    assert "ZeroDivisionError: no assets left" in job.progress.cause
    desk.order()
    job.resume()
    assert_as_the_fund_says(finished(job))


def test_a_step_that_kills_its_workers_is_given_up(jobs, hire, study, desk, monkeypatch):
    monkeypatch.setattr(dispatcher, "MOST_CRASHES", 2)
    hire(2)
    desk.order(fault="crash")
    job = jobs.search("room", study)
    job.start(study.settings.optimiser)
    assert "stopped each of the 2 times" in finished(job, "failed").progress.cause


def test_a_worker_of_another_version_is_refused(jobs, hire, study, desk):
    hire(version="0.0.1+old")
    job = jobs.grid(study)
    assert job.wait(1).state == "waiting"
    assert "No worker answers" in job.progress.cause
    assert "another version (0.0.1+old)" in job.progress.cause
    [current] = hire()
    assert {call["pid"] for call in finished(job) and desk.calls()} == {current.pid}


def test_a_worker_refuses_a_step_that_other_code_named(cluster, hire, study):
    hire()
    step = Step("evaluate", study, ("mean",), {})
    vars(step)["key"] = "made by another version"
    sender = dispatcher.Dispatcher(cluster.url)
    with pytest.raises(StepError, match="runs another version"):
        sender.submit(step).result(30)
    sender.close()


def test_a_worker_told_to_stop_finishes_its_step_first(jobs, hire, study, desk):
    [worker] = hire()
    desk.order(full=0)
    job = jobs.grid(study)
    until(desk.calls)
    worker.terminate()
    until(lambda: jobs.health().workers == 0)
    desk.order()
    assert worker.wait(30) == 0
    until(lambda: job.progress.done == 11)


def test_a_wrong_password_is_named_and_not_shown(cluster, monkeypatch):
    monkeypatch.setenv("ALM_REDIS_URL", cluster.url.replace(PASSWORD, "mistyped"))
    with Jobs.open() as jobs:
        until(lambda: jobs.health().trouble != "connecting")
        assert jobs.health().message == "Redis refuses the password in ALM_REDIS_URL."


@pytest.mark.parametrize(
    "url",
    [
        "127.0.0.1:1",
        "http://127.0.0.1:1",
        "redis://:secret@127.0.0.1:x",
        "redis://",
        "redis://127.0.0.1:1/a",
    ],
)
def test_a_malformed_address_is_refused_without_being_shown(url, monkeypatch):
    monkeypatch.setenv("ALM_REDIS_URL", url)
    with pytest.raises(InputError, match="must have the form") as refusal:
        Jobs.open()
    assert "secret" not in str(refusal.value)
