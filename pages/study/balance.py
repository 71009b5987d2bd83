"""The balance sheet of each kind of fund, with any gap and the ways to close it."""

from collections.abc import Mapping
from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.study import wording
from alm_engine.study.drafts import Draft, class_labels, guide_for
from alm_engine.study.drafts.balance import BookBalance, Funding
from alm_engine.study.drafts.editing import with_gap_closed
from pages._ui import alert, card, named, table
from pages.study.blocks import help_text
from pages.study.desk import Desk, button, pressed

FAR = 0.2  # a gap beyond this share of the larger side is more than a missing account

_WHEN = {
    "capital": N_("Right if the gap is shareholders' equity."),
    "cash": N_("Right if the inventory leaves out a bank account."),
    "scale_assets": N_("Right if only a share of these assets backs these policies."),
    "scale_reserves": N_("Right if the model points are a sample of the policies."),
}


def labels_of(draft: Draft) -> dict[str, str]:
    """The draft's class labels, by name."""
    classes, named = draft.keys.children["classes"], class_labels(draft)
    return {name: wording.item_label(classes, name, named) for name in draft.value("classes")}


def balance_card(desk: Desk) -> html.Section | None:
    """Return the draft's balance sheet, once it has one."""
    guide = guide_for(desk.draft.model)
    if balance := guide.book_balance(desk.draft):
        return _books(desk, balance)
    sheet = guide.funding(desk.draft) if desk.has_fund else None
    return _funding(sheet, desk.draft.value("currency")) if sheet else None


def _books(desk: Desk, balance: BookBalance) -> html.Section:
    currency, labels = desk.draft.value("currency"), labels_of(desk.draft)
    assets, owed = sum(balance.assets.values()), sum(balance.liabilities.values())
    left = [
        [labels.get(name, name), book, balance.market[name]]
        for name, book in balance.assets.items()
    ]
    right = [[_(balance.labels[name]), amount] for name, amount in balance.liabilities.items()]
    sides = [
        _side([_("Assets"), _("Book value"), _("Market value")], left),
        _side([_("Liabilities"), _("Book value")], right),
    ]
    far = abs(balance.gap) > FAR * max(assets, owed)
    if balance.balances:
        title = _("The books balance at {total} {currency}")
    elif far:
        title = _("The books are far from balanced: a gap of {gap} {currency}")
    else:
        title = _("The books do not balance: a gap of {gap} {currency}")
    gap = formatting.number(abs(balance.gap), 2 if abs(balance.gap) < 100 else 0)
    return card(
        title.format(total=formatting.number(assets), gap=gap, currency=currency),
        html.Div(sides, className="study-sides"),
        *(_oddities(balance) if balance.balances else _remedies(balance, far)),
    )


def _funding(sheet: Funding, currency: str) -> html.Section:
    surplus = sheet.assets - sheet.liability
    rows = [
        [
            _("Assets, at market value"),
            _amount(sheet.assets),
            formatting.number(sheet.asset_duration, 1),
        ],
        [
            _("Pensions earned so far"),
            _amount(sheet.liability),
            formatting.number(sheet.liability_duration, 1),
        ],
        [_("Surplus") if surplus >= 0 else _("Deficit"), _amount(abs(surplus)), ""],
    ]
    header = [_("Balance sheet"), currency, _("Duration, in years")]
    title = _("The scheme is {funding} funded").format(
        funding=formatting.percent(sheet.assets / sheet.liability)
    )
    basis = _(
        "Pensions are discounted on the yield curve, with no allowance for higher returns. "
        "Indicators look ahead to year {horizon}."
    )
    assumed = _(
        "The cash flows state no contributions, so new rights are taken to be paid for at today's "
        "prices: {amount} {currency} in year 1. Add a column of contributions if the scheme "
        "receives another amount."
    ).format(amount=_amount(sheet.contributions), currency=currency)
    return card(
        title,
        html.Div(table(header, rows), className="study-totalled"),
        html.P(basis.format(horizon=sheet.horizon), className="note"),
        alert(assumed, "warning") if sheet.contributions else None,
    )


@pressed("close-gap")
def close_gap(desk: Desk, way: str) -> None:
    """Balance the books in the way that the button names."""
    desk.edit(lambda draft: with_gap_closed(draft, way))


def _amount(value: float) -> str:
    return formatting.number(value, 2 if 0 < abs(value) < 1000 else 0)


def _side(header: list[str], rows: list[list[Any]]) -> html.Div:
    totals = [_("Total"), *(sum(row[k] for row in rows) for k in range(1, len(header)))]
    shown = [[name, *map(_amount, amounts)] for name, *amounts in (*rows, totals)]
    return html.Div(table(header, shown), className="study-totalled")


def _remedies(balance: BookBalance, far: bool) -> list[Any]:
    assets, owed = sum(balance.assets.values()), sum(balance.liabilities.values())
    advice = (
        _(
            "Assets are {ratio} of liabilities. Before closing such a gap, check that no file is "
            "missing, loaded twice or in thousands."
        )
        if far
        else _("Assets are {ratio} of liabilities. Check the accounts under Assumptions first.")
    )
    ratio = formatting.percent(assets / owed if owed else float("nan"), 0 if far else 2)
    known = balance.liabilities["capital"] > 0  # else the other ways would leave none
    choice = _("Any one of these closes the gap:")
    capital_first = _(
        "Enter the capital under Assumptions › Accounts to see the other ways of closing the gap."
    )
    ways = [
        html.Li(
            [
                html.Div([html.H3(each.text), html.P(_(_WHEN[each.kind]), className="note")]),
                button(
                    "close-gap",
                    _("Apply"),
                    each.kind,
                    **named(_("Apply: {remedy}").format(remedy=each.text)),
                ),
            ]
        )
        for each in balance.remedies
        if known or each.kind == "capital"
    ]
    return [
        alert(advice.format(ratio=ratio), "warning"),
        help_text(choice if known else capital_first),
        html.Ul(ways, className="study-rows"),
    ]


def _oddities(balance: BookBalance) -> list[Any]:
    liabilities: Mapping[str, float] = balance.liabilities
    if liabilities["capital"] <= liabilities["reserves"]:
        return []
    text = _(
        "The capital exceeds the policy reserves, which is unusual. Risk indicators will then "
        "say more about the shareholders' own portfolio than about the fund's allocation."
    )
    return [alert(text, "warning")]
