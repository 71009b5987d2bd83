"""The error of a solvency ratio near a change of the retained rate scenario.

The ratio jumps there, since the correlations change. A jackknife would either miss the jump or
multiply it by the number of batches, so it is told apart from the smooth part of the error.
"""

import numpy as np
from scipy.special import stdtr, stdtrit

from alm_engine.common.arrays import Floats
from alm_engine.fund.intervals import student
from alm_engine.savings.valuation import jackknife
from alm_engine.solvency import Charge

IN_DOUBT = 0.05  # the chance of the other scenario from which its ratio is within the interval


def across_directions(
    ratio: Floats, under: tuple[Floats, Floats], up: Charge, down: Charge
) -> Floats:
    """`ratio` with the same value, and with samples whose jackknife error holds near the jump.

    `under` is the ratio if the rise in rates is retained, and if the fall is.
    """
    rises = np.asarray(up.exceeds(down))[:, :1]
    held, other = np.where(rises, *under), np.where(rises, *under[::-1])
    up, down = up.floored(), down.floored()
    net, gross = np.asarray(up.net - down.net), np.asarray(up.gross - down.gross)
    lead = np.where(net.any(axis=1, keepdims=True), net, gross)
    error = np.maximum(_error(lead), 1e-12)
    batches = ratio.shape[1] - 1
    chance = stdtr(batches - 1, -abs(lead[:, :1]) / error)
    doubt = np.minimum(chance / IN_DOUBT, 1.0) ** 2  # then it fades fast
    jump, smooth = (under[0] - under[1])[:, :1], _error(held)
    # The other ratio is an estimate too, so the interval reaches its far end.
    reaching = (abs(jump) - stdtrit(batches - 1, IN_DOUBT) * _error(other)) / student(batches)
    wanted = smooth + doubt * np.maximum(reaching - smooth, 0.0)
    # The variance is added along the lead, with which the smooth error already moves in part.
    unit = _deviations(lead) / error
    length = np.maximum((unit**2).sum(axis=1, keepdims=True), 1e-300)
    along = (_deviations(held) * unit).sum(axis=1, keepdims=True) / length
    widened = np.copysign(np.sqrt(along**2 + (wanted**2 - smooth**2)), along + doubt * jump)
    return np.column_stack([ratio[:, 0], held[:, 1:] + (widened - along) * unit])


def _error(figure: Floats) -> Floats:
    return jackknife(figure).se[:, None]


def _deviations(figure: Floats) -> Floats:
    partial = np.ascontiguousarray(figure[:, 1:])
    return partial - partial.mean(axis=1, keepdims=True)
