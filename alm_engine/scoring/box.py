"""The largest box of accepted cells around a given one."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.grid import TIE_DECIMALS, Integers, Mask

Box: TypeAlias = tuple[slice, ...]


def largest_box(accepted: Mask, anchor: Sequence[int], scores: Floats) -> Box:
    """The box with most cells, all accepted, that holds `anchor`; ties go to the higher mean score.

    Both arrays have one dimension per axis. Once its ends on the other axes are chosen, a box
    runs along the longest axis as far as its shortest line does, so only those ends are searched.
    """
    along = int(np.argmax(accepted.shape))
    others = [axis for axis in range(accepted.ndim) if axis != along]
    lines, start = np.moveaxis(accepted, along, -1), anchor[along]
    centre = [anchor[axis] for axis in others]
    down = _shortest(lines[..., start::-1].cumprod(axis=-1).sum(axis=-1), centre)
    up = _shortest(lines[..., start:].cumprod(axis=-1).sum(axis=-1), centre)
    reach: Sequence[Integers] = np.indices(down.shape, sparse=True)
    sizes = down + up - 1
    for below, above in zip(reach[::2], reach[1::2], strict=True):
        sizes = sizes * (below + above + 1)

    def box(ends: tuple[int, ...]) -> Box:
        sides = [
            slice(middle - below, middle + above + 1)
            for middle, below, above in zip(centre, ends[::2], ends[1::2], strict=True)
        ]
        sides.insert(along, slice(start - int(down[ends]) + 1, start + int(up[ends])))
        return tuple(sides)

    largest = (box(tuple(ends)) for ends in np.argwhere(sizes == sizes.max()).tolist())
    return max(largest, key=lambda sides: round(float(scores[sides].mean()), TIE_DECIMALS))


def _shortest(runs: Integers, centre: Sequence[int]) -> Integers:
    """The minimum of `runs` over each box around `centre`.

    Each axis becomes two: how many cells the box reaches below the centre, and how many above.
    """
    for middle in centre:
        below = np.moveaxis(np.minimum.accumulate(runs[middle::-1]), 0, -1)
        above = np.moveaxis(np.minimum.accumulate(runs[middle:]), 0, -1)
        runs = np.minimum(below[..., :, None], above[..., None, :])
    return runs
