"""Whether limits hold under a shock.

They hold if every allocation inside them, projected after the shock, is still accepted by the same
scales and rules. A rule that compares with the best allocation keeps the score that it asks for
now. An indicator that is itself measured under a shock stays as it is: shocks are not piled up.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from alm_engine.fund import Estimate, Indicator, indicator_name
from alm_engine.scoring.decision import Decision
from alm_engine.scoring.grid import Integers, Mask
from alm_engine.scoring.rules import Rule, indicator_rules, meeting
from alm_engine.scoring.scores import score
from alm_engine.scoring.settings import TOLERANCE, needed_indicators
from alm_engine.scoring.zone import Zone

MOST_CELLS = 200  # to project under each shock; of wider limits, only the target and the corners


@dataclass(frozen=True)
class Shocked:
    """Some allocations inside the limits, the target first, after one shock."""

    shock: str
    estimates: Mapping[str, Estimate]  # by the name that the indicator has without the shock
    today_estimates: Mapping[str, Estimate]
    accepted: Mask
    target_score: float
    today_score: float
    hardest_hit: Indicator | None  # behind most rejections; None if the limits hold

    @property
    def holds(self) -> bool:
        """Whether all these allocations are still accepted after the shock."""
        return bool(self.accepted.all())


def cells_to_shock(zone: Zone, most: int = MOST_CELLS) -> Integers:
    """The target, then the other cells inside the limits, or their corners if there are more."""
    if zone.box is None:
        return np.array([], dtype=np.intp)
    cells = np.flatnonzero(zone.inside).tolist()
    if len(cells) > most:
        corners = product(*((side.start, side.stop - 1) for side in zone.box))
        cells = [int(zone.grid.lattice[corner]) for corner in corners]
    return np.array(list(dict.fromkeys([zone.target, *cells])))


def shocked_names(decision: Decision, shock: str) -> dict[str, str]:
    """For each indicator of the decision that this shock can strike, its name under the shock."""
    needed = needed_indicators(decision.scales, decision.accept)
    names = {name: indicator_name(name, shock) for name in needed}
    return {name: under for name, under in names.items() if under in decision.indicators}


def under_shock(
    decision: Decision,
    shock: str,
    cells: Integers,
    found: Mapping[str, Estimate],
    today_found: Mapping[str, Estimate],
) -> Shocked:
    """Judge `cells` after a shock. `found` and `today_found` hold the `shocked_names`."""
    names, scales, indicators = shocked_names(decision, shock), decision.scales, decision.indicators
    estimates = {name: each[cells] for name, each in decision.estimates.items()}
    estimates |= {name: found[under] for name, under in names.items()}
    today = {**decision.today_estimates, **{name: today_found[u] for name, u in names.items()}}
    scores = score(scales, indicators, estimates, decision.estimates)
    values = {name: each.value for name, each in estimates.items()}
    points = {name: each.value for name, each in scores.points.items()}
    total, pass_mark = scores.total.value, _pass_mark(decision)
    rules = indicator_rules(scales, decision.accept, indicators, values, points)
    rules.append(Rule("min_score", pass_mark, total, total < pass_mark - TOLERANCE))
    accepted = meeting(rules, np.isfinite(total))

    def loss(name: str) -> float:
        return float(np.mean(decision.scores.points[name].value[cells] - points[name]))

    binding = max(rules, key=lambda rule: rule.rejected.sum())
    cause = None if accepted.all() else binding.indicator or indicators[max(scales, key=loss)]
    today_score = score(scales, indicators, today, decision.estimates).total.value[0]
    return Shocked(shock, estimates, today, accepted, float(total[0]), float(today_score), cause)


def _pass_mark(decision: Decision) -> float:
    """The total score that the rules ask for without a shock."""
    accept, totals = decision.accept, decision.zone.total[decision.zone.accepted]
    marks = [
        accept.min_score,
        None if accept.within is None else totals.max() - accept.within,
        None if accept.top is None else totals.min(),
    ]
    return max((float(mark) for mark in marks if mark is not None), default=-np.inf)
