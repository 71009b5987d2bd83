"""Scores, zone and limits of a grid: everything that a change of scale or rule recomputes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.fund import Estimate, Indicator
from alm_engine.scoring.grid import Grid, Mask
from alm_engine.scoring.limits import Limits
from alm_engine.scoring.rules import indicator_rules, meeting, with_total_rules
from alm_engine.scoring.scales import scale_levels, scale_warning, to_points
from alm_engine.scoring.scores import Scores, deviations, score
from alm_engine.scoring.settings import Acceptance, Scale, needed_indicators, score_faults
from alm_engine.scoring.trade_off import TradeOff, trade_off
from alm_engine.scoring.zone import Zone

VALUES_PER_PASS = 200_000  # resamples × cells held in memory at once


@dataclass(frozen=True)
class Decision:
    """A scored grid and its zone. Estimates have a row per cell, NaN until it is computed."""

    grid: Grid
    indicators: Mapping[str, Indicator]
    estimates: Mapping[str, Estimate]
    today_estimates: Mapping[str, Estimate]
    scales: Mapping[str, Scale]
    accept: Acceptance
    scores: Scores
    today_scores: Scores
    zone: Zone

    @property
    def complete(self) -> bool:
        """Whether every cell is computed. Until then the zone and the limits are provisional."""
        return bool(self.zone.computed.all())

    @property
    def limits(self) -> Limits | None:
        """The limits of the accepted zone; None if it is empty."""
        return self.zone.limits

    @property
    def warnings(self) -> dict[str, str]:
        """By indicator name, for scores that are flat or clamped across the grid."""
        return {
            name: warning
            for name, points in self.scores.points.items()
            if (warning := scale_warning(self.scales[name], self.indicators[name], points.value))
        }

    @cached_property
    def trade_off(self) -> TradeOff | None:
        """The frontier of performance against risk scores, and its best cell."""
        performance, risk = self.scores.performance.value, self.scores.risk.value
        return trade_off(self.grid, performance, risk, self.accept.utility_slope)

    def levels(self, name: str) -> tuple[float, float]:
        """The worst and the best level of an indicator's scale, the user's or the grid's."""
        values = self.estimates[name].value
        worst, best = scale_levels(self.scales[name], self.indicators[name], values)
        return worst.item(), best.item()

    def confidence(self, seed: int, resamples: int = 1000) -> Floats:
        """Each cell's chance of being accepted without the noise; NaN if its errors are unknown."""
        names = needed_indicators(self.scales, self.accept)
        errors = np.hstack([deviations(self.estimates[name]) for name in names])
        known = self.zone.computed & ~np.isnan(errors).any(axis=1)
        accepted = sum(zones.sum(axis=0) for zones, _totals in self.resampled(seed, resamples))
        return np.where(known, accepted / resamples, np.nan)

    def resampled(self, seed: int, resamples: int) -> Iterator[tuple[Mask, Floats]]:
        """The accepted cells and the total scores, each (some resamples, cells).

        Batches are drawn with replacement, and all scales and rules are applied to each draw.
        One draw serves all cells, and all indicators that have the same number of batches.
        """
        names = needed_indicators(self.scales, self.accept)
        errors = {name: np.nan_to_num(deviations(self.estimates[name])).T for name in names}
        draws = {len(each): _resamples(len(each), resamples, seed) for each in errors.values()}
        step = max(1, VALUES_PER_PASS // len(self.grid))
        for start in range(0, resamples, step):
            values = {
                name: self.estimates[name].value + draws[len(each)][start : start + step] @ each
                for name, each in errors.items()
            }
            yield self._judged(values)

    def _judged(self, values: Mapping[str, Floats]) -> tuple[Mask, Floats]:
        points = {
            name: to_points(scale, self.indicators[name], values[name])
            for name, scale in self.scales.items()
        }
        total = np.sum(list(points.values()), axis=0)
        computed = np.broadcast_to(self.zone.computed, total.shape)
        rules = indicator_rules(self.scales, self.accept, self.indicators, values, points)
        applied = with_total_rules(rules, self.accept, self.grid, total, computed)
        return meeting(applied, computed), total


def decide(
    grid: Grid,
    indicators: Mapping[str, Indicator],
    estimates: Mapping[str, Estimate],
    today_estimates: Mapping[str, Estimate] | None,
    scores: Mapping[str, Scale],
    accept: Acceptance,
    estimated: Mask | None = None,
) -> Decision:
    """Score the grid and apply the rules. An indicator left out counts as not computed yet.

    `estimated`, (cells,), marks approximated cells; by default, by the figures used.
    """
    if faults := list(score_faults(scores, accept, indicators)):
        raise InputError(faults)
    needed = needed_indicators(scores, accept)
    given = {**(today_estimates or {}), **estimates}
    cells = {name: _blank(len(grid), given.get(name)) for name in needed} | dict(estimates)
    today = {name: _blank(1, each) for name, each in cells.items()} | dict(today_estimates or {})
    scored = score(scores, indicators, cells, cells)
    values = {name: cells[name].value for name in needed}
    points = {name: each.value for name, each in scored.points.items()}
    computed = np.isnan(list(values.values())).sum(axis=0) == 0
    if estimated is None:
        estimated = np.any([cells[name].estimated | cells[name].rough for name in needed], axis=0)
    total = scored.total.value
    rules = indicator_rules(scores, accept, indicators, values, points)
    applied = with_total_rules(rules, accept, grid, total, computed)
    zone = Zone(grid, total, computed, applied, estimated)
    today_scored = score(scores, indicators, today, cells)
    return Decision(grid, indicators, cells, today, scores, accept, scored, today_scored, zone)


def _blank(rows: int, like: Estimate | None) -> Estimate:
    batches = 2 if like is None else like.batches.shape[1]
    return Estimate(np.full(rows, np.nan), np.full((rows, batches), np.nan))


def _resamples(batches: int, resamples: int, seed: int) -> Floats:
    """Weights on the batches' deviations, (resamples, batches).

    Dividing by √(n(n − 1)), not n, gives the resampled mean the standard error that is reported.
    """
    generator = np.random.default_rng([seed, batches])
    counts = generator.multinomial(batches, np.full(batches, 1 / batches), size=resamples)
    return counts / np.sqrt(max(batches * (batches - 1), 1))
