"""What the search has found, in a heading and a sentence."""

import math
from collections.abc import Mapping

import numpy as np

from alm_engine import formatting
from alm_engine.fund import Indicator
from alm_engine.i18n import _
from alm_engine.scoring import Limits
from pages._optimiser.scene import Scene
from pages._ui import limits_headline
from pages._ui.limits import in_sentence

CLASSES_IN_HEADING = 2


def invitation(criteria: Mapping[str, Indicator]) -> tuple[str, str]:
    titles = formatting.listing([in_sentence(each.title) for each in criteria.values()])
    lead = _("The optimiser looks for the best trade-offs between {criteria}.")
    return _("Can today's allocation be bettered?"), lead.format(criteria=titles)


def finding(scene: Scene) -> tuple[str, str]:
    if missed := scene.search.shortfalls:
        title = _("No allocation meets the constraints")
        if not scene.search.converged:
            title = _("No allocation meets the constraints yet")
        return title, " ".join(each.message(scene.fund.indicators) for each in missed)
    return _against_today(scene), _reach(scene)


def proposal(limits: Limits) -> tuple[str, str]:
    """Names the classes whose target lies furthest from today."""

    def move(name: str) -> float:
        limit = limits.classes[name]
        return abs(limit.target - (limit.target if limit.today is None else limit.today))

    names = sorted(limits.classes, key=move, reverse=True)[:CLASSES_IN_HEADING]
    lead = _("These limits come from the best trade-offs. Today's portfolio lies within them.")
    if limits.breached_today:
        lead = _("These limits come from the best trade-offs. Today's portfolio lies outside them.")
    return limits_headline(limits, names), lead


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
        today, best = (_level(scene, name, value) for value in (scene.today[name], level))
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
        low, high = (_level(scene, name, value) for value in (values.min(), values.max()))
        wording = _("{title} {low}") if low == high else _("{title} {low} to {high}")
        title = in_sentence(scene.fund.indicators[name].title)
        ranges.append(wording.format(title=title, low=low, high=high))
    return _("The best trade-offs span {ranges}.").format(ranges=formatting.listing(ranges))


def _level(scene: Scene, name: str, value: float) -> str:
    text = formatting.percent(value, scene.fund.indicators[name].decimals)
    return f"≈{text}" if name in scene.population.rough and math.isfinite(value) else text
