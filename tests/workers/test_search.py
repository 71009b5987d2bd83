import shutil
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from alm_engine import optimiser
from alm_engine.common.home import home
from alm_engine.errors import InputError
from tests.kit.waiting import PATIENCE, until
from tests.workers.support import finished
from workers import Jobs


def stepped(job, generations):
    for _generation in range(generations):
        job.step()
    return finished(job, "paused")


def held_in_generation(jobs, study, desk, generation):
    desk.order(search=generation + 1)  # the start makes two calls
    job = jobs.search("room", study)
    job.start(study.settings.optimiser)
    until(lambda: len(desk.calls("search")) == generation + 2)
    return job


def moves(job):
    return [step.generations for step in job.search.log.steps]


def test_it_is_idle_until_started_then_rests_once_converged(jobs, study, desk):
    job = jobs.search("room", study)
    assert (job.search, job.progress.state, jobs.all(), desk.calls()) == (None, "paused", [], [])
    job.start(study.settings.optimiser)
    search = finished(job).search
    assert search.converged
    assert search == optimiser.replay(search.log, study.fund)
    events = job.events()
    assert [event.generation for event in events] == list(range(search.generation + 1))
    assert job.events(after=events[-3].cursor) == events[-2:]
    job.resume()
    assert finished(job).search.generation >= search.generation + 10


def test_a_room_shares_one_search_until_the_fund_changes(jobs, study):
    job = jobs.search("room", study)
    assert jobs.search("room", study.changed(name="Renamed", shocks={"a": "double_hit"})) is job
    assert jobs.search("other room", study) is not job
    assert jobs.search("room", study.changed(seed=2)) is not job


def test_steering_comes_before_the_next_generation_and_skips_passing_positions(jobs, study, desk):
    job = held_in_generation(jobs, study, desk, 3)
    for ceiling in (0.12, 0.10, 0.08):
        job.steer(job.settings.requiring("volatility", maximum=ceiling))
    desk.order()
    first, second = finished(job).search.log.steps
    assert first.generations == 3
    assert second.settings.require == ("volatility <= 8%",)
    assert second.generations >= 10


def test_steering_a_paused_search_leaves_it_paused(jobs, study):
    job = stepped(jobs.search("room", study), 3)
    job.steer(job.settings.requiring("volatility", maximum=0.08))
    assert moves(finished(job, "paused")) == [2, 0]


def test_impossible_settings_are_refused_and_change_nothing(jobs, study):
    job = stepped(jobs.search("room", study), 2)
    with pytest.raises(InputError, match="no indicator 'solvency'"):
        job.steer(job.settings.requiring("solvency", minimum=2))
    assert job.settings == study.settings.optimiser


def test_undo_computes_nothing_and_drops_the_later_events(jobs, study, desk):
    job = stepped(jobs.search("room", study), 3)
    before = job.search
    job.steer(job.settings.changed(bounds={"equity": (0, 0.1)}))
    calls = len(stepped(job, 2) and desk.calls())
    shutil.rmtree(home() / "cache", ignore_errors=True)
    job.undo(0)
    assert finished(job, "paused").search == before
    assert (job.settings, len(desk.calls())) == (before.settings, calls)
    assert [event.kind for event in job.events()] == ["start", "generation", "generation", "undo"]


def test_a_shock_can_be_added_but_not_redefined(jobs, study):
    job = stepped(jobs.search("room", study), 2)
    shocked = study.changed(shocks={"crash": {"equity": -0.3}})
    job.steer(job.settings.requiring("mean@crash", minimum=0), shocked)
    search = stepped(job, 1).search
    assert search == optimiser.replay(search.log, shocked.fund)
    milder = study.changed(shocks={"crash": {"equity": -0.1}})
    with pytest.raises(InputError, match="'crash' has changed"):
        job.steer(job.settings.requiring("mean@crash", minimum=0.01), milder)


def test_anyone_can_start_on_a_shock_that_someone_else_set_up(jobs, study):
    shocked = study.changed(shocks={"crash": {"equity": -0.3}})
    jobs.search("room", shocked).steer(study.settings.optimiser.requiring("mean@crash", minimum=0))
    assert "mean@crash" in stepped(jobs.search("room", study), 1).search.population.values


def test_finishing_confirms_checks_on_other_scenarios_and_sets_limits(jobs, study):
    job = stepped(jobs.search("room", study), 5)
    job.finish(samples=20, target=0)
    outcome = finished(job).outcome
    assert outcome.front == optimiser.confirm(job.search, study.fund)
    assert outcome.fresh.gaps["mean"].mean == pytest.approx(0.001)  # the toy's step per seed
    assert (outcome.limits.target, outcome.limits.envelope.sampled) == (0, 20)
    assert stepped(job, 1).outcome is None


def test_steering_does_not_wait_for_a_front_being_confirmed(jobs, study, desk):
    job = stepped(jobs.search("room", study), 2)
    desk.order(full=0)
    job.finish()
    until(lambda: desk.calls("full"))
    job.steer(job.settings.requiring("volatility", maximum=0.08))
    assert moves(finished(job, "paused")) == [1, 0]


def test_an_empty_front_names_the_requirement_and_the_search_survives(jobs, study):
    job = jobs.search("room", study)
    job.steer(job.settings.requiring("mean", minimum=0.5))
    stepped(job, 2).finish()
    assert "Mean" in finished(job, "failed").progress.cause
    assert job.failure.refused
    assert moves(stepped(job, 1)) == [2]


def test_a_grid_that_never_ends_does_not_hold_it_up(jobs, study, desk):
    desk.order(full=0)
    grid = jobs.grid(study)
    until(desk.calls)
    assert moves(stepped(jobs.search("room", study), 4)) == [3]
    assert grid.progress.done == 0


def test_after_a_restart_it_carries_on_from_its_finished_generations(jobs, study, desk):
    held_in_generation(jobs, study, desk, 4)
    jobs.close()
    desk.order()
    with Jobs.open() as later:
        search = finished(later.search("room", study)).search
    assert len(desk.calls()) == 2 + search.generation + 1  # the one under way is made again
    assert search.converged
    assert search == optimiser.replay(search.log, study.fund)


def test_a_finished_search_outlives_the_process_and_the_cache(jobs, study):
    job = stepped(jobs.search("room", study), 3)
    shocked = study.changed(shocks={"crash": {"equity": -0.3}})
    job.steer(job.settings.requiring("mean@crash", minimum=0), shocked)
    job.finish(samples=20)
    outcome = finished(job).outcome
    jobs.close()
    shutil.rmtree(home() / "cache")
    with Jobs.open() as later:
        assert finished(later.search("room", study)).outcome == outcome


def test_a_fault_while_reopening_loses_no_step_of_the_log(jobs, study, desk):
    before = stepped(jobs.search("room", study), 4).search
    jobs.close()
    shutil.rmtree(home() / "cache")
    desk.order(fault="raise")
    with Jobs.open() as later:
        job = finished(later.search("room", study), "failed")
        desk.order()
        job.step()
        assert finished(job, "paused").search == optimiser.advance(before, study.fund)


COMMANDS = {
    "start": lambda job: job.start(job.settings),
    "tighten": lambda job: job.steer(job.settings.requiring("volatility", maximum=0.08)),
    "loosen": lambda job: job.steer(job.settings.requiring("volatility")),
    "undo": lambda job: job.undo(0),
    "finish": lambda job: job.finish(samples=5),
    "step": lambda job: job.step(),
    "pause": lambda job: job.pause(),
    "resume": lambda job: job.resume(),
    "cancel": lambda job: job.cancel(),
}


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.sampled_from(list(COMMANDS)), st.sampled_from([0, 0.002, 0.02]))))
def test_any_run_of_commands_leaves_a_search_that_its_log_replays(jobs, study, commands):
    job = stepped(jobs.search(None, study), 1)
    for name, delay in commands:
        with suppress(InputError):  # nothing to undo yet
            COMMANDS[name](job)
        job.wait(delay)
    job.pause()
    assert job.wait(PATIENCE).state in ("paused", "done", "cancelled")
    if job.search is not None:
        assert job.search == optimiser.replay(job.search.log, study.fund)
        assert job.settings == job.search.settings
        assert job.events()[-1].generation == job.search.generation
