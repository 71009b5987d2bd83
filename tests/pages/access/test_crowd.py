"""What many browsers on one server share, and what they do not."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from pages._access.visitor import Role
from pages._shell import polling
from pages._shell.polling import Drawing
from tests.kit.renderer import Renderer
from tests.pages.access.support import client_of, sender


def test_a_drawing_serves_a_crowd_and_keeps_its_own_stamp(monkeypatch):
    drawing, drawn = Drawing(), []

    def draw(stamp):
        drawn.append(stamp)
        return [stamp]

    def latest(stamp):
        return drawing.latest(stamp, partial(draw, stamp))

    monkeypatch.setattr(polling, "FRESH_SECONDS", 3600)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(latest, [1] * 30)) == [(1, [1])] * 30
    assert latest(2) == (1, [1])  # so that this browser asks again
    monkeypatch.setattr(polling, "FRESH_SECONDS", -1)
    assert latest(2) == latest(2) == (2, [2])
    assert drawn == [1, 2]


def test_browsers_share_a_drawing_only_of_the_same_study_and_choices(site, monkeypatch):
    monkeypatch.setattr(polling, "FRESH_SECONDS", 3600)
    twin = site.records.add(site.saved.study, "")
    search = site.jobs.search(site.saved.id, site.saved.study)
    search.step()
    search.wait(60)

    def parts(study, kind):
        page = Renderer(sender(client_of(site.server, Role.VIEWER)))
        page.open("/optimiser", study.id)
        page.props["optimiser-kind"]["value"] = kind
        page.call(page.listening("optimiser-poll-tick"))
        return page.props["optimiser-frame"]["data"]["parts"]

    assert "scatter3d" not in json.dumps(
        parts(site.saved, "pair")["optimiser-chart"]["figure"]["data"]
    )
    assert "scatter3d" in json.dumps(
        parts(site.saved, "space")["optimiser-chart"]["figure"]["data"]
    )
    assert "optimiser-chart" not in parts(twin, "pair")


def test_the_cursors_that_a_poll_gives_hold_until_the_search_moves(site):
    client = client_of(site.server, Role.VIEWER)
    page = Renderer(sender(client))
    page.open("/optimiser", site.saved.id)
    page.call(page.listening("optimiser-poll-tick"))
    watch = page.props["optimiser-poll"]
    address = f"/job-cursors?jobs={watch['data-jobs']}"
    assert client.get(address).text == watch["data-cursors"]
    site.jobs.search(site.saved.id, site.saved.study).step()
    assert client.get(address).text != watch["data-cursors"]
    assert client.get("/job-cursors?jobs=forgotten").text == "gone"


def test_answers_are_compressed_for_browsers_that_ask(site):
    client = client_of(site.server, Role.VIEWER)
    asking = {"Accept-Encoding": "gzip, br"}
    for path in ("/_dash-dependencies", "/_dash-component-suites/dash/dcc/dash_core_components.js"):
        packed = client.get(path, headers=asking)
        assert gzip.decompress(packed.data) == client.get(path).data
    again = client.get(path, headers=asking | {"If-None-Match": packed.headers["ETag"]})
    assert (again.status_code, again.headers["Cache-Control"]) == (304, "no-cache")
