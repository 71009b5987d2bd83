"""The Jobs page's place in the menu, and its main callbacks."""

import uuid
from typing import Any

from dash import ALL, Input, Output, State, dcc, html, set_props

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from pages._shell import MenuSection, Page, Pulse, View, clicked, poller, polls, services, writes
from pages.jobs import rows
from pages.jobs.ids import JobsId


def layout(_view: View | None = None) -> html.Div:
    parts = [
        html.Div(id=JobsId.HEADING),
        html.Div(id=JobsId.HEALTH),
        html.Div(id=JobsId.LIST, className="stack"),
    ]
    machinery = [dcc.Store(id=JobsId.LISTED), dcc.Store(id=JobsId.COMMANDED), poller(JobsId.POLL)]
    return html.Div([html.Div(parts, className="stack"), *machinery])


PAGE = Page("/jobs", N_("Jobs"), MenuSection.CHECK, 99, layout, without_study=layout)


def pulse(*_others: Any) -> Pulse:
    jobs = services().jobs
    every = jobs.all()
    cursors = [jobs.health().message, *(job.cursor for job in every)]
    return Pulse(cursors, busy=any(job.progress.active for job in every))


@polls(
    JobsId.POLL,
    Output(JobsId.HEADING, "children"),
    Output(JobsId.HEALTH, "children"),
    Input(JobsId.COMMANDED, "data"),
    State(JobsId.LISTED, "data"),
    pulse=pulse,
)
def draw(_command: str | None, listed: list[str] | None) -> tuple[Any, Any]:
    """Rows are rebuilt only when a job changes group: a button redrawn mid-click loses it."""
    jobs = services().jobs
    entries, health = rows.entries_of(jobs.all()), jobs.health()
    if (now := [f"{each.job.id} {each.group}" for each in entries]) != listed:
        set_props(JobsId.LIST, {"children": rows.listing(entries)})
        set_props(JobsId.LISTED, {"data": now})
    else:
        for each in entries:
            set_props(rows.progress_id(each.job), {"children": rows.standing(each)})
    return rows.finding(entries, health), rows.health_alert(health)


@writes(
    Output(JobsId.COMMANDED, "data"),
    Input({"type": JobsId.COMMAND, "command": ALL, "job": ALL}, "n_clicks"),
)
def cancel_or_resume(_clicks: list[int]) -> str:
    button = clicked()
    if (job := services().jobs.get(button["job"])) is None:
        raise InputError(_("This job is no longer held. Open its page to start it again."))
    if button["command"] == "cancel":
        job.cancel()
    else:
        job.resume()
    return uuid.uuid4().hex
