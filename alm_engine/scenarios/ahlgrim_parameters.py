"""The Ahlgrim model's own parameters. Rates are instantaneous and continuously compounded."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from alm_engine.common.schema import Rate, Section, Share
from alm_engine.scenarios.correlation import Matrix, correlations_of
from alm_engine.scenarios.gaussian import LinearSystem

FACTORS = ("inflation", "property", "long_rate", "short_rate", "equity", "spread")

# The state: the factors, where equity is the cumulative excess return, then three integrals.
INFLATION, PROPERTY, LONG_RATE, SHORT_RATE, EQUITY, SPREAD = range(6)
INFLATION_INTEGRAL, REAL_INTEGRAL, PROPERTY_INTEGRAL = range(6, 9)
STATES = 9
NOMINAL_INTEGRAL = (INFLATION_INTEGRAL, REAL_INTEGRAL)

Reversion = Annotated[float, Field(gt=0, le=50)]
AhlgrimCorrelations = Annotated[Matrix, correlations_of(*FACTORS)]


class Reverting(Section):
    """dy = reversion × (mean − y) dt + volatility × dW."""

    start: Rate
    mean: Rate
    reversion: Reversion
    volatility: float = Field(ge=0, le=50)  # a fast reversion needs a large one


class PricedReverting(Reverting):
    """A reverting factor whose mean is raised by `risk_premium` when pricing bonds."""

    risk_premium: Rate = 0.0  # added to the mean when pricing bonds


class ShortRate(Section):
    """The real short rate, which reverts to the real long rate."""

    start: Rate
    reversion: Reversion
    volatility: Share
    risk_premium: Rate = 0.0  # added to the long rate that it follows when pricing bonds


class ExcessReturn(Section):
    """dx = (premium − volatility² / 2) dt + volatility × dW, earned over the nominal short rate."""

    premium: Rate
    volatility: Share


class Spread(Section):
    """The credit spread's move since today."""

    mean: Rate = 0.0
    reversion: Reversion = 0.25
    volatility: Share = 0.003


class AhlgrimParameters(Section):
    """The model's factors, as in Pierrat, II.2.2, with a credit spread as in Planchet, 2.3."""

    inflation: PricedReverting
    property: Reverting
    long_rate: PricedReverting
    short_rate: ShortRate
    equity: ExcessReturn
    spread: Spread = Spread()
    correlations: AhlgrimCorrelations

    def without_volatility(self) -> Self:
        """Return the same parameters with every factor's volatility at zero."""
        return self.changed(**{name: getattr(self, name).changed(volatility=0) for name in FACTORS})

    def system(self, *, pricing: bool = False) -> LinearSystem:
        """The real-world dynamics or, with `pricing`, those under which bonds are priced."""
        drift, constant, start = np.zeros((STATES, STATES)), np.zeros(STATES), np.zeros(STATES)
        for state in INFLATION, PROPERTY, LONG_RATE, SHORT_RATE, SPREAD:
            factor = getattr(self, FACTORS[state])
            premium = getattr(factor, "risk_premium", 0.0) if pricing else 0.0
            drift[state, state] = -factor.reversion
            constant[state] = factor.reversion * (getattr(factor, "mean", 0.0) + premium)
            start[state] = getattr(factor, "start", 0.0)
        drift[SHORT_RATE, LONG_RATE] = self.short_rate.reversion
        constant[EQUITY] = self.equity.premium - self.equity.volatility**2 / 2
        drift[INFLATION_INTEGRAL, INFLATION] = 1
        drift[REAL_INTEGRAL, SHORT_RATE] = 1
        drift[PROPERTY_INTEGRAL, PROPERTY] = 1

        volatilities = np.array([getattr(self, name).volatility for name in FACTORS])
        covariance = np.outer(volatilities, volatilities) * np.array(self.correlations)
        return LinearSystem(drift, constant, np.pad(covariance, (0, STATES - len(FACTORS))), start)
