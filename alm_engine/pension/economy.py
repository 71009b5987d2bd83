"""The scenarios that a pension fund lives in."""

import math
from dataclasses import dataclass, replace
from typing import Self

from alm_engine.common.arrays import Floats
from alm_engine.fund.conditions import Shock
from alm_engine.pension.liabilities import LONGEST_TERM
from alm_engine.scenarios import Curve, Draws, Markets, RealWorldModel, ScenarioSet, Shift, generate
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.scenarios.streams import Stream

_SHIFTED = ("prices", "real_prices", "equity", "inflation")


@dataclass(frozen=True)
class Moves:
    """What shocks that strike together do to the markets of a pension fund."""

    shifts: tuple[Shift, ...] = ()
    equity: float = 1.0  # factors on prices
    real_estate: float = 1.0
    spread: float = 0.0  # of government bonds over the curve that values the liability

    @classmethod
    def of(cls, *shocks: Shock) -> Self:
        """Combine shocks: falls in prices multiply, and moves in sovereign spreads add up."""
        return cls(
            tuple(each.shift() for each in shocks if each.rates or each.inflation),
            math.prod(1 + each.equity for each in shocks),
            math.prod(1 + each.property for each in shocks),
            sum(each.sovereign_spreads for each in shocks),
        )


CALM = Moves()


@dataclass(frozen=True)
class SchemePrices:
    """Today's zero-coupon prices at 0, 1, … years."""

    nominal: Floats
    real: Floats

    @classmethod
    def opening(cls, scenarios: ScenarioSet) -> Self:
        """Return the prices at year 0, which all the scenarios share."""
        return cls(scenarios.prices[0, 0].copy(), scenarios.real_prices[0, 0].copy())

    def of(self, indexed: bool) -> Floats:
        """Return the real prices for indexed flows, and otherwise the nominal ones."""
        return self.real if indexed else self.nominal


@dataclass(frozen=True)
class Economy:
    """All that generates a pension fund's scenarios: markets, curve, draws and model."""

    markets: Markets
    curve: Curve
    stream: Stream
    generator: RealWorldModel = "ahlgrim"
    own: OwnSet | None = None

    def scenarios(self, batches: range, years: int, maturities: int, moves: Moves) -> ScenarioSet:
        """Generate these batches under the moves' shifts of rates and inflation."""
        draws = self.stream.draws(batches, years, maturities)
        first, *others = moves.shifts or [Shift()]
        paths = self._generate(draws, first)
        # One shift may fade while another lasts, so their effects are multiplied.
        for shift in others:
            moved, calm = self._generate(draws, shift), self._generate(draws, Shift())
            effects = {name: getattr(moved, name) / getattr(calm, name) for name in _SHIFTED}
            paths = replace(paths, **{key: getattr(paths, key) * effects[key] for key in effects})
        return paths

    def prices(self, moves: Moves = CALM) -> SchemePrices:
        """Return today's zero-coupon prices, just after these moves."""
        return SchemePrices.opening(self.scenarios(range(1), 1, LONGEST_TERM, moves))

    def _generate(self, draws: Draws, shift: Shift) -> ScenarioSet:
        model, own = self.generator, self.own
        return generate(model, self.markets, self.curve, draws, shift, own=own)
