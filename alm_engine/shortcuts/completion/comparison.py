"""Which method suits these results: Pougeoise's four criteria (3.1.4) and leave-one-out error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.grid import Integers
from alm_engine.shortcuts.completion.lattice import find_lattice
from alm_engine.shortcuts.completion.methods import METHODS, MethodName, check_spread, fit
from alm_engine.shortcuts.completion.surface import Surface, UnsuitableError

MOST_TRIALS = 64  # allocations left out in turn
FEWEST_TRIALS = 8
POINTS_REFITTED = 16_000  # over all trials, which sets their number between these two
MESH_CELLS = 2000  # on which smoothness is measured when no grid is given
MESH_LEVELS = 12


@dataclass(frozen=True)
class Criteria:
    """A method's errors, in the indicator's unit or its square. NaN is not measurable.

    The first four judge a fit to the lattice alone, if there is one; the allocations off it are
    the backtest.
    """

    squared_error: float  # summed over the allocations fitted
    largest_error: float
    backtest: float  # squared error, summed over the allocations held back
    roughness: float  # the largest change of slope on a line of the grid, on average
    leave_one_out: float  # root mean square


@dataclass(frozen=True)
class MethodComparison:
    """Each method's criteria or why it cannot apply, and the one recommended."""

    criteria: Mapping[MethodName, Criteria]
    refusals: Mapping[MethodName, str]  # why the other methods do not apply
    recommended: MethodName
    held_back: int  # allocations in the backtest


def compare(
    points: Floats, values: Floats, levels: Sequence[Floats] | None = None
) -> MethodComparison:
    """Try every method on these results. `levels` are those of the grid to complete, by axis."""
    check_spread(points)
    lattice = find_lattice(points)
    fitted = lattice.holds(len(points)) if lattice else np.ones(len(points), dtype=bool)
    misses, criteria, refusals = misses_by_method(points, values), {}, {}
    for name in METHODS:
        try:
            surface = fit(name, points[fitted], values[fitted])
        except UnsuitableError as error:
            refusals[name] = str(error)
            continue
        errors = surface(points) - values
        errors[np.abs(errors) <= 1e-12 * np.abs(values).max()] = 0  # rounding, not a misfit
        criteria[name] = Criteria(
            squared_error=float((errors[fitted] ** 2).sum()),
            largest_error=float(np.abs(errors[fitted]).max()),
            backtest=math.nan if fitted.all() else float((errors[~fitted] ** 2).sum()),
            roughness=_roughness(surface, levels or _even_levels(points)),
            leave_one_out=_root_mean_square(misses[name]),
        )
    return MethodComparison(criteria, refusals, recommended(misses), int((~fitted).sum()))


def trials(count: int) -> Integers:
    """The allocations that are left out in turn: all of a few, the same sample of many."""
    most = min(max(POINTS_REFITTED // count, FEWEST_TRIALS), MOST_TRIALS)
    return np.sort(np.random.default_rng(0).permutation(count)[:most])


def leave_one_out(name: MethodName, points: Floats, values: Floats) -> Floats:
    """For each of `trials`, its estimate from all the others less its value; NaN if none."""

    def miss(row: int) -> float:
        try:
            surface = fit(name, np.delete(points, row, axis=0), np.delete(values, row))
        except UnsuitableError:
            return math.nan
        return surface(points[[row]])[0] - values[row]

    return np.array([miss(row) for row in trials(len(points))])


def level_miss(name: MethodName, points: Floats, values: Floats) -> float:
    """The typical miss when a whole inner row or column of the lattice, if any, is left out.

    A single allocation left out is easy to guess from the rest of its row, whereas between two
    rows nothing is known. With no inner row, any curvature is possible: the values' whole spread.
    """
    if (lattice := find_lattice(points)) is None:
        return 0.0
    squares = 0.0
    for axis, count in enumerate(lattice.rows.shape):
        misses = []
        for level in range(1, count - 1, count // FEWEST_TRIALS + 1):
            gone = lattice.rows.take(level, axis).ravel()
            kept = np.delete(lattice.rows, level, axis).ravel()
            misses.append(fit(name, points[kept], values[kept])(points[gone]) - values[gone])
        squares += float(np.mean(np.square(misses))) if misses else values.var()
    return math.sqrt(squares)


def misses_by_method(points: Floats, values: Floats) -> dict[MethodName, Floats]:
    """`leave_one_out` for each method that applies."""
    misses = {}
    for name in METHODS:
        try:
            fit(name, points, values)
        except UnsuitableError:
            continue
        misses[name] = leave_one_out(name, points, values)
    return misses


def recommended(misses: Mapping[MethodName, Floats]) -> MethodName:
    """Return the method with the least leave-one-out error; of equals, the first.

    The other criteria cannot decide: every interpolation fits its own data, a plane is the
    smoothest of all, and the allocations of the backtest are left out in their turn anyway.
    """
    errors = np.nan_to_num([_root_mean_square(each) for each in misses.values()], nan=np.inf)
    return list(misses)[(errors <= errors.min() * (1 + 1e-9) + 1e-13).argmax()]


def _root_mean_square(misses: Floats) -> float:
    return float(np.sqrt(np.mean(misses**2)))


def _even_levels(points: Floats) -> list[Floats]:
    count = min(max(int(MESH_CELLS ** (1 / points.shape[1])), 3), MESH_LEVELS)
    return [np.linspace(each.min(), each.max(), count) for each in points.T]


def _roughness(surface: Surface, levels: Sequence[Floats]) -> float:
    shape = [len(each) for each in levels]
    if max(shape) < 3 or math.prod(shape) > 100 * MESH_CELLS:
        return math.nan
    mesh = np.stack(np.meshgrid(*levels, indexing="ij"), axis=-1)
    table = surface(mesh.reshape(-1, len(levels))).reshape(shape)
    bends = [
        np.abs(np.diff(table, 2, axis)).max(axis=axis).ravel()
        for axis, count in enumerate(shape)
        if count > 2
    ]
    return float(np.concatenate(bends).mean())
