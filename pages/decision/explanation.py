"""Why one allocation scores what it does."""

from typing import Any

import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import Estimate
from alm_engine.reports.figures import margin_on, marked, with_error
from alm_engine.reports.limit_rows import cell_name
from alm_engine.scoring import Decision
from pages._ui import alert


def explanation(decision: Decision, cell: int) -> tuple[str, list[Any]]:
    """A title, then the verdict and the points by indicator."""
    name = cell_name(decision.grid, cell)
    if not decision.zone.computed[cell]:
        waiting = html.P(_("This allocation has not been projected yet."), className="note")
        return name, [waiting]
    total = decision.scores.total[[cell]]
    score = marked(total, lambda value: formatting.number(value, 1, trim=True))
    title = _("Why {mix} scores {score}").format(mix=name, score=score)
    rows = [_points_row(decision, indicator, cell) for indicator in decision.scales]
    return title, [_verdict(decision, cell), *rows, _against_today(decision, cell), _origin(total)]


def _origin(total: Estimate) -> html.P | None:
    text = _("Figures with ≈ are estimated from other allocations; their margin includes that.")
    return html.P(text, className="note") if total.estimated[0] else None


def _verdict(decision: Decision, cell: int) -> html.Div:
    zone = decision.zone
    if reasons := zone.reasons(cell):
        verdict = _("Rejected, on estimates.") if zone.estimated[cell] else _("Rejected.")
        return alert([html.B(verdict), " ", "\n".join(reasons)], "warning")
    if not decision.complete:
        detail = _("That may change as the other allocations finish.")
    elif cell == zone.target:
        detail = _("It has the best score of those accepted, so it is the target.")
    elif zone.inside[cell]:
        detail = _("It lies inside the limits.")
    else:
        detail = _("Limits wide enough to hold it would let in rejected allocations.")
    verdict = _("Accepted, on estimates.") if zone.estimated[cell] else _("Accepted.")
    return alert([html.B(verdict), " ", detail])


def _points_row(decision: Decision, name: str, cell: int) -> html.Div:
    indicator, (fewest, most) = decision.indicators[name], decision.scales[name].span
    points = decision.scores.points[name].value[cell]
    share = (points - fewest) / (most - fewest) if most > fewest else 1
    parts = [
        html.Span(indicator.title),
        html.Span(with_error(indicator, decision.estimates[name], cell), className="note"),
        html.Div(className="points-bar", style={"--share": f"{share:.1%}"}),
        html.B(f"{formatting.number(points, 1)} / {formatting.number(most, 1, trim=True)}"),
    ]
    return html.Div(parts, className="points-row")


def _against_today(decision: Decision, cell: int) -> html.P | None:
    total, today = decision.scores.total[[cell]], decision.today_scores.total
    change = total - today
    if np.isnan(change.value[0]):
        return None
    difference = formatting.shown_difference(total.value[0], today.value[0], 1)
    shown = formatting.number(difference, 1, signed=True)
    sentence = _("Total: {score}. Today's mix: {today}. Difference: {change}.").format(
        score=f"{formatting.number(total.value[0], 1)} {margin_on(total, 1, scale=1)}".strip(),
        today=formatting.number(today.value[0], 1),
        change=f"{shown} {margin_on(change, 1, scale=1)}".strip(),
    )
    return html.P(sentence, className="note")
