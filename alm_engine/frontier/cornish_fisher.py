"""Standardised quantiles from skewness S and excess kurtosis K (Catalano, 3.2).

The expansion turns a normal z into the cubic

    p(z) = z + (z² − 1)·S/6 + (z³ − 3z)·K/24 − (2z³ − 5z)·S²/36.

Where p does not rise throughout, p(Φ⁻¹(u)) is no quantile function. Its increasing rearrangement
is the quantile function of p(Z) itself, solved for here without a grid.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from alm_engine.common.arrays import Floats

MOST_SKEWNESS = 6 * (np.sqrt(2) - 1)  # in the domain of validity
_FAR = 40.0  # a normal variable never gets there
_NEGLIGIBLE = 1e-13  # a probability


class _Cubic(NamedTuple):
    """p(z) = third·z³ + second·(z² − 1) + first·z."""

    third: Floats
    second: Floats
    first: Floats

    def at(self, z: Floats) -> Floats:
        return ((self.third * z + self.second) * z + self.first) * z - self.second

    def where(self, rows: NDArray[np.bool_]) -> "_Cubic":
        return _Cubic(*(each[rows] for each in self))

    @property
    def discriminant(self) -> Floats:
        """The discriminant of p's slope, positive when p has two turning points."""
        return self.second**2 - 3 * self.first * self.third


def raw_quantile(level: ArrayLike, skewness: ArrayLike, kurtosis: ArrayLike) -> Floats:
    """Return the expansion p(Φ⁻¹(level)), not rearranged. The arguments broadcast together."""
    return _cubic(skewness, kurtosis).at(ndtri(level))


def rearranged_quantile(level: ArrayLike, skewness: ArrayLike, kurtosis: ArrayLike) -> Floats:
    """The same as `raw_quantile` inside the domain of validity, and increasing everywhere."""
    shape = np.broadcast(level, skewness, kurtosis).shape
    levels, skews, excess = (np.broadcast_to(a, shape).ravel() for a in (level, skewness, kurtosis))
    # An upper quantile is a lower quantile of the opposite variable.
    side = np.where(levels > 0.5, -1.0, 1.0)
    tail, cubic = np.minimum(levels, 1 - levels), _cubic(side * skews, excess)
    z = ndtri(tail)
    quantiles = cubic.at(z)
    # −Z has the law of Z, so the cubic may be taken to end upwards.
    flip = np.where(cubic.third < 0, -1.0, 1.0)
    upright = _Cubic(flip * cubic.third, cubic.second, flip * cubic.first)
    moved = np.abs(_share_below(flip * z, *upright) - tail) > _NEGLIGIBLE
    if moved.any():
        quantiles[moved] = _solved(upright.where(moved), tail[moved])
    return (side * quantiles).reshape(shape)


def is_valid(skewness: ArrayLike, kurtosis: ArrayLike) -> NDArray[np.bool_]:
    """Whether the expansion is increasing as it stands."""
    cubic = _cubic(skewness, kurtosis)
    return (cubic.third >= -1e-12) & (cubic.discriminant <= 1e-12)


def valid_kurtosis(skewness: Floats) -> tuple[Floats, Floats]:
    """The least and the most excess kurtosis in the domain, for |skewness| ≤ `MOST_SKEWNESS`."""
    square = (skewness / 6) ** 2
    width = np.sqrt(np.maximum(square**2 - 6 * square + 1, 0.0))
    return 4 * (1 + 11 * square - width), 4 * (1 + 11 * square + width)


def _cubic(skewness: ArrayLike, kurtosis: ArrayLike) -> _Cubic:
    s, k = np.asarray(skewness, dtype=float), np.asarray(kurtosis, dtype=float)
    return _Cubic(k / 24 - s**2 / 18, s / 6, 1 - k / 8 + 5 * s**2 / 36)


def _roots(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Return the ordered roots of at² + bt + c, a ≥ 0: infinite if a is nil, NaN if none."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        one, other = half / np.abs(a), c / half
    return np.minimum(one, other), np.maximum(one, other)


def _share_below(z: Floats, third: Floats, second: Floats, first: Floats) -> Floats:
    """P(p(Z) ≤ p(z)) for third ≥ 0. Dividing by Z − z leaves a quadratic for the other roots."""
    slope = third * z + second
    constant = slope * z + first
    low, high = _roots(third, slope, constant)
    middle, own = np.clip(z, low, high), ndtr(z)
    three = own + ndtr(low) + ndtr(high) - 2 * ndtr(middle)
    return np.where(np.isnan(low), np.where(constant < 0, 1 - own, own), three)


def _solved(cubic: _Cubic, tail: Floats) -> Floats:
    """Solve for the quantile along the rising branch whose turning point is nearer."""
    from scipy.optimize.elementwise import find_root

    z = ndtri(tail)
    peak, trough = _roots(3 * cubic.third, 2 * cubic.second, cubic.first)
    right = cubic.second >= 0
    low = np.where(right, trough, -_FAR)
    high = np.where(right, np.abs(trough) + _FAR, np.fmin(peak, z))
    found = find_root(
        lambda point, level, *terms: _share_below(point, *terms) - level,
        (low, high),
        args=(tail, *cubic),
        tolerances={"xatol": 1e-12, "xrtol": 1e-12, "fatol": 1e-15},
    )
    # With no root on that branch, the quantile lies below the trough, where p takes it only once.
    return cubic.at(np.where(found.success, found.x, z))
