"""A real `alm serve` and a real Chromium. Any console error or server traceback fails the test."""

from contextlib import ExitStack

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.kit.launching import launch_chromium, running_server

PATIENCE = 30_000  # milliseconds

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def start_server(tmp_path_factory):
    """`start_server(study_file)` gives the address of a server with a home of its own.

    It stops with the file's last test, so that its jobs take no core from later ones.
    """
    with ExitStack() as servers:
        yield lambda *arguments: servers.enter_context(
            running_server(tmp_path_factory.mktemp("server"), *arguments)
        )


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A first start, on the examples. All tests share it, so leave its studies as they are."""
    with running_server(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch_chromium(playwright)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser):
    """Each call gives a page in a browser profile of its own."""
    contexts, errors = [], []

    def open_page(width=1440, height=900, signs_out=False, **options):
        viewport = {"width": width, "height": height}
        context = browser.new_context(viewport=viewport, reduced_motion="reduce", **options)
        context.set_default_timeout(PATIENCE)
        contexts.append(context)
        page = context.new_page()

        def note(line):
            refused = signs_out and "status of 401" in line.text  # a poll that was under way
            if line.type == "error" and not refused:
                errors.append(line.text)

        page.on("console", note)
        page.on("pageerror", lambda error: errors.append(str(error)))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def check_usable():
    """`check_usable(page)`: axe-core finds no serious fault, and nothing overflows a tablet."""

    def check(page):
        violations = Axe().run(page).response["violations"]
        serious = [each for each in violations if each["impact"] in ("serious", "critical")]
        assert not [(each["id"], node["html"]) for each in serious for node in each["nodes"]]
        for width in (820, 1440):
            page.set_viewport_size({"width": width, "height": 900})
            page.wait_for_function(f"document.documentElement.scrollWidth <= {width}")

    return check
