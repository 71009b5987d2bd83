"""The convex set of the weights that obey some constraints, and the way back into it."""

from functools import lru_cache

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.constraints import TOLERANCE, Constraints

DECIMALS = 12  # of a weight: the same corner reached twice is then the same allocation
_SLACK = TOLERANCE / 5


class Region:
    """The weights, (allocations, classes), that obey some satisfiable constraints.

    `lower` and `upper` are the ends that each weight can really reach. `corners` are points on
    the boundary that span the region, and `directions` an orthonormal basis of the moves it
    allows: fewer than classes − 1 when the constraints pin a class or a group.
    """

    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints
        self.rows, self.ceilings = constraints.inequalities()
        ends = np.array([self._ends(axis) for axis in np.eye(len(constraints.lower))])
        self.lower = self._tidy(ends[:, 0].diagonal())
        self.upper = self._tidy(ends[:, 1].diagonal())
        self.corners, self.directions = self._span(np.concatenate(list(ends)))
        self.centre = self.corners.mean(axis=0)

    def repair(self, weights: Floats) -> Floats:
        """Nearby weights that obey the constraints, on the faces that they had crossed.

        Each round moves onto the face most violated, along those already reached. Unlike
        shortening a step, this lets the search slide along a bound.
        """
        projector = self.directions.T @ self.directions
        weights = self.centre + (weights - self.centre) @ projector
        outside = np.arange(len(weights))
        free = np.broadcast_to(projector, (len(weights), *projector.shape))
        for _round in self.directions:
            normals, excess = self._worst_face(weights[outside])
            moves = np.einsum("aij,aj->ai", free, normals)
            reach = np.einsum("ai,ai->a", moves, normals)
            going = (excess > _SLACK) & (reach > TOLERANCE)
            if not going.any():
                break
            outside, moves = outside[going], moves[going]
            steps = moves / reach[going, None]
            weights[outside] -= excess[going, None] * steps
            free = free[going] - moves[:, :, None] * steps[:, None, :]
        return self._tidy(self._pulled_in(weights))

    def _excess(self, weights: Floats) -> Floats:
        """By how much each rule is broken, (allocations, rules); turnover comes last."""
        excess = weights @ self.rows.T - self.ceilings
        if self.constraints.turnover is None:
            return excess
        traded = np.abs(weights - self.constraints.today).sum(axis=1)
        return np.column_stack([excess, traded - self.constraints.turnover])

    def _worst_face(self, weights: Floats) -> tuple[Floats, Floats]:
        """The normal of the face that each allocation is furthest beyond, and its excess."""
        excess = self._excess(weights)
        worst = excess.argmax(axis=1)
        normals = self.rows.take(worst, axis=0, mode="clip")
        if (trading := worst == len(self.rows)).any():
            normals[trading] = np.sign(weights[trading] - self.constraints.today)
        return normals, excess.max(axis=1)

    def _pulled_in(self, weights: Floats) -> Floats:
        """Draw what is still outside towards the centre; by convexity the secant suffices."""
        excess = self._excess(weights)
        room = np.maximum(-self._excess(self.centre[None]), 0)
        kept = np.divide(room, room + excess, out=np.ones_like(excess), where=excess > _SLACK)
        return self.centre + kept.min(axis=1, keepdims=True) * (weights - self.centre)

    def _tidy(self, weights: Floats) -> Floats:
        return weights.round(DECIMALS).clip(self.constraints.lower, self.constraints.upper) + 0.0

    def _ends(self, direction: Floats) -> Floats:
        """The first and last points of the region along a direction, (2, classes)."""
        return np.array([self.constraints.lowest(sign * direction) for sign in (1, -1)])

    def _span(self, corners: Floats) -> tuple[Floats, Floats]:
        """Add corners until the region is flat in every direction that they miss."""
        while True:
            _left, widths, axes = np.linalg.svd(corners - corners.mean(axis=0))
            spanned = widths > 10 * TOLERANCE
            for axis in axes[~spanned]:
                ends = self._ends(axis)
                if (ends[1] - ends[0]) @ axis > 100 * TOLERANCE:
                    corners = np.vstack([corners, ends])
                    break
            else:
                return corners, axes[spanned]


@lru_cache(maxsize=64)
def region_of(constraints: Constraints) -> Region:
    """Return the region of these constraints. It is cached, as it costs linear programmes."""
    return Region(constraints)
