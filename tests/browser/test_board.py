"""A board's path: read the case, download the pack, adopt, come back, and pass on a link."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.pages.french import english_in
from tests.pages.studies import AWKWARD_NAME, write_small_study
from tests.reports.documents import pages_of

CHARTS_DRAWN = """() => {
  const charts = [...document.querySelectorAll("main .dash-graph")];
  const shown = charts.filter((chart) => chart.checkVisibility());
  return shown.length && shown.every((chart) => chart.querySelector(".xtick, .ytick"));
}"""
# `innerText` runs together the lines of a chart's label.
LINES = """(main) => {
  const wrapped = [...main.querySelectorAll("text:has(> .line)")];
  const spaced = (label) => [...label.children].map((line) => line.textContent).join(" ");
  const labels = new Map(wrapped.map((label) => [label.textContent, spaced(label)]));
  return main.innerText.split("\\n").map((line) => labels.get(line) ?? line);
}"""


@pytest.fixture(scope="module")
def site(start_server, tmp_path_factory):
    sections = {
        "shocks": {"double_hit": "double_hit"},
        "optimiser": {"criteria": ["funding", "worst_funding"], "population": 12},
    }
    return start_server(write_small_study(tmp_path_factory.mktemp("board"), **sections))


def opened(page, address):
    page.goto(address)
    expect(page.locator("#decision-case")).to_contain_text("“Double hit”:")
    return page


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_bytes()


def adopt(page, why):
    page.get_by_role("button", name="Adopt…").click()
    page.get_by_label("Decided by").fill("The <i>committee</i>")
    page.get_by_role("textbox", name="Why").fill(why)
    page.get_by_role("button", name="Adopt", exact=True).click()


def tighten(page):
    before = page.locator("h1").inner_text()
    page.get_by_role("slider").press("Home")
    expect(page.locator("h1")).not_to_have_text(before)
    return page.locator("h1").inner_text()


def test_the_page_the_pack_and_the_workbook_agree(page, site):
    opened(page, site)
    expect(page.locator("#decision-brief")).to_contain_text("in fees")
    pack = " ".join(pages_of(downloaded(page, page.get_by_role("button", name="Board pack"))))
    page.get_by_role("button", name="Export limits").click()
    content = downloaded(page, page.get_by_role("menuitem", name="Excel"))
    book = openpyxl.load_workbook(io.BytesIO(content))
    rows = {row[0].value: row[1:] for sheet in book.worksheets[:2] for row in sheet.iter_rows()}

    assert AWKWARD_NAME in page.get_by_role("textbox", name="Study").input_value()
    assert AWKWARD_NAME in pack
    assert (rows["Study"][0].value, rows["Study"][0].data_type) == (AWKWARD_NAME, "s")
    assert page.locator("h1").inner_text() in pack
    assert page.locator("h1").inner_text() in rows

    lines = page.locator("#decision-limits tbody tr:has(td)").all_inner_texts()
    assert len(lines) == 6
    for label, *texts in (line.split("\t") for line in lines):
        assert " ".join([label, *texts]).strip() in pack
        shown = [
            round(100 * cell.value, cell.number_format.count("0") - 1) for cell in rows[label][:4]
        ]
        assert shown == [float(re.search(r"[\d.]+", text)[0]) for text in texts[:4]]
    tiles = page.locator(".tile").all()
    for title, tile in zip(("Expected funding", "Lowest funding on the way"), tiles, strict=True):
        value = tile.locator(".tile-value").text_content().replace("±", " ±")
        assert value.startswith(f"{rows[title][0].value:.1%}")
        for figure in (value, tile.locator(".tile-change").text_content()):
            assert figure in pack
            assert figure in rows[title][6].value
    for sentence in page.locator("#decision-lead, .brief p, .case p").all_text_contents():
        assert sentence.replace(" ", "") in pack.replace(" ", "")
        assert sentence in rows


def test_a_link_reproduces_the_view_even_after_the_study_is_saved(new_page, site):
    sender = opened(new_page(permissions=["clipboard-read", "clipboard-write"]), site)
    finding = tighten(sender)
    sender.locator("#decision-layer").get_by_text("Risk").click()
    sender.get_by_role("textbox", name="Cash").click()
    sender.get_by_role("option", name="4%").click()
    expect(sender.locator("#decision-why-title")).to_contain_text("4% cash")
    sender.get_by_role("button", name="Copy link").click()
    expect(sender.get_by_text("Link copied")).to_be_visible()
    link = sender.evaluate("navigator.clipboard.readText()")
    assert "lang=en" in link

    sender.get_by_role("slider").press("End")
    expect(sender.locator("h1")).not_to_have_text(finding)
    sender.get_by_role("button", name="Save to the study").click()
    expect(sender.get_by_text("Saved as version")).to_be_visible()

    reader = opened(new_page(), link)
    expect(reader.locator("h1")).to_have_text(finding)
    expect(reader.locator("#decision-map-title")).to_contain_text("Risk score")
    expect(reader.locator("#decision-why-title")).to_contain_text("4% cash")
    reader.get_by_role("button", name="Show the latest").click()
    expect(reader.locator("#shell-outdated")).to_be_hidden()
    assert "version" not in reader.url


def test_limits_are_adopted_kept_checked_and_reproduced(page, site, check_usable):
    adopt(opened(page, site), "")
    expect(page.get_by_text("Say why these limits are adopted.")).to_be_visible()
    page.get_by_role("textbox", name="Why").fill("=First")
    page.get_by_role("button", name="Adopt", exact=True).click()
    expect(page.locator(".lead")).to_contain_text("by The <i>committee</i>")

    page.get_by_role("link", name="Decision", exact=True).click()
    expect(page.locator("#decision-in-force")).to_contain_text("These are the limits in force")
    finding = tighten(page)
    expect(page.locator("#decision-in-force")).to_contain_text("differ from those in force")
    adopt(page, "Second")
    expect(page.locator(".lead")).to_contain_text("Decision 2")

    page.reload()
    expect(page.locator("h1")).to_have_text(finding)
    expect(page.locator("blockquote")).to_have_text(["Second", "=First"])
    expect(page.locator(".decisions > li").first).to_contain_text("in place of")
    expect(page.locator("#shell-unsaved")).to_be_hidden()
    versions = page.get_by_role("link", name="Open version").all_inner_texts()
    assert versions[0] != versions[1]

    expect(page.locator("#in-force-verdict")).to_contain_text("Equity is 23%")
    page.get_by_label("Equity", exact=True).fill("25")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#in-force-verdict")).to_contain_text("add up to 102%")
    page.get_by_role("button", name="Reproduce").last.click()
    expect(page.locator("#in-force-reproduced-1")).to_contain_text("Reproduced:")
    check_usable(page)

    page.get_by_role("link", name="Optimiser").click()
    page.get_by_role("button", name="One generation").click()
    page.get_by_role("button", name="Propose limits").click()
    pack = pages_of(downloaded(page, page.get_by_role("button", name="Board pack")))
    assert "differ from those in force (decision 2" in pack[0]
    adopt(page, "Third")
    expect(page.locator(".decisions > li").first).to_contain_text("From the optimiser's front")


def test_in_french_from_the_browsers_language_to_an_adopted_decision(new_page, site, check_usable):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def english_on_the_page():
        page.wait_for_function(CHARTS_DRAWN)
        return english_in(page.locator("main").evaluate(LINES), own)

    page, own = new_page(locale="fr-FR"), [AWKWARD_NAME]
    page.goto(site)
    expect(page.locator("#decision-case")).to_contain_text("Double choc")
    expect(page.locator("h1")).to_have_text(re.compile(r"^Détenir .*\d\s% en actions"))
    funding = re.match(r"\d+,\d\s%", page.locator(".tile-value").first.inner_text())[0]
    assert not english_on_the_page()
    check_usable(page)

    pack = pages_of(downloaded(page, page.get_by_role("button", name="Dossier du conseil")))
    assert " ".join(page.locator("h1").inner_text().split()) in pack[0]
    assert " ".join(funding.split()) in pack[-2]
    press("Exporter les limites")
    content = downloaded(page, page.get_by_role("menuitem", name="Excel"))
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [each for sheet in book for row in sheet.values for each in row if type(each) is str]
    assert any(each.startswith(funding) for each in cells)
    assert not english_in([*book.sheetnames, *cells], own)

    press("Épingler")
    expect(page.get_by_text("est sur la page Comparer")).to_be_visible()
    press("Adopter…")
    page.get_by_label("Décision prise par").fill("Le comité")
    page.get_by_role("textbox", name="Motif").fill("Limites reconduites")
    press("Adopter")
    expect(page.locator(".lead")).to_contain_text("par Le comité")
    page.get_by_label("Actions", exact=True).fill("25,5")
    press("Vérifier")
    expect(page.locator("#in-force-verdict")).to_contain_text("102,5")

    page.get_by_role("link", name="Comparer").click()
    expect(page.locator("#compare-main")).to_contain_text(funding)
    page.reload()
    expect(page.locator("#compare-main thead .marked")).to_have_count(2)
    expect(page.locator("#compare-trades")).to_contain_text("Actions")
    assert not english_on_the_page()

    page.get_by_role("link", name="English").click()
    expect(page.locator("#compare-trades")).to_contain_text("Equity")
    expect(page.locator("#compare-main thead .marked")).to_have_count(2)
    page.get_by_role("link", name="In force").click()
    expect(page.locator("h1")).to_contain_text("% equity")
