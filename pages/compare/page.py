from typing import Any

from dash import Input, Output, no_update

from alm_engine.common.i18n import N_, _
from alm_engine.review.comparison import words
from pages._shell import VIEW, MenuSection, Page, Pulse, View, polls
from pages._shell.job_bar import bar_outputs, bar_values
from pages.compare import accounts, outlook, tables  # noqa: F401 (declares callbacks)
from pages.compare.detail import Detail
from pages.compare.ids import CompareId
from pages.compare.layout import layout
from pages.compare.shown import Shown, work

PAGE = Page("/compare", N_("Compare"), MenuSection.DECIDE, 4, layout)

CHOICES = VIEW, Input(CompareId.SHOWN, "data"), Input(CompareId.FOCUS, "value")


def pulse(view: View, pins: str, _focus: str) -> Pulse:
    """Follow the jobs of every allocation on screen."""
    return Pulse.of(*work(view, pins).jobs)


@polls(
    CompareId.POLL,
    *bar_outputs(CompareId.STATUS),
    Output(CompareId.TITLE, "children"),
    Output(CompareId.LEAD, "children"),
    Output(CompareId.MAIN, "children"),
    Output(CompareId.FURTHER, "children"),
    *CHOICES,
    pulse=pulse,
)
def draw(view: View, pins: str, focus: str) -> Any:
    """Show the heading and the tables, with the figures known so far."""
    comparing = work(view, pins)
    progress, shown = comparing.progress, Shown.of(view, pins, focus)
    return (
        *bar_values(progress, comparing.jobs),
        *_heading(shown),
        tables.main_table(shown),
        tables.further_table(shown),
    )


def _heading(shown: Shown) -> tuple[str, str]:
    comparison = shown.comparison
    if shown.place:
        return words.headline(comparison, shown.focus), words.lead(comparison, shown.focus)
    if comparison.others:
        advice = _("Put another allocation in focus to read what it would change.")
        return _("Today's allocation, if nothing changes"), advice
    advice = _(
        "Add the proposed target below, type in weights of your own, or press Pin on the "
        "Decision, Scores or Optimiser page."
    )
    return _("Add an allocation to compare it with today's"), advice


def detail_pulse(view: View, pins: str, *_others: Any) -> Pulse:
    """Draw again only when a profile arrives, since the charts are slow to draw."""
    comparing = work(view, pins)
    watching = Pulse.of(*comparing.jobs)
    return watching.only_on([each.profile is not None for each in comparing.result().everyone])


@polls(
    CompareId.DETAIL_POLL,
    Output(CompareId.DETAIL, "hidden"),
    Output(CompareId.TRADES, "children"),
    Output(CompareId.FANS, "children"),
    Output(CompareId.FIXED_TITLE, "children"),
    Output(CompareId.FIXED, "children"),
    Output(CompareId.CAPITAL, "children"),
    *CHOICES,
    Input(CompareId.SERIES, "value"),
    pulse=detail_pulse,
)
def draw_detail(view: View, pins: str, focus: str, key: str) -> Any:
    """Show the trades, paths and capital of the allocation in focus, once known."""
    shown = Shown.of(view, pins, focus)
    own, today = shown.focus.profile, shown.comparison.today.profile
    if own is None or today is None:
        return True, *[no_update] * 5
    detail = Detail(shown, own, today)
    return False, detail.trades(), detail.fans(), *detail.fixed(key), detail.capital()
