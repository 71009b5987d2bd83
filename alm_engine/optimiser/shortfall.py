"""When no individual is feasible: which requirement binds, and how near the search came."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.portable import Record
from alm_engine.fund import Indicator
from alm_engine.optimiser import measures
from alm_engine.optimiser.conditions import Requirement
from alm_engine.optimiser.population import Population
from alm_engine.optimiser.settings import OptimiserSettings


class Shortfall(Record):
    """A level required of an indicator, and the nearest that the search reached."""

    indicator: str
    side: Literal["minimum", "maximum"]
    required: float
    nearest: float  # not finite when the fund gives this indicator no value

    def admitting(self, places: int) -> float:
        """The nearest level, to this many decimal places, rounded so that it is reached."""
        if not math.isfinite(self.nearest):
            return -math.inf if self.side == "minimum" else math.inf
        scale, outwards = 10**places, math.floor if self.side == "minimum" else math.ceil
        return float(outwards(self.nearest * scale) / scale)

    def message(self, indicators: Mapping[str, Indicator]) -> str:
        """Say which level was required, and which was reached."""
        indicator = indicators[self.indicator]
        if not np.isfinite(self.nearest):
            text = _("{title} cannot be computed for the allocations tried.")
        elif self.side == "minimum":
            text = _("{title} must be at least {required}; the nearest level reached is {nearest}.")
        else:
            text = _("{title} must be at most {required}; the nearest level reached is {nearest}.")
        # Enough decimals to tell the two levels apart.
        for decimals in range(indicator.decimals, indicator.decimals + 4):
            levels = self.required, self.admitting(decimals + indicator.unit.power)
            required, nearest = (indicator.unit.text(each, decimals) for each in levels)
            if required != nearest:
                break
        return text.format(title=indicator.title, required=required, nearest=nearest)


def shortfalls(
    population: Population,
    requirements: Mapping[str, Requirement],
    scales: Mapping[str, measures.CriterionScale],
) -> tuple[Shortfall, ...]:
    """What the nearest individual misses, worst first; nothing if it is feasible.

    Easing each of these requirements to its nearest level lets that individual in. One that
    misses a single requirement counts as nearer than one that misses several.
    """
    violations = measures.violations(population, requirements, scales)
    missed = (violations > 0).sum(axis=0)
    nearest = nearest_row(violations)
    names, found = list(population.values), []
    for place in np.argsort(-violations[:, nearest], kind="stable")[: missed[nearest]]:
        name = names[place]
        wanted, level = requirements.get(name, Requirement(name)), population.values[name][nearest]
        side: Literal["minimum", "maximum"] = "minimum" if level < wanted.minimum else "maximum"
        found.append(
            Shortfall(indicator=name, side=side, required=getattr(wanted, side), nearest=level)
        )
    return tuple(found)


def nearest_row(violations: Floats) -> int:
    """The individual nearest to feasible, from violations (indicators, individuals)."""
    return int(np.lexsort([violations.sum(axis=0), (violations > 0).sum(axis=0) > 1])[0])


def furthest(missed: Iterable[Shortfall]) -> tuple[Shortfall, ...]:
    """Of several misses of one level, the one that asks for most easing."""
    found: dict[tuple[str, str], Shortfall] = {}
    for each in missed:
        other = found.setdefault((each.indicator, each.side), each)
        if not abs(each.nearest - each.required) <= abs(other.nearest - other.required):
            found[each.indicator, each.side] = each
    return tuple(found.values())


def eased(
    settings: OptimiserSettings, indicators: Mapping[str, Indicator], missed: Iterable[Shortfall]
) -> OptimiserSettings:
    """Each missed level moved just past the nearest reached, to a round figure."""
    for each in missed:
        wanted = settings.requirements.get(each.indicator, Requirement(each.indicator))
        ends = {"minimum": wanted.minimum, "maximum": wanted.maximum}
        ends[each.side] = each.admitting(indicators[each.indicator].places)
        low, high = (level if math.isfinite(level) else None for level in ends.values())
        settings = settings.requiring(each.indicator, low, high, indicators[each.indicator].unit)
    return settings
