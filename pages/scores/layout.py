"""The Scores page before its results are drawn, and the forms that follow its choices."""

import dash_mantine_components as dmc
from dash import dcc, html, set_props

from alm_engine.common.i18n import _
from alm_engine.scoring import Grid
from alm_engine.study import Study
from pages._grid.heatmap import key_entries, layer_switch
from pages._grid.ids import Shared
from pages._grid.job import grid_job
from pages._grid.pinning import pin_button
from pages._grid.slices import level_selectors, plane_selector, planes
from pages._shell import View, keep, poller
from pages._shell.job_bar import job_bar
from pages._ui import alert, card, dialog, graph, heading, named, small_button
from pages.scores.findings import LAYERS
from pages.scores.ids import ScoresId
from pages.scores.rules import rules_form
from pages.scores.scale_form import scale_form
from pages.scores.shocks import shock_list

CACHE_SECONDS = 0.2  # lets figures already known arrive before the map is drawn blank


def layout(view: View) -> html.Div:
    """The forms, open on the linked or the first score, beside empty charts."""
    study = view.study
    scored, linked = list(study.settings.scores), view.controls.get(ScoresId.INDICATOR)
    first = linked if linked in scored else scored[0]
    left = [_scale_card(study, first), _rules_card(study)]
    right = [_warnings(), _map_card(grid_job(view).grid), _trade_off_card(), _shocks_card(study)]
    parts = [
        heading(
            html.Span(_("Working out the limits…"), id=ScoresId.TITLE), html.Span(id=ScoresId.LEAD)
        ),
        job_bar(ScoresId.STATUS),
        _chooser(study, first),
        html.Div(
            [html.Div(left, className="stack"), html.Div(right, className="stack")],
            className="with-side side-first",
        ),
        dialog(ScoresId.DIALOG, centered=True),
        dialog(ScoresId.SHOCK_DIALOG, centered=True),
        poller(ScoresId.POLL),
    ]
    return html.Div(parts, className="stack")


def rebuild(view: View, selected: str, wanted: str | None = None) -> None:
    """Keep a view in which what is scored, bounded or shocked has changed, and show its forms."""
    study = view.study
    scored = study.settings.scores
    shown = next(name for name in (wanted, selected, *scored) if name and name in scored)
    grid_job(view).wait(CACHE_SECONDS)
    keep(view)
    set_props(ScoresId.INDICATOR, {"children": _chips(study)})
    if shown != selected:  # which scrolls the page up to it
        set_props(ScoresId.INDICATOR, {"value": shown})
    show_scale(study, shown)
    set_props(
        ScoresId.RULES_FORM, {"children": rules_form(study.settings.accept, study.fund.indicators)}
    )
    set_props(ScoresId.SHOCKS, {"children": shock_list(study.settings.shocks)})


def show_scale(study: Study, name: str) -> None:
    """Put this indicator's scale in the form."""
    indicator = study.fund.indicators[name]
    set_props(ScoresId.SCALE_TITLE, {"children": indicator.title})
    set_props(ScoresId.SCALE_FORM, {"children": scale_form(indicator, study.settings.scores[name])})
    set_props(ScoresId.SCALE_FAULT, {"children": None})


def _opener(label: str, what: str) -> dmc.Button:
    return small_button(label, {"type": ScoresId.OPEN, "dialog": what})


def _chips(study: Study) -> list[dmc.Chip]:
    titles = {name: study.fund.indicators[name].title for name in study.settings.scores}
    return [dmc.Chip(title, value=name, className="chip") for name, title in titles.items()]


def _chooser(study: Study, first: str) -> html.Div:
    chips = dmc.ChipGroup(_chips(study), id=ScoresId.INDICATOR, value=first)
    return html.Div(
        [chips, _opener(_("Score another indicator…"), "score")],
        id=ScoresId.CHOOSER,
        className="row",
        role="group",
        **named(_("Scored indicators")),
    )


def _warnings() -> html.Div:
    propose = small_button(_("Fit to the allocations"), ScoresId.PROPOSE_ALL)
    warning = alert(html.Span(id=ScoresId.WARNINGS), "warning", propose)
    return html.Div(warning, id=ScoresId.WARNING_BOX, hidden=True)


def _scale_card(study: Study, name: str) -> html.Section:
    indicator = study.fund.indicators[name]
    form = scale_form(indicator, study.settings.scores[name])
    key = key_entries(
        band=_("Allocations"), target=_("Target"), today=_("Today's mix"), floor=_("Floor")
    )
    return card(
        html.Span(indicator.title, id=ScoresId.SCALE_TITLE),
        html.Div(form, id=ScoresId.SCALE_FORM, className="stack tight"),
        html.Div(id=ScoresId.SCALE_FAULT),
        graph(ScoresId.CURVE, _("The points earned at each level of the indicator"), 240),
        html.Div(key, className="map-key note"),
        html.P(id=ScoresId.CURVE_NOTE, className="note"),
    )


def _map_card(grid: Grid) -> html.Section:
    slicing = [plane_selector(grid), *level_selectors(grid)]
    return card(
        html.Span(_("Points"), id=ScoresId.MAP_TITLE),
        html.Div(slicing, className="fields", hidden=len(planes(grid)) == 1),
        graph(ScoresId.MAP, _("Map of the indicator over all allocations"), 440),
        html.Div(id=ScoresId.MAP_KEY, className="map-key note"),
        actions=[
            layer_switch(ScoresId.LAYER, LAYERS),
            pin_button(_("Pin target"), Shared.PIN_TARGET),
        ],
    )


def _trade_off_card() -> html.Section:
    return card(
        _("Performance against risk"),
        graph(
            ScoresId.TRADE_OFF, _("Each allocation's performance score against its risk score"), 360
        ),
        dcc.Store(id=ScoresId.TRADE_OFF_WAITING),
        html.P(id=ScoresId.TRADE_OFF_NOTE, className="note"),
    )


def _rules_card(study: Study) -> html.Section:
    form = rules_form(study.settings.accept, study.fund.indicators)
    note = _(
        "An allocation must meet every rule, and every scale's floor. "
        "The worth of a risk point only tilts the utility line."
    )
    return card(
        _("Rules"),
        html.P(note, className="note"),
        html.Div(form, id=ScoresId.RULES_FORM, className="stack tight"),
        html.Div(id=ScoresId.RULE_FAULT),
        html.Div(id=ScoresId.RULE_EFFECTS),
        actions=[_opener(_("Bound an indicator…"), "bound")],
        id=ScoresId.RULES,
    )


def _shocks_card(study: Study) -> html.Section:
    note = _(
        "A shock strikes at once. It counts only if an indicator is scored or bounded under it. "
        "A move that the fund is not exposed to has no effect."
    )
    return card(
        _("Shocks"),
        html.P(note, className="note"),
        html.Div(shock_list(study.settings.shocks), id=ScoresId.SHOCKS, className="stack tight"),
        actions=[_opener(_("Add my own shock…"), "shock")],
        hidden=not study.kind.takes_shocks,
    )
