"""Walks every route and every callback that the server has, whichever pages there are."""

import re
import sqlite3
from contextlib import closing

import pytest
from dash import Input

from alm_engine.common.permission import analysts_only_reason, read_only
from alm_engine.study.drafts import Draft
from pages._access import gate
from pages._access.visitor import Role
from pages._shell.callbacks import CALLBACKS
from pages._shell.page import all_pages
from tests.kit.renderer import Renderer, components
from tests.pages.access.support import client_of, notices, sender
from workers import SearchJob

OPEN_TO_ALL = {"/healthz", "/sign-in", "/sign-out"}
MOST_TRIGGERS = 3  # of each callback, on each page
REAL_FILES = {
    "/assets/x": "/assets/shell.js",
    "/_dash-component-suites/x/x": "/_dash-component-suites/dash/dcc/dash_core_components.js",
}


def requests_to_every_route(server):
    for rule in server.url_map.iter_rules():
        path = re.sub("<.*?>", "x", rule.rule)
        yield from ((method, REAL_FILES.get(path, path)) for method in sorted(rule.methods))
    yield from (("GET", path) for path in all_pages())


def served_to_strangers(site):
    """The routes and callbacks that answer someone who has not signed in."""
    page, stranger = (
        Renderer(sender(client_of(site.server, Role.ANALYST))),
        site.server.test_client(),
    )
    page.open("/")
    asked = [(*each, {}) for each in requests_to_every_route(site.server)]
    asked += [("POST", "/_dash-update-component", page.body(each)) for each in page.callbacks]
    served = set()
    for method, path, body in asked:
        for accept in ("*/*", "text/html"):
            answer = stranger.open(path, method=method, json=body, headers={"Accept": accept})
            assert site.saved.id not in answer.text
            if answer.status_code != 401 and not (answer.location or "").startswith("/sign-in?"):
                served.add(path)
    return served


def test_nothing_is_served_without_sign_in(site):
    assert served_to_strangers(site) == OPEN_TO_ALL


def test_the_walk_notices_a_route_left_open(site, monkeypatch):
    site.server.add_url_rule("/figures.csv", "figures", lambda: "1,2")
    monkeypatch.setattr(gate, "HEALTH", "/figures.csv")
    assert "/figures.csv" in served_to_strangers(site)


@pytest.fixture
def meeting(site):
    """Something to resume, to steer, to save and to discard."""
    study = site.saved.study
    site.jobs.grid(study).wait()
    search = site.jobs.search(site.saved.id, study)
    for _generation in range(2):
        search.step()
        search.wait()
    stopped = site.jobs.grid(study.changed(seed=9))
    stopped.cancel()
    stopped.wait()
    site.records.drafts.start(Draft.of(study.changed(name="New")), "")
    edited = Draft.of(study.changed(seed=3))
    site.records.drafts.put(f"1-{site.saved.id}", edited, "", site.saved)
    return site


def shared_state(site):
    """All that is kept, and every job but the small ones that draw a viewer's comparisons."""
    with closing(sqlite3.connect(site.home / "records.sqlite")) as connection:
        state = {"records": list(connection.iterdump())}
    state |= {file.name: file.read_bytes() for file in site.home.glob("searches/*")}
    for job in site.jobs.all():
        progress = job.wait(60)
        if isinstance(job, SearchJob):
            state[job.id] = progress, job.cursor, job.settings, job.study.digest, job.offered.digest
        elif progress.state != "done" or (progress.total > 12 and job.kind != "workbench"):
            state[job.id] = progress.state
    return state


def use_everything(site, role):
    """Opens each page and tab and presses what appears; yields each callback with its answer."""
    page = Renderer(sender(client_of(site.server, role)))
    tried = set()
    for path in all_pages():
        yield page.listening("shell-route"), (opened := page.open(path, site.saved.id))
        if "study-desk" in page.props:  # filled by a script
            desk = {"study": site.saved.id, "version": 1, "draft": None, "browser": "1"}
            page.props["study-desk"]["data"] = desk
        tabs = [c for c in components(opened) if c["type"] == "Tabs" and "id" in c["props"]]
        for tab_bar, tab in [
            (None, None),
            *((bar, each) for bar in tabs for each in components(bar) if each["type"] == "TabsTab"),
        ]:
            if tab:
                page.props[tab_bar["props"]["id"]]["value"] = tab["props"]["value"]
                yield (shown := page.listening(tab_bar["props"]["id"])), page.call(shown)
            while fresh := [each for each in triggers(page) if each[:2] not in tried]:
                for index, trigger, name in fresh:
                    tried.add((index, trigger))
                    if name.endswith("n_clicks"):
                        page.props[trigger][name] = 1
                    yield page.callbacks[index], page.call(page.callbacks[index], trigger)
                    if name.endswith("n_clicks"):
                        page.props[trigger][name] = None
    for index, callback in enumerate(page.callbacks):
        if index not in {each for each, _trigger in tried}:
            yield callback, page.call(callback)


def triggers(page):
    for index, callback in enumerate(page.callbacks):
        for source in callback["inputs"]:
            if source["id"] not in ("shell-route", "shell-view"):
                for id in page.matching(source)[:MOST_TRIGGERS]:
                    yield index, id, source["property"]


def declared_access(site, callback):
    function = site.app.callback_map[callback["output"]]["callback"]
    declared = {each.function: each.access for each in CALLBACKS}
    while function not in declared:
        assert hasattr(function, "__wrapped__"), f"declare {function} with reads or writes"
        function = function.__wrapped__
    return declared[function]


def test_a_viewer_changes_nothing(meeting):
    before, called, downloads = shared_state(meeting), set(), 0
    for callback, answer in use_everything(meeting, Role.VIEWER):
        called.add(callback["output"])
        downloads += "shell-download" in answer.get("sideUpdate", {})
        # A `reads` that is refused has tried to write, and would have done so for an analyst.
        refused = notices(answer) == [analysts_only_reason()]
        assert refused == (declared_access(meeting, callback) == "write"), callback["inputs"]
        assert not (refused and answer.get("response"))
    viewer = client_of(meeting.server, Role.VIEWER)
    for method, path in requests_to_every_route(meeting.server):
        if path not in OPEN_TO_ALL:
            viewer.open(path, method=method).close()
    assert shared_state(meeting) == before
    assert len(called) == len(CALLBACKS)
    assert downloads >= 3


def test_the_same_walk_by_an_analyst_changes_things(meeting):
    before = shared_state(meeting)
    assert any(
        declared_access(meeting, callback) == "write" and shared_state(meeting) != before
        for callback, _answer in use_everything(meeting, Role.ANALYST)
    )


CHANGES = {
    "remove": lambda site: site.records.remove(site.saved.id),
    "draft": lambda site: site.records.drafts.discard(f"1-{site.saved.id}"),
    "steer": lambda site: site.jobs.search(site.saved.id, site.saved.study).step(),
    "resume": lambda site: site.jobs.grid(site.saved.study.changed(seed=9)).resume(),
    "run": lambda site: site.jobs.grid(site.saved.study.changed(seed=8)),
}


def test_an_undeclared_callback_is_noticed_and_still_cannot_write(meeting):
    @meeting.app.callback(Input("planted", "data"))
    def planted(order):
        change, guarded = order
        if guarded:
            CHANGES[change](meeting)
        else:
            with read_only(None):
                CHANGES[change](meeting)

    page = Renderer(sender(client_of(meeting.server, Role.VIEWER)))
    with pytest.raises(AssertionError, match="declare"):
        declared_access(meeting, page.listening("planted"))
    for change in CHANGES:
        for guarded in (True, False):
            before, page.props["planted"] = shared_state(meeting), {"data": [change, guarded]}
            page.call(page.listening("planted"))
            assert (shared_state(meeting) == before) == guarded, change
