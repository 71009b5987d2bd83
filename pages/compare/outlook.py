"""Starting and following the projection of the solvency ratio, for the allocation in focus."""

from typing import Any

from dash import Input, Output, State

from alm_engine.common.i18n import _
from pages._shell import VIEW, VIEW_STATE, Pulse, View, clicked, poll_now, polls, responds, services
from pages._shell.job_bar import bar_outputs, bar_values
from pages.compare.ids import CompareId
from pages.compare.shown import Shown
from pages.compare.solvency import SolvencyCards
from workers import Progress
from workers.outlook import OutlookJob

CHOICES = (CompareId.SHOWN, "data"), (CompareId.FOCUS, "value")


def _job(view: View, shown: Shown) -> OutlookJob | None:
    return services().jobs.started_outlook(view.study, shown.focus.allocation)


def pulse(view: View, pins: str, focus: str) -> Pulse:
    """Follow the projection, once someone has asked for it."""
    return Pulse.of(_job(view, Shown.of(view, pins, focus)))


@polls(
    CompareId.OUTLOOK_POLL,
    Output(CompareId.OUTLOOK_OFFER, "hidden"),
    *bar_outputs(CompareId.OUTLOOK_STATUS),
    Output(CompareId.OUTLOOK, "children"),
    VIEW,
    *(Input(*each) for each in CHOICES),
    pulse=pulse,
)
def draw(view: View, pins: str, focus: str) -> Any:
    """Offer the projection, or show its progress and the cards that are ready."""
    shown = Shown.of(view, pins, focus)
    if (job := _job(view, shown)) is None:
        return False, *bar_values(None), None
    progress = job.progress
    return True, *bar_values(progress, [job], _words(progress)), SolvencyCards(shown, job).cards()


def _words(progress: Progress) -> str | None:
    if progress.state == "running":
        return _("Projecting the solvency ratio…")
    if progress.state == "failed":
        return _("The solvency ratio could not be projected. {cause}").format(cause=progress.cause)
    return _("The projection was stopped.") if progress.state == "cancelled" else None


@responds(
    Input(CompareId.OUTLOOK_START, "n_clicks"), VIEW_STATE, *(State(*each) for each in CHOICES)
)
def start(_clicks: int, view: View, pins: str, focus: str) -> None:
    """Ask for the projection of the allocation in focus."""
    clicked()
    services().jobs.outlook(view.study, Shown.of(view, pins, focus).focus.allocation)
    poll_now()
