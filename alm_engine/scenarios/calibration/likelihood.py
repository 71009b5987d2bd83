"""Maximum likelihood with standard errors, and the back-test that every fit gets."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.calibration.results import Backtest, CalibrationFit, Parameter

BAND = 0.9
BAND_SCORE = 1.6448536269514722  # the normal score at its upper end
TRAINING_SHARE = 0.7
_STEP = 1e-5  # of a parameter's scale, for slopes
_WIDE_STEP = 0.05  # and for curvatures
_UNLIKELY = -1e3

Bounds = dict[str, tuple[float, float, float]]


@dataclass(frozen=True)
class LikelihoodProblem:
    """A model to fit. `bounds` are (first guess, lowest, highest); keys with _ are hidden."""

    bounds: Bounds
    log_likelihoods: Callable[[Floats], Floats]  # (trials, parameters) to (trials, observations)
    misses: Callable[[Floats], np.ndarray]  # (observations, …): outside the band foreseen for it


def one_by_one(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """Turn a function of one set of parameters into one of (trials, parameters)."""
    return lambda trials: np.array([function(each) for each in trials])


def outside(ranks: Floats) -> np.ndarray:
    """Return which ranks, from 0 to 1, fall outside the central 90% band."""
    return np.abs(ranks - 0.5) > BAND / 2


def peak(problem: LikelihoodProblem) -> tuple[float, Floats]:
    """The greatest log-likelihood near the first guesses, and its parameters."""
    best = _maximum(problem, np.array([each[0] for each in problem.bounds.values()]), None)
    return float(_logs(problem, best[None]).sum()), best


def fitted(topic: str, model: str, problem: LikelihoodProblem) -> CalibrationFit:
    """Maximise the likelihood, and return the fit with its errors, AIC and back-test."""
    from scipy.stats import binomtest

    best = peak(problem)[1]
    logs = _logs(problem, best[None])[0]
    trained = round(TRAINING_SHARE * len(logs))
    later = problem.misses(_maximum(problem, best, trained))[trained:]
    chance = binomtest(int(later.sum()), later.size, 1 - BAND).pvalue
    found = zip(problem.bounds, best, _errors(problem, best), strict=True)
    return CalibrationFit(
        topic=topic,
        model=model,
        parameters=tuple(
            Parameter(key=key, value=value, error=error if np.isfinite(error) else None)
            for key, value, error in found
        ),
        observations=len(logs),
        criterion=2 * (len(best) - logs.sum()),
        backtest=Backtest(trials=later.size, misses=int(later.sum()), p_value=chance),
    )


def _logs(problem: LikelihoodProblem, trials: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.fmax(problem.log_likelihoods(trials), _UNLIKELY)


def _limits(problem: LikelihoodProblem) -> Floats:
    return np.array([each[1:] for each in problem.bounds.values()]).T


def _scores(problem: LikelihoodProblem, point: Floats, scales: Floats) -> tuple[Floats, Floats]:
    """Each observation's log-likelihood, and its slopes, (parameters, observations)."""
    steps = _STEP * scales * np.where(point + _STEP * scales > _limits(problem)[1], -1, 1)
    logs = _logs(problem, np.vstack([point, point + np.diag(steps)]))
    return logs[0], (logs[1:] - logs[0]) / steps[:, None]


def _scales(problem: LikelihoodProblem, point: Floats) -> Floats:
    """Rough standard errors: in these units the search is well conditioned."""
    widest = np.diff(_limits(problem), axis=0)[0] / 10
    slopes = _scores(problem, point, widest / 10)[1]
    return 1 / np.maximum(np.sqrt((slopes**2).sum(axis=1)), 1 / widest)


def _maximum(problem: LikelihoodProblem, guess: Floats, observations: int | None) -> Floats:
    from scipy.optimize import minimize

    low, high = _limits(problem)

    def improved(point: Floats) -> tuple[Floats, bool]:
        scales = _scales(problem, point)

        def cost(scaled: Floats) -> tuple[float, Floats]:
            logs, slopes = _scores(problem, np.clip(scaled * scales, low, high), scales)
            return -logs[:observations].sum(), -slopes[:, :observations].sum(axis=1) * scales

        bounds = np.column_stack([low, high]) / scales[:, None]
        options = {"maxiter": 40, "gtol": 0.005, "ftol": 1e-9, "maxcor": 30}
        before = cost(point / scales)[0]
        found = minimize(cost, point / scales, jac=True, bounds=bounds, options=options)
        return np.clip(found.x * scales, low, high), before - found.fun < 0.01

    point = np.clip(guess, low, high)
    for _round in range(5):  # the scales are renewed as the search moves
        point, settled = improved(point)
        if settled:
            break
    return point


def _errors(problem: LikelihoodProblem, best: Floats) -> Floats:
    """Return standard errors from the likelihood's curvature or, off a peak, its slopes."""
    (low, high), scales = _limits(problem), _scales(problem, best)
    steps, errors = _WIDE_STEP * scales, np.full(len(best), np.nan)
    free = np.flatnonzero((best - 2 * steps > low) & (best + 2 * steps < high))
    if not len(free):
        return errors
    moves, pairs = np.diag(steps)[free], list(combinations_with_replacement(range(len(free)), 2))
    away = np.array([*moves, *(moves[i] + moves[j] for i, j in pairs)])
    totals = _logs(problem, np.vstack([best, best + away, best - away])).sum(axis=1)
    falls = 2 * totals[0] - totals[1:].reshape(2, -1).sum(axis=0)
    information = np.empty((len(free), len(free)))
    for (i, j), fall in zip(pairs, falls[len(free) :], strict=True):
        information[i, j] = information[j, i] = (fall - falls[i] - falls[j]) / 2
    if np.linalg.eigvalsh(information)[0] <= 0:
        slopes = _scores(problem, best, scales)[1][free] * steps[free, None]
        information = slopes @ slopes.T
    if np.linalg.cond(information) < 1e12:
        errors[free] = np.sqrt(np.diag(np.linalg.inv(information))) * steps[free]
    return errors
