"""What stands in for a result while its job has none."""

from typing import Any

from dash import ALL, Input, html

from alm_engine.common.i18n import _
from pages._shell import clicked, services, writes
from pages._ui import alert, named, small_button
from pages._ui.progress import progress_words
from pages.scenarios.ids import ScenariosId
from workers import Job


def waiting(job: Job, doing: str) -> html.Div:
    progress, command = job.progress, ScenariosId.COMMAND.of(job.id)
    if not progress.active:
        again = small_button(_("Try again"), command)
        if progress.state == "failed":
            return alert(progress.cause, "error", again)
        return alert(_("This was stopped."), "info", again)
    words = doing if progress.state == "running" else progress_words(progress)
    parts = [
        html.Span(words),
        html.Progress(**named(_("Progress"))),
        small_button(_("Cancel"), command),
    ]
    return html.Div(html.Div(parts, className="progress"), className="card")


@writes(Input(ScenariosId.COMMAND.of(ALL), "n_clicks"))
def stop_or_resume(_clicks: list[Any]) -> None:
    if job := services().jobs.get(clicked()["name"]):
        (job.cancel if job.progress.active else job.resume)()
