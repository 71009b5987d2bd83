from typing import Any

from dash import ALL, Input, Output, set_props

from alm_engine.common.i18n import N_, _
from alm_engine.review.precision.counts import scenarios_needed, scenarios_of, with_scenarios
from alm_engine.review.precision.methods import METHODS
from alm_engine.shortcuts.precision.measures import TOTAL, precision_of
from pages._grid.job import decision_of, grid_job
from pages._grid.noise import noise_warning, save_with
from pages._shell import (
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    clicked,
    poll_now,
    polls,
    responds,
    services,
    writes,
)
from pages._shell.job_bar import bar_outputs, bar_values
from pages._ui import figure, progress_bar, unit_sign
from pages.precision import comparison, count
from pages.precision.aim import Aim, unit_of
from pages.precision.ids import PrecisionId
from pages.precision.layout import layout
from workers import TrialJob

PAGE = Page("/precision", N_("Precision"), MenuSection.CHECK, 2, layout)

Parts = dict[PrecisionId, Any]  # what to show, by component

_DRAWN = {
    **dict.fromkeys(
        [PrecisionId.TITLE, PrecisionId.LEAD, PrecisionId.LIMITS, PrecisionId.MARGINS], "children"
    ),
    **dict.fromkeys([PrecisionId.COUNT_TITLE, PrecisionId.COUNT_ACTION], "children"),
    **dict.fromkeys(
        [PrecisionId.METHODS_TITLE, PrecisionId.METHODS, PrecisionId.TRIAL_PROGRESS], "children"
    ),
    PrecisionId.CURVE: "figure",
    PrecisionId.WANTED: "placeholder",
    PrecisionId.TRIAL: "className",
}


def pulse(view: View, *_others: Any) -> Pulse:
    """Follow the grid's job, and the trial of the methods once it is started."""
    return Pulse.of(grid_job(view), _trial(view))


@polls(
    PrecisionId.POLL,
    *bar_outputs(PrecisionId.STATUS),
    *(Output(id, prop) for id, prop in _DRAWN.items()),
    VIEW,
    Input(PrecisionId.FIGURE, "value"),
    Input(PrecisionId.WANTED, "value"),
    pulse=pulse,
)
def draw(view: View, name: str, typed: float | str | None) -> tuple[Any, ...]:
    """Show the margins once the grid is done, and the methods once they are measured."""
    progress, trial = grid_job(view).progress, _trial(view)
    parts = _before_results() | _trial_status(trial)
    if progress.state == "done":
        parts |= _results(view, trial, name, typed)
    return (*bar_values(progress, [grid_job(view)]), *(parts.get(id) for id in _DRAWN))


def _before_results() -> Parts:
    return {
        PrecisionId.TITLE: _("Measuring the simulation's noise…"),
        PrecisionId.LEAD: _("The margins appear once the grid is projected."),
        PrecisionId.COUNT_TITLE: _("Scenarios needed"),
        PrecisionId.CURVE: figure(xaxis={"visible": False}, yaxis={"visible": False}),
        PrecisionId.METHODS_TITLE: _("Other methods may give the same precision for less"),
        PrecisionId.METHODS: comparison.introduction(),
    }


def _trial_status(trial: TrialJob | None) -> Parts:
    if trial is None:
        words = _("They are tried on this study, which takes about twice as long as its grid.")
        return {PrecisionId.TRIAL: "trial trial-idle", PrecisionId.TRIAL_PROGRESS: words}
    progress = trial.progress
    state = "active" if progress.active else "done" if progress.state == "done" else "idle"
    return {
        PrecisionId.TRIAL: f"trial trial-{state}",
        PrecisionId.TRIAL_PROGRESS: progress_bar(progress),
    }


def _results(view: View, trial: TrialJob | None, name: str, typed: float | str | None) -> Parts:
    study, now = view.study, scenarios_of(view.study)
    precision = precision_of(decision_of(view), now)
    name = name if name in precision else TOTAL
    aim = Aim.of(study, name, typed, precision[name])
    needed = scenarios_needed(aim.wanted, precision[name].noise)
    parts = {
        PrecisionId.TITLE: count.headline(study, precision),
        PrecisionId.LEAD: count.lead(study, grid_job(view).grid),
        PrecisionId.LIMITS: noise_warning(view, offer=False),
        PrecisionId.MARGINS: count.margins(study, precision),
        PrecisionId.COUNT_TITLE: count.finding(aim, needed, now),
        PrecisionId.COUNT_ACTION: count.offer(needed, now),
        PrecisionId.CURVE: count.curve(aim, precision[name], now, needed),
        PrecisionId.WANTED: aim.size(aim.wanted),
    }
    if trial and (merits := trial.merits(study)):
        parts[PrecisionId.METHODS_TITLE] = comparison.finding(aim, merits[name], now)
        parts[PrecisionId.METHODS] = comparison.comparison(study, aim, merits[name])
    return parts


def _trial(view: View) -> TrialJob | None:
    return services().jobs.started_trial(view.study)


@responds(Output(PrecisionId.WANTED, "value"), Input(PrecisionId.FIGURE, "value"), VIEW_STATE)
def forget_margin(name: str, view: View) -> str:
    """Clear the wanted margin when the figure changes, since each has its own scale."""
    set_props(PrecisionId.WANTED, unit_sign(unit_of(view.study, name).as_gap("")))
    return ""


@writes(Input(PrecisionId.MEASURE, "n_clicks"), Input(PrecisionId.CANCEL, "n_clicks"), VIEW_STATE)
def measure_or_cancel(_measures: int, _cancels: int, view: View) -> None:
    """Start, resume or cancel the trial of the methods."""
    button, trial = clicked(), services().jobs.trial(view.study)
    (trial.cancel if button == PrecisionId.CANCEL else trial.resume)()
    poll_now()


@writes(Input({"type": PrecisionId.ADOPT, "method": ALL, "scenarios": ALL}, "n_clicks"), VIEW_STATE)
def adopt(_clicks: list[int], view: View) -> None:
    """Save the study with the method and the number of scenarios on the button."""
    button = clicked()
    change = METHODS[button["method"]].applied if button["method"] else with_scenarios
    save_with(view, lambda study: change(study, button["scenarios"]))
