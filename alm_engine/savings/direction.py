"""The error of a solvency ratio near a change of the retained rate scenario.

The ratio jumps there, since the correlations change. A jackknife would either miss the jump or
multiply it by the number of batches, so it is told apart from the smooth part of the error.
"""

import numpy as np
from scipy.special import ndtr

from alm_engine.fund import Floats
from alm_engine.savings.valuation import jackknife
from alm_engine.solvency import Charge

IN_DOUBT = 0.05  # the chance of the other scenario from which its ratio is within the interval
SHARE_OF_JUMP = 0.6  # that the standard error then has


def across_directions(
    ratio: Floats, under: tuple[Floats, Floats], up: Charge, down: Charge
) -> Floats:
    """`ratio` with the same value, and with samples whose jackknife error holds near the jump.

    `under` is the ratio if the rise in rates is retained, and if the fall is.
    """
    held = np.where(np.asarray(up.exceeds(down))[:, :1], *under)
    up, down = up.floored(), down.floored()
    net, gross = np.asarray(up.net - down.net), np.asarray(up.gross - down.gross)
    lead = np.where(net.any(axis=1, keepdims=True), net, gross)
    error = np.maximum(jackknife(lead).se[:, None], 1e-12)
    doubt = np.minimum(ndtr(-abs(lead[:, :1]) / error) / IN_DOUBT, 1.0)
    jump = SHARE_OF_JUMP * doubt * (under[0] - under[1])[:, :1]
    # The smooth error moves with the lead too. Their variances must add up, and never cancel.
    unit = _deviations(lead) / error
    length = np.maximum((unit**2).sum(axis=1, keepdims=True), 1e-300)
    along = (_deviations(held) * unit).sum(axis=1, keepdims=True) / length
    added = np.copysign(np.hypot(along, jump), along + jump) - along
    return np.column_stack([ratio[:, 0], held[:, 1:] + added * unit])


def _deviations(figure: Floats) -> Floats:
    partial = np.ascontiguousarray(figure[:, 1:])
    return partial - partial.mean(axis=1, keepdims=True)
