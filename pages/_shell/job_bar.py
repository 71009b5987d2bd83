"""Showing a job's progress, with the buttons that cancel and resume it."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from pages._shell.callbacks import writes
from pages._shell.ids import Shell
from pages._shell.polling import poll_now
from pages._shell.services import services
from pages._ui import alert, progress_bar, small_button
from pages._ui.progress import words_while
from workers import Job, Progress


def job_bar(name: str) -> html.Div:
    """A hidden bar, which a poll fills through `bar_outputs`.

    Its buttons are not redrawn with the progress, which would lose clicks.
    """
    parts = [
        html.Div(id=f"{name}-progress", className="alert-text"),
        small_button(_("Cancel"), _button("cancel", name), className="job-cancel"),
        dmc.Button(_("Resume"), id=_button("resume", name), size="xs", className="job-resume"),
        dcc.Store(id=_store(name)),
    ]
    return html.Div(parts, id=name, hidden=True)


def bar_outputs(name: str) -> list[Output]:
    """The outputs that `bar_values` fills."""
    own = Output(name, "className"), Output(name, "hidden")
    return [Output(f"{name}-progress", "children"), *own, Output(_store(name), "data")]


def bar_values(
    progress: Progress | None, jobs: Sequence[Job] = (), words: str | None = None
) -> tuple[Any, ...]:
    """Show this progress until it is done; the buttons command `jobs`."""
    if progress is None or progress.state == "done":
        return None, "", True, []
    kind = "info" if progress.active else "error" if progress.state == "failed" else "warning"
    return progress_bar(progress, words), f"job alert alert-{kind}", False, [job.id for job in jobs]


def working_on(job: Job | None, doing: str) -> tuple[Any, ...]:
    """The `bar_values` of one job that projects no allocations, or of none."""
    if job is None:
        return bar_values(None)
    progress = job.progress
    return bar_values(progress, [job], words_while(progress, doing))


def job_button(job: Job, progress: Progress) -> html.Div:
    """A lone button that cancels a job under way, or resumes one that is not."""
    again = _("Try again") if progress.state == "failed" else _("Resume")
    command, label = ("cancel", _("Cancel")) if progress.active else ("resume", again)
    button = small_button(label, _button(command, job.id), fullWidth=True)
    return html.Div([button, dcc.Store(id=_store(job.id), data=[job.id])])


def waiting(job: Job, doing: str) -> html.Div:
    """What stands in for the result of a job of one step, for as long as it has none."""
    progress = job.progress
    words, button = words_while(progress, doing), job_button(job, progress)
    if progress.active:
        return alert(progress_bar(progress, words), "info", button)
    return alert(words, "error" if progress.state == "failed" else "info", button)


def _button(command: Any, name: Any) -> dict[str, Any]:
    return {"type": Shell.JOB_COMMAND, "command": command, "of": name}


def _store(name: Any) -> dict[str, Any]:
    return {"type": Shell.JOB_IDS, "of": name}


@writes(
    Output(_button(MATCH, MATCH), "loading"),  # so that Dash does not call when a button appears
    Input(_button(MATCH, MATCH), "n_clicks"),
    State(_store(MATCH), "data"),
)
def cancel_or_resume(clicks: int | None, ids: list[str] | None) -> Any:
    """Pass the press of any of these buttons on to its jobs."""
    if not clicks:
        raise PreventUpdate
    poll_now()
    for job in map(services().jobs.get, ids or ()):
        if job is None:
            raise InputError(_("This job is no longer held. Open its page to start it again."))
        (job.cancel if ctx.triggered_id["command"] == "cancel" else job.resume)()
    return no_update
