"""The grid's job: its results so far, its progress, and stopping it."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, dcc, html

from alm_engine.common.i18n import _
from alm_engine.scoring import Decision
from pages._grid.ids import Shared
from pages._shell import VIEW_STATE, Pulse, View, clicked, is_viewer, notify, services, writes
from pages._ui import progress_bar, small_button
from workers import GridJob, Progress

COMMANDED = Input(Shared.COMMANDED, "data")


def grid_job(view: View) -> GridJob:
    """Viewers all follow the saved study's job, which has every indicator that they may use."""
    return services().jobs.grid(view.saved.study if is_viewer() else view.study)


def pulse(view: View, *_others: Any) -> Pulse:
    job = grid_job(view)
    return Pulse(job.cursor, job.progress.active)


def decision_of(view: View) -> Decision:
    """To show: cells not projected yet are estimated. To export or adopt, use `confirmed`."""
    return grid_job(view).decision(view.study)


def confirmed(view: View) -> Decision:
    """Its target and the corners of its limits are exact. The visitor is told if they moved."""
    shown, decision = decision_of(view).zone, grid_job(view).confirmed(view.study)
    if (shown.box, shown.target) != (decision.zone.box, decision.zone.target):
        notify(_("The limits changed once their target and corners were projected in full."))
    return decision


def status_bar(name: str) -> html.Div:
    """Its buttons are not redrawn with the progress, which would lose clicks."""
    parts = [
        html.Div(id=f"{name}-progress", className="alert-text"),
        small_button(_("Cancel"), Shared.CANCEL),
        dmc.Button(_("Resume"), id=Shared.RESUME, size="xs"),
        dcc.Store(id=Shared.COMMANDED),
    ]
    return html.Div(parts, id=name, hidden=True)


def status_outputs(name: str) -> list[Output]:
    """Each page names its own bar: Dash would run both pages' callbacks for a shared output."""
    return [
        Output(f"{name}-progress", "children"),
        Output(name, "className"),
        Output(name, "hidden"),
    ]


def status(progress: Progress, words: str | None = None) -> tuple[Any, str, bool]:
    """The values of `status_outputs`."""
    kind = "info" if progress.active else "error" if progress.state == "failed" else "warning"
    done = progress.state == "done"
    return None if done else progress_bar(progress, words), f"job alert alert-{kind}", done


@writes(
    Output(Shared.COMMANDED, "data"),
    Input(Shared.CANCEL, "n_clicks"),
    Input(Shared.RESUME, "n_clicks"),
    VIEW_STATE,
)
def cancel_or_resume(_cancels: int, _resumes: int, view: View) -> int:
    job = grid_job(view)
    if clicked() == Shared.CANCEL:
        job.cancel()
    else:
        job.resume()
    return job.cursor
