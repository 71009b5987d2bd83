"""Market shocks of Delegated Regulation (EU) 2015/35 as it stands in 2026. Tables are in %."""

import math

import numpy as np

_MATURITIES = [*range(1, 21), 90]
_UP = [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20]
_DOWN = [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20]

# By credit quality step: the stress at the foot of each five-year band, and for each year in it.
_BONDS = {
    0: [(0, 0.9), (4.5, 0.5), (7.0, 0.5), (9.5, 0.5), (12.0, 0.5)],
    1: [(0, 1.1), (5.5, 0.6), (8.5, 0.5), (11.0, 0.5), (13.5, 0.5)],
    2: [(0, 1.4), (7.0, 0.7), (10.5, 0.5), (13.0, 0.5), (15.5, 0.5)],
    3: [(0, 2.5), (12.5, 1.5), (20.0, 1.0), (25.0, 1.0), (30.0, 0.5)],
    4: [(0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.6, 0.5)],
    5: [(0, 7.5), (37.5, 4.2), (58.5, 0.5), (61.0, 0.5), (63.5, 0.5)],
    None: [(0, 3.0), (15.0, 1.7), (23.5, 1.2), (29.5, 1.2), (35.5, 0.5)],
}
_EXCEPTIONS = {
    "covered": {0: [(0, 0.7), (3.5, 0.5)], 1: [(0, 0.9), (4.5, 0.5)]},
    "other_sovereign": {
        0: [(0, 0)],
        1: [(0, 0)],
        2: [(0, 1.1), (5.5, 0.6), (8.4, 0.5), (10.9, 0.5), (13.4, 0.5)],
        3: _BONDS[2],
        4: _BONDS[3],
        5: [*_BONDS[4][:4], (46.5, 0.5)],
    },
    "sovereign": {step: [(0, 0)] for step in _BONDS},
}


def rates_up(rates):
    """Article 166: at least one point."""
    return rates + np.maximum(_by_maturity(_UP, rates) * abs(rates), 0.01)


def rates_down(rates):
    """Article 167: negative rates stay as they are."""
    return rates - _by_maturity(_DOWN, rates) * np.maximum(rates, 0)


def spread_fall(duration, rating, issuer_type):
    """Articles 176 and 180: the share of its value that a bond loses. Unrated is NaN."""
    step = None if math.isnan(rating) else min(int(rating), 5)
    bands = _EXCEPTIONS.get(issuer_type, {}).get(step, _BONDS[step])
    duration = max(duration, 1)
    band = min(math.ceil(duration / 5), len(bands)) - 1
    foot, slope = bands[band]
    return min(foot + slope * (duration - 5 * band), 100) / 100


def _by_maturity(table, rates):
    return np.interp(np.arange(1, len(rates) + 1), _MATURITIES, table) / 100
