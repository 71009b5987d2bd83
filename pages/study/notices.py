"""What the overview says of a study that can run: cautions, and defaults that have changed."""

from typing import Any

from dash import html

from alm_engine.common.i18n import _
from alm_engine.study import wording
from alm_engine.study.drafts import class_labels
from alm_engine.study.drafts.defaults import newer_defaults, with_newer_default
from alm_engine.study.keys import KeyPath
from pages._ui import alert, card, named
from pages.study.blocks import help_text
from pages.study.desk import Desk, button, pressed


def notices(desk: Desk) -> list[Any]:
    """Return the warnings on the draft's inputs, then the offer of any newer defaults."""
    if not desk.has_fund:
        return []
    cautions = [alert(text, "warning") for text in desk.draft.unscored.cautions()]
    offers = [_offer(desk, path, value) for path, value in newer_defaults(desk.draft).items()]
    if not offers:
        return cautions
    why = _("A study keeps its assumptions until you change them. New studies start from these.")
    listed = help_text(why), html.Ul(offers, className="study-rows")
    return [*cautions, card(_("Newer defaults are available"), *listed)]


@pressed("newer-default")
def take_newer_default(desk: Desk, dotted: str) -> None:
    """Write one newer default into the draft."""
    desk.edit(lambda draft: with_newer_default(draft, tuple(dotted.split("."))))


def _offer(desk: Desk, path: KeyPath, value: Any) -> html.Li:
    draft = desk.draft
    key, place = draft.keys.at(path), wording.place(draft.keys, path, class_labels(draft))
    assert key is not None
    before, after = (wording.shown(key, each) for each in (draft.value(*path), value))
    text = _("{place}: from {before} to {after}.").format(place=place, before=before, after=after)
    words = html.Div([html.H3(text), html.P(_(key.term.help), className="note")])
    label = named(_("Apply: {remedy}").format(remedy=text))
    return html.Li([words, button("newer-default", _("Apply"), ".".join(path), **label)])
