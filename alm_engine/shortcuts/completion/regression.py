"""A generalised linear model of the weights, their squares and products (Pougeoise, 3.1.2).

The thesis tries four families and keeps the least squared error. For a given link the Gaussian
family minimises just that, so only the link is searched.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.shortcuts.completion.surface import Surface, polynomial_terms

MOST_GROWTH = 4  # of a curved link's estimate beyond the largest value, short of its pole


@dataclass(frozen=True)
class Link:
    """A link function of the model, and its inverse."""

    apply: Callable[[Floats], Floats]
    undo: Callable[[Floats], Floats]


LINKS = {"log": Link(np.log, np.exp), "inverse": Link(np.reciprocal, np.reciprocal)}


def glm(points: Floats, values: Floats) -> Surface:
    """Fit with the link that does best. Values that are not all positive allow only identity."""
    links = ["identity", *(LINKS if values.min() > 0 else ())]
    surfaces = [gaussian_fit(points, values, link) for link in links]
    errors = np.array([((each(points) - values) ** 2).sum() for each in surfaces])
    as_good = errors <= np.nanmin(errors) + 1e-20 * (values**2).sum()
    return surfaces[as_good.argmax()]


def gaussian_fit(points: Floats, values: Floats, link: str) -> Surface:
    """Fit a quadratic by least squares under this link, or a plane if points are too few."""
    terms = polynomial_terms(points, 2)
    design = terms(points)
    if design.shape[1] == len(points):  # nothing would be left over to check the curvature
        design = (terms := polynomial_terms(points, 1))(points)
    if link == "identity":
        slopes = np.linalg.lstsq(design, values)[0]
        return lambda at: terms(at) @ slopes
    from scipy.optimize import leastsq

    curve, top = LINKS[link], values.max()
    bounds = np.sort(curve.apply(np.array([1e-12, MOST_GROWTH])))

    def mean(design: Floats, slopes: Floats) -> Floats:
        return top * curve.undo((design @ slopes).clip(*bounds))

    start = np.linalg.lstsq(design, curve.apply(values / top))[0]
    best = leastsq(lambda slopes: mean(design, slopes) - values, start, full_output=True)[0]
    return lambda at: mean(terms(at), best)
