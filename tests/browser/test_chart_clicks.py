"""A click on a chart selects what is under it, whatever plotly last saw hovered."""

import pytest
from playwright.sync_api import expect

from tests.pages.studies import write_small_study

PROJECTION = 240_000  # milliseconds, compiling included
AREA = "#decision-map .nsewdrag"

# In one task, so that the click is sure to come before plotly's next look at the pointer.
SWEEP_AND_CLICK = """(area, path) => {
  const send = (Kind, type, [clientX, clientY]) =>
    area.dispatchEvent(new Kind(type, { clientX, clientY, bubbles: true }));
  for (const place of path) send(MouseEvent, "mousemove", place);
  for (const way of ["down", "up"]) {
    send(PointerEvent, `pointer${way}`, path.at(-1));
    send(MouseEvent, `mouse${way}`, path.at(-1));
  }
}"""


@pytest.fixture(scope="module")
def small(start_server, tmp_path_factory):
    axes = {name: {"min": 0.1, "max": 0.2, "step": 0.1} for name in ("equity", "property")}
    return start_server(write_small_study(tmp_path_factory.mktemp("clicks"), grid={"axes": axes}))


@pytest.fixture
def page(small, new_page):
    page = new_page(has_touch=True)
    page.goto(small)
    expect(page.locator("h1")).to_contain_text("Hold", timeout=PROJECTION)
    expect(page.locator(".heatmap-label")).to_have_count(4)
    return page


def corner(page, share):
    """On the map's diagonal, from its lowest weights at 0 to its highest at 1."""
    page.locator(AREA).scroll_into_view_if_needed()
    box = page.locator(AREA).bounding_box()
    return box["x"] + share * box["width"], box["y"] + (1 - share) * box["height"]


def explained(page, level):
    expect(page.locator("#decision-why-title")).to_contain_text(
        f"{level}% equity and {level}% property"
    )


def test_a_click_at_the_end_of_a_quick_move(page):
    for start, end, level in [(0.25, 0.75, 20), (0.75, 0.25, 10)]:
        page.locator(AREA).evaluate(SWEEP_AND_CLICK, [corner(page, start), corner(page, end)])
        explained(page, level)


def test_a_tap(page):
    for share, level in [(0.75, 20), (0.25, 10)]:
        page.touchscreen.tap(*corner(page, share))
        explained(page, level)
