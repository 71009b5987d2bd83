"""The Frontier and Impairment pages, as an analyst goes through them."""

import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect


def choose(page, label):
    page.locator("label", has_text=re.compile(f"^{label}$")).first.click()


def type_cell(page, row, column, text):
    page.locator(f'.ag-row[row-index="{row}"] [col-id="{column}"]').click()
    page.locator(".ag-cell input[type=text]").fill(text)
    page.keyboard.press("Enter")


def test_frontiers_from_each_source_and_their_picks_on_compare(page, server, check_usable):
    page.goto(f"{server}/frontier")
    title = page.locator("h1")
    expect(title).to_contain_text("the expected return could rise")
    expect(page.locator("#frontier-detail")).to_contain_text("a normal law would say")
    check_usable(page)

    choose(page, "Typed")
    expect(page.locator("#frontier-volatility-title")).to_contain_text("today it is 5.96%")
    type_cell(page, 1, "with_0", "-0,9")
    expect(page.get_by_role("alert")).to_contain_text("contradict each other")

    choose(page, "A history")
    returns = pd.DataFrame(
        np.random.default_rng(1).normal(0.5, 3, (40, 2)), columns=["<b>x", "cash"]
    )
    content = returns.round(4).to_csv().encode()
    file = {"name": "history.csv", "mimeType": "text/csv", "buffer": content}
    page.locator("#frontier-upload input").set_input_files(file)
    expect(page.get_by_role("alert")).to_contain_text("a percentage or a fraction")
    choose(page, "Returns: 3 is 3%")
    mean = returns.round(4).to_numpy().mean()
    expect(page.locator("#frontier-picks")).to_contain_text(f"{mean:.3f}%")
    expect(page.locator("#frontier-picks")).to_contain_text("<b>x")
    expect(page.get_by_text("Compare the three picks")).to_have_count(0)

    choose(page, "The study's scenarios")
    page.get_by_text("Compare the three picks").click()
    expect(page).to_have_url(re.compile("/compare"))
    expect(page.locator("#frontier-picks")).to_have_count(0)
    for pick in ("Cautious", "Same risk", "Bold"):
        expect(page.locator(".page")).to_contain_text(pick)


def test_impairment_of_the_studys_lots_and_of_typed_ones(page, server, check_usable):
    page.goto(f"{server}/impairment")
    expect(page.locator("h1")).to_contain_text("Expect a provision of €")
    check_usable(page)
    choose(page, "Typed lots")
    first = page.locator("#impairment-lots tr", has_text="Share near its barrier")
    expect(first).to_contain_text("19.7%6.86")
    type_cell(page, 0, "price", "100")
    expect(first).to_contain_text("1.1%0.38")
    type_cell(page, 0, "cost", "a lot")
    expect(page.get_by_role("alert").first).to_contain_text("'a lot' is not a number")
