"""How quickly 30 signed-in viewers are answered while the examples are computed.

Each makes a browser's requests at a browser's pace. They share the cores with the server.
"""

import gzip
import http.client
import json
import random
import re
import statistics
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from alm_engine.records import Records
from alm_engine.study import write_example
from pages._access.users import Users
from pages._access.visitor import Role
from tests.kit.launching import running_server
from tests.kit.renderer import Renderer

VIEWERS = 30
SECONDS = 18
SECONDS_BETWEEN_SLIDES = 8
IDLE_SECONDS = 3  # as in assets/polling.js
CANCEL = '{"command":"cancel","of":"decision-status","type":"shell-job-command"}'
PASSWORD = "only for this benchmark"
LATE_SCRIPT = "/_dash-component-suites/plotly/package_data/plotly.min.js"


class Visitor:
    def __init__(self, address: str, cookie: str) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
        self.headers = {"Cookie": cookie, "Content-Type": "application/json"}
        self.headers["Accept-Encoding"] = "gzip"
        self.delays: dict[str, list[float]] = defaultdict(list)
        self.kind, self.failures = "first load", 0

    def fetch(self, path: str, body: Any = None) -> bytes:
        start, sent = time.perf_counter(), body and json.dumps(body).encode()
        self.connection.request("POST" if body else "GET", path, sent, self.headers)
        response = self.connection.getresponse()
        content = response.read()
        self.delays[self.kind].append(1000 * (time.perf_counter() - start))
        if response.getheader("Content-Encoding") and not path.endswith(".js"):
            content = gzip.decompress(content)
        notice = body is not None and b"sendNotifications" in content
        self.failures += response.status not in (200, 204) or notice
        return content

    def send(self, path: str, body: Any = None) -> Any:
        return json.loads(self.fetch(path, body) or "null")

    def arrive(self, path: str) -> Renderer:
        """With nothing in the browser's cache."""
        index = self.fetch(path).decode()
        for file in [*re.findall(r'(?:src|href)="(/[^"]+)"', index), LATE_SCRIPT]:
            self.fetch(file)
        page = Renderer(self.send)
        page.open(*path.split("?study="))
        return page

    def watch(self, path: str, until: float, luck: random.Random) -> None:
        time.sleep(luck.uniform(0, (until - time.monotonic()) / 4))
        page = self.arrive(path)
        due = {id: 0.0 for id, props in page.props.items() if props.get("className") == "poller"}
        polled = dict.fromkeys(due, 0.0)
        if path == "/":
            due["decision-slider"] = time.monotonic() + luck.uniform(1, SECONDS_BETWEEN_SLIDES)
        while due[id := min(due, key=due.__getitem__)] < until:
            time.sleep(max(0, due[id] - time.monotonic()))
            start, props = time.monotonic(), page.props[id]
            if id == "decision-slider":
                self.kind, props["value"] = (
                    "slider",
                    round(luck.uniform(props["min"], props["max"])),
                )
                page.call(page.listening(id), id, deep=False)
                page.call(page.listening("decision-poll-tick"), "shell-view", deep=False)
                due[id] = start + SECONDS_BETWEEN_SLIDES
            else:
                if start - polled[id] >= IDLE_SECONDS or self.has_moved(props):
                    self.kind, polled[id] = "poll", start
                    page.call(page.listening(f"{id}-tick"), f"{id}-tick", deep=False)
                due[id] = start + props.get("data-pace", 500) / 1000

    def has_moved(self, poller: dict[str, Any]) -> bool:
        if not (jobs := poller.get("data-jobs")):
            return False
        self.kind = "cursors"
        return self.fetch(f"/job-cursors?jobs={jobs}").decode() != poller["data-cursors"]


def signed_in(address: str, name: str) -> str:
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    form = urlencode({"name": name, "password": PASSWORD})
    connection.request(
        "POST", "/sign-in", form, {"Content-Type": "application/x-www-form-urlencoded"}
    )
    return connection.getresponse().headers["Set-Cookie"].partition(";")[0]


def crowd(address: str, cookie: str, path: str, count: int, seconds: float) -> list[Visitor]:
    visitors, until = (
        [Visitor(address, cookie) for _each in range(count)],
        time.monotonic() + seconds,
    )
    with ThreadPoolExecutor(count) as pool:
        luck = map(random.Random, range(count))
        list(pool.map(lambda each, own: each.watch(path, until, own), visitors, luck))
    return visitors


def summary(delays: list[float]) -> str:
    slow = statistics.quantiles(delays, n=20, method="inclusive")[-1]
    middle = statistics.median(delays)
    return f"{len(delays)} requests, median {middle:.0f} ms, 95% under {slow:.0f} ms"


def report(title: str, visitors: list[Visitor]) -> None:
    kinds = {k: [d for each in visitors for d in each.delays[k]] for k in list(visitors[0].delays)}
    failed = sum(each.failures for each in visitors)
    print(f"{title}: {summary([d for each in kinds.values() for d in each])}, {failed} failed")
    if len(visitors) > 1:
        for kind, delays in kinds.items():
            print(f"    {kind}: {summary(delays)}", flush=True)


def press(page: Renderer, id: str) -> None:
    page.props[id]["n_clicks"] = 1
    page.call(page.listening(id), id)


def standing(page: Renderer, name: str, pattern: str) -> str:
    """What the page says of its run, once that matches."""
    for _attempt in range(240):
        page.props[f"{name}-poll"]["data-digest"] = None
        answer = json.dumps(page.call(page.listening(f"{name}-poll-tick")))
        if found := re.search(pattern, answer):
            return found[0]
        time.sleep(0.5)
    raise RuntimeError(f"The {name} page never said '{pattern}'.")


def measure(title: str, address: str, cookie: str, path: str, state: Callable[[], str]) -> None:
    print(f"{title}, from '{state()}'")
    report("  one viewer", crowd(address, cookie, path, 1, SECONDS / 5))
    report(f"  {VIEWERS} viewers", crowd(address, cookie, path, VIEWERS, SECONDS))
    print(f"  until '{state()}'", flush=True)


@contextmanager
def searching(address: str, cookie: str, path: str) -> Iterator[Callable[[], str]]:
    """An analyst who has the search go on whenever it converges. Gives where it stands."""
    steering, watching = (Visitor(address, cookie).arrive(path) for _each in range(2))
    over = threading.Event()

    def keep_going() -> None:
        while not over.wait(0.5):
            press(steering, "optimiser-run")

    with ThreadPoolExecutor(1) as pool:
        analyst = pool.submit(keep_going)
        try:
            yield partial(
                standing, watching, "optimiser", r"(Searching,|Converged at) generation [1-9]\d*"
            )
        finally:
            over.set()
    analyst.result()
    steering.props["optimiser-run"]["data-command"] = "pause"
    press(steering, "optimiser-run")


def main() -> None:
    print("Target: 95% of requests under 500 ms, and none failed.")
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        for role in Role:
            Users(home).add(role, role, PASSWORD)
        # A finer grid than the example's, so that the run outlasts the measurement.
        file = write_example("savings", home / "study")
        file.write_text(file.read_text().replace("step: 0.01}", "step: 0.005}"))
        with running_server(home, file) as address:
            viewer, analyst = (signed_in(address, role) for role in Role)
            page = Visitor(address, analyst).arrive("/")
            state = partial(standing, page, "decision", r"Projected [1-9]\d* of \d+")
            measure("Savings grid", address, viewer, "/", state)
            page.props[CANCEL]["n_clicks"] = 1
            page.call(page.listening("shell-job-command"), CANCEL)
            studies = {each.model: each.id for each in Records(home).studies()}
            for model in ("savings", "pension"):
                path = f"/optimiser?study={studies[model]}"
                with searching(address, analyst, path) as state:
                    measure(f"{model.title()} optimiser", address, viewer, path, state)


if __name__ == "__main__":
    main()
