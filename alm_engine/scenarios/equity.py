"""Equity's yearly surprise: log-normal, with Merton's jumps or in Hardy's two regimes.

All three have the same expected return and the same variance of the yearly log return, so the
choice changes the tails alone (Planchet, 2.2).
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.scenario_set import Draws
from alm_engine.scenarios.settings import Equity, Jumps, Regimes
from alm_engine.scenarios.streams import normals

MONTHS = 12


@dataclass(frozen=True)
class Mixture:
    """The law of a log return that is normal once a count, of jumps or of months, is known."""

    chances: Floats
    means: Floats
    deviations: Floats

    def centred(self) -> Self:
        """Return the law moved so that the return's factor averages one."""
        drift = math.log(self.chances @ np.exp(self.means + self.deviations**2 / 2))
        return type(self)(self.chances, self.means - drift, self.deviations)

    def densities(self, logs: Floats) -> Floats:
        """Return the density of each log return given each count, (returns, counts)."""
        scores = (logs[:, None] - self.means) / self.deviations
        return np.exp(-(scores**2) / 2) / (self.deviations * math.sqrt(2 * math.pi))

    def ranks(self, logs: Floats) -> Floats:
        """(returns, counts): the chance of a lower return, given each count."""
        from scipy.special import ndtr

        return ndtr((logs[:, None] - self.means) / self.deviations)


def merton(jumps: Jumps, volatility: float, years: float = 1.0) -> Mixture:
    """Return the law of the log return over so many years, by number of jumps."""
    from scipy.special import gammaln

    expected = jumps.intensity * years
    count = np.arange(math.ceil(expected + 8 * math.sqrt(expected)) + 8)
    chances = np.exp(count * math.log(expected) - expected - gammaln(count + 1))
    square = jumps.variance_share * volatility**2 / jumps.intensity  # of one jump, on average
    diffusion = (1 - jumps.variance_share) * volatility**2 * years
    variances = diffusion + count * square * (1 - jumps.downward**2)
    means = -count * jumps.downward * math.sqrt(square)
    return Mixture(chances / chances.sum(), means, np.sqrt(variances)).centred()


def crisis_months(regimes: Regimes, months: int) -> Floats:
    """Return chances by (months spent in crisis, regime before, regime at the end)."""
    move = np.array([[1 - regimes.entry, regimes.entry], [regimes.exit, 1 - regimes.exit]])
    chances = np.zeros((months + 1, 2, 2))
    chances[0] = np.eye(2)
    for _month in range(months):
        chances = chances @ move
        chances[:, :, 1] = np.roll(chances[:, :, 1], 1, axis=0)
    return chances


def long_run(regimes: Regimes) -> Floats:
    """The chances of calm and of crisis."""
    return np.array([regimes.exit, regimes.entry]) / (regimes.entry + regimes.exit)


def two_regimes(regimes: Regimes, volatility: float, months: int = MONTHS) -> Mixture:
    """Return the law of the log return over so many months, by number of them in crisis."""

    def unscaled(span: int) -> Mixture:
        count = np.arange(span + 1.0)
        chances = crisis_months(regimes, span).sum(axis=2) @ long_run(regimes)
        variances = (span - count + count * regimes.volatility_ratio**2) / MONTHS
        return Mixture(chances, -regimes.drag * count / MONTHS, np.sqrt(variances))

    year, wanted = unscaled(MONTHS), unscaled(months)
    spread = year.deviations**2 + (year.means - year.chances @ year.means) ** 2
    calm = volatility / math.sqrt(year.chances @ spread)
    drift = Mixture(year.chances, calm * year.means, calm * year.deviations).centred().means[0]
    means = calm * wanted.means + drift * months / MONTHS
    return Mixture(wanted.chances, means, calm * wanted.deviations)


def surprises(equity: Equity, volatility: float, shocks: Floats, draws: Draws) -> Floats:
    """(scenarios, years) logs of factors that average one, and rise with the normal `shocks`."""
    if equity.model == "lognormal" or volatility == 0:
        return volatility * shocks - volatility**2 / 2
    if equity.model == "merton":
        return np.interp(shocks, *_merton_quantiles(equity.jumps, volatility))
    law, count = two_regimes(equity.regimes, volatility), _months_in_crisis(equity.regimes, draws)
    return law.means[count] + law.deviations[count] * shocks


@lru_cache(maxsize=16)
def _merton_quantiles(jumps: Jumps, volatility: float) -> tuple[Floats, Floats]:
    """Normal scores and the log returns of the same rank. Drawing by rank keeps the copula."""
    from scipy.special import ndtri

    law, logs = merton(jumps, volatility), volatility * np.sinh(np.linspace(-4.5, 4.5, 20_001))
    scores = ndtri(np.minimum(law.ranks(logs) @ law.chances, 1.0))
    kept = np.abs(scores) < 6.5
    return scores[kept], logs[kept]


def _months_in_crisis(regimes: Regimes, draws: Draws) -> np.ndarray:
    """Draw each year's months in crisis, (scenarios, years), from a long-run first regime."""
    from scipy.special import ndtr

    first, later = ndtr(normals(draws, "regimes", 2))
    steps = crisis_months(regimes, MONTHS).swapaxes(0, 1).reshape(2, -1).cumsum(axis=1)[:, :-1]
    regime = (first[:, 0] < long_run(regimes)[1]).astype(int)
    counts = np.empty(later.shape, dtype=int)
    for year in range(draws.years):
        counts[:, year], regime = np.divmod((later[:, year, None] > steps[regime]).sum(axis=1), 2)
    return counts
