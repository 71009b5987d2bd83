"""From an indicator's values to points (Pougeoise, 2.4)."""

import math
from collections.abc import Mapping

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund import Indicator
from alm_engine.scoring.settings import TOLERANCE, Scale

FLAT = 0.02  # of a scale's span: a score that moves less than this decides nothing
CLAMPED = 0.5  # of the cells


def to_points(
    scale: Scale, indicator: Indicator, values: Floats, on_grid: Floats | None = None
) -> Floats:
    """min + (max − min) × u^exponent, with u = (value − worst) / (best − worst) kept in [0, 1].

    A scale without levels takes the extremes of `on_grid` (by default `values`) along its last
    axis, and gives half-way points if they are equal. NaN stays NaN.
    """
    if scale.points is not None:
        levels, points = zip(*sorted(scale.points), strict=True)
        return np.interp(values, levels, points)
    worst, best = scale_levels(scale, indicator, values if on_grid is None else on_grid)
    flat = np.abs(best - worst) < 1e-12
    progress = np.clip((values - worst) / np.where(flat, 1, best - worst), 0, 1)
    if exponent := (0.5 if scale.shape == "square_root" else scale.exponent):
        progress **= exponent
    if flat.any():
        progress = np.where(flat & ~np.isnan(values), 0.5, progress)
    return scale.min_points + (scale.max_points - scale.min_points) * progress


def scale_levels(scale: Scale, indicator: Indicator, on_grid: Floats) -> tuple[Floats, Floats]:
    """The worst and the best level in force, each with a last axis of length one."""
    if scale.levels is not None:
        return np.array(scale.levels[:1]), np.array(scale.levels[1:])
    lowest = np.fmin.reduce(on_grid, axis=-1, keepdims=True)
    highest = np.fmax.reduce(on_grid, axis=-1, keepdims=True)
    return (lowest, highest) if indicator.better == "higher" else (highest, lowest)


def scale_warning(scale: Scale, indicator: Indicator, points: Floats) -> str | None:
    """Why this score hardly tells the cells apart; nothing until most of them are computed."""
    known = points[~np.isnan(points)]
    fewest, most = scale.span
    if len(known) < max(2, len(points) / 2) or fewest == most:
        return None
    at_worst, at_best = np.mean(known <= fewest + TOLERANCE), np.mean(known >= most - TOLERANCE)
    if scale.levels is not None and at_worst > CLAMPED:
        message = _("{indicator}: {share} of the allocations are at or beyond the worst level.")
    elif scale.levels is not None and at_best > CLAMPED:
        message = _("{indicator}: {share} of the allocations are at or beyond the best level.")
    elif np.ptp(known) < FLAT * (most - fewest):
        message = _("{indicator}: the score is almost the same for all allocations.")
    else:
        return None
    share = formatting.percent(float(max(at_worst, at_best)), 0)
    return message.format(indicator=indicator.title, share=share)


def propose_scales(
    indicators: Mapping[str, Indicator], pilot: Mapping[str, Floats]
) -> dict[str, Scale]:
    """For each indicator of a pilot run, a linear scale whose round levels enclose its values."""
    scales = {}
    for name, values in pilot.items():
        if len(known := values[np.isfinite(values)]):
            worst, best = _round_range(known.min(), known.max())[:: indicators[name].sign]
            scales[name] = Scale(worst=worst, best=best)
        else:
            scales[name] = Scale()
    return scales


def _round_range(lowest: float, highest: float) -> tuple[float, float]:
    """Multiples of 1, 2 or 5 times a power of ten, at most a quarter of the range apart."""
    if highest - lowest < 1e-7:
        margin = abs(lowest) / 10 if abs(lowest) > 1e-5 else 0.01
        lowest, highest = lowest - margin if lowest else 0, highest + margin
    quarter = (highest - lowest) / 4
    decimals = -math.floor(math.log10(quarter) + TOLERANCE)
    unit = 10.0**-decimals
    step = max(k * unit for k in (1, 2, 5) if k == 1 or k * unit <= quarter * (1 + TOLERANCE))
    low, high = math.floor(lowest / step + TOLERANCE), math.ceil(highest / step - TOLERANCE)
    return round(low * step, decimals), round(high * step, decimals)
