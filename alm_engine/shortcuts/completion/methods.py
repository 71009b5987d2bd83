"""The seven methods, and fitting one to known allocations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.shortcuts.completion import interpolation, regression, scattered
from alm_engine.shortcuts.completion.lattice import find_lattice
from alm_engine.shortcuts.completion.spline import MOST_KNOTS, Spline
from alm_engine.shortcuts.completion.surface import Surface, UnsuitableError, spans_all_axes

MethodName: TypeAlias = Literal[
    "linear", "distance", "distance-3", "polynomial", "piecewise", "glm", "factorisation"
]


@dataclass(frozen=True)
class CompletionMethod:
    """A method's untranslated words, and how it fits a lattice or scattered points."""

    label: str  # untranslated, like the summary
    summary: str
    on_lattice: Callable[[Sequence[Floats], Floats], Surface] | None
    anywhere: Callable[[Floats, Floats], Surface] | None


METHODS: dict[MethodName, CompletionMethod] = {
    "linear": CompletionMethod(
        N_("Linear"),
        N_("Straight lines between neighbouring results."),
        interpolation.linear,
        scattered.linear,
    ),
    "distance": CompletionMethod(
        N_("Inverse distance"),
        N_("An average of the surrounding results, in which the nearest count most."),
        partial(interpolation.distance, with_rest=False),
        partial(scattered.distance, with_rest=False),
    ),
    "distance-3": CompletionMethod(
        N_("Inverse distance, all assets"),
        N_("The same average, with the move in the other assets counted in the distance."),
        partial(interpolation.distance, with_rest=True),
        partial(scattered.distance, with_rest=True),
    ),
    "polynomial": CompletionMethod(
        N_("Polynomial"),
        N_("One curve through all the results of each row and column."),
        interpolation.polynomial,
        None,
    ),
    "piecewise": CompletionMethod(
        N_("Piecewise parabolas"),
        N_("Parabolas through three neighbouring results, blended into a smooth curve."),
        interpolation.piecewise,
        None,
    ),
    "glm": CompletionMethod(
        N_("Regression"),
        N_("One quadratic surface that passes near all the results and smooths their noise."),
        None,
        regression.glm,
    ),
    "factorisation": CompletionMethod(
        N_("Factorisation"),
        N_("The table of results reduced to two factors, which are then interpolated."),
        interpolation.factorisation,
        None,
    ),
}


def fit(name: MethodName, points: Floats, values: Floats) -> Surface:
    """Fit a method to distinct points, or raise an UnsuitableError that says what it lacks."""
    check_spread(points)
    method = METHODS[name]
    if method.on_lattice and (lattice := find_lattice(points)):
        surface = method.on_lattice(lattice.levels, values[lattice.rows])
        return _bent(surface, points, values, ~lattice.holds(len(points)))
    if method.anywhere is None:
        message = _(
            "The method '{name}' needs results for every combination of a few weights of each "
            "class, and these are scattered. Use 'linear', 'distance', 'distance-3' or 'glm'."
        )
        raise UnsuitableError(message.format(name=name))
    return method.anywhere(points, values)


def check_spread(points: Floats) -> None:
    """Raise UnsuitableError unless the points vary independently along every axis."""
    if not spans_all_axes(points):
        message = _(
            "There are too few results to estimate the others: give at least {count} "
            "allocations, in which each class varies independently of the others."
        )
        raise UnsuitableError(message.format(count=points.shape[1] + 1))


def _bent(surface: Surface, points: Floats, values: Floats, further: np.ndarray) -> Surface:
    """Bend the surface through the `further` points, by a correction nil on the lattice."""
    if not further.any():
        return surface
    knots = (
        scipy.spatial.KDTree(points[further]).query(points)[0].argsort(kind="stable")[:MOST_KNOTS]
    )
    misses = further[knots] * (values[knots] - surface(points[knots]))
    correction = Spline(points[knots], misses)
    if len(knots) == len(points):
        return lambda at: surface(at) + correction(at)
    tree = scipy.spatial.KDTree(points)
    return lambda at: surface(at) + correction(at) * np.isin(tree.query(at)[1], knots)
