"""The grid's job: its pulse, and its results so far."""

from typing import Any

from alm_engine.common.i18n import _
from alm_engine.scoring import Decision
from pages._shell import Pulse, View, is_viewer, notify, services
from workers import GridJob


def grid_job(view: View) -> GridJob:
    """Viewers all follow the saved study's job, which has every indicator that they may use."""
    return services().jobs.grid(view.saved.study if is_viewer() else view.study)


def pulse(view: View, *_others: Any) -> Pulse:
    return Pulse.of(grid_job(view))


def decision_of(view: View) -> Decision:
    """To show: cells not projected yet are estimated. To export or adopt, use `confirmed`."""
    return grid_job(view).decision(view.study)


def confirmed(view: View) -> Decision:
    """Its target and the corners of its limits are exact. The visitor is told if they moved."""
    shown, decision = decision_of(view).zone, grid_job(view).confirmed(view.study)
    if (shown.box, shown.target) != (decision.zone.box, decision.zone.target):
        notify(_("The limits changed once their target and corners were projected in full."))
    return decision
