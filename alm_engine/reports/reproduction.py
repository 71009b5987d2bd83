"""A decision's record in sentences: its figures, and how they compare when computed again."""

import json
import math
import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import Indicator
from alm_engine.fund.units import FRACTION
from alm_engine.records import Motion
from alm_engine.records.corrections import corrections_since
from alm_engine.reports.register import SAME, same_limit
from alm_engine.scoring import ClassLimit
from alm_engine.study import Study


class Reproduction(NamedTuple):
    """What came of computing a decision again."""

    kind: Literal["same", "corrected", "different"]
    verdict: str
    corrections: list[str]  # those that moved it
    differences: list[str]


def reproduction(kept: Motion, found: Motion, study: Study) -> Reproduction:
    """Compare a record with its computation from nothing. `study` is the decision's version."""
    figures, limits = _moved_figures(kept, found), _moved_limits(kept, found)
    if not figures and not limits:
        same = _(
            "Reproduced: computed again from nothing, the limits and the figures are the same."
        )
        return Reproduction("same", same, [], [])
    # Limits, and a front's target, also move with figures other than the target's.
    suspects = _indicators_used(kept, study) if limits or kept.search else figures
    corrections = corrections_since(kept.build, study, suspects)
    statements = [each.statement for each in corrections]
    told = discrepancies(kept, found, study.fund.indicators)
    if found.build != kept.build:
        builds = _("The decision was computed by ALM Cockpit {then}, and this is {now}.")
        told.append(builds.format(then=kept.build, now=found.build))
    untouched = [name for name in figures if not corrections_since(kept.build, study, [name])]
    if corrections and (kept.search or not untouched):
        verdict = _("The results have moved, because the model was corrected after this decision.")
        return Reproduction("corrected", verdict, statements, told)
    verdict = (
        _("Not reproduced: corrections of the model explain only some of the differences.")
        if corrections
        else _("Not reproduced: computed again, the results differ from the record.")
    )
    return Reproduction("different", verdict, statements, told)


def discrepancies(kept: Motion, found: Motion, indicators: Mapping[str, Indicator]) -> list[str]:
    """How a decision computed again differs from its record. Empty if it does not."""
    message = _("{label}: recorded as {kept}, computed again as {found}.")
    told = [] if found.limits.classes else [found.limits.basis]
    for name in _moved_limits(kept, found) if found.limits.classes else ():
        old, new = kept.limits.classes[name], found.limits.classes.get(name)
        told.append(message.format(label=old.label, kept=_exact(old), found=_exact(new)))
    for name in _moved_figures(kept, found):
        pair = kept.figures[name], found.figures.get(name, math.nan)
        before, after = _told_apart(*pair, indicators.get(name))
        label = indicators[name].title if name in indicators else name
        told.append(message.format(label=label, kept=before, found=after))
    return told


def recorded_figures(kept: Motion, study: Study) -> list[tuple[str, str]]:
    """Each indicator's title with the target's figure on record, the leading ones first."""
    rows = []
    for name, each in sorted(study.fund.indicators.items(), key=lambda item: not item[1].leads):
        if name in kept.figures:
            mark = " †" * bool(corrections_since(kept.build, study, [name]))
            rows.append((each.title, each.text(kept.figures[name]) + mark))
        elif each.leads:
            rows.append((each.title, _("not recorded")))
    return rows


def corrected_since(kept: Motion, study: Study) -> str:
    """What the mark in `recorded_figures` means; empty if there is none."""
    if not (corrections := corrections_since(kept.build, study, kept.figures)):
        return ""
    key = _("† Recorded before these corrections; Reproduce gives the corrected figures.")
    return " ".join([key, *(each.statement for each in corrections)])


def _moved_figures(kept: Motion, found: Motion) -> list[str]:
    return [
        name
        for name, figure in kept.figures.items()
        if not abs(figure - found.figures.get(name, math.nan)) <= SAME
    ]


def _moved_limits(kept: Motion, found: Motion) -> list[str]:
    """The classes that are limited come alone, if any moved: the others follow from them."""
    again = found.limits.classes
    moved = [
        name
        for name, old in kept.limits.classes.items()
        if name not in again or not same_limit(old, again[name])
    ]
    return [name for name in moved if name in kept.limits.limited] or moved


def _indicators_used(kept: Motion, study: Study) -> list[str]:
    """Those on record and, for a front, those that its steering log names."""
    named = set(re.findall(r"[\w@]+", json.dumps(kept.search)))
    return [name for name in study.fund.indicators if name in kept.figures or name in named]


def _told_apart(one: float, other: float, indicator: Indicator | None) -> tuple[str, str]:
    """With as many more decimals as it takes for them to differ."""
    unit, decimals = (indicator.unit, indicator.decimals) if indicator else (FRACTION, 2)
    pairs = [
        (unit.text(one, shown), unit.text(other, shown))
        for shown in range(decimals, max(decimals, 6) + 1)
    ]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])


def _exact(limit: ClassLimit | None) -> str:
    if limit is None:
        return formatting.MISSING
    low, target, high = (
        formatting.percent(each, 6, trim=True) for each in (limit.min, limit.target, limit.max)
    )
    return _("{low} to {high} (target {target})").format(low=low, target=target, high=high)
