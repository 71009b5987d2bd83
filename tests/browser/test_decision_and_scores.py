import csv
import io
import json
import re
from urllib.parse import urlencode

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.pages.studies import AWKWARD_NAME, write_small_study

PROJECTION = 240_000  # milliseconds, compiling included


@pytest.fixture(scope="module")
def small(start_server, tmp_path_factory):
    return start_server(write_small_study(tmp_path_factory.mktemp("small")))


def wait_for_limits(page):
    expect(page.locator("h1")).to_contain_text("Hold", timeout=PROJECTION)


def visit(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    expect(page).to_have_title(re.compile(name))
    expect(page.locator(f"#{name.lower()}-lead")).not_to_be_empty()


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    page.get_by_role("option", name=option).click()


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def exported(page, suffix):
    press(page, "Export limits")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name=f".{suffix}").click()
    assert download.value.suggested_filename == f"limits.{suffix}"
    return download.value.path().read_bytes()


def click_cell(page, across, up):
    """At these shares of the map's width and height."""
    cells = page.locator("#decision-map .nsewdrag")
    cells.scroll_into_view_if_needed()
    box = cells.bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"])


def test_from_a_first_start_to_exported_limits(server, page, check_usable):
    page.goto(server)
    expect(page.get_by_role("textbox", name="Study")).to_have_value(re.compile("savings"))
    wait_for_limits(page)
    expect(page.locator(".heatmap-label")).to_have_count(144)
    expect(page.locator(".tile")).to_have_count(6)
    check_usable(page)
    click_cell(page, 0.97, 0.88)
    expect(page.locator("#decision-why-title")).to_contain_text("15% equity and 14% property")
    expect(page.locator("#decision-why")).to_contain_text("Rejected")

    visit(page, "Scores")
    enter(page, "Points at best", 60)
    expect(page.locator("#scores-map-title")).to_have_text("Book return, in points out of 60")
    shock = page.get_by_role("group", name="Low for long")
    shock.get_by_role("button", name="Add").click()
    shock.get_by_role("button", name="Score under it").click()
    page.get_by_role("dialog").get_by_role("button", name="Add").click()
    expect(page.locator("#scores-map-title")).to_contain_text("Book return · Low for long")
    wait_for_limits(page)
    check_usable(page)

    page.get_by_label("Points at best").fill("40")  # applied by leaving the field
    visit(page, "Decision")
    expect(page.locator("#decision-map-title")).to_contain_text("out of 300")
    limits = json.loads(exported(page, "json"))["limits"]
    shown = page.get_by_role("row", name="Equity").get_by_role("cell").all_inner_texts()[:3]
    on_screen = [float(text.strip("%*")) / 100 for text in shown]
    assert list(limits["equity"].values()) == pytest.approx(on_screen)
    rows = csv.DictReader(io.StringIO(exported(page, "csv").decode()))
    assert {row["class"]: float(row["max"]) for row in rows} == {
        name: limit["max"] for name, limit in limits.items()
    }
    sheet = openpyxl.load_workbook(io.BytesIO(exported(page, "xlsx"))).active
    assert ("Equity", *limits["equity"].values()) in [row[:4] for row in sheet.values]


def test_a_range_of_no_width_is_mended_by_following_the_advice(server, page):
    page.goto(server)
    wait_for_limits(page)
    address = page.get_by_role("link", name="Decision", exact=True).get_attribute("href")
    page.goto(f"{server}{address}&{urlencode({'choices': json.dumps({'accept': {'top': 1}})})}")
    warning = page.locator("#decision-drift .alert").filter(has_text="Equity:")
    expect(warning).to_contain_text("no width")
    mended = re.search(r"range becomes (.*), with", warning.inner_text())[1]
    warning.get_by_role("button", name="Ease to").click()
    expect(page.locator("h1")).to_contain_text(f"{mended} equity")
    expect(page.locator("#decision-brief")).to_contain_text("How sure is it?")
    expect(warning).to_have_count(0)


def test_choices_belong_to_one_browser_until_saved(small, new_page):
    mine, theirs = new_page(), new_page()
    for page in (mine, theirs):
        page.goto(small)
        wait_for_limits(page)
    expect(mine.get_by_role("textbox", name="Study")).to_have_value(re.compile(AWKWARD_NAME))
    expect(mine.get_by_text("unsaved choices")).to_be_hidden()

    mine.get_by_role("slider").press("ArrowLeft")
    expect(mine.locator("#decision-slider-title")).to_contain_text("within 24 ")
    press(mine, "Reset")
    expect(mine.locator("#decision-slider-title")).to_contain_text("within 25 ")
    mine.get_by_role("slider").press("ArrowRight")
    expect(mine.locator("#decision-slider-title")).to_contain_text("within 26 ")
    for page, level in ((mine, 26), (theirs, 25)):
        page.reload()
        expect(page.locator("#decision-slider-title")).to_contain_text(f"within {level} ")

    press(mine, "Save to the study")
    expect(mine.get_by_text("Saved as version 2.")).to_be_visible()
    expect(mine.get_by_text("unsaved choices")).to_be_hidden()
    theirs.get_by_role("slider").press("ArrowLeft")
    press(theirs, "Save to the study")
    expect(theirs.get_by_text("Yours was not saved.")).to_be_visible()
    press(theirs, "Show the latest")
    press(theirs, "Reset")
    expect(theirs.locator("#decision-slider-title")).to_contain_text("within 26 ")


def test_slices_views_and_a_wider_grid(small, page):
    page.goto(small)
    wait_for_limits(page)
    choose(page, "Cash", "4%")
    expect(page.locator("#decision-map-key")).to_contain_text("This slice holds 4% cash.")
    choose(page, "Axes", "Property × Cash")
    expect(page.locator(".heatmap-label")).to_have_count(12)

    page.locator("#decision-map .nsewdrag").scroll_into_view_if_needed()
    box = page.locator("#decision-map .nsewdrag").bounding_box()
    across = "document.querySelector('#decision-map .js-plotly-plot').layout.xaxis.range"
    whole = page.evaluate(across)
    page.mouse.move(box["x"] + 20, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 300, steps=4)
    page.mouse.up()
    page.wait_for_function(f"{across}[1] < {whole[1]}")
    zoomed = page.evaluate(across)
    page.get_by_text("Confidence", exact=True).click()
    page.wait_for_function(f"{across.split('.layout')[0]}.data.length == 1")
    assert page.evaluate(across) == zoomed

    press(page, "Extend to")
    expect(page.locator("#decision-map-title")).to_contain_text(re.compile(r"of (?!60 )\d+ alloc"))
    wait_for_limits(page)


def test_editing_scales_rules_and_shocks(small, page, check_usable):
    page.goto(f"{small}/scores")
    wait_for_limits(page)
    enter(page, "Best level", 70)
    expect(page.get_by_role("alert")).to_contain_text("best level must be above the worst")
    enter(page, "Best level", 81)
    expect(page.locator("#scores-warnings")).to_contain_text("at or beyond the best level")
    press(page, "Fit to the allocations")
    expect(page.locator("#scores-warnings")).to_be_hidden()

    choose(page, "Shape", "My own points")
    enter(page, "Points 3", 90)
    expect(page.locator("#scores-map-title")).to_contain_text("out of 90")
    press(page, "Add a point")
    expect(page.get_by_label("Points 4")).to_have_value("90")

    press(page, "Bound an indicator")
    page.get_by_role("dialog").get_by_label("Level").fill("300")
    page.get_by_role("dialog").get_by_role("button", name="Add").click()
    expect(page.locator("h1")).to_have_text("No allocation meets every rule")
    expect(page.locator("#scores-lead")).to_contain_text("Expected funding must be at least 300%")
    enter(page, "At least", "")
    wait_for_limits(page)

    press(page, "Add my own shock")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Name").fill("Krach <i>éclair</i>")
    dialog.get_by_label("Equity").fill("-120")
    dialog.get_by_role("button", name="Add").click()
    expect(dialog).to_contain_text("Equity: must be from −99 to 100.")
    check_usable(page)
    dialog.get_by_label("Equity").fill("-40")
    dialog.get_by_role("button", name="Add").click()
    press(page, "Score under it")
    page.get_by_role("dialog").get_by_role("button", name="Add").click()
    expect(page.locator("#scores-curve .xtitle")).to_contain_text("Krach <i>éclair</i>")
    page.get_by_role("group", name="Krach").get_by_role("button", name="Remove").click()
    expect(page.get_by_role("radio", name="funding")).to_have_count(2)


def test_a_projection_can_be_cancelled_and_resumed(start_server, tmp_path, page):
    axes = {name: {"min": 0, "max": 0.4, "step": 0.004} for name in ("equity", "property")}
    long = write_small_study(tmp_path, grid={"axes": axes}, projection={"scenarios": 20_000})
    page.goto(start_server(long))
    press(page, "Cancel")
    expect(page.get_by_text(re.compile("Stopped after .* of 10,201"))).to_be_visible()
    expect(page.locator("h1")).to_contain_text(re.compile("No limits yet|Preview"))
    press(page, "Resume")
    expect(page.get_by_text("Stopped after")).to_be_hidden()
    press(page, "Cancel")  # the server outlives this test


def test_a_wrong_address_says_what_to_do(small, page):
    page.goto(f"{small}/nowhere")
    expect(page.locator("h1")).to_have_text("There is no such page")
    page.goto(f"{small}/?study=unknown")
    expect(page.locator("h1")).to_have_text("There is no such study")
    choose(page, "Study", "Fund</b>")
    wait_for_limits(page)
