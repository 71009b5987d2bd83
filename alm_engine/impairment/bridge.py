"""The highest price of a year's last six months, knowing only the prices at its two ends.

Between log prices x and y the path is a Brownian bridge of volatility σ. It stays below a log
barrier b > y throughout the second half of the year with probability

    P = Φ((2b − x − y)/σ) − exp(−2(b − x)(b − y)/σ²) · Φ((y − x)/σ).

The code works with the `trend` z = (y − x)/σ and with the barrier's `height` h: twice its
distance, in units of σ, above the peak of the straight path, max(y, (x + y)/2). With
w = h + max(z, 0), the second term is φ(w)·Φ(z)/φ(z), whose logarithm stays accurate however
small σ is.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, ndtr, ndtri

from alm_engine.common.arrays import Floats

_ROOT_TWO = np.sqrt(2.0)
_ROOT_HALF_PI = np.sqrt(np.pi / 2)
_STEEPEST_TREND = 1e9  # beyond it the peak changes by less than a rounding error
_SMALLEST_UNIFORM = 1e-300
_MOST_ITERATIONS = 60
_BLOCK = 8192  # values solved together, so that the temporaries stay in the processor's cache


def stay_below_probability(
    start: ArrayLike, end: ArrayLike, barrier: ArrayLike, volatility: ArrayLike
) -> Floats:
    """Return P, from log prices and a yearly volatility that broadcast; 0 when b ≤ y."""
    x, y, b, sigma = (np.asarray(value, dtype=float) for value in (start, end, barrier, volatility))
    clearance = (b - y) - np.maximum(x - y, 0.0) / 2
    # A vanishing volatility sends these to infinity, where the formula has the right limit.
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        trend, height = (y - x) / sigma, 2 * clearance / sigma
        rise = np.maximum(trend, 0.0)
        crossed = np.exp(np.log(_weight(trend)) - height * (rise + height / 2))
        probability = np.clip(ndtr(rise + height) - crossed, 0.0, 1.0)
    return np.where(sigma == 0, clearance > 0, np.where(b <= y, 0.0, probability))


def six_month_peak(log_return: ArrayLike, volatility: float, uniform: ArrayLike) -> Floats:
    """The highest price of the last six months over the year-end price: exp(b − y) at P(b) = u.

    So `uniform < P` exactly when `end price × peak < barrier price`, whatever the barrier.
    `log_return` (y − x) and `uniform`, in [0, 1), broadcast together. The peak is at least 1,
    accurate to about 1e-12, and no element's value depends on the others.
    """
    returns, draws = np.broadcast_arrays(np.asarray(log_return, float), np.asarray(uniform, float))
    if not (volatility >= 0 and np.all((draws >= 0) & (draws < 1) & np.isfinite(returns))):
        raise ValueError("the peak needs finite returns, a volatility ≥ 0 and uniforms in [0, 1)")
    shape, returns, draws = returns.shape, returns.ravel(), draws.ravel()
    log_peak = np.maximum(-returns, 0.0) / 2
    if volatility > 0:
        limit = _STEEPEST_TREND * volatility
        trend = np.clip(returns, -limit, limit) / volatility
        for first in range(0, returns.size, _BLOCK):
            block = slice(first, first + _BLOCK)
            log_peak[block] += volatility / 2 * _height_quantile(trend[block], draws[block])
        log_peak[draws == 0] = 0.0  # any barrier above the year-end price has some chance
    return np.exp(np.maximum(log_peak, 0.0)).reshape(shape)


def _weight(trend: Floats) -> Floats:
    """Φ(z)·exp(min(z, 0)²/2), which neither overflows nor underflows."""
    tail = erfcx(np.abs(trend) / _ROOT_TWO) / 2
    return np.where(trend < 0, tail, 1 - tail * np.exp(-trend * trend / 2))


def _height_quantile(trend: Floats, uniform: Floats) -> Floats:
    """Solve P(h) = u by Newton's method with Halley's correction.

    The unknown has a log-concave density, so log P and log(1 − P) are both concave and the
    iteration is stable on either. `side` is 1 for the first, needed only where P can be tiny
    far from the lowest height, and −1 for the second. Each element stops on its own.
    """
    uniform = np.maximum(uniform, _SMALLEST_UNIFORM)
    side = np.where((trend < -1) & (uniform < 0.5), 1.0, -1.0)
    log_tail = np.log(np.where(side > 0, uniform, 1 - uniform))
    rise, weight = np.maximum(trend, 0.0), _weight(trend)
    hazard = np.exp(-rise * rise / 2) / (2 * _ROOT_HALF_PI * weight)  # φ(z)/Φ(z)
    terms = [side, rise, trend - rise, hazard, log_tail - np.log(weight)]

    heights = _first_guess(trend, uniform, side, log_tail)
    pending = np.arange(len(heights))
    for _ in range(_MOST_ITERATIONS):
        heights[pending], settled = _improved(heights[pending], *terms)
        if settled.all():
            return heights
        if settled.any():
            left = np.flatnonzero(~settled)
            pending, terms = pending[left], [term[left] for term in terms]
    raise ArithmeticError("the six-month peak did not converge")


def _first_guess(trend: Floats, uniform: Floats, side: Floats, log_tail: Floats) -> Floats:
    """The quantile of a normal law cut at z after a fall, and of a Rayleigh law after a rise."""
    cut = ndtr(np.minimum(trend, 0.0))
    tail = np.where(side > 0, cut + uniform * (1 - cut), (1 - uniform) * (1 - cut))
    after_rise = np.sqrt(trend * trend - 2 * log_tail) - trend
    return np.where(trend < 0, np.maximum(side * ndtri(tail), trend), after_rise)


def _improved(
    height: Floats, side: Floats, rise: Floats, lowest: Floats, hazard: Floats, target: Floats
) -> tuple[Floats, np.ndarray]:
    """One step, and whether it is the last. The tail is weight·exp(−h(rise + h/2))·mass."""
    w = rise + height
    mass = np.maximum(hazard * _ROOT_HALF_PI * erfcx(-side * w / _ROOT_TWO) - side, 1e-17)
    gap = np.log(mass) - height * (rise + height / 2) - target
    density = hazard + w
    newton = -side * gap * mass / density
    step = newton / np.clip(1 + (gap + newton * (1 / density - w)) / 2, 0.5, 2.0)
    # log P is infinite at the lowest height, so it may only be approached; log(1 − P) is not.
    improved = np.maximum(height + step, np.where(side > 0, (height + lowest) / 2, lowest))
    # The error left is of the order of the cube of this one, unless rounding has taken over.
    close = np.maximum(np.abs(gap), np.abs(step)) < 2e-5
    return improved, close | (np.abs(improved - height) < 1e-14 * (1 + np.abs(height)))
