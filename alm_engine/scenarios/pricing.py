"""Closed-form prices of options under the Hull-White generator."""

import math

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.hull_white import EQUITY, INTEGRAL, system_of
from alm_engine.scenarios.settings import Markets


def discount(curve: Curve, dates: Floats) -> Floats:
    """Return discount factors at any dates, with constant forward rates within each year."""
    last = math.ceil(dates.max())
    return np.exp(np.interp(dates, np.arange(last + 1), np.log(curve.prices(last))))


def black_put(forward: Floats | float, strike: Floats | float, deviation: Floats | float) -> Floats:
    """Return Black's undiscounted put price. `deviation` is that of the log price at expiry."""
    from scipy.special import ndtr

    upper = np.log(forward / strike) / np.maximum(deviation, 1e-12) + deviation / 2
    return strike * ndtr(deviation - upper) - forward * ndtr(-upper)


def par_swap(curve: Curve, expiry: float, tenor: int) -> tuple[float, float]:
    """The forward rate of a swap with yearly payments, and its annuity."""
    start, *later = discount(curve, expiry + np.arange(tenor + 1.0))
    return (start - later[-1]) / sum(later), sum(later)


def payer_swaption(
    curve: Curve, reversion: float, volatility: float, expiry: float, tenor: int, strike: float
) -> float:
    """Return the price for a nominal of 1, as a sum of puts on zero-coupon bonds (Jamshidian)."""
    from scipy.optimize import brentq
    from scipy.special import exprel

    terms = np.arange(tenor + 1.0)
    prices, flows = discount(curve, expiry + terms), strike + (terms[1:] == tenor)
    forwards = prices[1:] / prices[0]
    spread = volatility * math.sqrt(expiry * exprel(-2 * reversion * expiry))
    deviations = spread * terms[1:] * exprel(-reversion * terms[1:])
    if spread == 0:
        return float(prices[0] * max(1 - flows @ forwards, 0.0))

    def bonds(score: float) -> Floats:
        return forwards * np.exp(-deviations * score - deviations**2 / 2)

    if (flows @ bonds(-12) - 1) * (flows @ bonds(12) - 1) > 0:  # certain to be used, or not to be
        return float(prices[0] * max(1 - flows @ forwards, 0.0))
    at_par = brentq(lambda score: flows @ bonds(score) - 1, -12, 12, xtol=1e-13)
    return float(prices[0] * flows @ black_put(forwards, bonds(at_par), deviations))


def equity_deviation(markets: Markets, expiry: float) -> float:
    """Return the deviation of equity's log index at expiry, including the short rate's part."""
    covariance, both = system_of(markets).transition(expiry).covariance, [INTEGRAL, EQUITY]
    return math.sqrt(max(covariance[np.ix_(both, both)].sum(), 0.0))
