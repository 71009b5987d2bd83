"""A job's progress, in words and as a bar."""

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from pages._ui.blocks import named
from workers import Progress


def progress_bar(progress: Progress, words: str | None = None) -> html.Div:
    """A bar with `words` beside it, or else those of `progress_words`."""
    words = words or progress_words(progress)
    unknown = progress.active and not progress.done
    bar = html.Progress(
        value=None if unknown else str(progress.done), max=progress.total, **named(_("Progress"))
    )
    return html.Div([html.Span(words), bar], className="progress")


def progress_words(progress: Progress) -> str:
    """How many allocations a job has projected and the time left, or why it waits."""
    if progress.state == "compiling":
        return _("Compiling the model. This happens once, and takes up to a minute.")
    if progress.state == "waiting":
        return progress.cause or _("Waiting for a worker.")
    if progress.state == "failed":
        wording = _("The projection failed after {done} of {total} allocations. {cause}")
    elif not progress.active and progress.state != "done":
        wording = _("Stopped after {done} of {total} allocations.")
    elif progress.seconds_left is None:
        wording = _("Projected {done} of {total} allocations.")
    else:
        wording = _("Projected {done} of {total} allocations; about {time} left.")
    return wording.format(
        done=formatting.number(progress.done),
        total=formatting.number(progress.total or 0),
        time=_duration(progress.seconds_left or 0),
        cause=progress.cause,
    )


def words_while(progress: Progress, doing: str) -> str:
    """The state in words of a job that projects no allocations; `doing` is said while it runs."""
    if progress.active:
        return doing if progress.state == "running" else progress_words(progress)
    return progress.cause or _("This was stopped.")


def _duration(seconds: float) -> str:
    if seconds < 90:
        return _("{count} s").format(count=formatting.number(max(seconds, 1)))
    return _("{count} min").format(count=formatting.number(seconds / 60))
