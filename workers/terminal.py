"""A job's progress, on standard error."""

import math
import time

import typer
from rich import progress as bars
from rich.console import Console

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from workers.job import Job, Progress

LOOK_SECONDS = 0.2
LINE_SECONDS = 5  # between two lines in a log, where a bar cannot be redrawn
FAILED = 1


def follow(job: Job, title: str, patience: float) -> None:
    """Show a job's progress until it is done. End the command if it fails or waits too long."""
    console = Console(stderr=True)
    columns = bars.BarColumn(), bars.TextColumn("{task.description}", markup=False)
    display = bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    )
    logged, logged_state, served = -math.inf, "", time.monotonic()
    with display:
        bar = display.add_task(title, total=None)
        while (progress := job.wait(LOOK_SECONDS)).active:
            now, line = time.monotonic(), _line(title, progress)
            display.update(bar, description=line, completed=progress.done, total=progress.total)
            due = progress.state != logged_state or now - logged > LINE_SECONDS
            if due and not console.is_terminal:
                typer.echo(line, err=True)
                logged, logged_state = now, progress.state
            if progress.state != "waiting":
                served = now
            elif now - served > patience:
                break
    if job.failure and job.failure.refused:
        raise InputError(progress.cause)
    if progress.state == "waiting":
        message = _("{cause} Giving up for now: what is finished is kept for the next run.")
        typer.echo(message.format(cause=progress.cause), err=True)
    elif progress.state == "failed":
        typer.echo(progress.cause, err=True)
    else:
        typer.echo(_("{title}: done.").format(title=title), err=True)
        return
    raise typer.Exit(FAILED)


def _line(title: str, progress: Progress) -> str:
    if progress.state == "waiting":
        return progress.cause
    if progress.state == "compiling":
        return _("Compiling the model. This happens once, and can take a minute.")
    if progress.total is None:
        message = _("{title}: {done}")
    elif progress.seconds_left is None:
        message = _("{title}: {done} of {total}")
    else:
        message = _("{title}: {done} of {total}, about {seconds} s left")
    return message.format(
        title=title,
        done=formatting.number(progress.done),
        total=formatting.number(progress.total or 0),
        seconds=formatting.number(math.ceil(progress.seconds_left or 0)),
    )
