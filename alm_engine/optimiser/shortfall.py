"""When no individual is feasible: which requirement binds, and how near the search came."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from alm_engine import formatting
from alm_engine.fund import Indicator
from alm_engine.i18n import _
from alm_engine.optimiser import measures
from alm_engine.optimiser.conditions import Requirement
from alm_engine.optimiser.population import Population
from alm_engine.portable import Record


class Shortfall(Record):
    indicator: str
    side: Literal["minimum", "maximum"]
    required: float
    nearest: float  # not finite when the fund gives this indicator no value

    def message(self, indicators: Mapping[str, Indicator]) -> str:
        indicator = indicators[self.indicator]
        if not np.isfinite(self.nearest):
            text = _("{title} cannot be computed for the allocations tried.")
        elif self.side == "minimum":
            text = _("{title} must be at least {required}; the nearest level reached is {nearest}.")
        else:
            text = _("{title} must be at most {required}; the nearest level reached is {nearest}.")
        # Enough decimals to tell the two levels apart.
        for decimals in range(indicator.decimals, indicator.decimals + 4):
            required = formatting.percent(self.required, decimals)
            if required != (nearest := formatting.percent(self.nearest, decimals)):
                break
        return text.format(title=indicator.title, required=required, nearest=nearest)


def shortfalls(
    population: Population,
    requirements: Mapping[str, Requirement],
    scales: Mapping[str, measures.Scale],
) -> tuple[Shortfall, ...]:
    """What the nearest individual misses, worst first; nothing if it is feasible.

    Easing each of these requirements to its nearest level lets that individual in. One that
    misses a single requirement counts as nearer than one that misses several.
    """
    violations = measures.violations(population, requirements, scales)
    missed = (violations > 0).sum(axis=0)
    nearest = np.lexsort([violations.sum(axis=0), missed > 1])[0]
    names, found = list(population.values), []
    for place in np.argsort(-violations[:, nearest], kind="stable")[: missed[nearest]]:
        name = names[place]
        wanted, level = requirements.get(name, Requirement(name)), population.values[name][nearest]
        side: Literal["minimum", "maximum"] = "minimum" if level < wanted.minimum else "maximum"
        found.append(
            Shortfall(indicator=name, side=side, required=getattr(wanted, side), nearest=level)
        )
    return tuple(found)
