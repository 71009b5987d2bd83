"""Running a pilot, and showing what it proposes."""

from dataclasses import dataclass
from typing import Any, Self

from dash import Input, Output, html, set_props

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.reports.figures import with_error
from alm_engine.scoring import Scale
from alm_engine.study import wording
from alm_engine.study.drafts import Draft, guide_for, pilot
from alm_engine.study.drafts.editing import key_at
from alm_engine.study.drafts.pilot import Finding, PilotPlan
from pages._shell import Pulse, poll_now, polls, services
from pages._ui import alert, progress_bar, table
from pages.study.balance import labels_of
from pages.study.blocks import bullets, help_text
from pages.study.desk import CHANGED, DESK_STATE, Desk, button, pressed
from pages.study.ids import StudyId
from workers import EvaluationJob


@dataclass(frozen=True)
class PilotRun:
    """A pilot's jobs: today's allocation if a threshold hangs on it, then a sample."""

    plan: PilotPlan
    job: EvaluationJob  # of the step reached
    threshold: float | None = None  # proposed
    last_step: bool = True

    @classmethod
    def joined(cls, draft: Draft) -> Self:
        """Start or join the step that the draft's pilot has reached."""
        plan, jobs = PilotPlan.of(draft), services().jobs
        if (wanted := guide_for(draft.model).threshold) is None:
            return cls(plan, jobs.evaluation(draft.unscored, plan.allocations, plan.indicators))
        first = jobs.evaluation(plan.study(), plan.allocations[:1], [wanted.indicator])
        if first.wait(0.05).state != "done":
            return cls(plan, first, last_step=False)
        level = pilot.proposed_threshold(float(first.today()[wanted.indicator].value[0]))
        study = plan.study(level if plan.own_threshold is None else plan.own_threshold)
        return cls(plan, jobs.evaluation(study, plan.allocations, plan.indicators), level)

    @property
    def done(self) -> bool:
        """Whether its last step has finished."""
        return self.last_step and self.job.progress.state == "done"

    @property
    def busy(self) -> bool:
        """Whether a step is under way or about to start."""
        progress = self.job.progress
        return progress.active or (progress.state == "done" and not self.last_step)

    def findings(self) -> list[Finding]:
        """What it found of each indicator, with the scale that it proposes."""
        return self.plan.findings(self.job.estimates(), self.job.today())


def _asked_for(desk: Desk, asked: str | None) -> PilotRun | None:
    try:
        return (
            PilotRun.joined(desk.draft)
            if desk.has_fund and asked == PilotPlan.of(desk.draft).stamp
            else None
        )
    except InputError:
        return None


def _pulse(_changed: str | None, asked: str | None, data: dict[str, Any]) -> Pulse:
    run = _asked_for(Desk.of(data), asked)
    return Pulse.of(run.job if run else None)


@polls(
    StudyId.PILOT_POLL,
    Output(StudyId.PILOT, "children"),
    CHANGED,
    Input(StudyId.PILOT_ASKED, "data"),
    DESK_STATE,
    pulse=_pulse,
)
def show_pilot(_changed: str | None, asked: str | None, data: dict[str, Any]) -> list[Any]:
    """Show the offer of a pilot, its progress or its proposals."""
    desk = Desk.of(data)
    run = _asked_for(desk, asked)
    if run is None:
        return _invitation(desk, stale=asked is not None)
    if run.done:
        return _proposals(desk, run)
    action = button("stop-pilot", _("Stop")) if run.busy else button("run-pilot", _("Carry on"))
    title = _("The pilot is running") if run.busy else _("The pilot has stopped")
    return [html.H2(title), progress_bar(run.job.progress), html.Div(action)]


@pressed("run-pilot")
def run_pilot(desk: Desk, _on: str) -> None:
    """Start the pilot, or carry on with it."""
    run = PilotRun.joined(desk.draft)
    run.job.resume()
    set_props(StudyId.PILOT_ASKED, {"data": run.plan.stamp})
    poll_now()


@pressed("stop-pilot")
def stop_pilot(desk: Desk, _on: str) -> None:
    PilotRun.joined(desk.draft).job.cancel()
    poll_now()


@pressed("use-proposals")
def use_proposals(desk: Desk, stamp: str) -> None:
    """Write the pilot's grid, scales and threshold into the draft."""
    run = _asked_for(desk, stamp)
    if run is None or not run.done:
        raise InputError(_("The study has changed since this pilot. Run it again."))
    desk.edit(lambda draft: run.plan.applied(draft, run.threshold, run.findings()))


@pressed("use-threshold")
def use_threshold(desk: Desk, level: str) -> None:
    """Take the pilot's threshold in place of the user's own."""
    if wanted := guide_for(desk.draft.model).threshold:
        desk.edit(lambda draft: draft.with_value(wanted.path, float(level)))


def _invitation(desk: Desk, stale: bool) -> list[Any]:
    text = _(
        "It projects today's allocation and a few others, then proposes scales that span what it "
        "finds, and warns of any score that would be flat. It proposes a grid if there is none."
    )
    parts = [
        html.H2(_("A pilot run proposes the grid and the scales")),
        help_text(text),
    ]
    if not desk.has_fund:
        parts.append(alert(_("First complete the data and the assumptions, and close any gap.")))
    elif stale:
        parts.append(alert(_("The last pilot is stale: the study has changed since."), "warning"))
    start = button(
        "run-pilot", _("Run the pilot"), variant="filled", size="sm", disabled=not desk.has_fund
    )
    return [*parts, html.Div(start)]


def _proposals(desk: Desk, run: PilotRun) -> list[Any]:
    found = run.findings()
    proposed = run.plan.applied(desk.draft, run.threshold, found)
    in_use = proposed.document == desk.draft.document
    header = [
        _("Indicator"),
        _("Today"),
        _("Lowest"),
        _("Highest"),
        _("Worst on the scale"),
        _("Best on the scale"),
    ]
    use = button(
        "use-proposals", _("Use these proposals"), run.plan.stamp, variant="filled", size="sm"
    )
    title = (
        _("The pilot's proposals are in use") if in_use else _("The pilot proposes these scales")
    )
    note = _("From {count} allocations across the grid. Tune scales and rules on the Scores page.")
    return [
        html.H2(title),
        table(header, (_row(each, desk.draft) for each in found)),
        html.P(note.format(count=len(run.plan.allocations)), className="note"),
        *(alert(each.warning, "warning") for each in found if each.warning),
        bullets(_besides(proposed, run)),
        _other_threshold(run),
        None if in_use else html.Div(use),
    ]


def _row(finding: Finding, draft: Draft) -> list[Any]:
    """A level that would be replaced is shown under the new one."""
    indicator = finding.indicator
    seen = (indicator.text(each) for each in (finding.lowest, finding.highest))
    own = Scale.parse(draft.value("scores", indicator.name) or {}).levels or (None, None)
    levels = [
        [
            indicator.unit.exact(new),
            None
            if old is None or old == new
            else html.P(_replacing(indicator.unit.exact(old)), className="note"),
        ]
        for new, old in zip(finding.scale.levels or (float("nan"),) * 2, own, strict=True)
    ]
    name = [indicator.title, html.P(indicator.explanation, className="note")]
    return [name, with_error(indicator, finding.today), *seen, *levels]


def _replacing(shown: str) -> str:
    return _("in place of {level}").format(level=shown)


def _other_threshold(run: PilotRun) -> Any:
    """The pilot's own choice, where the user has set another."""
    draft, own = run.plan.draft, run.plan.own_threshold
    if (wanted := guide_for(draft.model).threshold) is None or own in (None, run.threshold):
        return None
    key = key_at(draft, wanted.path)
    kept, level = (wording.shown(key, each) for each in (own, run.threshold))
    text = _("{setting}: yours, {own}, is kept. The pilot would have chosen {level}.")
    use = button("use-threshold", _("Use {level}").format(level=level), str(run.threshold))
    return alert(text.format(setting=_(key.term.label), own=kept, level=level), "info", use)


def _besides(proposed: Draft, run: PilotRun) -> list[str]:
    draft, grid = run.plan.draft, run.plan.grid
    labels, axis = labels_of(proposed), _("Grid: {name} from {low} to {high}, in steps of {step}.")
    lines = [
        axis.format(
            name=labels[name],
            low=formatting.weight(each.min),
            high=formatting.weight(each.max),
            step=formatting.weight(each.step),
        )
        for name, each in grid.axes.items()
    ]
    if (balancing := draft.value("grid", "balancing_class")) not in (None, grid.balancing_class):
        text = _(
            "{name} no longer takes up the difference, which it could not do across this grid."
        )
        lines.append(text.format(name=labels.get(balancing, balancing)))
    threshold = guide_for(draft.model).threshold
    if threshold and run.plan.own_threshold in (None, run.threshold):
        key, before = key_at(draft, threshold.path), draft.value(*threshold.path)
        level = wording.shown(key, run.threshold)
        if before not in (None, run.threshold):
            level += f" ({_replacing(wording.shown(key, before))})"
        told = _(threshold.told if run.threshold else threshold.told_if_nil)
        lines.append(told.format(level=level))
    if (top := proposed.value("accept", "top")) != draft.value("accept", "top"):
        lines.append(_("Acceptance: the {count} best allocations.").format(count=top))
    return lines
