from typing import Any

from dash import Output, State, dcc, html, set_props

from alm_engine.common.i18n import N_
from pages._shell import MenuSection, Page, Pulse, View, poller, polls, services
from pages.jobs import rows
from pages.jobs.ids import JobsId


def layout(_view: View | None = None) -> html.Div:
    """The empty page, which needs no study."""
    parts = [
        html.Div(id=JobsId.HEADING),
        html.Div(id=JobsId.HEALTH),
        html.Div(id=JobsId.LIST, className="stack"),
    ]
    machinery = [dcc.Store(id=JobsId.LISTED), poller(JobsId.POLL)]
    return html.Div([html.Div(parts, className="stack"), *machinery])


PAGE = Page("/jobs", N_("Jobs"), MenuSection.CHECK, 99, layout, without_study=layout)


def pulse(*_others: Any) -> Pulse:
    """Follow every job, and the health of the back end."""
    jobs = services().jobs
    return Pulse.of(*jobs.all(), also=jobs.health().message)


@polls(
    JobsId.POLL,
    Output(JobsId.HEADING, "children"),
    Output(JobsId.HEALTH, "children"),
    State(JobsId.LISTED, "data"),
    pulse=pulse,
)
def draw(listed: list[str] | None) -> tuple[Any, Any]:
    """List the jobs. Rows are rebuilt only when one changes group, since a redraw loses clicks."""
    jobs = services().jobs
    entries, health = rows.entries_of(jobs.all()), jobs.health()
    if (now := [f"{each.job.id} {each.group}" for each in entries]) != listed:
        set_props(JobsId.LIST, {"children": rows.listing(entries)})
        set_props(JobsId.LISTED, {"data": now})
    else:
        for each in entries:
            set_props(rows.progress_id(each.job), {"children": rows.standing(each)})
    return rows.finding(entries, health), rows.health_alert(health)
