"""A whole grid from the cells projected so far."""

from collections.abc import Mapping

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate
from alm_engine.scoring import Grid
from alm_engine.scoring.grid import Integers, Mask
from alm_engine.shortcuts.completion.completion import keeping_sign
from alm_engine.shortcuts.completion.spline import MOST_KNOTS, Spline
from alm_engine.shortcuts.completion.surface import spans_all_axes
from alm_engine.shortcuts.completion.uncertainty import as_batches, standard_error
from alm_engine.shortcuts.sampling import spread


class Preview:
    """Estimates for the cells still `pending`, by a spline through the others.

    One spline serves all indicators and all their batches, so it is refitted in milliseconds
    whichever cells are known. With too few cells known, the others stay NaN.
    """

    def __init__(self, grid: Grid, estimates: Mapping[str, Estimate], pending: Mask) -> None:
        self._given, self._pending = estimates, pending
        self._estimates: dict[str, Estimate] = {}
        self._errors: dict[str, Floats] = {}
        known = np.all([np.isfinite(each.value) for each in estimates.values()], axis=0)
        points = grid.positions[:, np.array(grid.lattice.shape) > 1].astype(float)
        if pending.any() and spans_all_axes(points[known]):
            self._fit(points, known, _knots(points, known))

    @classmethod
    def of(cls, grid: Grid, estimates: Mapping[str, Estimate]) -> "Preview":
        """Estimates for every cell that were made in another way."""
        preview = cls(grid, {}, np.zeros(len(grid), dtype=bool))
        preview._estimates = dict(estimates)
        return preview

    def filling(self, estimates: Mapping[str, Estimate], pending: Mask) -> dict[str, Estimate]:
        """The same grid's `estimates`, perhaps more recent, with their blanks filled and marked."""
        filled = dict(estimates)
        for name, guess in self._estimates.items():
            exact = estimates[name]
            blank = pending & np.isnan(exact.value)
            value = np.where(blank, guess.value, exact.value)
            batches = np.where(blank[:, None], guess.batches, exact.batches)
            filled[name] = Estimate(value, batches, exact.rough, blank)
        return filled

    def without_noise(self) -> dict[str, Estimate]:
        """Return the estimates with only the error that projecting a cell would remove."""
        found = self.filling(self._given, self._pending)
        for name, each in found.items():
            error = self._errors.get(name, 0.0) * each.estimated
            batches = np.column_stack([each.value - error, each.value + error])
            found[name] = Estimate(each.value, batches, completed=each.estimated)
        return found

    def _fit(self, points: Floats, known: Mask, knots: Integers) -> None:
        columns = [
            np.column_stack([each.value, each.batches - each.value[:, None]])[knots]
            for each in self._given.values()
        ]
        starts = np.cumsum([0, *(each.shape[1] for each in columns)])
        axes = points.shape[1]
        curved = len(knots) > (axes + 1) * (axes + 2) / 2 + axes
        spline = Spline(points[knots], np.hstack(columns), degree=2 if curved else 1)
        found, misses = spline(points), spline.misses()
        rows = np.searchsorted(np.flatnonzero(known), knots)
        for (name, given), start, end in zip(self._given.items(), starts, starts[1:], strict=False):
            values = given.value[known]
            value = keeping_sign(found[:, start], values)
            missed = np.nan_to_num(misses[:, start], nan=values.std())
            error = standard_error(points[known], rows, missed, points)
            doubt = as_batches(error, points[known], points, end - start - 1, name)
            self._errors[name] = error
            self._estimates[name] = Estimate(
                value, value[:, None] + found[:, start + 1 : end] + doubt
            )


def _knots(points: Floats, known: Mask) -> Integers:
    """All the known cells, or else an even sample of those that border on the unknown."""
    cells = np.flatnonzero(known)
    if len(cells) <= MOST_KNOTS:
        return cells
    gaps = scipy.spatial.KDTree(points[~known]).query(points[cells])[0]
    near = cells[gaps <= max(np.sort(gaps)[MOST_KNOTS], 2)]
    return np.sort(near[spread(points[near], MOST_KNOTS)])
