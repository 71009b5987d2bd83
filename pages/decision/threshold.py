"""The acceptance slider. It moves whichever rule on the total score the study uses."""

import math
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.scoring import Acceptance, Decision

TITLES = {
    "min_score": N_("Accept from a score of {level}"),
    "within": N_("Accept scores within {level} of the best"),
    "top": N_("Accept the best {level}"),
}


def slider_rule(accept: Acceptance) -> str:
    """The first rule on the total score that the study sets, or else `min_score`."""
    return next((rule for rule in TITLES if getattr(accept, rule) is not None), "min_score")


def slider_level(accept: Acceptance) -> float | None:
    """That rule's level, if it is set."""
    return getattr(accept, slider_rule(accept))


def slider_title(accept: Acceptance) -> str:
    """That rule in words."""
    if (level := slider_level(accept)) is None:
        return _("Accept any total score")
    return _(TITLES[slider_rule(accept)]).format(level=formatting.number(level, 2, trim=True))


def slider_range(decision: Decision) -> tuple[float, float, float, list[dict[str, Any]]]:
    """Its min, max, step and marks: all levels that make a difference, and the one in force."""
    totals = decision.zone.total[decision.zone.computed]
    worst, best = (totals.min(), totals.max()) if len(totals) else (0, 1)
    rule, level = slider_rule(decision.accept), slider_level(decision.accept)
    ends = {"min_score": (worst, best), "within": (0, best - worst), "top": (1, len(decision.grid))}
    reach = [*ends[rule], *([] if level is None else [level])]
    low = math.floor(min(reach))
    high = max(math.ceil(max(reach)), low + 1)
    step = 1 if rule == "top" or high - low > 20 else 0.1
    return low, high, step, [{"value": end, "label": formatting.number(end)} for end in (low, high)]


def moved(accept: Acceptance, level: float) -> Acceptance:
    """The rules with that one at this level."""
    return accept.changed(**{slider_rule(accept): level})
