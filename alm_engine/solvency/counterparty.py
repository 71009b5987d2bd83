"""Counterparty default risk, art. 189 to 202."""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.common.arrays import Floats
from alm_engine.solvency.charge import Amount, correlated
from alm_engine.solvency.credit import UNRATED, quality_step

_PROBABILITIES = np.array([0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 4.2]) / 100
_UNRATED_BANK = 0.005


def default_probability(rating: ArrayLike, *, bank: bool = False) -> Floats:
    """Return the chance of default by rating (NaN: unrated). A `bank` meets its capital rules."""
    step = quality_step(rating)
    return np.where(bank & (step == UNRATED), _UNRATED_BANK, _PROBABILITIES[step])


def default_type_1(losses: ArrayLike, probabilities: ArrayLike) -> Amount:
    """The charge on cash at bank, reinsurance and derivatives.

    `losses` is (..., names), each name's loss given default; `probabilities` is (names,).
    With σ the deviation of the loss and L the sum of `losses`, the charge is 3σ up to
    σ = 7% of L, 5σ up to 20%, and L beyond.
    """
    amounts = np.asarray(losses, dtype=float)
    deviation = np.sqrt(_loss_variance(amounts, np.asarray(probabilities, dtype=float)))
    total = amounts.sum(axis=-1)
    bands = [deviation <= 0.07 * total, deviation <= 0.20 * total]
    return np.select(bands, [3 * deviation, 5 * deviation], total)[()]


def default_charge(type_1: Amount, type_2: Amount) -> Amount:
    """sqrt(D1² + 1.5·D1·D2 + D2²), from the charges (not the exposures) of the two types."""
    return correlated({"type_1": type_1, "type_2": type_2}, {("type_1", "type_2"): 0.75})


def _loss_variance(losses: Floats, probabilities: Floats) -> Amount:
    """The variance between classes of equal probability, plus that within them."""
    spreads = probabilities * (1 - probabilities)
    within = (1.5 * spreads / (2.5 - probabilities) * losses**2).sum(axis=-1)
    classes = {
        p: np.where(probabilities == p, spreads * losses, 0.0).sum(axis=-1)
        for p in np.unique(probabilities[probabilities > 0])
    }
    between = sum(
        classes[p] * classes[q] / (1.25 * (p + q) - p * q) for p in classes for q in classes
    )
    return between + within
