"""The least easing of one rule of acceptance that would make a limit wide enough to live with."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.drift import ClassMoves, Drift, volatility_of
from alm_engine.scoring.rules import ON_TOTAL, Rule, threshold, with_total_rules
from alm_engine.scoring.settings import TOLERANCE, Acceptance, Scale
from alm_engine.scoring.zone import Zone

LEVELS_IN_TURN = 150  # of a rule; further ones are tried at growing intervals
FURTHER_LEVELS = 40
WHOLE_POINTS_FROM = 20  # scores that spread over fewer points are eased by tenths


@dataclass(frozen=True)
class Easing:
    """A rule at a looser level, and what comes of it."""

    rule: Rule  # as it stands
    level: float
    zone: Zone  # under the eased rule
    drifts: Mapping[str, Drift]  # of that zone's limits, by axis

    @property
    def accepted(self) -> int:
        """How many allocations the eased rules accept."""
        return int(self.zone.accepted.sum())

    def applied(
        self, scales: Mapping[str, Scale], accept: Acceptance
    ) -> tuple[dict[str, Scale], Acceptance]:
        """A study's `scores` and `accept` sections with this easing made."""
        kind, scales = self.rule.kind, dict(scales)
        if self.rule.indicator is None:
            return scales, accept.changed(**{kind: self.level})
        name = self.rule.indicator.name
        if kind == "floor":
            return scales | {name: scales[name].changed(floor=self.level)}, accept
        bounds = accept.require[name].changed(**{kind: self.level})
        return scales, accept.changed(require=accept.require | {name: bounds})


def least_easings(zone: Zone, moves: ClassMoves | None) -> dict[str, Easing]:
    """For each flagged axis that one rule can mend, the easing that accepts fewest allocations.

    An easing counts only if it flags no axis that was sound. Ties go to the rules on the total
    score, which are preferences, before the bounds on indicators.
    """
    if zone.target is None:
        return {}
    flagged = _flagged(_drifts(zone, moves))
    found: dict[str, Easing] = {}
    for rule in sorted(zone.rules, key=lambda each: each.kind not in ON_TOTAL):
        for level in _levels(zone, rule):
            eased = _eased(zone, rule, level)
            count = eased.accepted.sum()
            if not (
                unsolved := {n for n in flagged if n not in found or count < found[n].accepted}
            ):
                break
            if eased.target is None:
                continue
            drifts = _drifts(eased, moves)
            if (left := _flagged(drifts)) <= flagged:
                found |= dict.fromkeys(unsolved - left, Easing(rule, level, eased, drifts))
    return {name: found[name] for name in zone.grid.axes if name in found}


def _flagged(drifts: Mapping[str, Drift]) -> set[str]:
    return {name for name, drift in drifts.items() if drift.flagged}


def _drifts(zone: Zone, moves: ClassMoves | None) -> dict[str, Drift]:
    assert zone.target is not None
    assert zone.box is not None
    target = zone.grid.allocation(zone.target)
    return {
        name: Drift(
            float(levels[side.start]),
            target[name],
            float(levels[side.stop - 1]),
            volatility_of(name, target, moves),
        )
        for (name, levels), side in zip(zone.grid.levels.items(), zone.box, strict=True)
    }


def _levels(zone: Zone, rule: Rule) -> Iterator[float]:
    """The round levels at which the rule lets in more allocations, the nearest first."""
    found = rule.found[rule.rejected & zone.computed]
    if rule.kind == "listed" or not len(found):
        return
    decimals = 0 if np.ptp(zone.total[zone.computed]) > WHOLE_POINTS_FROM else 1
    if rule.indicator and rule.kind != "floor":
        decimals = rule.indicator.places
    if rule.kind == "top":
        levels = rule.level + np.arange(1, len(found) + 1)
    elif rule.kind == "within":
        levels = _rounded_up(zone.total[zone.accepted].max() - found, decimals)
    elif rule.kind == "max":
        levels = _rounded_up(found, decimals)
    else:
        levels = 0.0 - _rounded_up(-found, decimals)
    yield from levels[:LEVELS_IN_TURN].tolist()
    if len(levels) > LEVELS_IN_TURN:
        places = np.geomspace(LEVELS_IN_TURN, len(levels) - 1, FURTHER_LEVELS).round().astype(int)
        yield from levels[np.unique(places)].tolist()


def _rounded_up(values: Floats, decimals: int) -> Floats:
    """The distinct values once rounded up, in rising order."""
    return np.unique(np.ceil((values - TOLERANCE / 2) * 10**decimals)) / 10**decimals


def _eased(zone: Zone, rule: Rule, level: float) -> Zone:
    on_total = {r.kind: level if r is rule else r.level for r in zone.rules if r.kind in ON_TOTAL}
    others = [
        threshold(each.kind, level, each.found, each.indicator) if each is rule else each
        for each in zone.rules
        if each.kind not in ON_TOTAL
    ]
    accept = Acceptance.model_validate(on_total)
    rules = with_total_rules(others, accept, zone.grid, zone.total, zone.computed)
    return replace(zone, rules=rules)
