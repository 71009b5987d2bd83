"""The extrapolation that replaces Smith-Wilson in 2027 (art. 43a, 46 and 46a).

Curves are annually compounded spot rates at 1, 2, 3… years.
"""

import math
from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, Share
from alm_engine.errors import InputError

YEARS = 150
FIRST_FORWARD_YEARS = 5  # EIOPA's workbook takes the euro's first forward rate from 15 to 20 years

Maturity = Annotated[int, Field(ge=FIRST_FORWARD_YEARS + 1, le=YEARS - 1)]


class Extrapolation(Section):
    """The parameters of 2027's extrapolation, by default those of EIOPA's euro example."""

    alpha: float = Field(0.11, gt=0, le=1)
    weights: dict[Maturity, Share] = Field(
        default={20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}, min_length=1
    )
    """In the last liquid forward rate, by maturity. The first is the first smoothing point."""

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if not math.isclose(sum(self.weights.values()), 1, abs_tol=1e-6):
            raise ValueError(_("the weights must sum to one."))
        return self

    def last_liquid_forward(self, market: Floats, adjustment: float = 0.0) -> float:
        """Return the weighted forward rate, continuously compounded, with the `adjustment`."""
        first, logs = min(self.weights), _log_values(market)
        start = {first: first - FIRST_FORWARD_YEARS}

        def forward(end: int) -> float:
            return (logs[end] - logs[start.get(end, first)]) / (end - start.get(end, first))

        mean = sum(weight * forward(end) for end, weight in self.weights.items())
        return mean + self.weights[first] * math.log1p(adjustment)

    def extend(self, market: Floats, ultimate: float, adjustment: float = 0.0) -> Floats:
        """150 years of rates, from market rates that reach the last of the weights."""
        first, limit = min(self.weights), math.log1p(ultimate)
        logs = _log_values(market)[: first + 1] + np.arange(first + 1) * math.log1p(adjustment)
        beyond = np.arange(1.0, YEARS - first + 1)
        gap = self.last_liquid_forward(market, adjustment) - limit
        later = logs[-1] + limit * beyond - gap * np.expm1(-self.alpha * beyond) / self.alpha
        return _rates(np.concatenate([logs, later]))


def bootstrap(swap_rates: Mapping[int, float], known: Floats | None = None) -> Floats:
    """Carry `known` spot rates on through longer annual par swaps, at constant forward rates."""
    from scipy.optimize import brentq

    prices = np.exp(-_log_values(np.empty(0) if known is None else known))
    for maturity, coupon in sorted(swap_rates.items()):
        if maturity >= len(prices):
            terms = prices, np.arange(1.0, maturity - len(prices) + 2), coupon
            if _above_par(-0.5, *terms) * _above_par(0.5, *terms) > 0:
                message = _("The {years}-year swap rate does not fit the shorter rates.")
                raise InputError(message.format(years=maturity))
            forward = brentq(_above_par, -0.5, 0.5, args=terms, xtol=1e-15)
            prices = np.concatenate([prices, prices[-1] * np.exp(-forward * terms[1])])
    return _rates(-np.log(prices))


def _above_par(forward: float, prices: Floats, steps: Floats, coupon: float) -> float:
    later = prices[-1] * np.exp(-forward * steps)
    return float(coupon * (prices[1:].sum() + later.sum()) + later[-1] - 1)


def _log_values(rates: Floats) -> Floats:
    """At 0, 1, 2… years: the log of what 1 grows to."""
    return np.insert(np.log1p(rates) * np.arange(1, len(rates) + 1), 0, 0.0)


def _rates(log_values: Floats) -> Floats:
    return np.expm1(log_values[1:] / np.arange(1, len(log_values)))
