"""How soon a constraint changed in the browser shows on the front, on both examples."""

import re
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from alm_engine.study import write_example
from tests.kit.launching import launch_chromium, running_server

PLOT = "document.querySelector('#optimiser-chart .js-plotly-plot')"
SHARES_CUT = (0.2, 0.4, 0.3, 0.5, 0.1, 0.35, 0.25)  # of the front, by each constraint in turn
PATIENCE = 200_000  # milliseconds

# Resolves with the time of the first paint whose front was ranked under the new level.
WATCH = f"""(level) => {{
  addEventListener("keydown", () => (window.pressedAt = Date.now()), {{ once: true }});
  window.shownAt = new Promise((resume) => {{
    const plot = {PLOT};
    plot.on("plotly_afterplot", () => {{
      const front = plot.data.find((trace) => trace.meta === "front");
      const line = plot.layout.shapes?.some((shape) => Math.abs(shape.y0 - level) < 1e-9);
      if (!line || !front || Math.min(...front.y) < level) return;
      requestAnimationFrame(() => setTimeout(() => resume(Date.now())));
    }});
  }});
}}"""
BARE_REDRAW = f"""async () => {{
  const start = Date.now();
  await fetch("/healthz");
  await Plotly.redraw({PLOT});
  await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));
  return Date.now() - start;
}}"""


def delays(page: Page, other: Page) -> tuple[list[float], list[float]]:
    """In milliseconds from the key press: in the browser that steers, and in one that watches."""
    levels = sorted(page.evaluate(f"{PLOT}.data.find((trace) => trace.meta === 'front').y"))
    field = page.get_by_role("textbox", name=re.compile("at least")).first
    own, watched = [], []
    for share in SHARES_CUT:
        level = round(levels[0] + share * (levels[-1] - levels[0]), 3)
        field.fill(str(level))
        for each in (page, other):
            each.evaluate(WATCH, level)
        field.press("Enter")
        pressed = page.evaluate("window.pressedAt")
        own.append(page.evaluate("window.shownAt") - pressed)
        watched.append(other.evaluate("window.shownAt") - pressed)
        page.wait_for_timeout(300)
    return own, watched


def measure(browser: Browser, kind: str, folder: Path) -> None:
    with running_server(folder, write_example(kind, folder / "study")) as address:
        page, other = (browser.new_page(viewport={"width": 1440, "height": 900}) for _n in (1, 2))
        for each in (page, other):
            each.goto(f"{address}/optimiser")
        page.get_by_role("button", name="Start", exact=True).click()
        for each in (page, other):
            status = expect(each.locator("#optimiser-status"))
            status.to_contain_text(re.compile(r"generation ([2-9]|\d\d)"), timeout=PATIENCE)
            each.locator("#optimiser-chart .point").first.wait_for()
        own, watched = delays(page, other)
        bare = statistics.median(page.evaluate(BARE_REDRAW) for _attempt in range(5))
        print(
            f"{kind}, while searching: a constraint shows on the front after"
            f" {statistics.median(own):.0f} ms (median; slowest {max(own):.0f} ms),"
            f" and in a second browser after {statistics.median(watched):.0f} ms"
            f" (slowest {max(watched):.0f} ms)."
            f" A bare request and redraw: {bare:.0f} ms. Target: 1000 ms.",
            flush=True,
        )
        for each in (page, other):
            each.close()


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for kind in ("pension", "savings"):
            with tempfile.TemporaryDirectory() as folder:
                measure(browser, kind, Path(folder))


if __name__ == "__main__":
    main()
