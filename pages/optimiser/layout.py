"""What the page holds whatever the state of the search. `frame.py` fills it in."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common.i18n import _
from alm_engine.study import PRESETS
from alm_engine.study.wording import shock_summary
from pages._adoption import BoardActions
from pages._pins import pin_store
from pages._shell import View, poller
from pages._ui import card, dialog, export_menu, graph, named, small_button, switch
from pages._ui.shocks import shock_form
from pages.optimiser.constraints import indicator_options
from pages.optimiser.ids import Many, OptimiserId
from pages.optimiser.welcome import welcome

OWN_SHOCK = "own"

ACTIONS = BoardActions("optimiser")


def layout(view: View) -> html.Div:
    stores = (
        OptimiserId.FRAME,
        OptimiserId.EDITS,
        OptimiserId.EDITED,
        OptimiserId.CLICKED,
        OptimiserId.FORM_SHOWN,
    )
    main = [_chart(), html.Div([_inspector(), _weights()], **_later(OptimiserId.DETAILS, "stack"))]
    side = [_steering(), html.Div([_steps(), _volume()], **_later(OptimiserId.HISTORY, "stack"))]
    outcome = [_limits(), html.Section(id=OptimiserId.TRUST, className="card")]
    parts = [
        html.Div(id=OptimiserId.FINDING, className="finding"),
        _transport(),
        html.Div(id=OptimiserId.PROBLEM),
        html.Div(outcome, **_later(OptimiserId.OUTCOME, "halves")),
        html.Div(
            [html.Div(each, className="stack") for each in (main, side)], className="with-side"
        ),
    ]
    machinery = [
        *(dcc.Store(id=each) for each in stores),
        pin_store(),
        poller(OptimiserId.POLL),
        _settings(),
        _shock(view),
    ]
    return html.Div([html.Div(parts, className="stack"), *machinery], id=OptimiserId.PAGE)


def _later(id: OptimiserId, arrangement: str) -> dict[str, Any]:
    return {"id": id, "className": arrangement, "hidden": True}


def _button(label: str, id: OptimiserId, **props: Any) -> dmc.Button:
    return dmc.Button(label, id=id, **({"variant": "default"} | props))


def _transport() -> html.Div:
    parts = [
        _button(_("Start"), OptimiserId.RUN, miw=108, **{"data-command": "start"}),
        _button(_("One generation"), OptimiserId.STEP),
        _button(_("Undo"), OptimiserId.UNDO, disabled=True),
        html.Div(id=OptimiserId.STATUS, role="status"),
        _button(_("Settings"), OptimiserId.OPEN_SETTINGS),
        _button(_("Propose limits"), OptimiserId.FINISH, disabled=True),
    ]
    return html.Div(parts, className="row transport")


def _chart() -> html.Section:
    kinds = {"pair": _("Pairs"), "space": _("3D"), "parallel": _("Parallel")}
    drags = {"zoom": _("Drag to zoom"), "select": _("Drag to constrain")}
    selectors = [
        dmc.Select(id=id, label=label, size="xs", allowDeselect=False, className="axis-choice")
        for id, label in [
            (OptimiserId.UP, _("Up")),
            (OptimiserId.ACROSS, _("Across")),
            (OptimiserId.DEEP, _("Depth")),
        ]
    ]
    switches = [
        switch(OptimiserId.DRAG, _("Dragging"), drags, size="xs"),
        switch(OptimiserId.KIND, _("View"), kinds, size="xs"),
    ]
    description = _("The best trade-offs between the criteria. The tables below give the figures.")
    area = [
        html.Div(
            [html.H2(_("The front")), html.Div(switches, className="row")], className="card-top"
        ),
        graph(OptimiserId.CHART, description, "clamp(380px, min(100vh - 440px, 52vw), 680px)"),
        html.Div(selectors, className="row"),
        html.P(id=OptimiserId.HINT, className="note"),
    ]
    return card(
        None,
        html.Div(welcome(), **_later(OptimiserId.WELCOME, "stack")),
        html.Div(area, id=OptimiserId.CHART_AREA, hidden=True),
    )


def _steering() -> html.Section:
    another = _("Constrain another indicator")
    return card(
        _("What matters, and what must hold"),
        html.Div(id=OptimiserId.CRITERIA),
        html.Div(id=OptimiserId.CONSTRAINTS),
        html.P(id=OptimiserId.IN_FORCE, className="note"),
        html.Div(
            [
                dmc.Select(
                    id=OptimiserId.EXTRA,
                    placeholder=another,
                    size="xs",
                    flex=1,
                    **named(another),
                ),
                small_button(_("Add a shock"), OptimiserId.OPEN_SHOCK),
            ],
            className="row",
        ),
        small_button(_("Save as the study's settings"), OptimiserId.SAVE_SETTINGS, disabled=True),
    )


def _inspector() -> html.Section:
    actions = [
        small_button(_("Make it the target"), OptimiserId.AIM, variant="filled", display="none"),
        small_button("←", OptimiserId.PREVIOUS, **named(_("Previous on the front"))),
        small_button("→", OptimiserId.NEXT, **named(_("Next on the front"))),
        small_button(_("Pin"), OptimiserId.PIN),
    ]
    content = html.Div(id=OptimiserId.INSPECTOR, className="lines"), html.Div(id=OptimiserId.PINS)
    return card(_("Selected allocation"), *content, actions=actions)


def _weights() -> html.Section:
    return card(
        _("What the best trade-offs hold"), html.Div(id=OptimiserId.WEIGHTS, className="lines")
    )


def _volume() -> html.Section:
    meaning = _(
        "Hypervolume is the share of possible outcomes that the front beats. Numbers mark the "
        "steering steps; a tighter constraint lowers it, and other criteria change its scale."
    )
    return card(
        html.Span(_("Hypervolume"), id=OptimiserId.VOLUME_TITLE),
        graph(OptimiserId.VOLUME, _("Hypervolume by generation"), 220),
        html.P(meaning, className="note"),
    )


def _steps() -> html.Section:
    warning = _("Start again with the present settings? The steps so far are lost, for everyone.")
    actions = [
        small_button(_("Download log"), OptimiserId.SAVE_LOG),
        small_button(_("Start again"), OptimiserId.RESTART),
    ]
    return card(
        _("Steering steps"),
        html.Div(id=OptimiserId.STEPS),
        html.Div(actions, className="row"),
        dcc.ConfirmDialog(id=OptimiserId.CONFIRM_RESTART, message=warning),
    )


def _limits() -> html.Section:
    widths = {"tighter": _("Tighter"), "whole": _("Whole front")}
    exports = [
        export_menu(OptimiserId.EXPORT),
        _button(_("Download the front (.csv)"), OptimiserId.SAVE_FRONT),
    ]
    exports += [ACTIONS.pack_button(), ACTIONS.adopt_button()]
    return card(
        _("Proposed limits"),
        html.Div(id=OptimiserId.LIMITS, className="lines"),
        html.Div(exports, className="row"),
        actions=[switch(OptimiserId.WIDTH, _("Width of the limits"), widths, size="xs")],
    )


def _settings() -> dmc.Drawer:
    replay = html.Details(
        [
            html.Summary(_("Replay a steering log")),
            html.P(_("It replaces the present search, for everyone."), className="note"),
            dcc.Upload(
                dmc.Button(_("Load a log"), variant="default", size="xs"), id=OptimiserId.LOAD_LOG
            ),
        ]
    )
    buttons = [
        _button(_("Apply"), OptimiserId.APPLY, variant="filled"),
        _button(_("Use the study's settings"), OptimiserId.REVERT),
    ]
    foot = [html.Div(id=OptimiserId.FORM_FAULTS), html.Div(buttons, className="row")]
    return dmc.Drawer(
        [
            html.Div(id=OptimiserId.FORM, className="stack"),
            replay,
            html.Div(foot, className="stack foot"),
        ],
        id=OptimiserId.SETTINGS,
        title=_("Optimiser settings"),
        position="right",
        size=500,
        className="optimiser-dialog",
        closeButtonProps={"aria-label": _("Close")},
        overlayProps={"backgroundOpacity": 0.2},
    )


def _shock(view: View) -> dmc.Modal:
    presets = [
        dmc.Radio(label=_(shock.label), description=shock_summary(shock), value=name)
        for name, shock in PRESETS.items()
    ]
    plain = {name: each for name, each in view.study.fund.indicators.items() if not each.condition}
    parts = [
        dmc.RadioGroup(
            dmc.Stack([*presets, dmc.Radio(label=_("One of my own"), value=OWN_SHOCK)], gap="xs"),
            id=OptimiserId.SHOCK_PRESET,
            value=next(iter(PRESETS)),
            **named(_("Shock")),
        ),
        html.Div(shock_form(Many.SHOCK_FIELD), id=OptimiserId.SHOCK_OWN, hidden=True),
        dmc.Select(
            id=OptimiserId.SHOCK_INDICATOR,
            label=_("Indicator to optimise under this shock"),
            description=_("With none, its indicators are only added to the lists."),
            data=indicator_options(plain),
            value=next(iter(plain)),
            placeholder=_("None"),
        ),
        html.Div(id=OptimiserId.SHOCK_FAULTS),
        html.Div(_button(_("Add the shock"), OptimiserId.ADD_SHOCK, variant="filled")),
    ]
    form = html.Div(parts, className="stack")
    return dialog(
        OptimiserId.SHOCK, form, title=_("Add a shock"), size="lg", className="optimiser-dialog"
    )
