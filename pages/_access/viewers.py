"""What a viewer may choose, and the little work that their visit may start."""

from collections import defaultdict
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any
from weakref import WeakSet

from flask import Flask

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.permission import Forbidden, read_only
from alm_engine.scoring import needed_indicators
from alm_engine.study import Study
from pages._access.gate import has_visitor, visitor
from workers import GridJob, Job, SearchJob

MOST_ALLOCATIONS = 12  # in one job: enough to compare pins, too few to be a grid
MOST_JOBS = 24  # under way for one viewer

_started: dict[str, WeakSet[Job]] = defaultdict(WeakSet)  # by viewer; used under the jobs' lock


def within_role(saved: Study | None) -> AbstractContextManager[None]:
    """A block in which a viewer can only read. `saved` is the saved study on their screen."""
    who = visitor()
    return read_only(partial(_admit, who.name, saved) if who.is_viewer else None)


def hold_viewers(server: Flask) -> None:
    """Every route runs within its visitor's role, however it was declared."""
    dispatch = server.dispatch_request

    def held() -> Any:
        with within_role(None) if has_visitor() else nullcontext():
            return dispatch()

    server.dispatch_request = held  # type: ignore[method-assign]


def check_viewers_choices(saved: Study, own: Study) -> None:
    """Raise Forbidden if a viewer's choices need work that the saved study does not."""
    if (own.settings.grid, own.settings.shocks) != (saved.settings.grid, saved.settings.shocks):
        raise Forbidden(_("Only an analyst can change the grid or the shocks."))
    computed = needed_indicators(saved.settings.scores, saved.settings.accept)
    needed = needed_indicators(own.settings.scores, own.settings.accept)
    if new := [own.fund.indicators[name].title for name in needed if name not in computed]:
        message = _(
            "The study does not compute this for its grid: {indicators}. "
            "Ask an analyst to score it or bound it, and to save the study."
        )
        raise Forbidden(message.format(indicators=formatting.listing(new)))


def _admit(name: str, saved: Study | None, job: Job) -> None:
    if isinstance(job, SearchJob):
        return  # it does only what an analyst has told it to
    if saved is None or job.study.fund_digest != saved.fund_digest:
        raise Forbidden(_("Only an analyst can run a study that is not saved."))
    if isinstance(job, GridJob):
        check_viewers_choices(saved, job.study)
        return
    total = job.progress.total
    if job.kind != "workbench" and (total is None or total > MOST_ALLOCATIONS):
        raise Forbidden(_("Only an analyst can start a computation of this size."))
    if sum(each.progress.active for each in _started[name]) >= MOST_JOBS:
        raise Forbidden(_("Several computations are under way for you. Wait for them to end."))
    _started[name].add(job)
