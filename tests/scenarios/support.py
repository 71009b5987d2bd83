"""Published inputs and statistics shared by the scenario tests."""

import numpy as np
from scipy.special import ndtri

from alm_engine.scenarios import Draws, smith_wilson

# The euro swap rates behind EIOPA's curve of 31 December 2025, before the credit adjustment.
SWAP_TERMS = [*range(1, 14), 15, 20]
SWAP_RATES = np.array([
    2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8,
    2.8631, 2.927, 2.979, 3.027, 3.0779, 3.143, 3.233,
]) / 100  # fmt: skip
EURO = smith_wilson(
    SWAP_TERMS, SWAP_RATES, instrument="swap", ultimate_forward_rate=0.033, credit_adjustment=0.001
)
CURVE = EURO.curve()


def draws(batches=1, years=10, maturities=10, seed=7):
    return Draws(seed, range(batches), years, maturities)


def yields(prices, maturity):
    return prices[..., maturity] ** (-1 / maturity) - 1


def averages(samples, expected):
    """Whether every mean over scenarios is as expected, at a 0.1% risk for all of them together.

    The two scenarios of an antithetic pair count as one observation.
    """
    pairs = (samples[0::2] + samples[1::2]) / 2
    error = pairs.std(axis=0, ddof=1) / np.sqrt(len(pairs))
    band = -ndtri(0.001 / (2 * error.size)) * error
    return bool((np.abs(pairs.mean(axis=0) - expected) <= band + 1e-12).all())
