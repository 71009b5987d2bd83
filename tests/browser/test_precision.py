import yaml
from playwright.sync_api import expect

from alm_engine.study import write_example


def short_scheme(folder):
    file = write_example("pension", folder)
    study = yaml.safe_load(file.read_text(encoding="utf-8"))
    study["name"] = "Short scheme"  # else it would be saved as a version of the example
    study["projection"] = {"scenarios": 500, "years": 5}
    study["grid"]["axes"] = {
        "equity": {"min": 0.05, "max": 0.13, "step": 0.01},
        "property": {"min": 0.08, "max": 0.15, "step": 0.01},
    }
    study["shocks"] = {}
    study["scores"] = {
        "funding": {"worst": 0.8, "best": 1.0},
        "funding_var": {"worst": 0.7, "best": 0.9},
    }
    study["accept"] = {"within": 0.3}
    file.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return file


def test_from_a_warning_to_more_scenarios_and_a_shortcut(
    start_server, page, check_usable, tmp_path
):
    page.goto(start_server(short_scheme(tmp_path)))
    expect(page.locator(".noise-warning")).to_contain_text("on simulation noise")
    page.get_by_role("button", name="Use 2,000 scenarios, not 500").click()
    expect(page.get_by_text("Saved as version 2, with 2,000 scenarios.")).to_be_visible()

    page.get_by_role("link", name="Precision").click()
    expect(page.locator("h1")).to_contain_text("2,000 scenarios give the total score within ±")
    page.get_by_label("Wanted margin").fill("20")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="500 scenarios are enough for ± 20 pt")).to_be_visible()

    page.get_by_role("button", name="Measure the methods").click()
    expect(page.locator(".methods tbody tr")).to_have_count(9)
    expect(page.get_by_role("row", name="Antithetic pairs")).to_contain_text("in use")
    check_usable(page)
    page.get_by_role("row", name="5 factors").get_by_role("button", name="Adopt").click()
    expect(page.locator(".lead")).to_contain_text("includes the shortcut's error")

    page.get_by_role("link", name="Decision").click()
    expect(page.locator(".lead")).to_contain_text("Estimated by the study's shortcut")
