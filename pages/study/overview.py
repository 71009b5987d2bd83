"""The first tab: what is left to do, the balance sheet, and pictures of the fund."""

from collections.abc import Iterator

from dash import html

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.study.drafts import Draft, guide_for
from pages._ui import Figure, card, empty_state, graph
from pages.study import pictures
from pages.study.balance import balance_card, labels_of
from pages.study.desk import Desk
from pages.study.notices import notices
from pages.study.saving import checklist

HEIGHT = 280


def overview(desk: Desk) -> html.Div:
    """The things to do, the notices, the balance sheet and the pictures."""
    todo = (
        card(_("To do"), checklist(desk, beside_balance=True)) if len(desk.problems) > 1 else None
    )
    balance = balance_card(desk)
    cards = [card for card in (balance, *_pictures(desk.draft)) if card]
    if not cards:
        advice = _(
            "The balance sheet and its pictures appear as the files and assumptions come in."
        )
        cards = [card(None, empty_state(_("Nothing to show yet"), advice, level=2))]
    return html.Div(
        [todo, *notices(desk), html.Div(cards, className="study-overview")], className="stack"
    )


def _pictures(draft: Draft) -> Iterator[html.Section]:
    guide, labels, currency = guide_for(draft.model), labels_of(draft), draft.value("currency")
    held = guide.holdings(draft)
    if (total := sum(held.values())) > 0:
        weights = {labels.get(name, name): amount / total for name, amount in held.items()}
        yield _picture(
            "allocation", *pictures.allocation(weights), _("All the assets, at market value.")
        )
    try:
        outlook = guide.outlook(draft)
    except InputError:
        return  # the list of things to do says why
    if outlook.maturities.to_numpy().any():
        note = _("The amounts that today's bonds repay, by year.")
        yield _picture(
            "maturities", *pictures.maturities(outlook.maturities, labels, currency), note
        )
    note = _(
        "Income and redemptions of today's holdings, against the benefits already promised. "
        "Cash and sales are left out."
    )
    yield _picture("flows", *pictures.flows(outlook.flows, currency), note)


def _picture(name: str, finding: str, content: Figure, note: str) -> html.Section:
    return card(
        finding, graph(f"study-{name}", finding, HEIGHT, content), html.P(note, className="note")
    )
