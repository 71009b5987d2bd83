"""The figure that the page looks at, and the margin wanted on it."""

import math
from dataclasses import dataclass
from typing import Self

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scoring import needed_indicators
from alm_engine.shortcuts.precision.measures import TOTAL, Precision
from alm_engine.study import Study
from pages._ui import NumberRule, as_percent

MARGIN_WANTED = NumberRule(percent=True, low=0)  # in points, of percentage or of the score


@dataclass(frozen=True)
class Aim:
    name: str
    title: str
    wanted: float  # in the figure's own unit

    @classmethod
    def of(cls, study: Study, name: str, typed: float | str | None, now: Precision) -> Self:
        """With nothing typed, about half of today's margin is wanted."""
        points = as_percent(MARGIN_WANTED.read(typed, _("Wanted margin")))
        if points is not None and not points > 0:
            raise InputError(_("The wanted margin must be above zero."))
        wanted = _rounded(now.typical / 2) if points is None else points / scale_of(name)
        return cls(name, titles_of(study)[name], wanted)

    def size(self, error: float) -> str:
        return size_of(self.name, error)

    def margin(self, error: float) -> str:
        return margin_of(self.name, error)


def titles_of(study: Study) -> dict[str, str]:
    names = needed_indicators(study.settings.scores, study.settings.accept)
    return {TOTAL: _("Total score")} | {name: study.fund.indicators[name].title for name in names}


def scale_of(name: str) -> int:
    """Indicators are fractions, and their errors are shown in points of percentage."""
    return 1 if name == TOTAL else 100


def size_of(name: str, error: float) -> str:
    """To two significant figures."""
    points = error * scale_of(name)
    if not points > 1e-9:
        return formatting.number(0)
    return formatting.number(points, max(1 - math.floor(math.log10(points)), 0), trim=True)


def margin_of(name: str, error: float) -> str:
    return _("± {number} pt").format(number=size_of(name, error))


def _rounded(margin: float) -> float:
    """To one significant figure."""
    return float(f"{margin:.0e}") if margin > 1e-12 else 0.01
