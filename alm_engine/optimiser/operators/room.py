"""What a front would lose without each of its points: its own share of the hypervolume."""

from functools import cache

import moocore
import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats

REFERENCE = 1.1
MOST_CRITERIA_FOR_EXACT_ROOM = 3
RAYS = 1024


class MoveRoom:
    """The hypervolume owed to each of some non-dominated costs, scaled from 0 to 1.

    Beyond three criteria, exact volumes are too slow and crowding distances let the front
    decay, so volumes are estimated along rays from the reference point.
    """

    def __init__(self, costs: Floats) -> None:
        self.costs = costs
        exact = costs.shape[1] <= MOST_CRITERIA_FOR_EXACT_ROOM
        self.lengths = None if exact else _lengths(costs)

    def among(self, rows: NDArray[np.intp]) -> Floats:
        """Return each point's room among these alone: infinite for the best on a criterion."""
        costs = self.costs[rows]
        if self.lengths is None:
            room = moocore.hv_contributions(costs, ref=np.full(costs.shape[1], REFERENCE))
        else:
            room = _estimated(self.lengths[rows], costs.shape[1])
        room[costs.argmin(axis=0)] = np.inf
        return room


def _lengths(costs: Floats) -> NDArray[np.float32]:
    """(points, rays): how far each ray runs inside what each point dominates."""
    heights, rays = (REFERENCE - costs.T[:, :, None]).astype(np.float32), _rays(costs.shape[1])
    lengths = heights[0] / rays[0]
    for height, ray in zip(heights[1:], rays[1:], strict=True):
        np.minimum(lengths, height / ray, out=lengths)
    return lengths


def _estimated(lengths: NDArray[np.float32], criteria: int) -> Floats:
    """A ray credits its leader with the lead. Who leads on none scores by how near it comes."""
    longest = lengths.max(axis=0)
    shares = lengths / longest
    nearness = shares.max(axis=1) - 1
    leading = np.flatnonzero(shares == 1)
    leaders, rays = np.divmod(leading, RAYS)
    shares.flat[leading] = 0
    leads = longest**criteria * (1 - shares.max(axis=0) ** criteria)
    return np.bincount(leaders, leads[rays], minlength=len(lengths)) + nearness


@cache
def _rays(criteria: int) -> NDArray[np.float32]:
    """(criteria, rays): unit vectors, uniform among the positive ones, and always the same."""
    rays = np.abs(np.random.default_rng(0).standard_normal((criteria, RAYS)))
    return (rays / np.linalg.norm(rays, axis=0)).astype(np.float32)
