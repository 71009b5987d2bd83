"""Every allocation in whole percentages within the room (Catalano, 2.2)."""

import numpy as np
from numpy.typing import NDArray

from alm_engine.frontier.room import Room

UNITS = 100
MOST_POINTS = 2_000_000
_ROUNDING = 1e-7  # in units


def lattice(room: Room, most: int = MOST_POINTS) -> NDArray[np.int8] | None:
    """(allocations, classes) in percentages, or None if there are more than about `most`.

    It is built class by class, offering each only the weights that leave the rest a way to 100%.
    """
    lower = np.ceil(UNITS * room.lower - _ROUNDING).astype(int)
    upper = np.floor(UNITS * room.upper + _ROUNDING).astype(int)
    centre = UNITS * room.centre
    points = np.zeros((1, 0), dtype=np.int8)
    left, budget = np.array([UNITS]), np.array([UNITS * room.budget + _ROUNDING])
    for column, own in enumerate(centre):
        later = slice(column + 1, None)
        # A weight x spends |x − own|, and at least |x − balance| more on the later classes.
        balance = left - centre[later].sum()
        least = np.maximum(np.ceil((own + balance - budget) / 2), left - upper[later].sum())
        highest = np.minimum(np.floor((own + balance + budget) / 2), left - lower[later].sum())
        first = np.maximum(least, lower[column]).astype(int)
        counts = np.maximum(np.minimum(highest, upper[column]).astype(int) - first + 1, 0)
        counts[np.abs(own - balance) > budget] = 0
        if counts.sum() > most:
            return None
        parent = np.repeat(np.arange(len(counts)), counts)
        weights = np.arange(len(parent)) + (first - np.cumsum(counts) + counts)[parent]
        points = np.column_stack([points[parent], weights.astype(np.int8)])
        left, budget = left[parent] - weights, budget[parent] - np.abs(weights - own)
    return points
