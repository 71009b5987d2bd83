"""Real-world curves from one short rate: Vasicek's, or that of Cox, Ingersoll and Ross.

Both are solved so that the ten-year yield has the long-run mean, deviation and half-life of the
view of markets. Yields here are continuously compounded.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.floor import floor_under
from alm_engine.scenarios.scenario_set import Draws, Shift
from alm_engine.scenarios.settings import Markets, Rates
from alm_engine.scenarios.streams import normals

_ANCHORS = np.array([1.0, 10.0])  # the maturities whose long-run yields are given


@dataclass(frozen=True)
class Affine:
    """−ln P(m) = constant + pull × the mean under which bonds are priced + loading × the rate."""

    constant: Floats
    pull: Floats
    loading: Floats

    @classmethod
    def vasicek(cls, reversion: float, volatility: float, maturities: Floats) -> Self:
        """Return the coefficients of Vasicek's bond prices at these maturities."""
        loading = -np.expm1(-reversion * maturities) / reversion
        pull = maturities - loading
        convexity = volatility**2 / (2 * reversion) * (pull / reversion - loading**2 / 2)
        return cls(-convexity, pull, loading)

    @classmethod
    def cir(cls, reversion: float, volatility: float, maturities: Floats) -> Self:
        """Return the coefficients of CIR's bond prices at these maturities."""
        if volatility < 1e-5:  # the formula below loses its digits, and the two models agree
            return cls.vasicek(reversion, 0.0, maturities)
        root = math.sqrt(reversion**2 + 2 * volatility**2)
        reached = -np.expm1(-root * maturities)
        below = 1 + (reversion - root) * reached / (2 * root)
        pull = reversion / volatility**2 * ((root - reversion) * maturities + 2 * np.log(below))
        return cls(np.zeros_like(pull), pull, reached / (root * below))

    def means_for(self, yields: Floats) -> Floats:
        """The pricing mean and the real-world one that give these yields at the two anchors."""
        matrix = np.column_stack([self.pull, self.loading])
        return np.linalg.solve(matrix, yields * _ANCHORS - self.constant)


def long_run_law(markets: Markets, shift: Shift) -> tuple[Floats, float]:
    """The mean one-year and ten-year yields, and the deviation of the latter."""
    rates = markets.rates
    long_yield = rates.long_run_yield + (shift.rates if shift.long_run else 0.0)
    means = np.log1p([long_yield - markets.yield_curve.term_premium, long_yield])
    deviation = rates.deviation / (1 + long_yield)
    return means - deviation**2 / 2, deviation


def fading(half_life: float, years: int) -> Floats:
    """Return the share of a move that is left after 0, 1, … `years`."""
    return 0.5 ** (np.arange(years + 1) / half_life)


def reverting(start: float, deviation: float, half_life: float, shocks: Floats) -> Floats:
    """(scenarios, years + 1) of an Ornstein-Uhlenbeck process whose long-run mean is nil."""
    persistence = 0.5 ** (1 / half_life)
    noise = deviation * math.sqrt(1 - persistence**2) * shocks
    paths = np.full((len(shocks), shocks.shape[1] + 1), start)
    for year in range(shocks.shape[1]):
        paths[:, year + 1] = persistence * paths[:, year] + noise[:, year]
    return paths


def started_on(curve: Curve, rates: Rates, logs: Floats) -> Floats:
    """Prices from a model's log prices, plus their gap to today's curve, which fades."""
    gap = np.log(curve.prices(logs.shape[2] - 1)) - logs[0, 0]
    logs += np.multiply.outer(fading(rates.half_life, logs.shape[1] - 1), gap)
    return np.exp(logs, out=logs)


def vasicek(markets: Markets, curve: Curve, draws: Draws, shift: Shift, shocks: Floats) -> Floats:
    """Zero-coupon prices under dr = reversion × (mean − r) dt + volatility × dW."""
    rates, (yields, deviation) = markets.rates, long_run_law(markets, shift)
    reversion = math.log(2) / rates.half_life
    spread = deviation * 10 / Affine.vasicek(reversion, 0.0, _ANCHORS).loading[1]
    volatility = spread * math.sqrt(2 * reversion)
    pricing, mean = Affine.vasicek(reversion, volatility, _ANCHORS).means_for(yields)
    law = Affine.vasicek(reversion, volatility, np.arange(draws.maturities + 1.0))
    # The gap to today's curve fades as the rate reverts, so it stands for the rate's own start.
    short = mean + reverting(0.0, spread, rates.half_life, shocks)
    logs = np.multiply.outer(short, -law.loading) - (law.constant + pricing * law.pull)
    return started_on(curve.shifted(shift.rates), rates, logs)


def cir(markets: Markets, curve: Curve, draws: Draws, shift: Shift, shocks: Floats) -> Floats:
    """Zero-coupon prices under a square-root process for the short rate above the floor."""
    rates, (yields, deviation) = markets.rates, long_run_law(markets, shift)
    floor = math.log1p(floor_under(float(curve.rates.min()), rates, shift))
    reversion, volatility = math.log(2) / rates.half_life, 0.0
    for _round in range(40):  # the loadings depend a little on the volatility
        anchored = Affine.cir(reversion, volatility, _ANCHORS)
        pricing, mean = anchored.means_for(yields - floor)
        spread = deviation * 10 / anchored.loading[1]
        if min(pricing, mean) <= 0 or spread >= math.sqrt(2) * mean:
            raise InputError(
                _(
                    "markets.rates: under the CIR model these rates would stick to the floor. "
                    "Lower the floor, the deviation or yield_curve.term_premium."
                )
            )
        volatility = spread * math.sqrt(2 * reversion / mean)
    today = curve.shifted(shift.rates)
    height = 10 * (math.log1p(today.rate(10)) - floor) - pricing * anchored.pull[1]
    start = max(height / anchored.loading[1], 0.0)
    short = _square_root(start, mean, reversion, volatility, shocks, draws)
    maturities = np.arange(draws.maturities + 1.0)
    law = Affine.cir(reversion, volatility, maturities)
    logs = np.multiply.outer(short, -law.loading) - (pricing * law.pull + floor * maturities)
    return np.minimum(started_on(today, rates, logs), np.exp(-floor * maturities))


def _square_root(
    start: float, mean: float, reversion: float, volatility: float, shocks: Floats, draws: Draws
) -> Floats:
    """Draw CIR's rate exactly, as a moved normal squared plus a central chi-square."""
    from scipy.special import gammainccinv, ndtr

    persistence = math.exp(-reversion)
    scale = volatility**2 * (1 - persistence) / (4 * reversion)
    rest = np.full(shocks.shape, mean * (1 - persistence))
    if scale:
        freedom = 4 * reversion * mean / volatility**2
        rest = 2 * scale * gammainccinv((freedom - 1) / 2, ndtr(normals(draws, "cir", 1)[0]))
    paths = np.full((draws.count, draws.years + 1), start)
    for year in range(draws.years):
        root = np.sqrt(persistence * paths[:, year]) + math.sqrt(scale) * shocks[:, year]
        paths[:, year + 1] = root**2 + rest[:, year]
    return paths
