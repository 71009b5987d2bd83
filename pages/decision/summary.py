"""The proposal: its lead, the target against today, the limits and their rules."""

from collections.abc import Sequence
from typing import Any, Literal

from dash import html

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.reports.balance import standing
from alm_engine.reports.drift_report import DriftReport
from alm_engine.reports.figures import Measured, measured_in
from alm_engine.reports.limit_rows import cell_name
from alm_engine.scoring import Decision, GridSettings, extend_axis
from alm_engine.scoring.drift import ClassMoves
from pages._grid.words import accepted_count, estimation_note, why_no_limits
from pages._ui import alert, indicator_tile, limits_table, small_button
from pages.decision.ids import DecisionId
from pages.decision.threshold import slider_rule
from workers import Progress

Side = Literal["below", "above"]


def lead(decision: Decision, progress: Progress, by_shortcut: bool = False) -> str:
    """How the target stands to today's mix, or why there are no limits."""
    limits = decision.limits
    if limits is None or not decision.complete:
        return why_no_limits(decision, progress)
    return (
        f"{standing(decision, limits)} {estimation_note(decision, progress, by_shortcut)}".strip()
    )


def tiles(decision: Decision, leading: Sequence[Measured] = ()) -> list[Any]:
    """The target against today's mix, or that mix alone while there is no target."""
    if (target := decision.zone.target) is None:
        caption, today = _("Today's mix"), decision.today_estimates
        measured = [each._replace(today=None) for each in leading]
        measured += [Measured(decision.indicators[name], today[name], None) for name in today]
        measured.sort(key=lambda each: not each.indicator.leads)
    else:
        wording = _("At the target, {mix}") if decision.complete else _("Best so far: {mix}")
        caption = wording.format(mix=cell_name(decision.grid, target))
        measured = measured_in(decision, target, leading)
    cards = [indicator_tile(each) for each in measured]
    key = _("± is the simulation's margin of error, at 95%.")
    if decision.zone.estimated.any():
        key = _("≈ is estimated from other allocations; ± is the margin of error, at 95%.")
    note = html.Span(key, className="note")
    top = html.Div([html.H2(caption), note], className="card-top")
    return [top, html.Div(cards, className="tiles")]


def limits_card(
    decision: Decision, grid: GridSettings, moves: ClassMoves | None = None
) -> list[Any]:
    """The table of limits, and an offer to extend each edge of the grid that they touch."""
    if not decision.complete:
        return [html.P(_("They appear once every allocation has a score."), className="note")]
    if (limits := decision.limits) is None:
        advice = _("There are none. Relax a rule with the slider below or on the Scores page.")
        return [alert(advice, "warning")]
    edges: list[tuple[str, Side]] = []
    for name, limit in limits.classes.items():
        if limit.untested_below:
            edges.append((name, "below"))
        if limit.untested_above:
            edges.append((name, "above"))
    shown = limits_table(limits, drift=DriftReport(limits, moves))
    return [shown, *(_edge_offer(decision, grid, *edge) for edge in edges)]


def _edge_offer(decision: Decision, grid: GridSettings, name: str, side: Side) -> html.Div:
    end = 0 if side == "below" else -1
    wording = (
        _("Less than {weight} {label} was not tested.")
        if side == "below"
        else _("More than {weight} {label} was not tested.")
    )
    message = wording.format(
        weight=formatting.percent(grid.axes[name].levels[end], 2, trim=True),
        label=in_sentence(decision.grid.labels[name]),
    )
    try:
        wider = extend_axis(grid, decision.grid.classes, name, side)
    except InputError:  # there is no room to offer
        return alert(message, "warning")
    reach = formatting.percent(wider.axes[name].levels[end], 2, trim=True)
    button = small_button(
        _("Extend to {weight}").format(weight=reach),
        {"type": DecisionId.EXTEND, "axis": decision.grid.axes.index(name), "side": side},
    )
    return alert(message, "warning", button)


def rules_note(decision: Decision) -> list[Any]:
    """How many pass, and the rules that the slider does not move."""
    moved = slider_rule(decision.accept)
    others = [html.Li(rule.statement) for rule in decision.zone.rules if rule.kind != moved]
    count = html.P(accepted_count(decision), className="note")
    return [count, html.Ul(others, className="note rules")] if others else [count]
