"""95% intervals: Student's for most figures, Wilson's for probabilities."""

import numpy as np
from scipy.special import gammaincinv, stdtrit

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate, Indicator

RARE = 3  # events, up to which Wilson's lower end is too high


def student(batches: int) -> float:
    """Return the half-width of a 95% interval, in standard errors, from so many batches."""
    return float(stdtrit(max(batches - 1, 1), 0.975))


def margin_of(estimate: Estimate) -> Floats:
    """Half the width of each allocation's interval."""
    return student(estimate.batches.shape[1]) * estimate.se


def interval(indicator: Indicator, estimate: Estimate) -> tuple[Floats, Floats]:
    """The two ends, (allocations,) each, for the indicator's own values: not for differences."""
    if indicator.trials:
        return _wilson(estimate, indicator.trials)
    margin = margin_of(estimate)
    return estimate.value - margin, estimate.value + margin


def _wilson(estimate: Estimate, trials: int) -> tuple[Floats, Floats]:
    """Return Wilson's interval, on as many trials as would give the batches' error.

    After a few events the lower end is Poisson's (Brown, Cai and DasGupta, 2001).
    """
    chance, variance = np.clip(estimate.value, 0.0, 1.0), estimate.se**2
    spread = chance * (1 - chance)
    with np.errstate(divide="ignore", invalid="ignore"):
        count = np.where((spread > 0) & (variance > 0), spread / variance, trials)
    weight = student(estimate.batches.shape[1]) ** 2 / count

    def lower(share: Floats) -> Floats:
        end = (share + weight / 2 - np.sqrt(weight * (spread + weight / 4))) / (1 + weight)
        events = np.maximum(share * count, 1e-9)
        poisson = np.where(events < RARE + 0.5, gammaincinv(events, 0.05) / count, end)
        return np.maximum(np.minimum(end, poisson), 0.0)

    # A shortcut can put a chance at 0 and still doubt it.
    doubt = np.where(spread > 0, 0.0, margin_of(estimate))
    low, high = lower(chance), 1 - lower(1 - chance)
    return np.clip(chance - doubt, 0.0, low), np.clip(chance + doubt, high, 1.0)
