"""Starting and following the projection of the solvency ratio, for the allocation in focus."""

from typing import Any

from dash import Input, Output, State, no_update

from alm_engine.common.i18n import _
from pages._grid.job import status, status_outputs
from pages._shell import VIEW, VIEW_STATE, Pulse, View, clicked, polls, reads, services, writes
from pages.compare.ids import CompareId
from pages.compare.shown import Shown
from pages.compare.solvency import SolvencyCards
from workers import Progress
from workers.outlook import OutlookJob

CHOICES = (CompareId.SHOWN, "data"), (CompareId.FOCUS, "value")
STATES = VIEW_STATE, *(State(*each) for each in CHOICES)


def _job(view: View, shown: Shown) -> OutlookJob | None:
    return services().jobs.started_outlook(view.study, shown.focus.allocation)


def pulse(view: View, pins: str | None, focus: str, *_commands: int) -> Pulse:
    if pins is None:
        return Pulse(None, busy=True)
    job = _job(view, Shown.of(view, pins, focus))
    return Pulse(job.cursor, job.progress.active) if job else Pulse("not asked", busy=False)


@polls(
    CompareId.OUTLOOK_POLL,
    Output(CompareId.OUTLOOK_OFFER, "hidden"),
    *status_outputs(CompareId.OUTLOOK_STATUS),
    Output(CompareId.OUTLOOK, "children"),
    VIEW,
    *(Input(*each) for each in CHOICES),
    Input(CompareId.OUTLOOK_STARTED, "data"),
    Input(CompareId.OUTLOOK_COMMANDED, "data"),
    pulse=pulse,
)
def draw(view: View, pins: str | None, focus: str, *_commands: int) -> Any:
    if pins is None:
        return no_update
    shown = Shown.of(view, pins, focus)
    if (job := _job(view, shown)) is None:
        return False, *status(Progress("done")), None
    progress = job.progress
    return True, *status(progress, _words(progress)), SolvencyCards(shown, job).cards()


def _words(progress: Progress) -> str | None:
    if progress.state == "running":
        return _("Projecting the solvency ratio…")
    if progress.state == "failed":
        return _("The solvency ratio could not be projected. {cause}").format(cause=progress.cause)
    return _("The projection was stopped.") if progress.state == "cancelled" else None


@reads(
    Output(CompareId.OUTLOOK_STARTED, "data"),
    Input(CompareId.OUTLOOK_START, "n_clicks"),
    *STATES,
    prevent_initial_call=True,
)
def start(_clicks: int, view: View, pins: str, focus: str) -> int:
    clicked()
    return services().jobs.outlook(view.study, Shown.of(view, pins, focus).focus.allocation).cursor


@writes(
    Output(CompareId.OUTLOOK_COMMANDED, "data"),
    Input(CompareId.OUTLOOK_CANCEL, "n_clicks"),
    Input(CompareId.OUTLOOK_RESUME, "n_clicks"),
    *STATES,
)
def cancel_or_resume(_cancels: int, _resumes: int, view: View, pins: str, focus: str) -> Any:
    cancelling = clicked() == CompareId.OUTLOOK_CANCEL
    if (job := _job(view, Shown.of(view, pins, focus))) is None:
        return no_update
    (job.cancel if cancelling else job.resume)()
    return job.cursor
