import csv
import re

import openpyxl
import pytest
import yaml
from playwright.sync_api import expect

from alm_engine.study import write_example
from tests.pages.studies import AWKWARD_NAME, write_small_study

LONG = 240_000  # milliseconds: the model may have to be compiled first


@pytest.fixture(scope="module")
def pension(start_server, tmp_path_factory):
    return start_server(write_small_study(tmp_path_factory.mktemp("small")))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def type_in(page, **fields):
    press(page, "Type one in…")
    for name, text in fields.items():
        page.get_by_role("textbox", name=name).fill(text)
    press(page, "Compare")


def shows(page, *names):
    expect(page.locator("#compare-main thead .marked")).to_have_text(["Today", *names])
    expect(page.locator("#compare-status")).to_be_hidden(timeout=LONG)


def row(page, table, title):
    name = page.get_by_role("rowheader", name=re.compile(f"^{title}"))
    return page.locator(f"{table} tr").filter(has=name).first.locator("td")


def exported(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value


def test_pin_compare_reload_and_download(page, pension, check_usable):
    page.goto(pension)
    expect(page.locator("#decision-status")).to_be_hidden(timeout=LONG)
    expect(page.locator("h1")).to_contain_text("Hold", timeout=LONG)
    expect(page.locator("#decision-status")).to_be_hidden(timeout=LONG)
    funding = re.search(r"[\d.]+%", page.locator(".tile-value").first.inner_text())[0]
    press(page, "Pin")
    expect(page.get_by_text("“Proposed target” is on the Compare page.")).to_be_visible()
    page.get_by_role("link", name="Scores").click()
    press(page, "Pin target")  # the same allocation
    page.get_by_role("link", name="Compare").click()
    shows(page, "Proposed target")
    expect(row(page, "#compare-main", "Expected funding").nth(1)).to_contain_text(funding)

    press(page, "Duration matching")
    shows(page, "Proposed target", "Duration matching")
    type_in(page, Equity="120")
    fault = page.get_by_role("dialog").get_by_role("alert")
    expect(fault).to_have_text("Equity: must be from 0 to 100.")
    page.get_by_role("textbox", name="Equity").fill("40")
    page.get_by_role("textbox", name="Name").fill(AWKWARD_NAME)
    press(page, "Compare")
    shows(page, "Proposed target", "Duration matching", AWKWARD_NAME)
    press(page, "Unpin Proposed target")
    shows(page, "Duration matching", AWKWARD_NAME)
    page.reload()
    shows(page, "Duration matching", AWKWARD_NAME)
    expect(page.locator("#compare-linked")).to_be_hidden()
    expect(page.locator("h1")).to_contain_text(f"{AWKWARD_NAME} beats today on 1 of 2 measures")
    expect(row(page, "#compare-trades", "Equity").nth(1)).to_have_text(re.compile(r"^\+222\.\d$"))

    page.locator("#compare-scenario").get_by_text("Simulated").click()
    number = page.get_by_role("textbox", name="Number, from 1 to 400")
    for typed, answer in ("401", "from 1 to 400."), ("77", "Simulated scenario 77 of 400."):
        number.fill(typed)
        number.press("Enter")
        expect(page.locator("#compare-accounts")).to_contain_text(answer)
    on_screen = row(page, ".ledger", "Total assets").last.inner_text()
    with exported(page, "Export to CSV").path().open(encoding="utf-8") as file:
        total = next(line for line in csv.DictReader(file) if line["label"] == "Total assets")
    assert f"{float(total['2035']) / 1e6:,.2f}" == on_screen
    assert (total["scenario"], total["w_equity"], total["study"]) == ("77", "0.4", AWKWARD_NAME)
    with exported(page, "Export to Excel").path().open("rb") as file:
        sheet = openpyxl.load_workbook(file, data_only=True)["Accounts"]
    cells = next(cells for cells in sheet.values if cells[0] == "Total assets")
    assert cells[-1] == pytest.approx(float(total["2035"]))
    check_usable(page)


def test_a_link_reproduces_a_comparison_and_spares_its_readers_pins(new_page, pension):
    sender, reader = new_page(permissions=["clipboard-read", "clipboard-write"]), new_page()
    sender.goto(pension)
    expect(sender.locator("h1")).to_contain_text("Hold", timeout=LONG)
    for page, equity in (sender, "10"), (reader, "30"):
        page.goto(f"{pension}/compare")
        expect(page.locator("h1")).to_have_text("Add an allocation to compare it with today's")
        type_in(page, Equity=equity, Name=f"At {equity}")
        shows(page, f"At {equity}")
    press(sender, "Proposed target")
    expect(sender.locator("h1")).to_contain_text("target")
    sender.locator(".focus-bar").get_by_text("At 10").click()
    expect(sender.locator("h1")).to_contain_text("At 10 ")
    expect(sender.locator("#compare-status")).to_be_hidden()
    press(sender, "Copy link")
    expect(sender.get_by_text("Link copied")).to_be_visible()
    link = sender.evaluate("navigator.clipboard.readText()")

    reader.goto(link)
    expect(reader.locator("h1")).to_have_text(sender.locator("h1").inner_text())
    expect(reader.locator("#compare-main")).to_have_text(
        sender.locator("#compare-main").text_content()
    )
    press(reader, "Unpin At 10")
    expect(reader.locator(".pin")).to_have_count(2)
    press(reader, "Show my pins")
    shows(reader, "At 30")

    reader.goto(sender.url[:-40])
    expect(reader.get_by_text("The allocations in this link cannot be read.")).to_be_visible()
    shows(reader, "At 30")
    reader.goto(link)
    press(reader, "Replace my pins with these")
    expect(reader.locator("#compare-linked")).to_be_hidden()
    reader.goto(f"{pension}/compare")
    expect(reader.locator(".pin")).to_have_count(3)


def test_a_savings_fund_with_five_pins(page, start_server, tmp_path, check_usable):
    file = write_example("savings", tmp_path)
    document = yaml.safe_load(file.read_text(encoding="utf-8"))
    for view in "asset_view", "asset_liability_view", "solvency":
        document[view] |= {"scenarios": 100, "years": 10}
    document["orsa"] = {"years": 2, "nested_runs": 30}
    file.write_text(yaml.safe_dump(document, sort_keys=False), encoding="utf-8")
    page.goto(f"{start_server(file)}/compare")
    for count in range(1, 7):
        type_in(page, Equity=str(3 * count))
        if count < 6:
            expect(page.get_by_role("dialog")).to_be_hidden()
    expect(page.get_by_role("alert")).to_contain_text("At most 5 allocations")
    press(page, "Close")
    shows(page, *(f"Pin {count}" for count in range(1, 6)))

    expect(page.locator("#compare-trades h2")).to_contain_text("8.0% of the fund")
    expect(page.locator("#compare-fans .js-plotly-plot")).to_have_count(7)
    expect(page.locator("#compare-fixed-title")).to_contain_text("margin turns negative in 2026")
    expect(page.locator("#compare-fixed")).to_contain_text("Equity −35%")
    expect(page.locator("#compare-capital")).to_contain_text("Capital required (SCR)")
    expect(page.locator("#compare-accounts-title")).to_contain_text("Pin 5: assets equal")
    expect(row(page, ".ledger", "Assets less liabilities")).to_have_text(["0.00"] * 11)
    page.get_by_label("What is plotted").first.click()
    page.get_by_role("option", name="Market value").click()
    expect(page.locator("#compare-fixed-adverse")).to_contain_text("EUR millions")

    press(page, "Project the solvency ratio")
    expect(page.locator("#compare-outlook h2")).to_have_count(3, timeout=LONG)
    ratio = row(page, "#compare-main", "Solvency ratio in 2030").last.locator("b").inner_text()
    expect(row(page, ".bridge", "Under the rules of 2027").last).to_contain_text(ratio)
    expect(row(page, ".ratios", "Double hit")).to_have_count(3)
    expect(page.locator("#compare-outlook")).to_contain_text("fitted to 30 nested valuations")
    check_usable(page)


def test_imported_results_show_the_table_alone(page, start_server, tmp_path, check_usable):
    page.goto(start_server(write_example("results", tmp_path)))
    expect(page.locator("h1")).to_contain_text("Hold", timeout=LONG)
    page.get_by_role("link", name="Compare").click()
    press(page, "Proposed target")
    expect(page.locator("h1")).to_contain_text("target beats today")
    expect(page.get_by_text("These results were imported")).to_be_visible()
    expect(page.locator("#compare-detail")).to_have_count(0)
    check_usable(page)
    type_in(page, Equity="60")
    expect(page.get_by_role("alert")).to_contain_text("this allocation holds 60%")
