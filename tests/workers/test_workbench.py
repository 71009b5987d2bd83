import math
import threading

import pytest

from alm_engine.common.permission import read_only
from alm_engine.errors import InputError
from alm_engine.fund.kinds import KINDS
from tests.kit.waiting import until
from tests.workers import toy
from workers import Jobs, workbench
from workers.embedded import Embedded


@pytest.fixture
def ask(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "toy", toy.KIND)
    study = toy.study(toy.Desk(tmp_path).folder)
    with Jobs(Embedded(), tmp_path) as jobs:
        yield lambda inputs, work: jobs.workbench(study, inputs, work)


class Halting:
    """Work that stops half-way until it is let go."""

    def __init__(self):
        self.let_go, self.starts = threading.Event(), 0

    def __call__(self, report):
        self.starts += 1
        report(0.5)
        self.let_go.wait(30)
        report(0.9)
        return "found"

    def finished(self, job):
        until(lambda: job.progress.done == 50)
        self.let_go.set()
        return job.wait(30).state


def test_unwatched_work_carries_on_and_a_reload_joins_it(ask, monkeypatch):
    monkeypatch.setattr(workbench, "UNWATCHED_SECONDS", -1)
    job = ask("same", work := Halting())
    assert work.finished(job) == "done"
    assert (ask("same", work).result, work.starts) == ("found", 1)


def test_unwatched_work_gives_way_to_later_work_until_even_a_viewer_asks_again(ask, monkeypatch):
    job = ask("first", work := Halting())
    until(lambda: job.progress.done == 50)
    monkeypatch.setattr(job, "_watched_at", -math.inf)
    monkeypatch.setattr(workbench, "UNWATCHED_SECONDS", 3600)
    later = ask("second", later_work := Halting())
    assert (work.finished(job), job.result) == ("paused", None)
    assert later_work.finished(later) == "done"
    with read_only(lambda _job: None):
        assert ask("first", work).wait(30).state == "done"


def test_cancelled_work_stays_so_until_it_is_resumed(ask):
    job = ask("same", work := Halting())
    until(lambda: job.progress.done == 50)
    job.cancel()
    assert work.finished(job) == "cancelled"
    assert ask("same", work).progress.state == "cancelled"
    job.resume()
    assert (job.wait(30).state, job.result) == ("done", "found")


def test_a_fault_in_what_was_typed_is_an_answer_and_a_crash_is_a_failure(ask):
    def refuse(_report):
        raise InputError("Type a number.")

    refused, crashed = ask("refused", refuse), ask("crashed", lambda _report: 1 / 0)
    assert (refused.wait(30).state, str(refused.error)) == ("done", "Type a number.")
    assert "ZeroDivisionError" in crashed.wait(30).cause
