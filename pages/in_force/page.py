from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, ctx, html, set_props

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.records import Adoption
from alm_engine.reports import register
from alm_engine.reports.limit_rows import proposal_headline
from pages._adoption import REGISTER, in_force
from pages._shell import (
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    clicked,
    link,
    poll_now,
    poller,
    polls,
    responds,
    services,
    writes,
)
from pages._ui import as_fraction, as_percent, as_typed, empty_state, error_alert, heading
from pages.in_force import history, portfolio
from pages.in_force.ids import InForceId
from workers.adopting import ReproductionJob, reproduction_name, start_reproduction


def layout(view: View) -> html.Div:
    """The limits in force, the check of a portfolio and the history of decisions."""
    if not (adoptions := services().records.adoptions.history(view.saved.id)):
        advice = _("Adopt limits on the Decision page, or from the optimiser's front.")
        way = dmc.Anchor(_("See the proposed limits"), href=link("/", view.saved.id))
        return empty_state(_("No limits have been adopted yet"), advice, way, level=1)
    latest = adoptions[0]
    adopted = services().records.open(latest.study_id, latest.version).study
    parts = [
        heading(proposal_headline(latest.limits), register.signature(latest)),
        html.Div(portfolio.cards(latest.limits, view.study), className="columns"),
        history.figures_card(latest, adopted),
        history.history_card(adoptions),
        poller(InForceId.POLL),
    ]
    return html.Div(parts, className="stack")


PAGE = Page(REGISTER, N_("In force"), MenuSection.DECIDE, 5, layout)


@responds(
    Input(InForceId.CHECK, "n_clicks"),
    Input(InForceId.OWN, "n_clicks"),
    State({"type": InForceId.WEIGHT, "name": ALL}, "value"),
    VIEW_STATE,
)
def check_portfolio(_checks: int, _resets: int, _typed: list[Any], view: View) -> None:
    """Check the typed weights against the limits, or go back to the study's own."""
    button, fields = clicked(), ctx.states_list[0]
    if (latest := in_force(view)) is None:
        return
    weights: dict[str, Any] = portfolio.own_weights(view.study)
    try:
        if button == InForceId.CHECK:
            weights = {each["id"]["name"]: as_fraction(each.get("value")) for each in fields}
        else:
            for each in fields:
                share = portfolio.typed(weights, each["id"]["name"])
                set_props(each["id"], {"value": as_typed(as_percent(share))})
        table, verdict = portfolio.findings(latest.limits, weights)
        set_props(InForceId.LIMITS, {"children": table})
    except InputError as error:
        verdict = error_alert(error)
    set_props(InForceId.VERDICT, {"children": verdict})


@writes(Input({"type": InForceId.REPRODUCE, "number": ALL}, "n_clicks"), VIEW_STATE)
def reproduce(_clicks: list[int], view: View) -> None:
    """Start computing a decision again."""
    records = services().records
    adoption = records.adoptions.get(view.saved.id, clicked()["number"])
    study = records.open(adoption.study_id, adoption.version).study
    start_reproduction(services().jobs, study, adoption)
    poll_now()


def reproductions(view: View) -> list[tuple[Adoption, ReproductionJob]]:
    """The decisions that someone has asked to reproduce, with their jobs. It starts none."""
    adoptions = services().records.adoptions.history(view.saved.id)
    jobs = ((each, services().jobs.get(reproduction_name(each))) for each in adoptions)
    return [(each, job) for each, job in jobs if isinstance(job, ReproductionJob)]


def pulse(view: View) -> Pulse:
    """Follow the reproductions that have been asked for."""
    return Pulse.of(*(job for _adoption, job in reproductions(view)))


@polls(InForceId.POLL, VIEW_STATE, pulse=pulse)
def draw(view: View) -> None:
    """Show each reproduction's progress or verdict under its decision."""
    for adoption, job in reproductions(view):
        set_props(history.reproduced_id(adoption), {"children": history.reproduced(adoption, job)})
