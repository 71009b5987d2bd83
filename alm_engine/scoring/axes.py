"""Recovering the grid behind a table of weights."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import AssetClass
from alm_engine.scoring.grid import Grid, Integers, turnover_from_today
from alm_engine.scoring.settings import MOST_CELLS, WEIGHT_DECIMALS

SAME_WEIGHT = 2e-5  # above what single precision loses, below the shortest step of an axis
SEARCH_WIDTH = 40  # sets of columns kept at each size
MOST_POSITIONS_PER_CELL = 200  # a lattice emptier than this is a scatter of points

Columns: TypeAlias = tuple[int, ...]


def grid_from_weights(
    classes: Sequence[AssetClass], weights: Floats, turnover: Floats | None = None
) -> Grid:
    """The grid whose cells are the rows of `weights`, (rows, classes), in the same order.

    The table may lack cells and the classes off the axes, and its weights may be rounded.
    """
    axes = find_axes(weights)
    weights = weights.round(WEIGHT_DECIMALS)
    positions = np.column_stack([_ranks(weights[:, column]) for column in axes])
    levels = {
        classes[column].name: weights[np.unique(ranks, return_index=True)[1], column]
        for column, ranks in zip(axes, positions.T, strict=True)
    }
    size = math.prod(len(each) for each in levels.values())
    scattered = len(axes) == 1 and not _on_a_line(weights[positions[:, 0].argsort()])
    if scattered or size > MOST_POSITIONS_PER_CELL * len(weights):
        raise InputError(
            _("The allocations do not form a grid: no classes take the same few weights in turn.")
        )
    if turnover is None:
        turnover = turnover_from_today(weights, classes)
    return Grid(tuple(classes), weights, levels, positions, turnover)


def find_axes(weights: Floats) -> Columns:
    """The columns of (rows, classes) that vary independently.

    They are those that tell all rows apart with the fewest levels in all: a class that follows
    the axes takes a level for each sum of theirs, so it has more. Ties go to more axes, then to
    coarser steps, then to smaller classes, since the largest usually balances the others.
    """
    if not 0 < len(weights) <= MOST_CELLS:
        raise InputError(
            _("A grid holds from 1 to {limit} allocations; found {count}.").format(
                limit=formatting.number(MOST_CELLS), count=formatting.number(len(weights))
            )
        )
    if not np.isfinite(weights).all():
        raise InputError(_("Some weights are blank: give each row all of its weights."))
    ranks = np.column_stack([_ranks(column) for column in weights.T])
    _refuse_repeats(ranks, weights)
    counts = (ranks.max(axis=0) + 1).tolist()
    steps = [_step(column) for column in weights.T]
    sizes = weights.mean(axis=0)

    def cost(columns: Columns) -> tuple[float, ...]:
        levels, step, size = (sum(of[c] for c in columns) for of in (counts, steps, sizes))
        return levels, -len(columns), -step, size

    return min(_identifying_sets(ranks, counts), key=cost)


def _identifying_sets(ranks: Integers, counts: Sequence[int]) -> list[Columns]:
    """Grow sets of columns one at a time, keeping those that best fill their lattice."""
    found: list[Columns] = []
    fewest = math.inf
    growing: dict[Columns, Integers] = {(): np.zeros(len(ranks), dtype=np.intp)}
    while growing:
        grown: dict[Columns, Integers] = {}
        fill: dict[Columns, float] = {}
        for columns, groups in growing.items():
            for column, count in enumerate(counts):
                wider = tuple(sorted({*columns, column}))
                levels = sum(counts[c] for c in wider)
                if wider == columns or wider in grown or levels > fewest:
                    continue
                seen, finer = np.unique(groups * count + ranks[:, column], return_inverse=True)
                if len(seen) == len(ranks):
                    found.append(wider)
                    fewest = levels
                elif len(seen) > groups.max() + 1:
                    grown[wider] = finer
                    fill[wider] = len(seen) / math.prod(counts[c] for c in wider)
        fullest = sorted(fill, key=fill.__getitem__, reverse=True)[:SEARCH_WIDTH]
        growing = {columns: grown[columns] for columns in fullest}
    return found


def _ranks(column: Floats) -> Integers:
    values, index = np.unique(column, return_inverse=True)
    return np.concatenate([[0], np.cumsum(np.diff(values) > SAME_WEIGHT)])[index]


def _step(column: Floats) -> int:
    """The longest step, in millionths, that leads from the lowest weight to all the others."""
    return int(np.gcd.reduce(np.rint((column - column.min()) * 1e6).astype(np.int64)))


def _on_a_line(weights: Floats) -> bool:
    steps = np.diff(weights, axis=0)
    rising, falling = (steps > SAME_WEIGHT).any(axis=0), (steps < -SAME_WEIGHT).any(axis=0)
    return not (rising & falling).any()


def _refuse_repeats(ranks: Integers, weights: Floats) -> None:
    _rows, first, counts = np.unique(ranks, axis=0, return_index=True, return_counts=True)
    if repeated := first[counts > 1].tolist():
        raise InputError(
            _("The allocation {weights} is there more than once: keep one row for it.").format(
                weights=" / ".join(formatting.percent(w, 2, trim=True) for w in weights[row])
            )
            for row in repeated
        )
