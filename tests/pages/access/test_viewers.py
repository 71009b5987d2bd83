import json

import numpy as np
import pytest

from alm_engine.common.permission import Forbidden
from alm_engine.fund import Allocations
from alm_engine.study import PRESETS
from pages._access import viewers
from pages._access.visitor import Role
from pages._shell import View
from tests.kit.renderer import Renderer
from tests.pages.access.support import NAMES, client_of, notices, sender
from workers import Health, Jobs
from workers.embedded import Embedded

AXIS = {"min": 0.03, "max": 0.05}


def page_of(site, role, path="/", **sections):
    page = Renderer(sender(client_of(site.server, role)))
    page.open(path)
    page.props["shell-view"]["data"] = View.of(site.saved).changed(**sections).to_data()
    return page


def draw(page):
    return page.call(page.listening("decision-poll-tick"))


def test_a_visit_starts_the_saved_grid_and_own_scales_start_nothing_more(site):
    draw(page_of(site, Role.VIEWER))
    (job,) = site.jobs.all()
    assert job.wait(60).state == "done"
    own = {"scores": {"funding": {"worst": 0.5, "best": 2}}, "accept": {"min_score": 1000}}
    shown = draw(page_of(site, Role.VIEWER, **own))["response"]
    assert shown["decision-title"]["children"] == "No allocation meets every rule"
    assert site.jobs.all() == [job]


def test_a_viewer_does_not_restart_a_cancelled_grid(site):
    job = site.jobs.grid(site.saved.study)
    job.cancel()
    state = job.wait(60).state
    draw(page_of(site, Role.VIEWER, scores={"funding": {}}))
    assert [each.wait(60).state for each in site.jobs.all()] == [state]


@pytest.mark.parametrize(
    ("sections", "reason"),
    [
        (
            {"grid": {"axes": dict.fromkeys(("equity", "property", "cash"), AXIS)}},
            "the grid",
        ),
        ({"shocks": {"own": next(iter(PRESETS.values()))}}, "the shocks"),
        ({"scores": {"top_ups": {}}}, "does not compute"),
        ({"accept": {"top": 3, "require": {"top_ups": {"max": 1}}}}, "does not compute"),
    ],
)
def test_choices_that_need_a_projection_are_an_analysts(site, sections, reason):
    viewer, analyst = (page_of(site, role, **sections) for role in (Role.VIEWER, Role.ANALYST))
    jobs = site.jobs.all()
    assert reason in notices(draw(viewer))[0]
    kept = {site.saved.id: viewer.props["shell-view"]["data"]["choices"]}
    assert "were dropped" in notices(viewer.open("/", choices=kept))[0]
    assert site.jobs.all() == jobs
    assert not notices(draw(analyst))


def test_looking_at_the_optimiser_leaves_no_choice_in_it(site):
    page = page_of(site, Role.VIEWER)
    page.open("/optimiser", choices={site.saved.id: json.dumps({"accept": {"top": 2}})})
    page.call(page.listening("optimiser-poll-tick"))
    assert site.jobs.search(site.saved.id, site.saved.study).study is site.saved.study


def test_an_analyst_saves_under_their_own_name(site):
    page = page_of(site, Role.ANALYST, accept={"top": 2})
    page.call(page.listening("shell-saving"))
    latest = site.records.open(site.saved.id)
    assert (latest.version, latest.author) == (2, NAMES[Role.ANALYST])


class Stalled(Embedded):
    def _serve(self, live):
        pass

    def health(self):
        return Health("celery", workers=0, trouble="no_worker")


def test_a_viewer_may_evaluate_a_few_allocations_of_the_saved_fund(site):
    study = site.saved.study
    today = np.array([each.today for each in study.fund.classes])

    def evaluate(count, shift=0.0, of=study):
        moved = today + shift * np.array([1, -1] + [0] * (len(today) - 2))
        return jobs.evaluation(of, Allocations(np.tile(moved, (count, 1))), ["funding"])

    with Jobs(Stalled(), site.home) as jobs, client_of(site.server, Role.VIEWER) as client:
        client.get("/")
        with viewers.within_role(study):
            with pytest.raises(Forbidden, match="of this size"):
                evaluate(13)
            with pytest.raises(Forbidden, match="not saved"):
                evaluate(1, of=study.changed(seed=5))
            started = [evaluate(12, each / 10_000) for each in range(viewers.MOST_JOBS)]
            with pytest.raises(Forbidden, match="Wait for them"):
                evaluate(1)
        assert jobs.all() == started[::-1]
        started[0].cancel()
        with viewers.within_role(study):
            assert evaluate(1).progress.active
