"""The four views of the heatmap."""

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.reports.balance import most_points
from alm_engine.scoring import Decision
from pages._grid.heatmap import MapLayer, points_layer, total_layer

LAYERS = {
    "total": N_("Total"),
    "performance": N_("Performance"),
    "risk": N_("Risk"),
    "confidence": N_("Confidence"),
}


def layer(decision: Decision, name: str, seed: int) -> tuple[MapLayer, str, str]:
    """What the cells show, its title, and a sentence on how to read it."""
    if name == "total":
        title = _("Score of {count} allocations, out of {most}").format(
            count=formatting.number(len(decision.grid)),
            most=most_points(decision),
        )
        return total_layer(decision), title, _("Click a cell to see why.")
    if name == "confidence":
        chances = np.asarray(100 * decision.confidence(seed))
        note = _("It measures simulation noise, not the risk that the model is wrong.")
        shown = MapLayer(_("Chance of being accepted"), chances, unit="%", span=(0, 100))
        return shown, _("Chance of being accepted with unlimited scenarios, in %"), note
    return _family(decision, name)


def _family(decision: Decision, family: str) -> tuple[MapLayer, str, str]:
    names = [name for name in decision.scales if decision.indicators[name].family == family]
    most = formatting.number(sum(decision.scales[name].span[1] for name in names), 1, trim=True)
    titles = formatting.listing([decision.indicators[name].title for name in names])
    note = _("From: {indicators}.").format(indicators=titles) if names else _("None is scored.")
    if family == "risk":
        shown = points_layer(_("Risk score"), decision.scores.risk)
        return shown, _("Risk score, out of {most}: higher is safer").format(most=most), note
    shown = points_layer(_("Performance score"), decision.scores.performance)
    return shown, _("Performance score, out of {most}").format(most=most), note
