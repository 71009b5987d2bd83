"""Validating, calibrating and importing scenarios on the page."""

import re

import pytest
import yaml
from playwright.sync_api import expect

from alm_engine.study import write_example

WAIT = 120_000


def drop(page, label, name, text):
    zone = page.locator(".study-drop").filter(has_text=label).locator("xpath=..")
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    zone.locator("input[type=file]").set_input_files(file)


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    page.get_by_role("option", name=option).click()


@pytest.fixture
def opened(page, start_server, tmp_path):
    study = write_example("pension", tmp_path)
    settings = yaml.safe_load(study.read_text(encoding="utf-8"))
    settings["name"] = "A small scheme"
    settings["projection"] |= {"scenarios": 100, "years": 10}
    study.write_text(yaml.safe_dump(settings), encoding="utf-8")
    page.goto(start_server(study) + "/scenarios")
    expect(page.get_by_role("heading", level=1)).to_contain_text("pass all", timeout=WAIT)
    return page


def test_a_set_is_calibrated_exported_and_imported(opened, check_usable):
    page = opened
    check_usable(page)
    with page.expect_download(timeout=WAIT) as download:
        page.get_by_role("button", name="Export these scenarios").click()
    exported = download.value.path().read_text(encoding="utf-8")

    page.get_by_role("tab", name="Calibration").click()
    rows = [
        f"01/{month % 12 + 1:02}/{2020 + month // 12},{100 * 1.1 ** (month % 2)}"
        for month in range(25)
    ]
    drop(page, "Market history", "cac.csv", "\n".join(["date,CAC", *rows]))
    question = page.get_by_role("textbox", name=re.compile("day or the month"))
    expect(question).to_be_visible()
    page.get_by_role("button", name="Calibrate").click()
    expect(page.get_by_text("cac.csv has not been read.")).to_be_visible()
    question.click()
    page.get_by_role("option", name="The day").click()
    choose(page, "Equity", "CAC (cac.csv)")
    page.get_by_role("button", name="Calibrate").click()
    # Monthly moves of ±ln 1.1 make a yearly volatility of √12 × ln 1.1.
    expect(page.get_by_role("heading", name="volatility of 33.0%")).to_be_visible(timeout=WAIT)
    check_usable(page)
    # Two years say too little to be adopted unasked.
    expect(page.get_by_role("radio", name="Keep the study's")).to_be_checked()
    page.get_by_role("radio", name="Log-normal").check()
    page.get_by_role("button", name="Adopt the chosen fits").click()
    expect(page.get_by_text("Saved as version 2.")).to_be_visible(timeout=WAIT)
    expect(page.get_by_role("tab", name="Validation")).to_have_attribute("aria-selected", "true")

    page.get_by_role("tab", name="Your own scenarios").click()
    drop(page, "Scenario files", "mine.csv", exported)
    read = page.get_by_role("heading", name="Read 100 real-world scenarios over 10 years")
    expect(read).to_be_visible(timeout=WAIT)
    page.get_by_role("button", name="Use these scenarios").click()
    expect(page.get_by_text("Projection: Imported scenarios")).to_be_visible(timeout=WAIT)
    expect(page.get_by_role("heading", level=1)).to_have_text("These scenarios cannot be tested")
