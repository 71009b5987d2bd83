"""The grid's job: its pulse, and its results so far."""

from typing import Any

from alm_engine.common.i18n import _
from alm_engine.scoring import Decision
from pages._shell import Pulse, View, is_viewer, notify, services
from workers import GridJob


def grid_job(view: View) -> GridJob:
    """The view's grid job. Viewers follow the saved study's, which has all that they may use."""
    return services().jobs.grid(view.saved.study if is_viewer() else view.study)


def pulse(view: View, *_others: Any) -> Pulse:
    """Follow the grid's job."""
    return Pulse.of(grid_job(view))


def decision_of(view: View) -> Decision:
    """The decision to show, with cells not yet projected estimated. To export, `confirmed`."""
    return grid_job(view).decision(view.study)


def confirmed(view: View) -> Decision:
    """The decision with its target and corners exact. The visitor is told if they moved."""
    shown, decision = decision_of(view).zone, grid_job(view).confirmed(view.study)
    if (shown.box, shown.target) != (decision.zone.box, decision.zone.target):
        notify(_("The limits changed once their target and corners were projected in full."))
    return decision
