"""How soon the dashboard shows: a first start, a later start, a changed scale, an idle poll."""

import os
import shutil
import statistics
import tempfile
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.kit.launching import launch_chromium, running_server

STARTS = 5
EDITS = (60, 45, 70, 55, 65, 40, 75, 35, 80)

# Resolves with the milliseconds from the next key press to the paint that follows the redraw of
# both the scale's curve and the heatmap.
STOPWATCH = """() => {
  const next = (id) => new Promise((resume) =>
    document.querySelector(`#${id} .js-plotly-plot`).once("plotly_afterplot", resume));
  const painted = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
  let pressed;
  addEventListener("keydown", (key) => (pressed = key.timeStamp), { once: true, capture: true });
  window.stopwatch = Promise.all([next("scores-curve"), next("scores-map")])
    .then(painted)
    .then(() => performance.now() - pressed);
}"""
BARE_REDRAW = """async () => {
  const start = performance.now();
  for (const id of ["scores-curve", "scores-map"]) {
    await Plotly.redraw(document.querySelector(`#${id} .js-plotly-plot`));
  }
  await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
  return performance.now() - start;
}"""


def first_start(browser: Browser, home: Path) -> None:
    page, start = browser.new_page(), time.perf_counter()
    with running_server(home) as address:
        listening = time.perf_counter() - start
        page.goto(address)
        page.get_by_text("Compiling the model").wait_for()
        shown = time.perf_counter() - start
        expect(page.locator("h1")).to_contain_text("Hold", timeout=300_000)
        print(
            f"First start, nothing compiled: the page says that it is compiling after {shown:.1f} s"
            f" (server listening after {listening:.1f} s; target: at once),"
            f" and has limits after {time.perf_counter() - start:.0f} s",
            flush=True,
        )
        page.close()


def later_starts(browser: Browser, home: Path) -> None:
    """Each in a browser that has none of the page's scripts yet."""
    listening, shown = [], []
    for turn in range(STARTS):
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        start = time.perf_counter()
        with running_server(home) as address:
            listening.append(time.perf_counter() - start)
            page.goto(address)
            page.wait_for_function("document.querySelectorAll('.heatmap-label').length >= 144")
            shown.append(time.perf_counter() - start)
            if turn == STARTS - 1:
                changed_scale(page)
                idle_poll(page, address)
            page.close()
    print(
        f"Later start: the cached heatmap shows after {statistics.median(shown):.1f} s"
        f" (median; slowest {max(shown):.1f} s; server listening after"
        f" {statistics.median(listening):.1f} s; target: 5 s)"
    )


def changed_scale(page: Page) -> None:
    page.get_by_role("link", name="Scores").click()
    page.locator("#scores-trade-off .point").first.wait_for()
    delays, bare = [], []
    for points in EDITS:
        page.get_by_label("Points at best").fill(str(points))
        page.wait_for_timeout(500)
        page.evaluate(STOPWATCH)
        page.keyboard.press("Enter")
        delays.append(page.evaluate("window.stopwatch"))
        expect(page.locator("#scores-map-title")).to_contain_text(f"out of {points}")
        page.wait_for_timeout(500)
        bare.append(page.evaluate(BARE_REDRAW))
    print(
        f"A changed scale, from the key to the painted curve and heatmap:"
        f" median {statistics.median(delays):.0f} ms, slowest {max(delays):.0f} ms"
        f" (plotly redrawing both alone: {statistics.median(bare):.0f} ms; target: 200 ms)"
    )


def idle_poll(page: Page, address: str) -> None:
    with page.expect_request(lambda each: "scores-poll-tick" in (each.post_data or "")) as seen:
        pass
    headers = {"Content-Type": "application/json"}
    poll = urllib.request.Request(seen.value.url, seen.value.post_data_buffer, headers)
    print(
        f"A poll when nothing changed: {_milliseconds(poll):.1f} ms"
        f" (/healthz: {_milliseconds(f'{address}/healthz'):.1f} ms)"
    )


def _milliseconds(request: urllib.request.Request | str) -> float:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    delays = []
    for _attempt in range(100):
        start = time.perf_counter()
        direct.open(request).close()
        delays.append(1000 * (time.perf_counter() - start))
    return statistics.median(delays)


def main() -> None:
    home = Path(tempfile.mkdtemp())
    os.environ["NUMBA_CACHE_DIR"] = str(home / "compiled")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # a later start has Python's own cache too
    try:
        with sync_playwright() as playwright:
            browser = launch_chromium(playwright)
            first_start(browser, home)
            later_starts(browser, home)
    finally:
        shutil.rmtree(home, ignore_errors=True)


if __name__ == "__main__":
    main()
