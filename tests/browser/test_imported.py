"""Limits from the results of the user's own model."""

import io
import json
import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.test_study import (
    accept,
    choose,
    csv,
    drop,
    heading,
    open_tab,
    press,
    save,
    start,
    type_in,
)
from tests.shortcuts.pougeoise import BACKTEST, BACKTEST_RATIOS, printed_table_13


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path().read_text(encoding="utf-8")


def visit(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name).click()


def test_table_13_leads_to_limits_and_to_the_next_runs(page, start_server, check_usable):
    start(page, start_server(), "Imported results", "From my own files")
    main = page.get_by_role("main")
    type_in(page, "Name", "Table 13")
    type_in(page, "Valuation date", "2025-12-31")
    drop(page, "Results", csv("table.csv", printed_table_13()))
    type_in(
        page,
        "Which indicator do these figures measure? For instance: solvency ratio.",
        "Solvency ratio",
    )
    accept(page, "table.csv", "22.5")

    press(page, "Go to the form")
    for name, label, today in [("actions", "Equity", "7"), ("immobilier", "Property", "5")]:
        group = page.get_by_role("group", name=f"Part {name}")
        type_in(group, "Weight today", today)
        type_in(group, "Label", label)
    expect(main).to_contain_text("Unit: a value is needed")
    press(page, "Go to the form")
    choose(page, "Unit", "Percentage")
    choose(page, "Completion method", "Linear")
    heading(page, "This study is complete")
    save(page, 1)

    page.get_by_role("link", name="See the results").click()
    # The 36 best cells of Table 16 reach down to −11.4, and hold this box of 3 × 8.
    heading(page, "Hold 4% to 6% equity and 4% to 11% property")
    expect(main).to_contain_text("Estimated from your results: 128 of 144")
    expect(main).to_contain_text("Today: ≈−3.1%")
    press(page, "Export limits")
    exported = json.loads(downloaded(page, page.get_by_role("menuitem", name="JSON")))
    assert exported["limits"]["part_actions"] == {"min": 0.04, "target": 0.04, "max": 0.06}
    assert any("estimated" in note for note in exported["notes"])

    visit(page, "Completion")
    heading(page, "The limits rest on estimates")
    expect(page.get_by_role("row", name="Regression")).to_contain_text("32.5")
    expect(page.get_by_role("row", name=re.compile("^Linear"))).to_contain_text("In use")
    check_usable(page)
    button = page.get_by_role("button", name="Download the next runs")
    suggested = pd.read_csv(io.StringIO(downloaded(page, button)))
    assert list(suggested) == ["w_part_actions", "w_part_immobilier", "solvency_ratio"]
    assert [0.06, 0.11] in suggested.to_numpy()[:3, :2].tolist()
    button = page.get_by_role("button", name="Download the first runs")
    assert len(pd.read_csv(io.StringIO(downloaded(page, button)))) == 16

    visit(page, "Study")
    open_tab(page, "Data")
    later = pd.DataFrame(BACKTEST, columns=suggested.columns[:2])
    later["solvency_ratio"] = (100 * BACKTEST_RATIOS).round(2)
    drop(page, "Results", csv("next.csv", later.to_csv(index=False)))
    accept(page, "next.csv", "−20.31", "Add to the table")
    press(page, "View and edit next.csv")
    expect(page.get_by_role("dialog")).to_contain_text("-65.52")
    page.get_by_role("dialog").locator(".mantine-Modal-close").click()
    save(page, 2)
    visit(page, "Completion")
    expect(main).to_contain_text("124 of the 144 allocations are estimated")
    expect(page.get_by_role("row", name="Regression")).to_contain_text(
        "73.2"
    )  # Table 28's backtest
