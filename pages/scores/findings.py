"""What the Scores page says about the choices in force."""

from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.reports.balance import most_points
from alm_engine.reports.limit_rows import cell_name
from alm_engine.scoring import Decision
from pages._grid.heatmap import MapLayer, points_layer, total_layer
from pages._grid.words import accepted_count, why_no_limits
from workers import Progress

LAYERS = {"points": N_("Points"), "values": N_("Values"), "total": N_("Total score")}


def lead(decision: Decision, progress: Progress) -> str:
    """How many allocations are accepted, or why there are no limits."""
    advice = _("Change a scale, a rule or a shock to see how the limits move.")
    return why_no_limits(decision, progress) or f"{accepted_count(decision)} {advice}"


def warnings(decision: Decision) -> tuple[str, bool]:
    """The warnings on flat or clamped scales as one text, and whether there are none."""
    found = list(decision.warnings.values())
    return "\n".join(found), not found


def layer(decision: Decision, name: str, shown: str) -> tuple[MapLayer, str]:
    """What the heatmap shows, and its title."""
    indicator = decision.indicators[name]
    if shown == "total":
        return total_layer(decision), _("Total score, out of {most}").format(
            most=most_points(decision)
        )
    if shown == "values":
        estimate, unit = decision.estimates[name], indicator.unit
        figures = MapLayer(
            indicator.title,
            unit.scale * estimate.value,
            indicator.decimals,
            unit.suffix,
            indicator.sign,
            errors=unit.scale * estimate.se,
        )
        return figures, f"{indicator.title}, {unit.phrase}"
    most = decision.scales[name].span[1]
    title = _("{indicator}, in points out of {most}").format(
        indicator=indicator.title, most=formatting.number(most, 1, trim=True)
    )
    return points_layer(_("Points"), decision.scores.points[name]), title


def curve_note(decision: Decision, name: str) -> str:
    """The indicator's range over the grid, and how far it moves the scores."""
    values, indicator = decision.estimates[name].value, decision.indicators[name]
    if np.isnan(values).all():
        return _("No allocation has a value yet.")
    wording = _(
        "Allocations lie between {low} and {high}. Across them this score moves by {points}, "
        "and the total by {total}."
    )
    return wording.format(
        low=indicator.text(np.nanmin(values)),
        high=indicator.text(np.nanmax(values)),
        points=_spread(decision.scores.points[name].value),
        total=_spread(decision.scores.total.value),
    )


def _spread(points: Any) -> str:
    return formatting.number(np.fmax.reduce(points) - np.fmin.reduce(points), 1)


def trade_off_note(decision: Decision) -> str:
    """Where the utility line touches the frontier, or why there is none."""
    if len({decision.indicators[name].family for name in decision.scales}) == 1:
        return _("Score both a performance and a risk indicator to see the trade-off.")
    if (found := decision.trade_off) is None:
        return ""
    wording = _(
        "Nothing beats the frontier on both scores. With a risk point worth {slope} in "
        "performance points, the utility line touches it at {mix}."
    )
    slope = formatting.number(found.slope, 2, trim=True)
    return wording.format(slope=slope, mix=cell_name(decision.grid, found.best))
