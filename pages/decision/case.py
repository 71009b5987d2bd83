"""The case for the limits, in sentences, and how they stand to those in force."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.reports import register
from alm_engine.reports.drift_report import DriftReport
from alm_engine.reports.reasons import SHOCKS, Reason, board_case
from alm_engine.study.tables import digest_of
from pages._adoption import REGISTER, BoardActions, Offer, in_force
from pages._grid.job import confirmed, decision_of, grid_job
from pages._shell import (
    VIEW,
    VIEW_STATE,
    Pulse,
    View,
    clicked,
    link,
    poller,
    polls,
    reload_page,
    responds,
    services,
)
from pages._ui import alert, card, small_button
from pages._ui.progress import progress_words
from pages.decision.ids import DecisionId
from workers.adopting import zone_proposal
from workers.proposing import Proposing

ACTIONS = BoardActions("decision")
ACTIONS.serve(lambda view: Offer(zone_proposal(view.study, confirmed(view))))


def case_card() -> html.Div:
    """The card of the case, hidden until there are limits."""
    answers = card(_("The case for these limits"), html.Div(id=DecisionId.CASE, className="case"))
    return html.Div([answers, poller(DecisionId.CASE_POLL)], id=DecisionId.CASE_BOX, hidden=True)


def case_link() -> html.A:
    """The link from the lead down to that card."""
    return html.A(
        _("Why these limits?"), href=f"#{DecisionId.CASE_BOX}", id=DecisionId.TO_CASE, hidden=True
    )


def _proposing(view: View) -> Proposing | None:
    """None until the grid is done and gives limits: nothing else may hold the grid up."""
    if grid_job(view).progress.state != "done" or decision_of(view).zone.target is None:
        return None
    try:
        return Proposing(services().jobs, zone_proposal(view.study, decision_of(view)))
    except InputError:  # a viewer may not start this much work
        return None


def _pulse(view: View) -> Pulse:
    if (proposing := _proposing(view)) is None:
        return Pulse.of(grid_job(view)).only_on(None)
    latest = in_force(view)
    return Pulse.of(*proposing.jobs, also=latest and latest.number)


@polls(
    DecisionId.CASE_POLL,
    Output(DecisionId.BRIEF, "children"),
    Output(DecisionId.DRIFT, "children"),
    Output(DecisionId.CASE, "children"),
    Output(DecisionId.CASE_BOX, "hidden"),
    Output(DecisionId.TO_CASE, "hidden"),
    Output(DecisionId.IN_FORCE, "children"),
    VIEW,
    pulse=_pulse,
)
def draw(view: View) -> tuple[Any, ...]:
    """Show the case in brief and in full, the drift warnings and the limits in force."""
    if (proposing := _proposing(view)) is None:
        return None, None, None, True, True, None
    progress = proposing.shocks and proposing.shocks.progress
    proposal = proposing.result()
    case = board_case(proposal)
    told = case.further
    if progress and not proposal.shocked:
        waiting = Reason(_(SHOCKS), [progress_words(progress)])
        told = [waiting if each.question == waiting.question else each for each in told]
    latest = in_force(view)
    standing = register.against_force(proposal.limits, latest)[0]
    way = dmc.Anchor(_("See them"), href=link(REGISTER, view.saved.id), inherit=True)
    return (
        [answer(each) for each in case.brief],
        _drift_warnings(proposal.drift),
        [answer(each) for each in told],
        False,
        False,
        [standing, " ", way if latest else None],
    )


def _drift_warnings(drift: DriftReport) -> list[html.Div]:
    alerts = []
    for name in drift.flagged:
        parts: list[Any] = [html.Div([html.B(drift.fault(name)), " ", drift.remedy(name)])]
        if easing := drift.easings.get(name):
            label = _("Ease to {level}").format(level=easing.rule.written(easing.level))
            parts.append(small_button(label, _easing_id(drift, name)))
        alerts.append(alert(html.Div(parts, className="drift-warning"), "warning"))
    return alerts


def _easing_id(drift: DriftReport, name: str) -> dict[str, Any]:
    """It names the advice, so that a button left over from other rules applies none."""
    easing = drift.easings[name]
    return {"type": DecisionId.EASE, "advice": digest_of([name, easing.rule.key, easing.level])}


@responds(Input({"type": DecisionId.EASE, "advice": ALL}, "n_clicks"), VIEW_STATE)
def ease(_clicks: list[int], view: View) -> None:
    """Follow the advice, as an unsaved choice."""
    pressed, settings = clicked(), view.study.settings
    drift = zone_proposal(view.study, decision_of(view)).drift
    for name, easing in drift.easings.items():
        if _easing_id(drift, name) == pressed:
            scores, accept = easing.applied(settings.scores, settings.accept)
            changed = {"accept": accept} if scores == settings.scores else {"scores": scores}
            reload_page(view.changed(**changed))


def answer(reason: Reason) -> html.Div:
    """A question with its answers, and its details folded away."""
    body: list[Any] = [html.P(each) for each in reason.answers]
    if reason.details:
        details = [html.P(each, className="note") for each in reason.details]
        body.append(html.Details([html.Summary(_("Details")), *details]))
    return html.Div([html.H3(reason.question), html.Div(body)])
