import json

import pytest

from alm_engine.fund.kinds import KINDS
from alm_engine.records import Records
from pages._shell import Services
from pages._shell.dashboard import create_dashboard
from tests.kit.renderer import Renderer
from tests.kit.waiting import until
from tests.pages.access.support import notices, sender
from tests.workers import toy
from workers import Jobs
from workers.embedded import Embedded

BUTTONS = {"id": '{"command":["ALL"],"of":["ALL"],"type":"shell-job-command"}'}


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "toy", toy.KIND)
    yield (desk := toy.Desk(tmp_path))
    desk.order()


@pytest.fixture
def jobs(tmp_path, desk):
    with Jobs(Embedded(), tmp_path) as jobs:
        yield jobs


@pytest.fixture
def page(tmp_path, jobs):
    """With no saved study."""
    app = create_dashboard(Services(Records(tmp_path), jobs))
    page = Renderer(sender(app.server.test_client()))
    page.open("/jobs")
    return page


def drawn(page):
    return json.dumps(page.call(page.listening("jobs-poll-tick")))


def press(page, command):
    (button,) = [id for id in page.matching(BUTTONS) if command in id]
    page.props[button]["n_clicks"] = 1
    return page.call(page.listening("shell-job-command"), button)


def test_a_failure_shows_its_cause_and_can_be_tried_again(page, jobs, desk):
    assert "Nothing is being computed" in drawn(page)
    desk.order(fault="raise")
    job = jobs.grid(toy.study(desk.folder))
    job.wait(60)
    shown = drawn(page)
    assert "1 job has failed" in shown
    assert "no assets left" in shown
    assert drawn(page) == "{}"
    desk.order()
    press(page, "resume")
    job.wait(60)
    assert "Projected 35 of 35" in drawn(page)


def test_progress_and_time_left_move_without_the_buttons_being_redrawn(page, jobs, desk):
    desk.order(full=0)
    job = jobs.grid(toy.study(desk.folder))
    assert "Cancel" in drawn(page)
    desk.order(full=2)
    until(lambda: job.progress.seconds_left)
    shown = drawn(page)
    assert " left." in shown
    assert 'Cancel"' not in shown
    press(page, "cancel")
    assert f"Stopped after {job.wait(60).done} of 35" in drawn(page)


def test_a_job_lost_in_a_restart_is_named(page):
    page.props['{"command":"resume","of":"gone","type":"shell-job-command"}'] = {}
    page.props['{"of":"gone","type":"shell-job-ids"}'] = {"data": ["gone"]}
    assert "no longer held" in notices(press(page, "resume"))[0]
