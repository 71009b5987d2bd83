"""Ahlgrim's parameters from yearly history, by the Kalman filter.

Its instantaneous rates are never observed. What is, the growth of three indices over each year
and two yields at its end, is linear in them, so the likelihood is exact.
"""

import math
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from alm_engine.common.arrays import Floats
from alm_engine.scenarios import ahlgrim_parameters as state
from alm_engine.scenarios.ahlgrim_parameters import FACTORS, AhlgrimParameters
from alm_engine.scenarios.calibration.history import Observed
from alm_engine.scenarios.calibration.likelihood import (
    Bounds,
    LikelihoodProblem,
    fitted,
    outside,
    peak,
)
from alm_engine.scenarios.calibration.results import CalibrationFit, Role
from alm_engine.scenarios.correlation import nearest_correlations
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.settings import Markets

ROLES: tuple[Role, ...] = ("inflation", "property", "equity", "short_yield", "long_yield")
PREFIX = "ahlgrim.parameters."

_PAIRS = list(combinations(range(5), 2))
_REVERTING = [state.INFLATION, state.PROPERTY, state.LONG_RATE, state.SHORT_RATE]
_SPEED = (0.01, 5.0)
_YIELDS = np.array([1, 10])
# A second first guess: inflation lowers both real rates, and so leaves nominal yields much alike.
_STICKY_YIELDS = {"_0_2": -1.0, "_0_3": -1.0, "_2_3": 0.5, "short_rate.reversion": 1.0}


def fit(history: Observed, markets: Markets, curve: Curve) -> CalibrationFit:
    """Fit all but the credit spread. The real rates start where they give today's curve."""
    seen = np.column_stack([history.columns[role] for role in ROLES])
    seen[:, 3:] = np.log1p(seen[:, 3:])
    found = fitted("ahlgrim", "ahlgrim", _problem(_searched(seen), seen))
    values = {each.key.removeprefix(PREFIX): each.value for each in found.parameters}
    best = _parameters(list(values), np.array(list(values.values())))
    spread = (markets.ahlgrim.parameters or markets.ahlgrim).spread.model_dump()
    choices = {f"{name}.start": round(v, 6) for name, v in _starts(best, markets, curve).items()}
    premium = round(best.short_rate.risk_premium, 6)
    choices |= {"inflation.risk_premium": 0.0, "short_rate.risk_premium": premium}
    rounded = nearest_correlations(np.array(best.correlations), 5e-4).round(4)
    others = {**choices, "spread": spread, "correlations": rounded.tolist()}
    return found.without_auxiliaries().replaced(choices={PREFIX + k: v for k, v in others.items()})


def _problem(bounds: Bounds, seen: Floats) -> LikelihoodProblem:
    def filtered(trials: Floats) -> tuple[Floats, Floats]:
        return _filtered([_parameters(list(bounds), each) for each in trials], seen)

    return LikelihoodProblem(
        {(key if key[0] == "_" else PREFIX + key): each for key, each in bounds.items()},
        lambda trials: filtered(trials)[0],
        lambda each: outside(ndtr(filtered(each[None])[1][0])),
    )


def _searched(seen: Floats) -> Bounds:
    """Return bounds whose first guesses are at the higher of two peaks of the likelihood."""
    bounds = _bounds(seen)

    def guessing(guesses: dict[str, float]) -> Bounds:
        return {key: (guesses.get(key, at), low, high) for key, (at, low, high) in bounds.items()}

    peaks = (peak(_problem(guessing(each), seen)) for each in ({}, _STICKY_YIELDS))
    best = dict(zip(bounds, max(peaks, key=lambda each: each[0])[1], strict=True))
    # The two real rates can swap speeds and give the same yields. The short one is the faster.
    if (slow := best["short_rate.reversion"]) >= (fast := best["long_rate.reversion"]):
        return guessing(best)
    return guessing(best) | {
        "long_rate.reversion": (slow, _SPEED[0], (slow + fast) / 2),
        "short_rate.reversion": (fast, (slow + fast) / 2, _SPEED[1]),
    }


def _bounds(seen: Floats) -> Bounds:
    """Return each parameter's bounds. Correlations are rows of a factor, so they stay valid."""
    prices, buildings, shares, cash, bonds = seen.mean(axis=0)
    moves = np.diff(seen, axis=0).std(axis=0)
    level, speed, noise = (-0.3, 0.3), _SPEED, (1e-4, 0.5)
    return {
        "inflation.mean": (prices, *level),
        "inflation.reversion": (0.3, *speed),
        "inflation.volatility": (1.2 * moves[0], *noise),
        "property.mean": (buildings, *level),
        "property.reversion": (0.7, 0.01, 20.0),
        "property.volatility": (1.5 * moves[1], 1e-4, 5.0),
        "long_rate.mean": (cash - prices, *level),
        "long_rate.reversion": (0.1, *speed),
        "long_rate.volatility": (1.5 * moves[4], *noise),
        "long_rate.risk_premium": (bonds - cash, *level),
        "short_rate.reversion": (0.5, *speed),
        "short_rate.volatility": (math.hypot(moves[0], moves[3]), *noise),
        "equity.premium": (shares - cash, -0.5, 0.5),
        "equity.volatility": (seen[:, 2].std(), 1e-3, 1.0),
        **{f"_{column}_{row}": (0.0, -10.0, 10.0) for column, row in _PAIRS},
    }


def _parameters(keys: list[str], values: Floats) -> AhlgrimParameters:
    sections: dict[str, dict[str, float]] = {name: {"start": 0.0} for name in FACTORS[:4]}
    factor = np.eye(len(FACTORS))
    for key, value in zip(keys, values, strict=True):
        if key[0] == "_":
            factor[int(key[3]), int(key[1])] = value
        else:
            name, field = key.split(".")
            sections.setdefault(name, {})[field] = value
    # On the slow rate alone, the premium that fits ten years would send thirty-year yields soaring.
    sections["short_rate"]["risk_premium"] = sections["long_rate"]["risk_premium"]
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    correlations = factor @ factor.T
    np.fill_diagonal(correlations, 1.0)
    return AhlgrimParameters.parse({**sections, "correlations": correlations.tolist()})


def _yields(parameters: AhlgrimParameters) -> tuple[Floats, Floats]:
    """The two yields, continuously compounded, as loadings × state + constant."""
    law = parameters.system(pricing=True).discounting(state.NOMINAL_INTEGRAL, _YIELDS[-1])
    constant = law.constant - law.variance / 2
    return law.loadings[_YIELDS] / _YIELDS[:, None], constant[_YIELDS] / _YIELDS


def _state_space(parameters: AhlgrimParameters) -> tuple[Floats, ...]:
    """Cumulative states restart from nil every year, so that they hold that year's growth."""
    year = parameters.system().yearly
    move = np.zeros_like(year.matrix)
    move[:, _REVERTING] = year.matrix[:, _REVERTING]
    reading, offset = np.zeros((len(ROLES), state.STATES)), np.zeros(len(ROLES))
    reading[0, state.INFLATION_INTEGRAL] = reading[1, state.PROPERTY_INTEGRAL] = 1
    reading[2, [*state.NOMINAL_INTEGRAL, state.EQUITY]] = 1
    reading[3:], offset[3:] = _yields(parameters)
    return move, year.constant[:, None], year.covariance, reading, offset[:, None]


def _filtered(trials: list[AhlgrimParameters], seen: Floats) -> tuple[Floats, Floats]:
    """Log-likelihoods, (trials, years), and standardised surprises, (trials, years, series)."""
    parts = zip(*map(_state_space, trials), strict=True)
    move, constant, noise, reading, offset = map(np.array, parts)
    mean, covariance, leap = np.linalg.solve(np.eye(state.STATES) - move, constant), noise, move
    for _doubling in range(12):  # to the long-run law, from which the history starts
        covariance, leap = covariance + leap @ covariance @ leap.mT, leap @ leap
    logs, scores, settled = [], [], False
    for values in seen:
        if not settled:
            variance = reading @ covariance @ reading.mT + 1e-12 * np.eye(len(ROLES))
            inverse, size = np.linalg.inv(variance), np.linalg.slogdet(2 * math.pi * variance)[1]
            gain = move @ covariance @ reading.mT @ inverse
            later = move @ covariance @ move.mT + noise - gain @ variance @ gain.mT
            settled, covariance = np.abs(later - covariance).max() < 1e-15, (later + later.mT) / 2
            deviations = np.sqrt(np.diagonal(variance, axis1=1, axis2=2))
        surprise = values[:, None] - reading @ mean - offset
        logs.append(-(size + (surprise.mT @ inverse @ surprise)[:, 0, 0]) / 2)
        scores.append(surprise[..., 0] / deviations)
        mean = move @ mean + constant + gain @ surprise
    return np.transpose(logs), np.swapaxes(scores, 0, 1)


def _starts(parameters: AhlgrimParameters, markets: Markets, curve: Curve) -> dict[str, float]:
    (loadings, constant), prices = _yields(parameters), math.log1p(markets.inflation)
    wanted = np.log1p([curve.rate(int(each)) for each in _YIELDS]) - constant
    real = loadings[:, [state.LONG_RATE, state.SHORT_RATE]]
    starts = np.linalg.solve(real, wanted - loadings[:, state.INFLATION] * prices)
    long, short = starts.clip(-0.5, 0.5).tolist()
    buildings = parameters.property.mean
    return {"inflation": prices, "property": buildings, "long_rate": long, "short_rate": short}
