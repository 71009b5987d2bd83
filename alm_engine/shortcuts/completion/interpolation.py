"""Surfaces over a lattice (Pougeoise, 3.1.1 and 3.1.3). `table` has one dimension per axis."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.scoring.grid import Integers
from alm_engine.shortcuts.completion.surface import Surface, UnsuitableError

MOST_POLYNOMIAL_LEVELS = 7  # beyond, a single polynomial swings wildly near the ends (Runge)
RANK = 2
POINTS_PER_PASS = 1000

Rule: TypeAlias = Callable[[Floats, Floats], Floats]
"""From an axis's levels and some weights to the share of each level, (weights, levels)."""


def linear(levels: Sequence[Floats], table: Floats) -> Surface:
    """Return the surface that is multilinear in each box of the lattice."""
    return _axis_by_axis(_straight, levels, table)


def polynomial(levels: Sequence[Floats], table: Floats) -> Surface:
    """Return Lagrange's polynomial, axis by axis. Raise UnsuitableError beyond 7 levels."""
    if max(table.shape) > MOST_POLYNOMIAL_LEVELS:
        message = _(
            "A single polynomial through {count} weights of one class would swing between them; "
            "it takes at most {most}. Use 'piecewise'."
        )
        raise UnsuitableError(message.format(count=max(table.shape), most=MOST_POLYNOMIAL_LEVELS))
    return _axis_by_axis(_lagrange, levels, table)


def piecewise(levels: Sequence[Floats], table: Floats) -> Surface:
    """Return the surface of blended parabolas through three neighbours, axis by axis."""
    return _axis_by_axis(_blended_parabolas, levels, table)


def factorisation(levels: Sequence[Floats], table: Floats) -> Surface:
    """Return the surface of two latent factors per axis, interpolated linearly.

    For a matrix, the singular value decomposition gives the least squared error at once, where
    the thesis descends a gradient. With more axes it is applied along each (Tucker's form).
    """
    for axis in range(table.ndim):
        lines = np.moveaxis(table, axis, 0)
        factors = np.linalg.svd(lines.reshape(len(lines), -1), full_matrices=False).U[:, :RANK]
        table = np.moveaxis(np.tensordot(factors @ factors.T, lines, 1), 0, axis)
    return linear(levels, table)


def distance(levels: Sequence[Floats], table: Floats, *, with_rest: bool) -> Surface:
    """Return the inverse-distance mean of the corners of the smallest box around a point."""
    steps = np.array(list(product((0, 1), repeat=table.ndim)))

    def surface(at: Floats) -> Floats:
        places = [_interval(each, weights) for each, weights in zip(levels, at.T, strict=True)]
        starts, along = (np.column_stack(each)[:, None] for each in zip(*places, strict=True))
        corners = np.moveaxis(starts + steps, -1, 0)  # (axes, points, corners)
        weights = np.stack([each[k] for each, k in zip(levels, corners, strict=True)], axis=-1)
        used = (np.where(steps, along, 1 - along) > 1e-9).all(axis=-1)
        shares = used * closeness(weights - at[:, None], with_rest)
        return np.average(table[tuple(corners)], axis=1, weights=shares)

    return surface


def closeness(moves: Floats, with_rest: bool) -> Floats:
    """Return the inverse length of moves, (…, axes); `with_rest` counts the other assets' too."""
    squares = (moves**2).sum(axis=-1) + with_rest * moves.sum(axis=-1) ** 2
    return 1 / np.maximum(np.sqrt(squares), 1e-15)


def _axis_by_axis(rule: Rule, levels: Sequence[Floats], table: Floats) -> Surface:
    def some(at: Floats) -> Floats:
        values = np.tensordot(rule(levels[0], at[:, 0]), table, 1)
        for each, weights in zip(levels[1:], at.T[1:], strict=True):
            values = np.einsum("pl,pl...->p...", rule(each, weights), values)
        return values

    return lambda at: np.concatenate(
        [some(part) for part in np.array_split(at, len(at) // POINTS_PER_PASS + 1)]
    )


def _interval(levels: Floats, weights: Floats) -> tuple[Integers, Floats]:
    """The level that starts each weight's interval, and how far along the interval it lies."""
    start = (np.searchsorted(levels, weights, "right") - 1).clip(0, len(levels) - 2)
    return start, (weights - levels[start]) / np.diff(levels)[start]


def _straight(levels: Floats, weights: Floats) -> Floats:
    start, along = _interval(levels, weights)
    shares, rows = np.zeros((len(weights), len(levels))), np.arange(len(weights))
    shares[rows, start], shares[rows, start + 1] = 1 - along, along
    return shares


def _lagrange(levels: Floats, weights: Floats) -> Floats:
    """Return Lagrange's basis, (weights, levels). `levels` may hold a row for each weight."""
    same = np.eye(levels.shape[-1], dtype=bool)
    gaps = np.where(same, 1, levels[..., :, None] - levels[..., None, :])
    return np.where(same, 1, (weights[:, None] - levels)[:, None] / gaps).prod(axis=-1)


def _blended_parabolas(levels: Floats, weights: Floats) -> Floats:
    """Between two levels, the parabola centred on each counts the more the nearer that level is.

    The thesis's formula for L3 swaps these two shares; its Table 20 does not.
    """
    if len(levels) < 3:
        return _straight(levels, weights)
    start, along = _interval(levels, weights)
    shares, rows = np.zeros((len(weights), len(levels))), np.arange(len(weights))[:, None]
    for centre, part in ((start, 1 - along), (start + 1, along)):
        three = centre.clip(1, len(levels) - 2)[:, None] + [-1, 0, 1]
        shares[rows, three] += part[:, None] * _lagrange(levels[three], weights)
    return shares
