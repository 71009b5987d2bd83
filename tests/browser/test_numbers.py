"""Every numeric field of every page, given the spellings that people really type and paste."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from alm_engine.records import Motion, Records
from alm_engine.scoring import ClassLimit, Limits
from alm_engine.study import load_study, write_example
from pages._shell.page import all_pages
from tests.browser.test_study import csv, open_tab, press
from tests.browser.test_workbenches import choose
from tests.kit.launching import running_server
from tests.pages.studies import write_small_study

# Gives all the fields on show a text, as pasting and then leaving them would. `spelling` is a
# text, or null for the field's own number in another hand. Returns what each field was given.
PASTE = """async ([within, spelling]) => {
  const write = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  const fields = [...document.querySelectorAll(`${within} input[data-number]`)];
  return fields.map((field) => {
    const own = (field.dataset.own ??= field.value).replaceAll(",", "");
    const [whole, decimals = ""] = own.replace("-", "").split(".");
    const digits = `${whole.replace(/\\B(?=(\\d{3})+$)/g, "\\u202f")},${decimals.padEnd(4, "0")}`;
    const unit = JSON.parse(field.dataset.number).percent ? "\\u00a0%" : "";
    const text = spelling ?? (own && ` ${own.startsWith("-") ? "−" : "+"}${digits}${unit} `);
    write.call(field, text);
    field.dispatchEvent(new Event("input", { bubbles: true }));
    return text;
  });
}"""
LEAVE = """(within) => document.querySelectorAll(`${within} input[data-number]`)
  .forEach((field) => field.dispatchEvent(new FocusEvent("focusout", { bubbles: true })))"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A small pension study with limits in force, and the savings and results examples."""
    home = tmp_path_factory.mktemp("numbers")
    records = Records(home)
    pension = records.add(load_study(write_small_study(home / "pension")), "")
    classes = {c.name: ClassLimit(c.label, 0, c.today, 1) for c in pension.study.fund.classes}
    signed = {"decided_by": "The board", "reason": "Prudence", "author": ""}
    records.adoptions.add(pension, Motion(Limits(classes, ""), {}, ""), **signed, after=0)
    ids = {
        k: records.add(load_study(write_example(k, home / k)), "").id
        for k in ("savings", "results")
    }
    with running_server(home, home / "pension" / "study.yaml") as address:
        yield SimpleNamespace(address=address, pension=pension.id, **ids)


@pytest.fixture
def page(new_page, site):
    page = new_page()
    page.add_init_script(COUNT_REQUESTS)
    page.goto(f"{site.address}/jobs?study={site.pension}")
    expect(page.locator("h1")).to_be_visible()
    return page


def visit(page, site, path, study=None):
    """Without loading the application again."""
    href = f"{path}?study={study or site.pension}"
    page.locator("main > div").evaluate_all("(all) => all.forEach((old) => (old.id = 'left'))")
    page.evaluate("(href) => dash_clientside.set_props('shell-location', { href })", href)
    expect(page.locator("#left")).to_have_count(0)


def answered(page, action):
    """Does this, and waits until the server has answered all that it leads to."""
    page.evaluate("window.lastAnswer = Date.now()")
    action()
    page.wait_for_function("!window.asking && Date.now() - window.lastAnswer > 150")


COUNT_REQUESTS = """{
  const plain = window.fetch;
  window.asking = 0;
  window.fetch = (...request) => {
    if (/job-cursors/.test(request[0])) return plain(...request);
    window.asking += 1;
    return plain(...request).finally(() => { window.asking -= 1; window.lastAnswer = Date.now(); });
  };
}"""


def walk(page, within="main", submit=None):
    """Another spelling of the same numbers is accepted; a doubtful one is refused beside each."""
    fields = page.locator(f"{within} input[data-number]")
    refusals = page.locator(f"{within} .number-refusal")
    expect(fields.first).to_be_attached()
    page.evaluate("dash_clientside.set_props('shell-notifications', { clean: true })")
    expect(page.locator(".notice")).to_have_count(0)
    for spelling in (None, "1,250"):
        given = page.evaluate(PASTE, [within, spelling])
        answered(page, lambda: page.evaluate(LEAVE, within))
        assert fields.evaluate_all("(all) => all.map((field) => field.value)") == given
        expect(refusals).to_have_count(len(given) if spelling else 0)
        if not spelling:
            assert page.locator(".notice, .alert-error").all_inner_texts() == []
    assert all("two ways" in each for each in refusals.all_text_contents())
    if submit:
        press(page.locator(within), submit)
        expect(page.locator(f"{within} .alert-error")).to_contain_text("two ways")


def dialog(page, opener, submit):
    press(page, opener)
    walk(page, "[role=dialog]", submit)
    page.keyboard.press("Escape")


def edit_cell(page, column, text, row=0):
    cell = page.locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]')
    cell.dblclick()
    page.locator(".ag-cell input[type=text]").fill(text)
    answered(page, lambda: page.keyboard.press("Enter"))
    return cell


def scores(page, _site):
    dialog(page, "Bound an indicator…", "Add")
    dialog(page, "Add my own shock…", "Add")
    walk(page)
    expect(page.get_by_role("button", name="Save to the study")).to_be_hidden()


def optimiser(page, _site):
    dialog(page, "Settings", "Apply")
    press(page, "Add a shock")
    page.get_by_label("One of my own").check()
    walk(page, "[role=dialog]", "Add the shock")
    page.keyboard.press("Escape")
    walk(page, "#optimiser-constraints")


def compare(page, _site):
    dialog(page, "Type one in…", "Compare")
    walk(page)


def in_force(page, _site):
    walk(page, submit="Check")


def frontier(page, _site):
    choose(page, "Typed")
    title = page.locator("#frontier-volatility-title")
    expect(title).to_contain_text("today it is 5.96%")
    edit_cell(page, "mean", "1,250")
    expect(page.locator("main .alert-error").first).to_contain_text(
        "Return (%): '1,250' can be read in two"
    )
    edit_cell(page, "mean", "−0,5 %")
    expect(page.locator("main .alert-error")).to_have_count(0)
    walk(page)


def impairment(page, _site):
    choose(page, "Typed lots")
    edit_cell(page, "price", "100,0 €")
    lot = page.locator("#impairment-lots tr", has_text="Share near its barrier")
    expect(lot).to_contain_text("1.1%0.38")
    walk(page)


def completion(page, site):
    visit(page, site, "/completion", site.results)
    walk(page)


def study(page, _site):
    answered(page, lambda: open_tab(page, "Assumptions"))
    sections = page.locator("[role=tablist][aria-orientation=vertical] [role=tab]").all()
    assert len(sections) > 5
    for section in sections:
        answered(page, section.click)
        if page.locator("main input[data-number]").count():
            walk(page)
    answered(page, lambda: open_tab(page, "Grid"))
    walk(page)
    expect(page.get_by_text("The results on the other pages are those of")).to_be_visible()
    open_tab(page, "Data")
    curve = csv("rates.csv", "maturity,rate\n1,2%\n5,2.5%\n20,3%\n")
    page.get_by_role("region", name="Yield curve").locator("input[type=file]").set_input_files(
        curve
    )
    walk(page, "[role=dialog]")


WALKS = {
    "/": None,
    "/jobs": None,
    "/scores": scores,
    "/optimiser": optimiser,
    "/compare": compare,
    "/in-force": in_force,
    "/frontier": frontier,
    "/impairment": impairment,
    "/completion": completion,
    "/study": study,
}


def test_every_numeric_field_reads_awkward_spellings_or_refuses_them(page, site):
    for path in all_pages():
        visit(page, site, path)
        if steps := WALKS.get(path, lambda page, _site: walk(page)):
            steps(page, site)
        else:
            expect(page.locator("main input[type=text]:not([readonly])")).to_have_count(0)


def test_a_pasted_minus_makes_a_fall(page, site):
    visit(page, site, "/scores")
    press(page, "Add my own shock…")
    form = page.get_by_role("dialog")
    form.get_by_label("Name").fill("Crash")
    form.get_by_label("Equity").focus()
    page.keyboard.insert_text("−30")
    press(form, "Add")
    expect(page.get_by_role("main")).to_contain_text(re.compile("Crash.{0,20}−30%"))


def test_a_decimal_comma_in_english_keeps_an_amount_its_size(page, site):
    visit(page, site, "/study", site.savings)
    open_tab(page, "Assumptions")
    page.get_by_text("Accounts", exact=True).click()
    capital = page.locator("input[id*='.capital\"']")
    capital.fill("")
    capital.press_sequentially("1500000,50")
    answered(page, lambda: capital.press("Enter"))
    page.reload()
    expect(capital).to_have_value("1,500,000.50")

    open_tab(page, "Data")
    press(page, "View and edit assets.csv")
    expect(edit_cell(page, "market_value", "1500000,50")).to_have_text("1,500,000.50")
    expect(edit_cell(page, "market_value", "1,250")).to_have_text("1,500,000.50")
    expect(page.get_by_text("'1,250' can be read in two ways")).to_be_visible()
