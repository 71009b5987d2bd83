"""Every fit that the given series and quotes allow."""

from collections.abc import Callable, Iterator
from typing import get_args

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.calibration import ahlgrim, marginals, quotes
from alm_engine.scenarios.calibration.history import ROLES, YEAR, Observed, observed
from alm_engine.scenarios.calibration.likelihood import fitted
from alm_engine.scenarios.calibration.results import (
    Calibration,
    CalibrationFit,
    CalibrationRequest,
    Role,
    adopted,
)
from alm_engine.scenarios.copulas import Family
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.settings import Markets

LEAST_FOR_TAILS = 30  # observations, for jumps, regimes and Ahlgrim's 24 parameters

Fitter = Callable[[Observed, Markets, Curve], Iterator[CalibrationFit]]


def calibrate(request: CalibrationRequest, markets: Markets, curve: Curve) -> Calibration:
    """Fit every topic that the request allows. One that fails is skipped, with its cause."""
    fits: list[CalibrationFit] = []
    skipped: dict[str, str] = {}
    for topic in (*_FROM_HISTORY, "swaptions", "options"):
        try:
            found = _fits(topic, request, markets, curve, fits)
        except InputError as error:
            skipped[topic] = str(error)
        else:
            fits += sorted(found, key=lambda each: each.criterion or 0.0)
    return Calibration(fits=tuple(fits), skipped=skipped)


def _fits(
    topic: str,
    request: CalibrationRequest,
    markets: Markets,
    curve: Curve,
    earlier: list[CalibrationFit],
) -> list[CalibrationFit]:
    if topic == "swaptions":
        return [quotes.swaptions(request.swaptions, markets, curve)] if request.swaptions else []
    if topic == "options":
        priced = adopted(markets, (each for each in earlier if each.topic == "swaptions"))
        return [quotes.options(request.options, priced)] if request.options else []
    roles, step, fitter = _FROM_HISTORY[topic]
    missing = [formatting.in_sentence(_(ROLES[r])) for r in roles if r not in request.history]
    if len(missing) == len(roles):
        return []
    if missing:
        raise InputError(_("It also needs: {series}.").format(series=formatting.listing(missing)))
    history = observed(request, markets, roles, step)
    return [each.replaced(months=history.months) for each in fitter(history, markets, curve)]


def _rates(history: Observed, markets: Markets, _curve: Curve) -> Iterator[CalibrationFit]:
    problem = marginals.rates(history.columns["long_yield"], markets.rates.floor, history.years)
    yield fitted("rates", "three_factor", problem)


def _equity(history: Observed, _markets: Markets, _curve: Curve) -> Iterator[CalibrationFit]:
    logs = history.columns["equity"]
    problems = {"lognormal": marginals.lognormal("equity", logs, history.years)}
    if len(logs) >= LEAST_FOR_TAILS:
        problems["merton"] = marginals.merton(logs, history.years)
        problems["regimes"] = marginals.regimes(logs, history.months[2])
    for model, problem in problems.items():
        yield fitted("equity", model, problem).replaced(choices={"equity.model": model})


def _property(history: Observed, _markets: Markets, _curve: Curve) -> Iterator[CalibrationFit]:
    problem = marginals.lognormal("property", history.columns["property"], history.years)
    yield fitted("property", "lognormal", problem)


def _inflation(history: Observed, _markets: Markets, _curve: Curve) -> Iterator[CalibrationFit]:
    problem = marginals.inflation(history.columns["inflation"])
    yield fitted("inflation", "mean", problem).without_auxiliaries()


def _surprises(history: Observed, markets: Markets, curve: Curve) -> np.ndarray:
    best = np.array([each.value for each in next(_rates(history, markets, curve)).parameters])
    yields = history.columns["long_yield"]
    return marginals.yield_surprises(yields, markets.rates.floor, history.years, best)[0]


def _copulas(history: Observed, markets: Markets, curve: Curve) -> Iterator[CalibrationFit]:
    rates, equity = _surprises(history, markets, curve), history.columns["equity"][1:]
    for family in get_args(Family):
        problem = marginals.copula(family, "rates_equity_tau", rates, equity)
        yield fitted("copula", family, problem).replaced(choices={"three_factor.copula": family})


def _property_tie(history: Observed, markets: Markets, curve: Curve) -> Iterator[CalibrationFit]:
    """The family is equity's; Kendall's tau means the same under each."""
    rates, returns = _surprises(history, markets, curve), history.columns["property"][1:]
    problem = marginals.copula("gaussian", "rates_property_tau", rates, returns)
    yield fitted("property_tie", "gaussian", problem)


def _ahlgrim(history: Observed, markets: Markets, curve: Curve) -> Iterator[CalibrationFit]:
    if (count := len(history.columns["equity"])) < LEAST_FOR_TAILS:
        message = _("The window holds {count} observations in a row, and {least} are needed.")
        raise InputError(message.format(count=count, least=LEAST_FOR_TAILS))
    yield ahlgrim.fit(history, markets, curve)


# Property is read yearly, since valuations smooth its shorter moves.
_FROM_HISTORY: dict[str, tuple[tuple[Role, ...], int, Fitter]] = {
    "rates": (("long_yield",), 1, _rates),
    "equity": (("equity",), 1, _equity),
    "property": (("property",), YEAR, _property),
    "inflation": (("inflation",), YEAR, _inflation),
    "copula": (("long_yield", "equity"), 1, _copulas),
    "property_tie": (("long_yield", "property"), YEAR, _property_tie),
    "ahlgrim": (ahlgrim.ROLES, YEAR, _ahlgrim),
}
