"""Known allocations that cross a few weights on each axis: Pougeoise's "semis"."""

from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.grid import Integers, Mask


@dataclass(frozen=True)
class Lattice:
    """The weights on each axis, and the row of the known allocation at each crossing."""

    levels: tuple[Floats, ...]  # by axis, increasing
    rows: Integers  # one dimension per axis: the known allocation at each crossing

    def holds(self, count: int) -> Mask:
        """Which of the `count` known allocations are on it."""
        return np.isin(np.arange(count), self.rows)


def find_lattice(points: Floats) -> Lattice | None:
    """The lattice that most of the points form, or else one that frames them all.

    A few further allocations, run later, leave it as it was. None for a scatter of points.
    """
    ranks = np.column_stack([np.unique(each, return_inverse=True)[1] for each in points.T])
    frame = _pruned(ranks, _framing(ranks))
    kept = frame if len(frame) else _pruned(ranks, np.arange(len(points)))
    if not len(kept):
        return None
    levels = tuple(np.unique(each) for each in points[kept].T)
    shape = [len(each) for each in levels]
    if 2 * len(kept) < len(points) and not (len(frame) and min(shape) > 2):
        return None
    return Lattice(levels, kept[np.lexsort(ranks[kept].T[::-1])].reshape(shape))


def _framing(ranks: Integers) -> Integers:
    """The points whose every weight is also known along all the edges of the whole range."""
    ends = (ranks == 0) | (ranks == ranks.max(axis=0))
    edges = 2 ** (ranks.shape[1] - 1)
    framing = np.full(len(ranks), ends.all(axis=1).sum() == 2 * edges)
    for axis, column in enumerate(ranks.T):
        on_an_edge = np.delete(ends, axis, axis=1).all(axis=1)
        framing &= np.bincount(column, on_an_edge)[column] == edges
    return np.flatnonzero(framing)


def _pruned(ranks: Integers, rows: Integers) -> Integers:
    """Drop the emptiest weight in turn until every crossing is known; nothing if none is left."""
    fewest = 2 ** (ranks.shape[1] - 1)  # points that share a weight in the smallest lattice
    while len(rows):
        counts = [np.bincount(column) for column in ranks[rows].T]
        sizes = np.array([np.count_nonzero(each) for each in counts], dtype=float)
        if sizes.min() > 1 and sizes.prod() == len(rows):
            break
        sharing = np.column_stack([c[r] for c, r in zip(counts, ranks[rows].T, strict=True)])
        if sizes.min() < 2:
            rows = rows[:0]
        elif (sharing < fewest).any():
            rows = rows[(sharing >= fewest).all(axis=1)]
        else:
            row, axis = np.unravel_index((sharing * sizes).argmin(), sharing.shape)
            rows = rows[ranks[rows, axis] != ranks[rows[row], axis]]
    return rows
