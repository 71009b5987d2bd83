"""The allocations that maximise expected utility of wealth after one period (Pierrat, I.2.4).

All three utilities have a relative risk aversion of γ at today's wealth, so they compare.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.frontier.descent import descend
from alm_engine.frontier.exact import LeastVariance
from alm_engine.frontier.market import Market
from alm_engine.frontier.room import Room

AVERSIONS = (0.1, 100.0)
_NORMAL_PAIRS = 2500
_LEAST_WEALTH = 1e-9


def _quadratic(returns: Floats, aversion: float) -> Floats:
    """U = r − γr²/2."""
    expected = (returns - aversion * returns**2 / 2).mean(axis=-1)
    return (1 - np.sqrt(np.maximum(1 - 2 * aversion * expected, 0.0))) / aversion


def _exponential(returns: Floats, aversion: float) -> Floats:
    """U = −exp(−γ(1 + r))."""
    return -logsumexp(-aversion * returns, axis=-1, b=1 / returns.shape[-1]) / aversion


def _power(returns: Floats, aversion: float) -> Floats:
    """U = ((1 + r)^(1 − γ) − 1)/(1 − γ), and ln(1 + r) at γ = 1."""
    logs = np.log(np.maximum(1 + returns, _LEAST_WEALTH))
    near_one = abs(aversion - 1) < 1e-6
    return np.expm1(logs.mean(axis=-1) if near_one else _exponential(logs, aversion - 1))


class Utility(NamedTuple):
    """A utility's label, and its certainty-equivalent return given returns and γ."""

    label: str  # untranslated
    equivalent: Callable[[Floats, float], Floats]  # the sure return as good as (…, outcomes)


UTILITIES = {
    "quadratic": Utility(N_("Quadratic"), _quadratic),
    "exponential": Utility(N_("Exponential"), _exponential),
    "power": Utility(N_("Power"), _power),
}


class Optimum(NamedTuple):
    """The best weights, their certainty-equivalent return, and that of today's weights."""

    weights: Floats
    equivalent: float  # its certainty equivalent, as a return
    today: float | None  # that of today's allocation


def best_for_utility(market: Market, room: Room, utility: str, aversion: float) -> Optimum:
    """Return the allocation of highest expected utility, which is concave: it has one peak."""
    if not AVERSIONS[0] <= aversion <= AVERSIONS[1]:
        raise InputError(_("The risk aversion must be from 0.1 to 100."))
    outcomes, scale = _outcomes(market), np.ptp(market.mean) + market.covariance.max() or 1.0

    def equivalent(weights: Floats) -> Floats:
        return UTILITIES[utility].equivalent(weights @ outcomes.T, aversion)

    starts = LeastVariance(market.mean, market.covariance, room).frontier(10)
    start = starts[equivalent(starts).argmax()]
    best = descend(lambda weights: -equivalent(weights) / scale, room, start)
    today = None if room.today is None else float(equivalent(room.today))
    return Optimum(best, float(equivalent(best)), today)


def _outcomes(market: Market) -> Floats:
    """The market's returns, or else normal ones with exactly its means and covariances."""
    if market.returns is not None:
        return market.returns
    half = np.random.default_rng(0).standard_normal((_NORMAL_PAIRS, len(market.names)))
    white = np.linalg.qr(np.vstack([half, -half]))[0] * np.sqrt(2 * _NORMAL_PAIRS)
    return market.mean + white @ np.linalg.cholesky(market.covariance).T
