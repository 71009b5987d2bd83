"""The figure that the page looks at, and the margin wanted on it."""

import math
from dataclasses import dataclass
from typing import Self

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.fund.units import IndicatorUnit
from alm_engine.scoring import needed_indicators
from alm_engine.shortcuts.precision.measures import TOTAL, Precision
from alm_engine.study import Study
from pages._ui import NumberRule, as_percent

MARGIN_WANTED = NumberRule(percent=True, low=0)  # "pt" may be typed, whatever the unit
SCORE = IndicatorUnit(0, N_("in points"), N_("{number} pt"), N_("{number} pt"))


@dataclass(frozen=True)
class Aim:
    """A figure and the margin wanted on it."""

    name: str
    title: str
    wanted: float  # in the figure's own unit
    unit: IndicatorUnit

    @classmethod
    def of(cls, study: Study, name: str, typed: float | str | None, now: Precision) -> Self:
        """The aim as typed. With nothing typed, about half of today's margin is wanted."""
        points = as_percent(MARGIN_WANTED.read(typed, _("Wanted margin")))
        if points is not None and not points > 0:
            raise InputError(_("The wanted margin must be above zero."))
        unit = unit_of(study, name)
        wanted = _rounded(now.typical / 2) if points is None else points / unit.scale
        return cls(name, titles_of(study)[name], wanted, unit)

    def size(self, error: float) -> str:
        """An error on this figure, as a bare number in its unit."""
        return size_of(self.unit, error)

    def margin(self, error: float) -> str:
        """An error on this figure, with ± and its unit."""
        return margin_of(self.unit, error)


def titles_of(study: Study) -> dict[str, str]:
    """The titles of the total score and of each indicator in use, by name."""
    names = needed_indicators(study.settings.scores, study.settings.accept)
    return {TOTAL: _("Total score")} | {name: study.fund.indicators[name].title for name in names}


def unit_of(study: Study, name: str) -> IndicatorUnit:
    """Return the unit of an indicator, or that of the total score."""
    return SCORE if name == TOTAL else study.fund.indicators[name].unit


def size_of(unit: IndicatorUnit, error: float) -> str:
    """An error as a bare number in this unit, to two significant figures."""
    points = error * unit.scale
    if not points > 1e-9:
        return formatting.number(0)
    return formatting.number(points, max(1 - math.floor(math.log10(points)), 0), trim=True)


def margin_of(unit: IndicatorUnit, error: float) -> str:
    """An error, with ± and its unit."""
    return f"± {unit.as_gap(size_of(unit, error))}"


def _rounded(margin: float) -> float:
    """To one significant figure."""
    return float(f"{margin:.0e}") if margin > 1e-12 else 0.01
