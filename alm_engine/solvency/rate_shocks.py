"""The shocks to annual spot rates, art. 166 and 167, before and after the review.

`rates` is (..., years): the basic curve at 1, 2, 3… years, without volatility adjustment.
"""

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.common.arrays import Floats

# Until 2027. Maturity in years: relative rise and fall of the spot rate, in percent.
_SHOCKS = {
    1: (70, 75),
    2: (70, 65),
    3: (64, 56),
    4: (59, 50),
    5: (55, 46),
    6: (52, 42),
    7: (49, 39),
    8: (47, 36),
    9: (44, 33),
    10: (42, 31),
    11: (39, 30),
    12: (37, 29),
    13: (35, 28),
    14: (34, 28),
    15: (33, 27),
    16: (31, 28),
    17: (30, 28),
    18: (29, 28),
    19: (27, 29),
    20: (26, 29),
    90: (20, 20),
}
_RISES, _FALLS = np.array(list(_SHOCKS.values())).T / 100
_SMALLEST_RISE = 0.01

# From 2027, in percent at 1 to 50 years: a relative move and a parallel one.
_SLOPES_UP = [
    61, 53, 49, 46, 45, 41, 37, 34, 32, 30,
    30, 30, 30, 29, 28, 28, 27, 26, 26, 25,
    25, 24, 24, 23, 22, 22, 21, 21, 20, 20,
    20, 20, 20, 20, 20, 20, 21, 21, 21, 21,
    21, 21, 21, 21, 21, 21, 21, 21, 21, 21,
]  # fmt: skip
_SHIFTS_UP = [
    2.14, 1.86, 1.72, 1.61, 1.58, 1.44, 1.30, 1.19, 1.12, 1.05,
    1.05, 1.05, 1.05, 1.02, 0.98, 0.98, 0.95, 0.91, 0.91, 0.88,
    0.87, 0.85, 0.82, 0.80, 0.78, 0.76, 0.74, 0.72, 0.70, 0.69,
    0.70, 0.71, 0.71, 0.71, 0.71, 0.72, 0.72, 0.72, 0.73, 0.73,
    0.74, 0.74, 0.75, 0.75, 0.75, 0.75, 0.75, 0.74, 0.74, 0.73,
]  # fmt: skip
_SLOPES_DOWN = [
    58, 51, 44, 40, 40, 38, 37, 38, 39, 40,
    41, 42, 43, 44, 45, 47, 48, 49, 49, 50,
    49, 50, 51, 51, 52, 52, 53, 53, 53, 53,
    53, 53, 54, 54, 54, 54, 55, 55, 56, 57,
    57, 58, 59, 61, 62, 62, 63, 64, 64, 65,
]  # fmt: skip
_SHIFTS_DOWN = [
    1.16, 0.99, 0.83, 0.74, 0.71, 0.67, 0.63, 0.62, 0.61, 0.61,
    0.60, 0.60, 0.59, 0.58, 0.57, 0.56, 0.55, 0.54, 0.52, 0.50,
    0.49, 0.49, 0.48, 0.48, 0.47, 0.46, 0.45, 0.44, 0.42, 0.41,
    0.40, 0.39, 0.37, 0.36, 0.35, 0.34, 0.33, 0.32, 0.31, 0.30,
    0.29, 0.28, 0.27, 0.26, 0.25, 0.23, 0.22, 0.21, 0.19, 0.18,
]  # fmt: skip
_FLOOR = {7: -0.0125, 20: -0.00893}
ULTIMATE_RATE_MOVE = 0.0015


def rates_up(rates: ArrayLike) -> Floats:
    """Return the rates shocked up under the rules of 2026: r + max(1 point, rise·|r|)."""
    base = np.asarray(rates, dtype=float)
    rise = np.interp(_maturities(base), list(_SHOCKS), _RISES)
    return base + np.maximum(_SMALLEST_RISE, rise * np.abs(base))


def rates_down(rates: ArrayLike) -> Floats:
    """Return the rates shocked down under the rules of 2026: r·(1 − fall), unless negative."""
    base = np.asarray(rates, dtype=float)
    return base - np.interp(_maturities(base), list(_SHOCKS), _FALLS) * np.maximum(base, 0.0)


def revised_up(rates: Floats) -> Floats:
    """Return the rates shocked up under the rules of 2027: r·(1 + slope) + shift."""
    return rates + _revised_move(rates, _SLOPES_UP, _SHIFTS_UP)


def revised_down(rates: Floats) -> Floats:
    """Return r·(1 − slope) − shift, the fall of 2027. Extrapolate it, then apply `floored`."""
    return rates - _revised_move(rates, _SLOPES_DOWN, _SHIFTS_DOWN)


def floored(rates: Floats) -> Floats:
    """Return the rates raised to 2027's floor: −1.25% up to 7 years, −0.893% from 20."""
    return np.maximum(rates, np.interp(_maturities(rates), list(_FLOOR), list(_FLOOR.values())))


def _revised_move(rates: Floats, slopes: list[int], shifts: list[float]) -> Floats:
    """Return r·slope + shift. Past the table, slope runs to 20% at 90 years, shift to 0 at 60."""
    years, tabled = _maturities(rates), range(1, len(slopes) + 1)
    slope = np.interp(years, [*tabled, 90], [*slopes, 20])
    return (rates * slope + np.interp(years, [*tabled, 60], [*shifts, 0])) / 100


def _maturities(rates: Floats) -> Floats:
    return np.arange(1.0, rates.shape[-1] + 1)
