"""Several people on one server, and the Jobs page."""

import re

import pytest
from playwright.sync_api import expect

from pages._access.users import Users
from pages._access.visitor import Role
from tests.kit.cluster import Cluster
from tests.kit.launching import running_server
from tests.pages.studies import AWKWARD_NAME, write_small_study

PASSWORD = "only for these tests"
LONG = 240_000  # milliseconds: the model may have to be compiled first
FRONT = """() => {
  const plot = document.querySelector("#optimiser-chart .js-plotly-plot");
  const front = plot?.data?.find((trace) => trace.meta === "front");
  return front && JSON.stringify([front.x, front.y]);
}"""


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    home = tmp_path_factory.mktemp("team")
    users = Users(home)
    for role in Role:
        users.add(f"First {role}", role, PASSWORD)
    with running_server(home, write_small_study(home, optimiser={"population": 24})) as address:
        yield address, users


def sign_in(page, address, name):
    page.goto(address)
    return enter(page, name)


def enter(page, name):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("#account")).to_contain_text(name)
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def visit(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    expect(page).to_have_title(re.compile(name))


def test_browsers_share_the_optimiser_but_not_their_sliders(team, new_page, check_usable):
    viewer, analyst = (
        sign_in(new_page(signs_out=True), f"{team[0]}/optimiser", f"First {r}") for r in Role
    )
    only_the_analyst_steers(viewer, analyst)
    check_usable(viewer)
    for page in (viewer, analyst):
        visit(page, "Decision")
    one_viewers_slider_never_moves_anothers(viewer, analyst)


def only_the_analyst_steers(viewer, analyst):
    expect(button(viewer, "Start")).to_be_disabled()
    button(viewer, "Start").click(force=True)
    expect(viewer.get_by_role("alert")).to_contain_text("Only an analyst")
    expect(analyst.locator("#optimiser-status")).to_have_text("Not started")

    fronts = []
    for generation in (0, 1):
        button(analyst, "One generation").click()
        for page in (analyst, viewer):
            status = expect(page.locator("#optimiser-status"))
            status.to_have_text(f"Paused at generation {generation}", timeout=LONG)
        new = f"(seen) => !seen.includes(({FRONT})()) && ({FRONT})()"
        fronts.append(analyst.wait_for_function(new, arg=fronts).json_value())
        viewer.wait_for_function(f"(front) => ({FRONT})() === front", arg=fronts[-1])

    field = viewer.get_by_role("textbox", name=re.compile("at least")).first
    expect(field).to_be_disabled()
    field.focus()
    viewer.keyboard.type("12\n")
    expect(field).to_have_value("")
    with viewer.expect_download():
        button(viewer, "Download log").click()


def one_viewers_slider_never_moves_anothers(first, second):
    """Nor that of the same viewer in another browser, or of whoever signs in next."""
    for page in (first, second):
        expect(page.locator("h1")).to_contain_text("Hold", timeout=LONG)
    limits, level = second.locator("h1").inner_text(), second.get_by_role("slider")
    before = level.get_attribute("aria-valuenow")
    first.get_by_role("slider").press("Home")
    expect(first.locator("h1")).not_to_have_text(limits)
    expect(button(first, "Save to the study")).to_be_disabled()

    button(second, "Sign out").click()
    enter(second, "First viewer")
    expect(second.locator("h1")).to_have_text(limits)
    expect(level).to_have_attribute("aria-valuenow", before)

    button(first, "Sign out").click()
    expect(first.locator("h1")).to_have_text("Sign in")
    expect(enter(first, "First viewer").locator("h1")).to_have_text(limits)


def test_an_open_page_follows_a_change_of_role_and_a_removal(team, browser, check_usable):
    address, users = team
    users.add("Visitor", Role.VIEWER, PASSWORD)
    with browser.new_context() as context:  # its own, since the refusal is logged in the console
        page = sign_in(context.new_page(), f"{address}/study", "Visitor")
        page.get_by_role("tab", name="Assumptions").click()
        field = page.get_by_role("tabpanel").get_by_role("textbox").first
        expect(field).to_be_disabled()
        users.set_role("Visitor", Role.ANALYST)
        expect(field).to_be_enabled()
        users.remove("Visitor")
        expect(page.locator("h1")).to_have_text("Sign in")
        check_usable(page)


def test_pages_say_what_they_wait_for_and_jobs_can_be_cancelled(
    page, tmp_path, monkeypatch, check_usable
):
    with Cluster(tmp_path) as cluster:
        monkeypatch.setenv("ALM_REDIS_URL", cluster.url)
        with running_server(tmp_path, write_small_study(tmp_path)) as address:
            main = page.get_by_role("main")
            page.goto(address)
            expect(main).to_contain_text("No worker answers")
            visit(page, "Optimiser")
            button(page, "Start").click()
            expect(main).to_contain_text("No worker answers")
            cluster.stop_redis()
            expect(main).to_contain_text("Redis does not answer")

            visit(page, "Jobs")
            expect(page.locator("h1")).to_have_text("3 jobs are waiting")
            expect(main).to_contain_text("Redis does not answer")
            check_usable(page)
            grid, search, today = (
                page.get_by_role("group", name=f"{kind} · {AWKWARD_NAME}")
                for kind in ("Grid", "Optimiser", "Chosen allocations")
            )
            button(today, "Cancel").click()
            expect(page.locator("h1")).to_have_text("2 jobs are waiting")
            button(search, "Cancel").click()
            expect(page.locator("h1")).to_have_text("1 job is waiting")
            button(grid, "Cancel").click()
            expect(grid).to_contain_text("Stopped after 0 of 60")

            cluster.start_redis()
            cluster.start_worker()
            button(grid, "Resume").click()
            expect(grid).to_contain_text("Projected 60 of 60", timeout=LONG)
            expect(main).to_contain_text("1 worker answers")
            page.close()
