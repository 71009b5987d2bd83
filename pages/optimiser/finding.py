"""What the search has found, in a heading and a sentence."""

from collections.abc import Mapping

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import _
from alm_engine.fund import Indicator
from alm_engine.reports import FrontTable
from alm_engine.scoring import Limits
from pages.optimiser.scene import Scene

CLASSES_IN_HEADING = 3


def invitation(criteria: Mapping[str, Indicator]) -> tuple[str, str]:
    """The title and the lead before the first search."""
    titles = formatting.listing([in_sentence(each.title) for each in criteria.values()])
    lead = _("The optimiser looks for the best trade-offs between {criteria}.")
    return _("Can today's allocation be bettered?"), lead.format(criteria=titles)


def finding(scene: Scene) -> tuple[str, str]:
    """The title and the lead of a search under way: the gain on today, or what is missed."""
    if missed := scene.search.shortfalls:
        title = _("No allocation meets the constraints")
        if not scene.search.converged:
            title = _("No allocation meets the constraints yet")
        return title, " ".join(each.message(scene.fund.indicators) for each in missed)
    return _against_today(scene), _reach(scene)


def proposal(scene: Scene, limits: Limits, table: FrontTable) -> tuple[str, str]:
    """The title and the lead of limits: the largest moves, and what the target gives."""
    moved = sorted(limits.classes.values(), key=lambda each: -abs(each.target - (each.today or 0)))
    targets = [share_in(each.target, each.label) for each in moved[:CLASSES_IN_HEADING]]
    levels = [
        _("{title} {level} (today's mix {today})").format(
            title=in_sentence(scene.fund.indicators[name].title),
            level=scene.shown(name, table.estimates[name].value[table.target or 0]),
            today=scene.shown(name, scene.today[name]),
        )
        for name in scene.search.criteria
    ]
    return (
        _("Aim for {targets}").format(targets=formatting.listing(targets)),
        _("This target gives {levels}.").format(levels=formatting.listing(levels)),
    )


def share_in(weight: float, label: str) -> str:
    """A weight and its class as a phrase, such as "20% in equity"."""
    return _("{weight} in {label}").format(
        weight=formatting.weight(weight), label=in_sentence(label)
    )


def _against_today(scene: Scene) -> str:
    """The best level of the first criterion that costs nothing on the others."""
    signs, rows = scene.search.signs, scene.front_rows
    gains = np.array(
        [sign * (scene.columns[n][rows] - scene.today[n]) for n, sign in signs.items()]
    )
    no_loss = (gains >= 0).all(axis=0)
    for place, name in enumerate(signs if no_loss.any() else ()):
        indicator = scene.fund.indicators[name]
        level = scene.today[name] + signs[name] * gains[place, no_loss].max()
        today, best = (scene.shown(name, value) for value in (scene.today[name], level))
        if today != best:
            wording = _("{title} can rise from {today} to {best} with no other criterion worse")
            if indicator.sign < 0:
                wording = _("{title} can fall from {today} to {best} with no other criterion worse")
            return wording.format(title=indicator.title, today=today, best=best)
    return _("No allocation found beats today's on every criterion")


def _reach(scene: Scene) -> str:
    ranges = []
    for name in scene.search.criteria:
        values = scene.columns[name][scene.front_rows]
        low, high = (scene.shown(name, value) for value in (values.min(), values.max()))
        wording = _("{title} {low}") if low == high else _("{title} {low} to {high}")
        title = in_sentence(scene.fund.indicators[name].title)
        ranges.append(wording.format(title=title, low=low, high=high))
    return _("The best trade-offs span {ranges}.").format(ranges=formatting.listing(ranges))
