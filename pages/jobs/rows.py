"""Jobs in words: what each is, where it stands, and what can be done to it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _, ngettext
from pages._shell.job_bar import job_button
from pages._ui import alert, card, empty_state, heading, named, progress_bar
from pages._ui.moments import moment
from pages._ui.progress import words_while
from pages._ui.search_status import status_of
from pages.jobs.ids import JobsId
from workers import Health, Job, Progress, SearchJob

MOST_FINISHED = 10

KINDS = {
    "grid": N_("Grid"),
    "evaluation": N_("Chosen allocations"),
    "search": N_("Optimiser"),
    "scenarios": N_("Validation or calibration of scenarios"),
    "reproduction": N_("Reproducing a decision"),
    "trial": N_("Precision"),
    "outlook": N_("Solvency through time (ORSA)"),
    "workbench": N_("Frontier or impairment"),
    "paths": N_("Paths through time"),
}
GROUPS = {
    "active": N_("Under way"),
    "failed": N_("Failed"),
    "stopped": N_("Stopped"),
    "done": N_("Latest finished"),
}


class Entry(NamedTuple):
    """A job as it stood at one moment."""

    job: Job
    progress: Progress

    @property
    def group(self) -> str:
        """The key in `GROUPS` that it is listed under."""
        state = self.progress.state
        return "active" if self.progress.active else state if state in GROUPS else "stopped"


def entries_of(jobs: Sequence[Job]) -> list[Entry]:
    """The jobs to list. Workbenches and comparisons leave small ones behind by the dozen."""
    entries = [Entry(job, job.progress) for job in jobs]
    spent = ("done", "paused")
    entries = [e for e in entries if e.job.kind != "workbench" or e.progress.state not in spent]
    finished = [e for e in entries if e.group == "done" and e.progress.total not in (0, 1)]
    return [each for each in entries if each.group != "done"] + finished[:MOST_FINISHED]


def finding(entries: Sequence[Entry], health: Health) -> html.Div:
    """The heading: how many jobs are under way, waiting or failed."""
    active, failed = (sum(each.group == name for each in entries) for name in ("active", "failed"))
    if active and not health.ok:
        title = ngettext("{count} job is waiting", "{count} jobs are waiting", active)
    elif active:
        title = ngettext("{count} job is under way", "{count} jobs are under way", active)
    elif failed:
        title = ngettext("{count} job has failed", "{count} jobs have failed", failed)
    else:
        title = _("Nothing is being computed")
    lead = _("Everyone shares these jobs. Cancelling one keeps what it has finished.")
    return heading(title.format(count=formatting.number(active or failed)), lead)


def health_alert(health: Health) -> html.Div:
    """Where computations run, or why they cannot."""
    if health.ok or health.trouble == "connecting":
        return alert(health.message, "warning" if health.refused else "info")
    return alert(health.message, "error")


def listing(entries: Sequence[Entry]) -> Any:
    """A card of rows for each group that has jobs."""
    if not entries:
        advice = _("Open a study's Decision page, or start its optimiser: the work shows here.")
        return card(None, empty_state(_("No job to show"), advice, level=2))
    return [
        card(_(title), html.Ul(rows, className="jobs"))
        for group, title in GROUPS.items()
        if (rows := [_row(each) for each in entries if each.group == group])
    ]


def progress_id(job: Job) -> str:
    """The id of the part of a job's row that `standing` fills."""
    return f"{JobsId.PROGRESS}-{job.id}"


def standing(entry: Entry) -> Any:
    """A job's progress, or the cause of its failure."""
    job, progress = entry
    if progress.state == "waiting":  # the cause is at the top of the page
        return _("Waiting.")
    if not isinstance(job, SearchJob):
        words = {"outlook": _steps(progress), "workbench": words_while(progress, _("Working…"))}
        bar = progress_bar(progress, words.get(job.kind))
        return alert(bar, "error") if progress.state == "failed" else bar
    if progress.state == "failed":
        return alert(progress.cause, "error")
    return status_of(job, job.search, finished=job.outcome is not None).words


def _steps(progress: Progress) -> str:
    wording = _("{done} of {total} steps are done.")
    return f"{wording.format(done=progress.done, total=progress.total)} {progress.cause}".strip()


def _row(entry: Entry) -> html.Li:
    job = entry.job
    kind = _(KINDS.get(job.kind, KINDS["evaluation"]))
    title = f"{kind} · {job.study.settings.name}"
    asked = _("Requested on {moment}").format(moment=moment(job.asked_at))
    parts = [
        html.Div([html.H3(title), html.P(asked, className="note")]),
        html.Div(standing(entry), id=progress_id(job)),
        None if entry.group == "done" else job_button(*entry),
    ]
    return html.Li(html.Div(parts, className="jobs-row", role="group", **named(title)))
