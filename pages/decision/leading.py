"""The figures that lead the page although the study neither scores nor bounds them."""

from typing import Any

from alm_engine.errors import InputError
from alm_engine.reports.figures import Measured
from alm_engine.review.comparison.candidates import held_today
from pages._grid.job import decision_of, grid_job
from pages._shell import Pulse, View, services
from workers.proposing import Leading, unknown_leading


def result(view: View) -> list[Measured]:
    """Their values at the target, or today's if there is none; empty until computed."""
    return leading.result() if (leading := _leading(view)) else []


def pulse(view: View, *_others: Any) -> Pulse:
    """Follows the grid's job, then that of the leading figures."""
    leading = _leading(view)
    return Pulse.of(grid_job(view), leading.job if leading else None)


def _leading(view: View) -> Leading | None:
    """None until the grid is done: nothing else may hold it up."""
    study, job = view.study, grid_job(view)
    if job.progress.state != "done" or not unknown_leading(study, known := job.today()):
        return None
    target = decision_of(view).zone.target
    allocation = held_today(study) if target is None else job.grid.allocations[[target]]
    try:
        return Leading(services().jobs, study, allocation, known)
    except InputError:  # a viewer may not start this much work
        return None
