"""The Study page, as an analyst uses it."""

import json
import re

import pytest
from playwright.sync_api import expect

from alm_engine.study import load_study

LONG = 240_000  # milliseconds, for a projection that may have to be compiled first
INVENTORY = "Poche;Montant A;Montant B;Tx;Durée restante\nEmprunts;1 000,5;990;3,5;5\n"
SLOW_EDITS = """{
  const quick = window.fetch;
  window.fetch = async (address, request) => {
    // The outputs of every field, and of the open tab.
    const slow = /\\.disabled|study-panel\\.children/.test(request?.body);
    if (slow) await new Promise((resume) => setTimeout(resume, 1000));
    return quick(address, request);
  };
}"""
CHOOSE = """(input, text) => {
  const chosen = new DataTransfer();
  chosen.items.add(new File([text], "lapses.csv"));
  input.files = chosen.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}"""


@pytest.fixture(scope="module")
def address(start_server):
    return start_server()


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def type_in(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def choose(page, label, option):
    page.get_by_role("textbox", name=label).click()
    page.get_by_role("option", name=option).click()


def heading(page, text, **options):
    expect(page.get_by_role("heading", name=text)).to_be_visible(**options)


def drop(page, table, *files):
    page.get_by_role("region", name=table).locator("input[type=file]").set_input_files(files)


def csv(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def accept(page, file, showing, button="Accept"):
    dialog = page.get_by_role("dialog", name=f"Is {file} understood")
    expect(dialog).to_contain_text(showing)
    press(dialog, button)
    expect(dialog).to_be_hidden()


def start(page, address, fund, how):
    page.goto(f"{address}/study")
    press(page, "New study")
    press(page.get_by_role("region", name=fund), how)
    expect(page.get_by_role("main")).to_contain_text("New study, not saved yet")


def save(page, version, comment=""):
    press(page, "Save…")
    page.get_by_label("Comment").fill(comment)
    press(page, "Save")
    expect(page.locator(".lead")).to_contain_text(f"Version {version},")


def test_from_real_files_to_limits(page, address, real_data, check_usable):
    fund, curve = real_data / "portfolios" / "bamouni", "EIOPA_RFR_20221231_Term_Structures.xlsx"
    start(page, address, "Savings fund", "From my own files")
    heading(page, "8 things to do")
    type_in(page, "Name", "<b>Real</b> files")
    type_in(page, "Valuation date", "2022-12-31")
    heading(page, "6 things to do")

    drop(page, "Yield curve", real_data / "curves" / curve)
    accept(page, curve, "3.176%")
    totals = {"action": "40,038,357.70", "immo": "63,352,098.51", "oblig": "18,816,187.16"}
    drop(page, "Asset lines", *(fund / f"ptf_{name}.csv" for name in (*totals, "treso")))
    for name, total in (totals | {"treso": "15,909,764.82"}).items():
        accept(page, f"ptf_{name}.csv", total, "Accept" if name == "action" else "Add to the table")

    page.reload()
    heading(page, "4 things to do")
    expect(page.get_by_role("main")).to_contain_text("Model points: no file yet.")
    expect(page.get_by_role("textbox", name="Kind of Government")).to_have_value("Fixed-rate bonds")
    for table, file, showing in [
        ("Model points", fund / "mp.csv", "14,199,883.24"),
        ("Mortality table", real_data / "mortality" / "TH0002.csv", "from the survivors"),
        ("Lapse table", fund / "table_rachat.csv", "4,859 rows"),
    ]:
        drop(page, table, file)
        accept(page, file.name, showing)

    open_tab(page, "Overview")
    # The four files' book values, 132,156,485.82, less the reserves.
    heading(page, "The books are far from balanced: a gap of 117,956,603 EUR")
    check_usable(page)
    press(page, "Apply: Set the capital to 117,956,602.58.")
    expect(page.get_by_role("main")).to_contain_text("The capital exceeds the policy reserves")

    open_tab(page, "Assumptions")
    open_tab(page, "Asset view")
    type_in(page, "Own-funds threshold", "80")
    press(page, "Go to the grid")
    press(page, "Run the pilot")
    heading(page, "The pilot proposes these scales", timeout=LONG)
    kept = page.get_by_role("status").filter(has_text="threshold: yours, 80%, is kept.")
    kept.get_by_role("button", name="Use").click()
    expect(kept).to_be_hidden()
    heading(page, "The pilot proposes these scales", timeout=LONG)
    for proposal in ("Grid: Equity from 0% to 40%", "threshold: "):
        expect(page.get_by_role("main")).to_contain_text(proposal)
    press(page, "Use these proposals")
    heading(page, "The grid tests 81 allocations")
    for axis in ("Equity", "Property"):  # a coarser grid, to keep the test short
        type_in(page.get_by_role("group", name=axis), "Step", "20")
    heading(page, "The grid tests 9 allocations")
    expect(page.get_by_role("main")).to_contain_text("The last pilot is stale")
    check_usable(page)
    save(page, 1)

    page.get_by_role("link", name="See the results").click()
    heading(page, re.compile("^Hold .* equity and .* property"), timeout=LONG)
    press(page, "Export limits")
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="JSON").click()
    limits = json.loads(download.value.path().read_text(encoding="utf-8"))["limits"]
    assert set(limits) == {"equity", "property", "government", "corporate", "cash"}
    assert sum(each["target"] for each in limits.values()) == pytest.approx(1)


def test_an_odd_file_is_mapped_by_hand_once(page, address, check_usable):
    start(page, address, "Savings fund", "From my own files")
    drop(page, "Asset lines", csv("broken.csv", "class,market_value,book_value\nequity,lots,1\n"))
    expect(page.get_by_role("dialog")).to_contain_text("row 2, column 'market_value'")
    expect(page.get_by_role("button", name="Accept")).to_be_disabled()
    press(page, "Cancel")
    page.get_by_role("link", name="Jobs").click()
    expect(page).to_have_title(re.compile("Jobs"))
    page.get_by_role("link", name="Study", exact=True).click()
    expect(page.get_by_role("main")).to_contain_text("Your new study, “Unnamed study”, is kept.")
    press(page, "Continue")
    heading(page, "8 things to do")
    open_tab(page, "Data")

    drop(page, "Asset lines", csv("q1.csv", INVENTORY))
    choose(page, "Which column holds 'Market value'", "Montant A")
    expect(page.get_by_role("dialog", name="A question")).to_be_visible()
    choose(page, "Which column holds 'Book value'", "Montant B")
    expect(page.get_by_role("dialog", name="Is q1.csv")).to_be_visible()
    choose(page, "Column for Maturity", "Durée restante")
    expect(page.get_by_role("columnheader", name="Maturity")).to_be_visible()
    choose(page, "Column for Coupon rate", "Tx")
    choose(page, "Is '3,5' a percentage", "A percentage")
    expect(page.get_by_role("dialog")).to_contain_text("3.5%")
    check_usable(page)
    accept(page, "q1.csv", "1,000.50")
    expect(page.get_by_role("textbox", name="Kind of Emprunts")).to_have_value("Fixed-rate bonds")

    drop(page, "Asset lines", csv("q2.csv", INVENTORY.replace("990", "995")))
    accept(page, "q2.csv", "were used again", "Replace the table")
    assets = page.get_by_role("region", name="Asset lines")
    expect(assets).to_contain_text("Book value 995.00")
    expect(assets).not_to_contain_text("q1.csv")

    press(page, "View and edit q2.csv")
    coupon = page.locator("[row-index='0'] [col-id=coupon]")
    for typed in ("4.25", "90"):
        coupon.click()
        with page.expect_response(
            lambda answer: "cellValueChanged" in (answer.request.post_data or "")
        ):
            page.keyboard.type(f"{typed}\n")
    expect(page.get_by_text("The cell keeps its value")).to_be_visible()
    expect(coupon).to_have_text("4.25")
    press(page, "Add a row")
    expect(assets).to_contain_text("2 rows")
    press(page, "Close")
    with page.expect_download() as download:
        press(page, "Download a template: Model points")
    assert download.value.suggested_filename == "policies.xlsx"


def test_versions_conflicts_and_the_way_back(new_page, address, check_usable, tmp_path):
    mine, theirs = new_page(), new_page()
    start(mine, address, "Pension fund", "From the example")
    type_in(mine, "Name", "Shared scheme")
    save(mine, 1)
    heading(mine, "The scheme is 89.0% funded")
    theirs.goto(mine.url)
    for page in (mine, theirs):
        open_tab(page, "Assumptions")
        open_tab(page, "Top-ups")

    type_in(mine, "Trigger", "600")
    expect(mine.get_by_text("Must be at most 500%.", exact=True)).to_be_visible()
    check_usable(mine)
    type_in(mine, "Trigger", "80")
    expect(mine.get_by_role("main")).to_contain_text("the results are stale")
    type_in(theirs, "Recovery period", "15")
    save(theirs, 2, "Agreed with the sponsor")

    press(mine, "Save…")
    conflict = mine.get_by_role("dialog", name="Someone else saved first")
    expect(conflict).to_contain_text("Recovery period: from 10 years to 15 years.")
    press(conflict, "Apply my changes to version 2")
    expect(mine.get_by_label("Recovery period")).to_have_value("15")
    save(mine, 3)

    open_tab(mine, "History")
    expect(mine.get_by_role("main")).to_contain_text("Top-ups › Trigger: from 85% to 80%.")
    expect(mine.get_by_role("main")).to_contain_text("Agreed with the sponsor")
    with mine.expect_download() as download:
        press(mine, "Export version 3")
    file = tmp_path / download.value.suggested_filename
    download.value.save_as(file)
    rule = load_study(file).settings.top_ups
    assert (rule.trigger, rule.recovery_years) == (0.8, 15)
    press(mine, "Go back to version 1")
    expect(mine.get_by_role("main")).to_contain_text("Went back to version 1.")

    open_tab(mine, "All studies")
    press(mine, "Duplicate Shared scheme")
    expect(mine.locator(".lead")).to_contain_text("Shared scheme (copy)")
    open_tab(mine, "All studies")
    mine.locator("input[type=file]").set_input_files(csv("notes.zip", "no study"))
    expect(mine.get_by_role("main")).to_contain_text("notes.zip: this is not a zip file")
    check_usable(mine)
    mine.locator("input[type=file]").set_input_files(file)
    heading(mine, "The scheme is 89.0% funded")
    open_tab(mine, "History")
    expect(mine.get_by_role("main")).to_contain_text("Imported from shared-scheme-v3.zip.")


def test_by_keyboard_with_no_study_and_a_file_too_large(page, address, tmp_path):
    page.on("filechooser", lambda _chooser: None)  # Playwright takes a moment to start listening
    page.goto(f"{address}/study?study=gone")
    heading(page, "Start a study")
    (tmp_path / "huge.zip").write_bytes(bytes(50 * 2**20 + 1))
    page.get_by_role("button", name="Import a study").focus()
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files(tmp_path / "huge.zip")
    expect(page.get_by_text("huge.zip: this is larger than the limit of 50 MB.")).to_be_visible()
    page.get_by_role("button", name="From my own files").first.press("Enter")
    page.get_by_role("button", name="Discard…").press("Enter")
    page.get_by_role("button", name="Discard", exact=True).press("Enter")
    heading(page, "Saved studies")
    assert "draft" not in page.url


def test_what_was_just_typed_counts_on_a_slow_network(page, address):
    page.add_init_script(SLOW_EDITS)
    start(page, address, "Pension fund", "From the example")
    drop(page, "Yield curve", csv("two.csv", "maturity,Euro,Sweden\n1,0.01,0.02\n"))
    page.get_by_label("Country or currency").fill("Sweden")
    press(page, "Replace the table")
    expect(page.get_by_text("The file was read again")).to_be_visible()
    expect(page.get_by_role("cell", name="2%")).to_be_visible()
    press(page, "Cancel")

    open_tab(page, "Assumptions")
    open_tab(page, "Assets")
    page.get_by_label("Funding", exact=True).fill("95")
    open_tab(page, "Overview")
    heading(page, "The scheme is 95.0% funded")


def test_the_next_file_is_not_invited_before_the_tab_is_redrawn(page, address):
    page.add_init_script(SLOW_EDITS)
    start(page, address, "Savings fund", "From my own files")
    drop(page, "Lapse table", csv("lapses.csv", "seniority,rate\n0,0.02\n1,0.03\n"))
    accept(page, "lapses.csv", "3%")
    assert page.get_by_role("heading", name="lapses.csv").is_visible()


def test_a_file_chosen_while_its_tab_is_redrawn_is_kept(page, address, check_usable):
    start(page, address, "Savings fund", "From my own files")
    with page.expect_file_chooser() as picker:
        press(page.get_by_role("region", name="Lapse table"), "Choose a file")
    open_tab(page, "Overview")  # the zone that opened the picker is gone
    expect(page.get_by_role("region", name="Lapse table")).to_be_hidden()
    picker.value.element.evaluate(CHOOSE, "Policy year,Lapse rate (monthly)\n0,0.004\n1,0.004")
    open_tab(page, "Data")
    dialog = page.get_by_role("dialog", name="Is lapses.csv understood")
    expect(dialog.get_by_role("img", name="Yearly lapse rates")).to_be_visible()
    expect(dialog).to_contain_text("4.6958%")
    check_usable(page)
    choose(page, "These figures were made yearly", "A quarter")
    expect(dialog).to_contain_text("1.5904%")  # 1 − 0.996⁴

    # A second file, dropped while the first is checked and the tab then redrawn, waits its turn.
    drop(page, "Asset lines", csv("k.csv", "Class,MV (000s),BV (000s)\ncash,2500,2500"))
    press(dialog, "Accept")
    accept(page, "k.csv", "€2,500,000")
    heading(page, "lapses.csv")
    heading(page, "k.csv")
