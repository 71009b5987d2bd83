"""The interpolations that need no lattice."""

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.shortcuts.completion.interpolation import closeness
from alm_engine.shortcuts.completion.surface import (
    Surface,
    UnsuitableError,
    polynomial_terms,
    scaling,
)

MOST_TRIANGULATED_AXES = 5  # the number of simplices explodes beyond


def linear(points: Floats, values: Floats) -> Surface:
    """Return a surface flat on each Delaunay triangle, which follows the overall slope outside."""
    axes, scaled = points.shape[1], scaling(points)
    if axes > MOST_TRIANGULATED_AXES:
        message = _(
            "Linear interpolation of scattered allocations takes at most {most} classes. Use 'glm'."
        )
        raise UnsuitableError(message.format(most=MOST_TRIANGULATED_AXES))
    mesh, terms = scipy.spatial.Delaunay(scaled(points)), polynomial_terms(points, 1)
    slopes = np.linalg.lstsq(terms(points), values)[0]
    off_the_plane = distance(points, values - terms(points) @ slopes, with_rest=False)

    def surface(at: Floats) -> Floats:
        near = scaled(at)
        simplex = mesh.find_simplex(near, tol=1e-9)
        frames = mesh.transform[simplex]
        shares = np.einsum("pij,pj->pi", frames[:, :axes], near - frames[:, axes])
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
        inside = (shares * values[mesh.simplices[simplex]]).sum(axis=1)
        return np.where(simplex >= 0, inside, terms(at) @ slopes + off_the_plane(at))

    return surface


def distance(points: Floats, values: Floats, *, with_rest: bool) -> Surface:
    """Return the inverse-distance mean of as many nearest points as a box has corners."""
    tree, count = scipy.spatial.KDTree(points), min(2 ** points.shape[1], len(points))

    def surface(at: Floats) -> Floats:
        nearest = tree.query(at, count)[1]
        shares = closeness(points[nearest] - at[:, None], with_rest)
        return np.average(values[nearest], axis=1, weights=shares)

    return surface
