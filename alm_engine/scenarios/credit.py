"""Credit in the real world: defaults, migration between ratings, and spreads that revert.

One systematic factor a year turns the average transition matrix into that year's, by the
one-factor Gaussian model. Arrays by rating run from AAA to CCC.
"""

from dataclasses import replace

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.scenario_set import BATCH, Draws, ScenarioSet
from alm_engine.scenarios.settings import Credit, SpreadFactor
from alm_engine.scenarios.streams import normals

# S&P's one-year averages for companies, 1981 to 2016, in percent, to each rating and to default.
_OBSERVED = np.array(
    [
        [87.05, 9.03, 0.53, 0.05, 0.08, 0.03, 0.05, 0.00],
        [0.52, 86.82, 8.00, 0.51, 0.05, 0.07, 0.02, 0.02],
        [0.03, 1.77, 87.79, 5.33, 0.32, 0.13, 0.02, 0.06],
        [0.01, 0.10, 3.51, 85.56, 3.79, 0.51, 0.12, 0.18],
        [0.01, 0.03, 0.12, 4.97, 76.98, 6.92, 0.61, 0.72],
        [0.00, 0.03, 0.09, 0.19, 5.15, 74.26, 4.46, 3.76],
        [0.00, 0.00, 0.13, 0.19, 0.63, 12.91, 43.97, 26.78],
    ]
)
TRANSITIONS = _OBSERVED / _OBSERVED.sum(axis=1, keepdims=True)
"""(ratings, ratings + 1): the average year, with withdrawn ratings shared out."""

BBB = 3  # the rating whose spread measures how severe a shock is


def conditional_chance(chance: Floats, cycle: Floats, correlation: float) -> Floats:
    """Return the share of a large pool that an event of this mean chance strikes (Vasicek).

    `cycle` is the systematic factor, a standard normal that is negative in bad years.
    """
    threshold = scipy.special.ndtri(chance) - np.sqrt(correlation) * cycle
    return scipy.special.ndtr(threshold / np.sqrt(1 - correlation))


def yearly_transitions(cycle: Floats, credit: Credit) -> Floats:
    """Return the transition matrices of years with these factors, (*cycle.shape, 7, 8)."""
    or_worse = np.minimum(TRANSITIONS[:, ::-1].cumsum(axis=1)[:, ::-1], 1.0)
    or_worse[:, 0] = 1.0
    factor, correlation = cycle[..., None, None], credit.asset_correlation
    if credit.cyclical:
        reached = conditional_chance(or_worse, factor, correlation)
    else:  # the mean over all the years that a shock's push leaves possible
        reached = scipy.special.ndtr(scipy.special.ndtri(or_worse) - np.sqrt(correlation) * factor)
    return -np.diff(reached, append=0.0)


def with_credit(
    scenarios: ScenarioSet, credit: Credit, draws: Draws, shocks: tuple[float, float], lasting: bool
) -> ScenarioSet:
    """Return real-world scenarios with each year's credit losses and the level of spreads.

    `shocks` are a first day's moves in the spreads of companies and of states. While one lasts,
    it pushes those issuers' cycle down by the log of what it multiplies BBB spreads by.
    """
    equity, own = _normal_scores(scenarios.equity), normals(draws, "credit", 3)
    cycle, spreads = (
        _tied(equity, own[0], credit.cycle_correlation),
        np.array(credit.rating_spreads),
    )
    levels = np.empty((scenarios.count, draws.years + 1, 2))
    defaults, migration = np.zeros((2, *levels.shape, len(spreads)))
    for issuers, factor in enumerate((credit.companies, credit.states)):
        level = _reverting(-_tied(cycle, own[1 + issuers], factor.correlation), factor)
        severity = max(shocks[issuers], 0.0) / spreads[BBB] * fading(factor, draws.years, lasting)
        if issuers == 0 or any(each > 0 for each in shocks):
            matrices = yearly_transitions(cycle * credit.cyclical - np.log1p(severity[:-1]), credit)
            gaps = (matrices[..., :-1] * (spreads - spreads[:, None])).sum(axis=-1)
        levels[..., issuers] = level
        defaults[:, 1:, issuers] = matrices[..., -1] * (1 - credit.recovery)
        migration[:, 1:, issuers] = gaps * (level + severity)[:, 1:, None]  # gaps widen in step
    return replace(
        scenarios,
        spread=np.zeros_like(scenarios.spread),
        defaults=defaults,
        migration=migration,
        spread_levels=levels,
    )


def fading(factor: SpreadFactor, years: int, lasting: bool) -> Floats:
    """Return the share of a first day's shock to spreads that is left at years 0, 1, 2…"""
    return np.exp(-factor.reversion * (not lasting) * np.arange(years + 1))


def _normal_scores(returns: Floats) -> Floats:
    """Standard normals in the order of each batch's returns, whatever model drew those."""
    batches = returns.reshape(-1, BATCH, returns.shape[1])
    scores = scipy.special.ndtri((np.arange(BATCH) + 0.5) / BATCH)
    ranks = batches.argsort(axis=1, kind="stable").argsort(axis=1)
    return (scores / scores.std())[ranks].reshape(returns.shape)


def _tied(driver: Floats, noise: Floats, correlation: float) -> Floats:
    return correlation * driver + np.sqrt(1 - correlation**2) * noise


def _reverting(shocks: Floats, factor: SpreadFactor) -> Floats:
    """(scenarios, years + 1): the exponential of an Ornstein-Uhlenbeck process, with mean 1."""
    speed, logs = factor.reversion, np.zeros((len(shocks), shocks.shape[1] + 1))
    variances = -np.expm1(-2 * speed * np.arange(logs.shape[1])) / (2 * speed)
    variances *= factor.volatility**2
    for year, shock in enumerate(shocks.T):
        logs[:, year + 1] = np.exp(-speed) * logs[:, year] + np.sqrt(variances[1]) * shock
    return np.exp(logs - variances / 2)
