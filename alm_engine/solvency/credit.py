"""Spread and concentration risk, which follow from each issuer's type and rating.

A rating is a credit quality step from 0 (AAA) to 6, or NaN when there is none. A mean of
ratings is rounded up. "sovereign" is an issuer exempt under art. 180(2); "other_sovereign" is
any other state borrowing in its own currency.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from alm_engine.common.arrays import Floats
from alm_engine.solvency.charge import Amount

UNRATED = 7  # the row after the seven steps, in every table by rating

_BOND_ISSUERS = ("corporate", "covered", "other_sovereign", "sovereign")
_BAND_STARTS = np.array([0.0, 5.0, 10.0, 15.0, 20.0])

# For each band of duration: the stress at its start and the stress per further year, in percent.
_NO_STRESS = [(0.0, 0.0)] * 5
_CORPORATE = [  # art. 176
    [(0.0, 0.9), (4.5, 0.5), (7.0, 0.5), (9.5, 0.5), (12.0, 0.5)],
    [(0.0, 1.1), (5.5, 0.6), (8.5, 0.5), (11.0, 0.5), (13.5, 0.5)],
    [(0.0, 1.4), (7.0, 0.7), (10.5, 0.5), (13.0, 0.5), (15.5, 0.5)],
    [(0.0, 2.5), (12.5, 1.5), (20.0, 1.0), (25.0, 1.0), (30.0, 0.5)],
    [(0.0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.6, 0.5)],
    *[[(0.0, 7.5), (37.5, 4.2), (58.5, 0.5), (61.0, 0.5), (63.5, 0.5)]] * 2,
    [(0.0, 3.0), (15.0, 1.7), (23.5, 1.2), (29.5, 1.2), (35.5, 0.5)],
]
_COVERED = [  # art. 180(1)
    [(0.0, 0.7), (3.5, 0.5), (6.0, 0.5), (8.5, 0.5), (11.0, 0.5)],
    [(0.0, 0.9), (4.5, 0.5), (7.0, 0.5), (9.5, 0.5), (12.0, 0.5)],
    *_CORPORATE[2:],
]
_OTHER_SOVEREIGN = [  # art. 180(3), which keeps the 8.4, 10.9, 13.4 and 46.5 amended in art. 176
    *[_NO_STRESS] * 2,
    [(0.0, 1.1), (5.5, 0.6), (8.4, 0.5), (10.9, 0.5), (13.4, 0.5)],
    *_CORPORATE[2:4],
    *[[(0.0, 4.5), (22.5, 2.5), (35.0, 1.8), (44.0, 0.5), (46.5, 0.5)]] * 2,
    _CORPORATE[UNRATED],
]
_SPREAD_STRESSES = np.array([_CORPORATE, _COVERED, _OTHER_SOVEREIGN, [_NO_STRESS] * 8]) / 100

# By rating: the threshold as a percentage of assets, then the percentage of the excess lost.
_THRESHOLDS = [3, 3, 3, 1.5, 1.5, 1.5, 1.5, 1.5]
_FACTORS = [12, 12, 21, 27, 73, 73, 73, 73]
_CONCENTRATION = {
    "corporate": (_THRESHOLDS, _FACTORS),
    "covered": ([15, 15, *_THRESHOLDS[2:]], _FACTORS),
    "other_sovereign": (_THRESHOLDS, [0, 0, 12, 21, 27, 73, 73, 73]),
    "sovereign": (_THRESHOLDS, [0] * 8),
    "building": ([10] * 8, [12] * 8),
}


def spread_stress(duration: ArrayLike, rating: ArrayLike, issuer_type: ArrayLike) -> Floats:
    """The share of market value that each bond or loan loses, art. 176 and 180.

    min(1, a + b·(d − start of its band)), where d is the modified duration in years, at least 1.
    """
    years = np.maximum(duration, 1.0)
    band = np.searchsorted(_BAND_STARTS, years, side="left") - 1
    terms = _SPREAD_STRESSES[_positions(issuer_type, _BOND_ISSUERS), quality_step(rating), band]
    return np.minimum(1.0, terms[..., 0] + terms[..., 1] * (years - _BAND_STARTS[band]))


def concentration(
    exposures: ArrayLike, ratings: ArrayLike, issuer_types: ArrayLike, assets: Amount
) -> Amount:
    """sqrt(Σ (g·max(0, exposure − threshold·assets))²) over issuer groups, art. 182 to 187.

    `exposures` is (..., groups), and `ratings` and `issuer_types` broadcast to it; a single
    property has the type "building". `assets` is (...) and leaves out cash at bank.
    """
    table = np.array(list(_CONCENTRATION.values())) / 100
    issuer, step = _positions(issuer_types, tuple(_CONCENTRATION)), quality_step(ratings)
    threshold, factor = table[issuer, 0, step], table[issuer, 1, step]
    excess = np.maximum(np.asarray(exposures) - threshold * np.expand_dims(assets, -1), 0.0)
    return np.sqrt(np.square(factor * excess).sum(axis=-1))


def quality_step(rating: ArrayLike) -> NDArray[np.intp]:
    """The row of each rating in a table by rating."""
    # A weighted mean of equal ratings can land a rounding error above them.
    step = np.ceil(np.round(np.asarray(rating, dtype=float), 9))
    if np.any((step < 0) | (step >= UNRATED)):
        raise ValueError("a rating is a credit quality step from 0 to 6, or NaN")
    return np.where(np.isnan(step), UNRATED, step).astype(np.intp)


def _positions(issuer_types: ArrayLike, known: tuple[str, ...]) -> NDArray[np.intp]:
    matches = np.asarray(issuer_types, dtype=str)[..., np.newaxis] == np.array(known)
    if not matches.any(axis=-1).all():
        raise ValueError(f"an issuer type is one of {', '.join(known)}")
    return matches.argmax(axis=-1)
