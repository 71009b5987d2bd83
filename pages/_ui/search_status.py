"""Where the search stands, and what its main button does next."""

from typing import Any, Literal, NamedTuple, TypeAlias

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.optimiser import Search
from pages._ui.progress import progress_words
from workers import Progress, SearchJob

Command: TypeAlias = Literal["start", "pause", "resume", "cancel"]

FINISHING = (
    N_("Evaluating the front in full…"),
    N_("Checking it on fresh scenarios…"),
    N_("Testing allocations inside the limits…"),
)


class Status(NamedTuple):
    """The main button's command and label, and the search's state in words."""

    command: Command
    button: str
    words: str
    tone: Literal["idle", "busy", "done", "stuck"]


def status_of(job: SearchJob, search: Search | None, finished: bool) -> Status:
    """The `Status` of a search; `finished` says that its front is evaluated in full."""
    progress = job.progress
    generation = formatting.number(search.generation if search else 0)
    if progress.active:
        return _at_work(job, progress, generation)
    if search is None:
        return Status("start", _("Start"), _("Not started"), "idle")
    if finished:
        words = _("Front of generation {generation} evaluated in full")
    elif search.converged and search.shortfalls:
        words = _("Stopped at generation {generation}: the search gets no nearer")
        return Status("resume", _("Search on"), words.format(generation=generation), "stuck")
    elif search.converged:
        words = _("Converged at generation {generation}: the front has stopped improving")
    else:
        words = _("Paused at generation {generation}")
        return Status("resume", _("Resume"), words.format(generation=generation), "idle")
    return Status("resume", _("Search on"), words.format(generation=generation), "done")


def status_line(status: Status) -> Any:
    """The state in words, behind the mark of its tone."""
    return html.Span(status.words, className=f"search-status search-{status.tone}")


def _at_work(job: SearchJob, progress: Progress, generation: str) -> Status:
    finishing = job.finishing
    if progress.state != "running":
        words = progress_words(progress)
    elif finishing:
        words = _("{done} of {total} done. {task}").format(
            done=progress.done,
            total=len(FINISHING),
            task=_(FINISHING[min(progress.done, len(FINISHING) - 1)]),
        )
    elif progress.total:
        words = _("Replaying generation {generation} of {total}…").format(
            generation=generation, total=formatting.number(progress.total)
        )
    elif job.running:
        words = _("Searching, generation {generation}…").format(generation=generation)
    else:
        words = _("Pausing once the work in hand is done…")
    if finishing or progress.total:
        return Status("cancel", _("Cancel"), words, "busy")
    if job.running:
        return Status("pause", _("Pause"), words, "busy")
    return Status("resume", _("Resume"), words, "busy")
