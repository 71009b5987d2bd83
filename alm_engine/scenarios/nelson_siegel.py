"""Nelson and Siegel's curve: its fit to today's, and real-world curves from its three factors."""

import math
from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import Draws, Shift
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.short_rate import long_run_law, reverting, started_on
from alm_engine.scenarios.streams import normals

FITTED_YEARS = 30  # beyond, a regulatory curve is extrapolated rather than observed
_SCALES = np.arange(10, 201) / 20  # years; longer ones make level and slope hard to tell apart


@dataclass(frozen=True)
class NelsonSiegelFit:
    """Level, slope and curvature, their time scale in years, and the root mean square gap."""

    factors: Floats  # level, slope and curvature of continuously compounded yields
    scale: float
    error: float  # root mean square


def loadings(maturities: Floats, scale: float) -> Floats:
    """Return the weight of level, slope and curvature in each yield, (3, maturities)."""
    from scipy.special import exprel

    slope = exprel(-maturities / scale)
    return np.array([np.ones_like(slope), slope, slope - np.exp(-maturities / scale)])


def fit(curve: Curve) -> NelsonSiegelFit:
    """Fit the curve's first 30 years by least squares, trying scales from 0.5 to 10 years."""
    maturities = np.arange(1.0, FITTED_YEARS + 1)
    yields = -np.log(curve.prices(FITTED_YEARS)[1:]) / maturities

    def at(scale: float) -> NelsonSiegelFit:
        design = loadings(maturities, scale).T
        factors = np.linalg.lstsq(design, yields)[0]
        return NelsonSiegelFit(
            factors, float(scale), math.sqrt(np.mean((design @ factors - yields) ** 2))
        )

    # The rounding keeps noise from choosing among the scales that fit a flat curve equally well.
    return min(map(at, _SCALES), key=lambda each: (round(each.error, 12), abs(each.scale - 2)))


def _deviations(markets: Markets, scale: float) -> Floats:
    """Return the factors' long-run deviations, which together give the ten-year yield its own."""
    share, ten_years = markets.yield_curve.shape_share, loadings(np.array([10.0]), scale)[:, 0]
    shape = math.sqrt(share / (ten_years[1:] ** 2).sum())
    return long_run_law(markets, Shift())[1] * np.array([math.sqrt(1 - share), shape, shape])


def _means(markets: Markets, scale: float, shift: Shift) -> Floats:
    anchors = loadings(np.array([1.0, 10.0]), scale)[:2].T
    return np.append(np.linalg.solve(anchors, long_run_law(markets, shift)[0]), 0.0)


def departure(markets: Markets, curve: Curve, shift: Shift) -> tuple[Floats, float]:
    """How far today's factors are from their long-run means, and the fitted scale."""
    today = fit(curve)
    factors = today.factors + np.array([shift.rates, 0.0, 0.0])
    return factors - _means(markets, today.scale, shift), today.scale


def prices(markets: Markets, curve: Curve, draws: Draws, shift: Shift, shocks: Floats) -> Floats:
    """Return zero-coupon prices from factors that revert apart. `shocks` move the level."""
    starts, scale = departure(markets, curve, shift)
    means, maturities = _means(markets, scale, shift), np.arange(draws.maturities + 1.0)
    half_lives = markets.rates.half_life, *[markets.yield_curve.shape_half_life] * 2
    noises = shocks, *normals(draws, "nelson_siegel", 2)
    spreads, weights = _deviations(markets, scale), loadings(maturities, scale)
    logs = np.zeros((draws.count, draws.years + 1, draws.maturities + 1))
    for k, weight in enumerate(weights * maturities):
        factor = means[k] + reverting(starts[k], spreads[k], half_lives[k], noises[k])
        logs -= np.multiply.outer(factor, weight)
    return started_on(curve.shifted(shift.rates), markets.rates, logs)
