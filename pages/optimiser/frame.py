"""One picture of the page: the properties of each component that follows the search."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import N_, _
from alm_engine.optimiser import Shortfall, criteria_of
from alm_engine.optimiser.problem import unknown_names
from pages._pins import Pin
from pages._ui import alert
from pages._ui.search_status import status_line, status_of
from pages.optimiser import cards, constraints, finding, history, trust
from pages.optimiser.axes import axes_of, chosen_axes
from pages.optimiser.ids import Many, OptimiserId
from pages.optimiser.parallel import parallel_figure
from pages.optimiser.room import SearchRoom
from pages.optimiser.scatter import pair_figure, space_figure
from pages.optimiser.scene import Scene
from pages.optimiser.welcome import starting_point
from workers import SearchOutcome

Frame: TypeAlias = dict[OptimiserId, dict[str, Any]]

HINTS = {
    "zoom": N_("Click a point to select it. Drag to zoom in; double-click to zoom out."),
    "select": N_("Drag a box around what you would accept: it tightens the constraints."),
    "space": N_("Click a point to select it. Drag to turn the chart; scroll to zoom."),
    "parallel": N_("Each line is an allocation. Indicators are better at the top."),
}


@dataclass(frozen=True)
class FrameChoices:
    """What a browser chooses for itself, without touching the search."""

    kind: str = "pair"
    drag: str = "zoom"
    across: str | None = None
    up: str | None = None
    deep: str | None = None
    extra: str | None = None  # an indicator about to be constrained
    width: str = "tighter"
    clicked: Any = None


def frame_of(room: SearchRoom, choices: FrameChoices, pins: Sequence[Pin]) -> Frame:
    """The properties of every component that follows the search, by id."""
    scene, outcome = room.scene(choices.clicked, pins), room.job.outcome
    frame = _transport(room, scene) | _steering(room, scene, choices)
    frame[OptimiserId.WELCOME] = {"hidden": scene is not None}
    for part in (OptimiserId.CHART_AREA, OptimiserId.DETAILS, OptimiserId.HISTORY):
        frame[part] = {"hidden": scene is None}
    frame[OptimiserId.OUTCOME] = {"hidden": True}
    if scene is None:
        criteria = criteria_of(room.job.settings, room.fund)
        frame[OptimiserId.FIRST] = {"loading": room.job.progress.active}
        frame[OptimiserId.STARTING_POINT] = {"children": starting_point(room)}
        return frame | _heading(*finding.invitation({n: room.indicators[n] for n in criteria}))
    frame |= _chart(scene, choices) | _details(room, scene, pins)
    if outcome and scene.confirmed:
        return frame | _outcome(outcome, scene, choices.width)
    return frame | _heading(*finding.finding(scene))


def _heading(title: str, lead: str) -> Frame:
    return {OptimiserId.FINDING: {"children": [html.H1(title), html.P(lead, className="lead")]}}


def _transport(room: SearchRoom, scene: Scene | None) -> Frame:
    job, progress = room.job, room.job.progress
    search, finished = scene.search if scene else None, bool(scene and scene.confirmed)
    status = status_of(job, search, finished)
    can_finish = bool(scene and scene.front_rows) and not (job.finishing or finished or job.missed)
    problem = alert(progress.cause, "error") if job.failure else None
    if scene is None:
        problem = problem or _unusable(room)
    elif job.missed or not job.failure:
        problem = _ease(scene, job.missed)
    leads = scene and status.tone in ("idle", "busy") and status.command != "cancel"
    leading = "filled" if leads else "default"
    return {
        OptimiserId.RUN: {
            "children": status.button,
            "data-command": status.command,
            "variant": leading,
        },
        OptimiserId.STEP: {"disabled": job.finishing},
        OptimiserId.UNDO: {"disabled": search is None or len(search.log.steps) == 1},
        OptimiserId.FINISH: {
            "disabled": not can_finish,
            "variant": "filled" if status.tone == "done" else "default",
        },
        # A screen reader is told when the search comes to rest, not of every generation.
        OptimiserId.STATUS: {
            "children": status_line(status),
            "aria-busy": str(progress.active).lower(),
        },
        OptimiserId.PROBLEM: {"children": problem},
    }


def _unusable(room: SearchRoom) -> Any:
    """The study's settings may name a class or a shock that has since been removed."""
    study = room.view.saved.study
    unknown = unknown_names(study.settings.optimiser, study.fund)
    left_out = _("One of the study's settings is left out: {cause}")
    return [alert(left_out.format(cause=cause), "warning") for _key, cause in unknown]


def _ease(scene: Scene, in_full: Sequence[Shortfall]) -> Any:
    """`in_full` is what 'Propose limits' found missing, where rough estimates had passed."""
    if not in_full and not (scene.search.shortfalls and scene.search.converged):
        return None
    advice = [_("Loosen that constraint, or widen the bounds under 'Settings'.")]
    if in_full:
        found = _("Evaluated in full, no allocation found meets the constraints.")
        advice[:0] = [found, *(each.message(scene.fund.indicators) for each in in_full)]
    elif scene.population.rough:
        advice.append(_("That level is a rough estimate: easing first checks it in full."))
    button = dmc.Button(_("Ease to the nearest level"), id=Many.EASE.id(0), size="xs")
    return alert(" ".join(advice), "warning", button)


def _steering(room: SearchRoom, scene: Scene | None, choices: FrameChoices) -> Frame:
    settings, indicators = room.job.settings, room.indicators
    criteria = criteria_of(settings, room.fund)
    listed = [*criteria, *settings.requirements]
    ranged = {
        name: indicators[name] for name in [*listed, choices.extra or ""] if name in indicators
    }
    others = {name: each for name, each in indicators.items() if name not in listed}
    extra: dict[str, Any] = {"data": constraints.indicator_options(others)}
    return {
        OptimiserId.CRITERIA: {"children": constraints.criteria_picker(criteria, indicators)},
        OptimiserId.CONSTRAINTS: {"children": constraints.range_rows(ranged, settings, scene)},
        OptimiserId.IN_FORCE: {"children": constraints.in_force(settings, room.fund.classes)},
        OptimiserId.SAVE_SETTINGS: {
            "disabled": settings == room.view.saved.study.settings.optimiser
        },
        OptimiserId.EXTRA: extra | ({"value": None} if choices.extra in listed else {}),
    }


def _chart(scene: Scene, choices: FrameChoices) -> Frame:
    axes = chosen_axes(scene, [choices.across, choices.up, choices.deep])
    if choices.kind == "parallel":
        figure, shown = parallel_figure(scene), 0
    elif choices.kind == "space":
        figure, shown = space_figure(scene, *axes), 3
    else:
        figure, shown = pair_figure(scene, axes[0], axes[1], choices.drag), 2
    options = [{"value": key, "label": axis.label} for key, axis in axes_of(scene).items()]
    hints = [_(HINTS[choices.drag if shown == 2 else choices.kind])]
    if any(each.kind == "reference" for each in scene.others):
        hints.append(_("Portfolios in purple are for comparison, and may break the bounds."))
    frame: Frame = {
        OptimiserId.CHART: {"figure": figure},
        OptimiserId.DRAG: {"display": "inline-flex" if shown == 2 else "none"},
        OptimiserId.HINT: {"children": " ".join(hints)},
    }
    for place, selector in enumerate((OptimiserId.ACROSS, OptimiserId.UP, OptimiserId.DEEP)):
        display = "flex" if place < shown else "none"
        frame[selector] = {"data": options, "placeholder": axes[place].label, "display": display}
    return frame


def _details(room: SearchRoom, scene: Scene, pins: Sequence[Pin]) -> Frame:
    events = room.job.events()
    can_aim = scene.confirmed and scene.inspected_row not in (None, scene.target)
    return {
        OptimiserId.INSPECTOR: {"children": cards.inspector(scene)},
        OptimiserId.PIN: {"disabled": scene.inspected is None},
        OptimiserId.AIM: {"display": "block" if can_aim else "none"},
        OptimiserId.PINS: {"children": cards.pin_list(pins, scene.fund)},
        OptimiserId.WEIGHTS: {"children": cards.weight_ranges(scene)},
        OptimiserId.VOLUME_TITLE: {"children": history.volume_title(events)},
        OptimiserId.VOLUME: {"figure": history.volume_figure(events)},
        OptimiserId.STEPS: {
            "children": history.step_list((room.job.search or scene.search).log, scene.fund)
        },
    }


def _outcome(outcome: SearchOutcome, scene: Scene, width: str) -> Frame:
    table, limits = trust.to_export(outcome, scene.fund, width)
    return _heading(*finding.proposal(scene, limits, table)) | {
        OptimiserId.OUTCOME: {"hidden": False},
        OptimiserId.WIDTH: {"display": "inline-flex" if trust.has_tighter(outcome) else "none"},
        OptimiserId.LIMITS: {"children": trust.limits_panel(outcome, scene.fund, limits, width)},
        OptimiserId.TRUST: {
            "children": trust.trust_panel(outcome, scene.fund, scene.search.converged)
        },
    }
