"""The curves that liabilities are valued on: base and shocked, under either regime.

Curves are annually compounded spot rates at 1, 2, 3… years.
"""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.smith_wilson import SmithWilson, smith_wilson
from alm_engine.solvency import rate_shocks
from alm_engine.solvency.extrapolation import Extrapolation
from alm_engine.solvency.regime import Regime

RateStress = Literal["rates_up", "rates_down"]

# For states, then for companies.
_REFERENCE_WEIGHTS = np.array([0.244, 0.383])  # EIOPA's euro portfolio at the end of 2025
_RISK_CORRECTIONS = np.array([0.2, 0.4])  # of a spread from once to twice its long-term average


@dataclass(frozen=True)
class RiskFreeCurves:
    """The spot rates and parameters from which either regime's curves are built."""

    current: Floats  # the basic curve under the rules of 2026
    market: Floats  # as far as the extrapolation of 2027 reads it
    ultimate: float  # forward rate
    extrapolation: Extrapolation
    adjustment: float  # for volatility, until 2027
    revised_adjustment: float

    def shifted(self, move: float) -> Self:
        """Return the curves with every rate moved, the ultimate one included."""
        current, market = self.current + move, self.market + move
        return replace(self, current=current, market=market, ultimate=self.ultimate + move)

    def after_spreads(self, states: float, companies: float) -> Self:
        """Return the curves once any volatility adjustment has followed these moves in spreads.

        It takes 65% of the move on the reference portfolio. From 2027 it takes 85%, of what a
        risk correction that grows with spreads leaves.
        """
        moves = _REFERENCE_WEIGHTS * np.array([states, companies])
        current, revised = 0.65 * moves.sum(), 0.85 * (moves * (1 - _RISK_CORRECTIONS)).sum()
        return replace(
            self,
            adjustment=self.adjustment and self.adjustment + current,
            revised_adjustment=self.revised_adjustment and self.revised_adjustment + revised,
        )

    def forward(self, years: int) -> Self:
        """The curves in so many years, if rates follow their forwards."""
        current, market = (Curve(each).forward(years).rates for each in (self.current, self.market))
        return replace(self, current=current, market=market)

    def moved(self, by_maturity: Floats) -> Self:
        """Return the curves after market rates move at 1, 2, 3… years, extrapolated again."""
        move = np.interp(np.arange(len(self.market)), np.arange(len(by_maturity)), by_maturity)
        before = self._fit(0.0)
        after = self._fit(move[: len(before.dates)], before.alpha)
        current = self.current + self._gap(before, after)
        return replace(self, current=current, market=self.market + move)

    def basic(self, regime: Regime) -> Floats:
        """Return the regime's spot rates, with no volatility adjustment and no shock."""
        if regime.extrapolation:
            return self.extrapolation.extend(self.market, self.ultimate)
        return self.current

    def valuation(self, regime: Regime, stress: RateStress | None = None) -> Floats:
        """Return the regime's spot rates, shocked if asked, plus the volatility adjustment."""
        adjustment = self.revised_adjustment if regime.volatility_adjustment else self.adjustment
        if stress and regime.rate_shocks:
            return self._revised_shock(stress, adjustment)
        basic = self.basic(regime)
        if regime.extrapolation:
            adjusted = self.extrapolation.extend(self.market, self.ultimate, adjustment)
        else:
            adjusted = basic + self._smith_wilson_adjustment(adjustment)
        if stress is None:
            return adjusted
        shock = rate_shocks.rates_up if stress == "rates_up" else rate_shocks.rates_down
        return shock(basic) + (adjusted - basic)

    def _revised_shock(self, stress: RateStress, adjustment: float) -> Floats:
        """Market rates are shocked, and the rest is extrapolated afresh."""
        extend, move = self.extrapolation.extend, rate_shocks.ULTIMATE_RATE_MOVE
        if stress == "rates_up":
            return extend(rate_shocks.revised_up(self.market), self.ultimate + move, adjustment)
        lowered = rate_shocks.revised_down(self.market)
        return rate_shocks.floored(extend(lowered, self.ultimate - move, adjustment))

    def _smith_wilson_adjustment(self, adjustment: float) -> Floats | float:
        """What refitting the liquid rates with the adjustment adds at each maturity."""
        if adjustment == 0:
            return 0.0
        fit = self._fit(0.0)
        return self._gap(fit, fit.with_volatility_adjustment(adjustment))

    def _fit(self, move: Floats | float, alpha: float | None = None) -> SmithWilson:
        liquid = self.current[: min(self.extrapolation.weights)] + move
        terms, ultimate = np.arange(1, len(liquid) + 1), self.ultimate
        return smith_wilson(
            terms, liquid, instrument="zero", ultimate_forward_rate=ultimate, alpha=alpha
        )

    def _gap(self, before: SmithWilson, after: SmithWilson) -> Floats:
        every = np.arange(1, len(self.current) + 1)
        return after.spot(every) - before.spot(every)
