"""The scenarios that a pension fund lives in."""

from dataclasses import dataclass

from alm_engine.fund import Floats
from alm_engine.pension.liabilities import LONGEST_TERM
from alm_engine.scenarios import Curve, Draws, Markets, ScenarioSet, generate, simulate_ahlgrim
from alm_engine.study.shocks import NO_SHOCK, Shock


@dataclass(frozen=True)
class Prices:
    """Today's zero-coupon prices at 0, 1, … `LONGEST_TERM` years."""

    nominal: Floats
    real: Floats

    def of(self, indexed: bool) -> Floats:
        return self.real if indexed else self.nominal


@dataclass(frozen=True)
class Economy:
    """Ahlgrim's model, started on the study's curve even when its parameters are given."""

    markets: Markets
    curve: Curve
    seed: int

    def scenarios(self, batches: range, years: int, maturities: int, shock: Shock) -> ScenarioSet:
        draws, shift = Draws(self.seed, batches, years, maturities), shock.shift()
        if (parameters := self.markets.ahlgrim.parameters) is None:
            return generate("ahlgrim", self.markets, self.curve, draws, shift)
        return simulate_ahlgrim(parameters, self.markets.rates, draws, shift, self.curve)

    def prices(self, shock: Shock = NO_SHOCK) -> Prices:
        start = self.scenarios(range(1), 1, LONGEST_TERM, shock)
        return Prices(start.prices[0, 0].copy(), start.real_prices[0, 0].copy())
