"""Adopted limits in sentences: their changes, and a portfolio checked against them."""

import datetime
import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import Adoption
from alm_engine.reports.limit_rows import LimitRow, span, weight
from alm_engine.scoring import ClassLimit, Limits
from alm_engine.scoring.settings import TOLERANCE

ROUNDING = 0.001  # by which typed weights may miss 100%
SAME = 1e-7  # two computers may round the last digits of a figure differently


class Verdict(NamedTuple):
    """Whether a portfolio is within the limits in force, and why."""

    kind: Literal["inside", "other_mix", "breach"]
    sentences: list[str]


def day_of(adoption: Adoption) -> datetime.date:
    """Return the day of a decision, in the server's time zone."""
    return adoption.adopted_at.astimezone().date()


def signature(adoption: Adoption) -> str:
    """Say when a decision was taken, and by whom."""
    return _("Decision {number}, taken on {date} by {who}").format(
        number=adoption.number, date=formatting.date(day_of(adoption)), who=adoption.decided_by
    )


def changes(before: Limits, after: Limits) -> list[str]:
    """A sentence for each class that is limited on either side, and whose limits or target move."""
    names = dict.fromkeys([*after.limited, *before.limited])
    pairs = ((before.classes.get(name), after.classes.get(name)) for name in names)
    return [sentence for old, new in pairs if (sentence := _change(old, new))]


def _change(old: ClassLimit | None, new: ClassLimit | None) -> str:
    label = next(each.label for each in (new, old) if each)
    if new is None or new.follows:
        return _("{label}: no longer limited.").format(label=label)
    if old is None or old.follows:
        return _("{label}: now limited to {new}.").format(label=label, new=span(new))
    if same_limit(old, new):
        return ""
    if math.dist(old.range, new.range) < TOLERANCE:
        wording = _("{label}: still {new}; the target moves from {aimed} to {aim}.")
    elif abs(old.target - new.target) < SAME:
        wording = _("{label}: {new} in place of {old}; the target stays at {aim}.")
    else:
        wording = _("{label}: {new} in place of {old}, with a target of {aim} (it was {aimed}).")
    return wording.format(
        label=label, old=span(old), new=span(new), aimed=weight(old.target), aim=weight(new.target)
    )


def same_limit(one: ClassLimit, other: ClassLimit) -> bool:
    """Whether two limits have the same minimum, target and maximum."""
    return math.dist(*((each.min, each.target, each.max) for each in (one, other))) < SAME


def against_force(limits: Limits, in_force: Adoption | None) -> list[str]:
    """What adopting these limits would change."""
    if in_force is None:
        return [_("No limits have been adopted for this study yet.")]
    if moved := changes(in_force.limits, limits):
        wording = _("These limits differ from those in force (decision {number}, of {date}).")
    else:
        wording = _("These are the limits in force (decision {number}, of {date}).")
    return [wording.format(number=in_force.number, date=formatting.date(day_of(in_force))), *moved]


def checked(limits: Limits, weights: Mapping[str, float | None]) -> Limits:
    """Return the limits with a portfolio's weights in place of today's. A blank counts as 0."""
    given = dict.fromkeys(limits.classes, 0.0) | {n: w or 0.0 for n, w in weights.items()}
    if any(not 0 <= each <= 1 for each in given.values()):
        raise InputError(_("Each weight must be from 0% to 100%."))
    if abs((total := sum(given.values())) - 1) > ROUNDING + TOLERANCE:
        message = _("The weights add up to {total}. Make them add up to 100%.")
        raise InputError(message.format(total=formatting.percent(total, 2, trim=True)))
    return limits.held(given)


def verdict(limits: Limits) -> Verdict:
    """Judge the weights that stand as today's in these limits."""
    if breached := limits.breached_today:
        told = [_breach(limits.classes[name]) for name in breached]
        return Verdict("breach", [_("This portfolio breaches the limits."), *told])
    unknown = 1 - sum(each.today or 0 for each in limits.classes.values())
    strays = [limits.classes[name].label for name in limits.outside_today]
    if unknown > ROUNDING + TOLERANCE:
        strays.append(_("classes that the decision does not name"))
    if not strays:
        return Verdict("inside", [_("This portfolio is within the limits.")])
    caution = _(
        "This portfolio is within the limits, but it is not the mix that was tested: "
        "the results may not apply to it. It differs in: {classes}."
    )
    return Verdict("other_mix", [caution.format(classes=formatting.listing(strays))])


def _breach(limit: ClassLimit) -> str:
    row = LimitRow.of(limit)
    low, _target, high, held = (weight(each, row.decimals) for each in row.figures)
    wording = (
        _("{label} is {held}, above the maximum of {high}.")
        if row.arrow == "▲"
        else _("{label} is {held}, below the minimum of {low}.")
    )
    return wording.format(label=limit.label, held=held, low=low, high=high)
