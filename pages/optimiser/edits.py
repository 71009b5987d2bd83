"""From a gesture on the page to the optimiser's next settings."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Fund
from alm_engine.fund.units import FRACTION, IndicatorUnit
from alm_engine.optimiser import OptimiserSettings
from alm_engine.optimiser.conditions import Requirement
from pages._ui import as_level
from pages.optimiser.points import WEIGHT

BOX_DIGITS = 2  # a box's edges are rounded to this many digits of its width


def edited(
    settings: OptimiserSettings, fund: Fund, edits: Sequence[Mapping[str, Any]]
) -> OptimiserSettings:
    """Apply what the browser sends, in order. Levels are figures; a blank opens that end.

    - `{"criteria": [name, ...]}`
    - `{"indicator": name, "minimum": level, "maximum": level}`, where an end left out stays
    - `{"box": {key of an axis: [one edge, the other]}}`
    """
    for edit in edits:
        if "criteria" in edit:
            settings = settings.changed(criteria=edit["criteria"])
        elif "box" in edit:
            for key, edges in edit["box"].items():
                unit = FRACTION if key.startswith(WEIGHT) else fund.indicators[key].unit
                settings = _within(settings, fund, key, *_rounded(edges, unit))
        else:
            unit = fund.indicators[edit["indicator"]].unit
            ends = {end: as_level(unit, edit[end]) for end in ("minimum", "maximum") if end in edit}
            settings = _with_ends(settings, fund, edit["indicator"], ends)
    return settings


def ends_of(settings: OptimiserSettings, indicator: str) -> dict[str, float | None]:
    """The `minimum` and `maximum` required; None for an open end."""
    requirement = settings.requirements.get(indicator)
    levels = {end: getattr(requirement, end, math.inf) for end in ("minimum", "maximum")}
    return {end: level if math.isfinite(level) else None for end, level in levels.items()}


def _with_ends(
    settings: OptimiserSettings, fund: Fund, indicator: str, ends: Mapping[str, float | None]
) -> OptimiserSettings:
    before = ends_of(settings, indicator)
    after = before | dict(ends)
    low, high, unit = after["minimum"], after["maximum"], fund.indicators[indicator].unit
    if low is not None and high is not None and low > high:
        message = _("{title}: the minimum, {minimum}, is above the maximum, {maximum}.")
        minimum, maximum = unit.exact(low), unit.exact(high)
        title = fund.indicators[indicator].title
        raise InputError(message.format(title=title, minimum=minimum, maximum=maximum))
    return settings if after == before else settings.requiring(indicator, low, high, unit)


def _within(
    settings: OptimiserSettings, fund: Fund, key: str, low: float, high: float
) -> OptimiserSettings:
    """A box is drawn by hand: it may tighten a constraint or a bound, never loosen one."""
    if not key.startswith(WEIGHT):
        asked = settings.requirements.get(key, Requirement(key)) & Requirement(key, low, high)
        if asked.minimum > asked.maximum:
            message = _("The box lies outside the constraint on {title}. Loosen that first.")
            raise InputError(message.format(title=fund.indicators[key].title))
        return _with_ends(settings, fund, key, {"minimum": asked.minimum, "maximum": asked.maximum})
    name = key.removeprefix(WEIGHT)
    floor, cap = settings.bounds.get(name, (0.0, 1.0))
    if high < floor or low > cap:
        label = next(each.label for each in fund.classes if each.name == name)
        raise InputError(_("The box lies outside the bounds of {label}.").format(label=label))
    return settings.changed(bounds=settings.bounds | {name: (max(low, floor), min(high, cap))})


def _rounded(edges: Sequence[float], unit: IndicatorUnit) -> tuple[float, float]:
    """Outwards, so that every point in the box stays in."""
    low, high = sorted(edge / unit.scale for edge in edges)
    digits = BOX_DIGITS - 1 - math.floor(math.log10(max(high - low, 1e-6)))
    scale = 10 ** (places := max(digits, unit.power))
    low, high = math.floor(round(low * scale, 6)), math.ceil(round(high * scale, 6))
    return round(low / scale, places), round(high / scale, places)
