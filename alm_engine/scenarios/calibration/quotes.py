"""Hull-White from the volatilities of at-the-money swaptions and equity options."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.readers import Column, Kind
from alm_engine.scenarios import pricing
from alm_engine.scenarios.calibration.likelihood import Bounds
from alm_engine.scenarios.calibration.results import CalibrationFit, Parameter, with_changes
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.settings import Markets

MOST_QUOTES = 500

# fmt: off
_EXPIRY = Column("expiry", "years", N_("Expiry"), "", "maturity, maturité, échéance, option, term",
                 required=True, bounds=(0.01, 60))
_SYNONYMS = "vol, volatilité, implied volatility, implied vol, normal volatility, normal vol"
KINDS = {
    "swaptions": Kind(N_("Swaption volatilities"), "", "scenarios:read_swaptions", (
        _EXPIRY,
        Column("tenor", "years", N_("Tenor"), "", "swap, durée, swap tenor", required=True,
               bounds=(1, 60)),
        Column("volatility", "rate", N_("Normal volatility"), "", _SYNONYMS, required=True,
               bounds=(1e-5, 0.05), usual=0.05),
    )),
    "options": Kind(N_("Equity option volatilities"), "", "scenarios:read_known", (
        _EXPIRY,
        Column("volatility", "rate", N_("Volatility"), "", _SYNONYMS, required=True,
               bounds=(0.01, 1)),
    )),
}
# fmt: on


def swaptions(quotes: Sequence[Sequence[float]], markets: Markets, curve: Curve) -> CalibrationFit:
    """Fit the short rate's volatility to normal volatilities; its reversion too, from two."""
    if any(tenor % 1 for _expiry, tenor, _volatility in quotes):
        raise InputError(_("A swap with yearly coupons must last whole years."))
    swaps = [(e, int(tenor), *pricing.par_swap(curve, e, int(tenor))) for e, tenor, _v in quotes]

    def normal_volatilities(parameters: Floats) -> Floats:
        volatility, reversion, *_unused = *parameters, markets.hull_white.reversion
        return np.array([
            pricing.payer_swaption(curve, reversion, volatility, expiry, tenor, strike)
            / (annuity * math.sqrt(expiry / (2 * math.pi)))
            for expiry, tenor, strike, annuity in swaps
        ])  # fmt: skip

    bounds: Bounds = {
        "hull_white.volatility": (0.007, 1e-5, 0.05),
        "hull_white.reversion": (0.05, 0, 5),
    }
    free = dict(list(bounds.items())[: len({tuple(each[:2]) for each in quotes})])
    return _least_squares("swaptions", free, normal_volatilities, quotes)


def options(quotes: Sequence[Sequence[float]], markets: Markets) -> CalibrationFit:
    """Fit equity's implied volatility, net of what the rates of `markets` add to it."""
    key = "hull_white.equity_volatility"

    def volatilities(parameters: Floats) -> Floats:
        priced = with_changes(markets, {key: parameters[0]}).as_priced()
        return np.array([pricing.equity_deviation(priced, t) / math.sqrt(t) for t, _v in quotes])

    return _least_squares("options", {key: (0.2, 0.0, 1.0)}, volatilities, quotes)


def _least_squares(
    topic: str,
    bounds: Bounds,
    model: Callable[[Floats], Floats],
    quotes: Sequence[Sequence[float]],
) -> CalibrationFit:
    from scipy.optimize import least_squares

    if len(quotes) > MOST_QUOTES:
        raise InputError(_("Keep at most {most} quotes.").format(most=MOST_QUOTES))
    given, (guess, low, high) = np.array(quotes)[:, -1], np.array(list(bounds.values())).T
    found = least_squares(
        lambda x: model(x) / given.mean() - given / given.mean(),
        guess,
        bounds=(low, high),
        x_scale=guess,
    )
    spare = len(given) - len(guess)
    variances = np.diag(np.linalg.pinv(found.jac.T @ found.jac)) * 2 * found.cost / max(spare, 1)
    known = (spare > 0) & (np.minimum(found.x - low, high - found.x) > 1e-6)
    parameters = zip(bounds, found.x, np.sqrt(variances), known, strict=True)
    return CalibrationFit(
        topic=topic,
        model="hull_white",
        parameters=tuple(
            Parameter(key=k, value=v, error=e if ok else None) for k, v, e, ok in parameters
        ),
        observations=len(given),
        quotes=tuple((*quote, own) for quote, own in zip(quotes, model(found.x), strict=True)),
    )
