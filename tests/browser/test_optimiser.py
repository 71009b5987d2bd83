import csv
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from alm_engine.records import Records
from alm_engine.study import load_study, write_example
from tests.kit.launching import running_server

LONG = 240_000  # milliseconds: the model may have to be compiled first
PLOT = "document.querySelector('#optimiser-chart .js-plotly-plot')"
SOLVENCY = re.compile("^Solvency ratio.*: at least")
SMALLER = {
    "savings": [
        "optimiser.population=12",
        "asset_view.scenarios=200",
        "asset_liability_view.scenarios=200",
        "solvency.scenarios=200",
    ],
    "pension": ["optimiser.population=30", "projection.scenarios=200"],
}


@pytest.fixture(scope="module")
def optimiser(tmp_path_factory):
    """The page's address on an example, with a small population and few scenarios."""
    home = tmp_path_factory.mktemp("optimiser")
    ids = {}
    for kind, changes in SMALLER.items():
        study = load_study(write_example(kind, home / kind), overrides=changes)
        ids[kind] = Records(home).add(study, "").id
    with running_server(home) as address:
        yield {kind: f"{address}/optimiser?study={id}" for kind, id in ids.items()}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def status_is(page, text):
    expect(page.locator("#optimiser-status")).to_contain_text(text, timeout=LONG)


def latest_step(page):
    return page.locator(".steps li").first


def enter(page, name, text):
    field = page.get_by_role("textbox", name=name, exact=True)
    field.fill(text)
    field.press("Enter")
    return field


def drawn(page, kind):
    """The points of one kind, as (across, up)."""
    trace = page.evaluate(f"{PLOT}.data.find((each) => each.meta === '{kind}')")
    return list(zip(trace["x"], trace["y"], strict=True)) if trace else []


def eventually(page, kind, holds):
    """The chart is redrawn a moment after the words around it."""
    for _attempt in range(100):
        if holds(points := drawn(page, kind)):
            return points
        page.wait_for_timeout(100)
    pytest.fail(f"the {kind} points stayed at {points}")


def ranges(page):
    return page.evaluate(f"[{PLOT}.layout.xaxis.range, {PLOT}.layout.yaxis.range]")


def pixel(page, point):
    page.locator("#optimiser-chart").scroll_into_view_if_needed()
    area = page.locator("#optimiser-chart .nsewdrag").bounding_box()
    (left, right), (bottom, top) = ranges(page)
    return (
        area["x"] + area["width"] * (point[0] - left) / (right - left),
        area["y"] + area["height"] * (top - point[1]) / (top - bottom),
    )


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def saved(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path()


def test_savings_from_start_to_downloaded_limits(page, optimiser, check_usable):
    page.goto(optimiser["savings"])
    expect(page.locator("#optimiser-welcome .tile-value")).to_have_count(2, timeout=LONG)
    check_usable(page)
    press(page, "Find a first front")
    status_is(page, re.compile("generation [1-9]"))
    expect(page.locator("#optimiser-chart")).to_contain_text("Today")
    level = round(sorted(across for across, _up in drawn(page, "front"))[1])
    enter(page, SOLVENCY, str(level))
    expect(latest_step(page)).to_contain_text(f"at least {level}%")
    expect(page.locator("#optimiser-chart")).to_contain_text(f"at least {level}%")
    assert min(drawn(page, "front"))[0] >= level
    expect(page.locator("#optimiser-chart")).to_contain_text("rough estimate")

    press(page, "Propose limits")
    status_is(page, "evaluated in full")
    expect(page.locator("h1")).to_contain_text("Aim for")
    expect(page.locator("#optimiser-chart")).not_to_contain_text("rough estimate")
    expect(page.locator("#optimiser-trust")).to_contain_text("Mean gap")
    check_usable(page)

    files = {}
    for suffix in ("json", "csv", "xlsx"):
        press(page, "Export limits")
        files[suffix] = saved(page, page.get_by_role("menuitem", name=f".{suffix}"))
    table = saved(page, page.get_by_role("button", name="Download the front"))
    front = list(csv.DictReader(table.read_text().splitlines()))
    assert min(float(row["solvency_ratio"]) for row in front) >= level / 100
    limits = json.loads(files["json"].read_text())["limits"]
    assert limits["equity"]["max"] <= max(float(row["w_equity"]) for row in front) + 0.002
    expect(page.locator("#optimiser-limits")).not_to_contain_text("Choose 'Tighter'")
    rows = csv.DictReader(files["csv"].read_text().splitlines())
    assert [row["class"] for row in rows] == list(limits)
    with files["xlsx"].open("rb") as stream:
        assert "Limits" in openpyxl.load_workbook(stream).sheetnames

    press(page, "Save as the study's settings")
    expect(page.get_by_text("Saved as version 2.")).to_be_visible()
    expect(page.get_by_role("button", name="Save as the study's settings")).to_be_disabled()
    expect(page.locator("h1")).to_contain_text("Aim for")

    enter(page, SOLVENCY, "900")
    expect(latest_step(page)).to_contain_text("at least 900%")
    press(page, "Resume")
    status_is(page, "gets no nearer")
    press(page, "Ease to the nearest level")
    status_is(page, "Paused")
    press(page, "Propose limits")
    status_is(page, "evaluated in full")


def test_a_committee_steers_the_pension_fund(new_page, optimiser, check_usable):
    chair, member = new_page(), new_page(width=820, height=1100)
    for each in (chair, member):
        each.goto(optimiser["pension"])
    press(chair, "Start")
    for each in (chair, member):
        status_is(each, "Converged")
        expect(each.locator("#optimiser-chart")).to_contain_text("Duration matching")
    whole = eventually(chair, "front", lambda points: points == drawn(member, "front"))
    assert drawn(chair, "trail")

    box_becomes_constraints(chair, member, whole)
    log = saved(chair, chair.get_by_role("button", name="Download log"))
    boxed = eventually(chair, "front", lambda points: points == drawn(member, "front"))
    zoom_survives_undo(chair, member, whole)
    pins_survive_a_reload(chair, member, whole)
    a_held_slider_is_left_alone(chair, member)
    refusals_change_nothing(chair)

    press(chair, "Settings")
    chair.get_by_text("Replay a steering log").click()
    check_usable(chair)
    chair.locator("input[type=file]").set_input_files(log)
    expect(latest_step(member)).to_contain_text("Expected funding from")
    status_is(member, "Converged")
    eventually(member, "front", lambda points: points == boxed)

    criteria_change_without_a_restart(chair, member)
    press(chair, "Add a shock")
    press(chair, "Add the shock")
    expect(member.get_by_role("slider", name=re.compile("Double hit: at least"))).to_be_visible()
    member.close()
    for view, mark in [("3D", "canvas"), ("Parallel", ".js-line")]:
        chair.get_by_text(view, exact=True).click()
        expect(chair.locator(f"#optimiser-chart {mark}").first).to_be_attached()
    check_usable(chair)


def box_becomes_constraints(chair, member, whole):
    ordered = sorted(whole)
    corners = ordered[len(ordered) // 4], ordered[3 * len(ordered) // 4]
    chair.get_by_text("Drag to constrain").click()
    chair.wait_for_function(f"{PLOT}.layout.dragmode === 'select'")
    drag(chair, *(pixel(chair, corner) for corner in corners))
    for each in (chair, member):
        expect(latest_step(each)).to_contain_text("Expected funding from")
        status_is(each, "Converged")
    low, high = (
        float(member.get_by_role("textbox", name=f"Expected funding: at {end}").input_value())
        for end in ("least", "most")
    )
    assert (high, low) == pytest.approx([up for _across, up in corners], abs=0.3)
    eventually(member, "front", lambda points: points and all(low <= p[1] <= high for p in points))
    expect(chair.locator(".steps li")).to_have_count(2)

    # A wider box leaves those levels as they are.
    area = chair.locator("#optimiser-chart .nsewdrag").bounding_box()
    far = area["x"] + area["width"] - 30, area["y"] + area["height"] - 30
    with chair.expect_response(lambda answer: '"box"' in (answer.request.post_data or "")):
        drag(chair, (area["x"] + 30, area["y"] + 5), far)
    least = chair.get_by_role("textbox", name="Expected funding: at least")
    chair.reload()
    expect(least).to_have_value(f"{low:g}")
    expect(chair.locator(".steps li")).to_have_count(2)


def zoom_survives_undo(chair, member, whole):
    chair.get_by_text("Drag to zoom", exact=True).click()
    chair.wait_for_function(f"{PLOT}.layout.dragmode === 'zoom'")
    drag(chair, pixel(chair, min(whole)), pixel(chair, max(whole)))
    chair.wait_for_function(f"!{PLOT}.layout.xaxis.autorange")
    zoomed = ranges(chair)
    press(member, "Undo")
    expect(chair.locator("#optimiser-chart")).not_to_contain_text("at least")
    assert drawn(chair, "front") == whole
    assert ranges(chair) == zoomed


def pins_survive_a_reload(chair, member, whole):
    point = sorted(whole)[len(whole) // 3]
    chair.mouse.click(*pixel(chair, point))
    expect(chair.locator("#optimiser-inspector")).to_contain_text("One of the best trade-offs")
    [pinned] = eventually(chair, "inspected", lambda at: at[0] == pytest.approx(point, abs=0.1))
    press(chair, "Pin")
    expect(chair.locator("#optimiser-pins")).to_contain_text("Pin 1")
    chair.reload()
    expect(chair.locator("#optimiser-chart")).to_contain_text("Pin 1")
    assert drawn(chair, "pin")[0] == pytest.approx(pinned)
    assert drawn(chair, "front") == whole
    expect(member.locator("#optimiser-pins")).to_be_empty()


def a_held_slider_is_left_alone(chair, member):
    thumb = chair.get_by_role("slider", name="Expected funding: at least")
    thumb.hover()
    start, box = thumb.get_attribute("aria-valuenow"), thumb.bounding_box()
    chair.mouse.down()
    chair.mouse.move(box["x"] + 100, box["y"] + 8, steps=4)
    expect(thumb).not_to_have_attribute("aria-valuenow", start)
    enter(member, "Expected funding: at most", "103")
    expect(latest_step(chair)).to_contain_text("Expected funding at most 103%")
    held = thumb.get_attribute("aria-valuenow")
    assert held != start
    chair.mouse.up()
    expect(latest_step(member)).to_contain_text(f"Expected funding from {held}% to 103%")
    expect(chair.get_by_role("textbox", name="Expected funding: at most")).to_have_value("103")

    thumb.press("ArrowRight")
    expect(chair.locator(".steps li")).to_have_count(4)
    expect(thumb).to_be_focused()


def criteria_change_without_a_restart(chair, member):
    picker = chair.get_by_role("textbox", name="Criteria to optimise")
    picker.press("Backspace")
    expect(chair.get_by_text("Choose at least two")).to_be_visible()
    picker.fill("Lowest")
    chair.get_by_role("option", name="Lowest funding on the way", exact=True).click()
    picker.press("Escape")
    expect(latest_step(member)).to_contain_text("Criteria: Expected funding and Lowest funding")
    expect(member.locator(".steps li")).to_have_count(3)
    expect(chair.get_by_text("Choose at least two")).to_be_hidden()


def refusals_change_nothing(chair):
    field = enter(chair, "Expected funding: at most", "50")
    expect(chair.get_by_text("is above the maximum, 50%")).to_be_visible()
    expect(field).to_have_value("103")

    enter(chair, "Funding in a bad case: at least", "99")
    expect(chair.locator("h1")).to_contain_text("No allocation meets the constraints")
    expect(chair.locator(".lead")).to_contain_text("must be at least 99.0%; the nearest level")
    press(chair, "Ease to the nearest level")
    expect(chair.locator(".lead")).to_contain_text("The best trade-offs span")
