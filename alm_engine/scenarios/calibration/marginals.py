"""The likelihoods of one series at a time, and of the copula between two."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, ndtri

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios import equity
from alm_engine.scenarios.calibration.likelihood import (
    BAND_SCORE,
    Bounds,
    LikelihoodProblem,
    one_by_one,
    outside,
)
from alm_engine.scenarios.copulas import Copula, Family
from alm_engine.scenarios.settings import Jumps, Regimes


def _normal(bounds: Bounds, scores: Callable[[Floats], tuple[Floats, float]]) -> LikelihoodProblem:
    """Return a normal likelihood. `scores` gives standardised surprises and their deviation."""

    def logs(parameters: Floats) -> Floats:
        surprises, deviation = scores(parameters)
        return -(surprises**2) / 2 - math.log(deviation * math.sqrt(2 * math.pi))

    return LikelihoodProblem(bounds, one_by_one(logs), lambda each: outside(ndtr(scores(each)[0])))


def yield_surprises(
    yields: Floats, floor: float, years: float, parameters: Floats
) -> tuple[Floats, float]:
    """Return the three-factor yield's standardised moves by step, and their deviation."""
    long_run, deviation, half_life = parameters
    variance, left = math.log1p((deviation / (long_run - floor)) ** 2), 0.5 ** (years / half_life)
    gaps = np.log((yields - floor) / (long_run - floor)) + variance / 2
    noise = math.sqrt(variance * (1 - left**2))
    return (gaps[1:] - left * gaps[:-1]) / noise, noise


def rates(yields: Floats, floor: float, years: float) -> LikelihoodProblem:
    """Return the yield's likelihood. Its first value counts as a draw from the long-run law."""
    if yields.min() <= floor:
        message = _("The yield falls to {lowest}. Lower markets.rates.floor below it.")
        raise InputError(message.format(lowest=formatting.percent(yields.min(), 2)))
    bounds = {
        "rates.long_run_yield": (yields.mean(), floor + 0.001, 0.5),
        "rates.deviation": (yields.std(), 1e-4, 0.1),
        "rates.half_life": (7.0, 1.0, 100.0),
    }
    later = _normal(bounds, lambda each: yield_surprises(yields, floor, years, each))
    opening = np.array([yields[0], yields[0]])
    first = _normal(bounds, lambda each: yield_surprises(opening, floor, math.inf, each))
    return LikelihoodProblem(
        bounds,
        lambda trials: np.hstack([first.log_likelihoods(trials), later.log_likelihoods(trials)]),
        lambda each: np.append(False, later.misses(each)),
    )


def inflation(growth: Floats) -> LikelihoodProblem:
    """Return the likelihood of yearly inflation as a first-order autoregression."""
    yearly = np.expm1(growth)

    def scores(parameters: Floats) -> tuple[Floats, float]:
        mean, left, noise = parameters
        gaps = yearly - mean
        return (gaps[1:] - left * gaps[:-1]) / noise, noise

    bounds = {
        "inflation": (yearly.mean(), -0.5, 0.5),
        "_left": (0.5, -0.9, 0.97),
        "_noise": (yearly.std(), 1e-5, 1.0),
    }
    return _normal(bounds, scores)


def _view(name: str, logs: Floats, years: float) -> Bounds:
    volatility = logs.std() / math.sqrt(years)
    expected = math.expm1(logs.mean() / years + volatility**2 / 2)
    return {
        f"{name}.expected_return": (expected, -0.5, 0.5),
        f"{name}.volatility": (volatility, 1e-3, 1.0),
    }


def lognormal(name: str, logs: Floats, years: float) -> LikelihoodProblem:
    """Return the likelihood of normal log returns, each over a step of so many `years`."""

    def scores(parameters: Floats) -> tuple[Floats, float]:
        expected, volatility = parameters
        deviation = volatility * math.sqrt(years)
        return (logs - years * math.log1p(expected)) / deviation + deviation / 2, deviation

    return _normal(_view(name, logs, years), scores)


def merton(logs: Floats, years: float) -> LikelihoodProblem:
    """Return the likelihood of equity's log returns with Merton's jumps, by steps of `years`."""

    def mixed(
        parameters: Floats, given_count: Callable[[equity.Mixture, Floats], Floats]
    ) -> Floats:
        expected, volatility, intensity, share, downward = parameters
        jumps = Jumps.model_construct(intensity=intensity, variance_share=share, downward=downward)
        law = equity.merton(jumps, volatility, years)
        return given_count(law, logs - years * math.log1p(expected)) @ law.chances

    bounds = _view("equity", logs, years) | {
        "equity.jumps.intensity": (1.5, 0.01, 50.0),
        "equity.jumps.variance_share": (0.4, 0.0, 0.95),
        "equity.jumps.downward": (0.3, -0.95, 0.95),
    }
    return LikelihoodProblem(
        bounds,
        one_by_one(lambda each: np.log(mixed(each, equity.Mixture.densities))),
        lambda each: outside(mixed(each, equity.Mixture.ranks)),
    )


def regimes(logs: Floats, months: int) -> LikelihoodProblem:
    """Return the two-regime likelihood, by Hamilton's filter. The chain moves every month."""
    keys = {
        "entry": (0.04, 0.001, 0.999),
        "exit": (0.2, 0.001, 0.999),
        "volatility_ratio": (2.0, 1.0, 10.0),
        "drag": (2.0, -20.0, 20.0),
    }

    def filtered(trials: Floats) -> tuple[Floats, Floats]:
        """The density and the rank of each return given those before it, by trial."""
        joint, ranks, beliefs = [], [], []
        for expected, volatility, *rest in trials:
            chain = Regimes.model_construct(**dict(zip(keys, rest, strict=True)))
            law = equity.two_regimes(chain, volatility, months)
            moves = equity.crisis_months(chain, months)
            surprises = logs - months / equity.MONTHS * math.log1p(expected)
            joint.append(np.tensordot(law.densities(surprises) + 1e-300, moves, 1))
            ranks.append(law.ranks(surprises) @ moves.sum(axis=2))
            beliefs.append(equity.long_run(chain))
        belief, before, densities = np.array(beliefs)[:, None], [], []
        for step in np.swapaxes(joint, 0, 1):
            before.append(belief)
            after = belief @ step
            densities.append(after.sum(axis=2, keepdims=True))
            belief = after / densities[-1]
        return np.hstack(densities)[..., 0], (np.hstack(before) * ranks).sum(axis=2)

    bounds = _view("equity", logs, months / equity.MONTHS)
    return LikelihoodProblem(
        bounds | {f"equity.regimes.{key}": each for key, each in keys.items()},
        lambda trials: np.log(filtered(trials)[0]),
        lambda each: outside(filtered(each[None])[1][0]),
    )


def copula(family: Family, key: str, first: Floats, second: Floats) -> LikelihoodProblem:
    """Return a copula's likelihood on two series' ranks, so that no model of either matters."""
    from scipy.stats import kendalltau, rankdata

    leader, follower = (ndtri(rankdata(each) / (len(each) + 1)) for each in (first, second))
    bounds = {f"three_factor.{key}": (kendalltau(first, second).statistic, -0.9, 0.9)}
    if family == "student":
        bounds["three_factor.degrees_of_freedom"] = (6.0, 2.0, 100.0)

    def misses(parameters: Floats) -> np.ndarray:
        tie, edge = Copula(family, *parameters), np.full(len(leader), BAND_SCORE)
        return (follower < tie.follower(leader, -edge)) | (follower > tie.follower(leader, edge))

    logs = one_by_one(lambda each: Copula(family, *each).log_density(leader, follower))
    return LikelihoodProblem(bounds, logs, misses)
