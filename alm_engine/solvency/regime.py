"""The rules that Delegated Regulation (EU) 2026/269 changes on 30 January 2027."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

from alm_engine.common.i18n import N_

REVISED_FROM = datetime.date(2027, 1, 30)

PARTS = {
    "extrapolation": N_("Extrapolation of the curve"),
    "volatility_adjustment": N_("Volatility adjustment"),
    "rate_shocks": N_("Interest-rate shocks"),
    "correlation": N_("Correlation of rates and spreads"),
    "symmetric_adjustment": N_("Limits of the symmetric adjustment"),
    "risk_margin": N_("Risk margin"),
}


@dataclass(frozen=True)
class Regime:
    """Whether each part follows the revised rules. A mixed one explains a change in the ratio."""

    extrapolation: bool = False
    volatility_adjustment: bool = False
    rate_shocks: bool = False
    correlation: bool = False
    symmetric_adjustment: bool = False
    risk_margin: bool = False

    @property
    def spread_correlation(self) -> float:
        """The correlation of spread risk with falling rates (art. 164)."""
        return 0.25 if self.correlation else 0.5

    @property
    def symmetric_adjustment_limit(self) -> float:
        """The most that the equity shock may be adjusted either way, as a fraction."""
        return 0.13 if self.symmetric_adjustment else 0.10  # art. 172

    @property
    def cost_of_capital(self) -> float:
        """The yearly rate of the risk margin (art. 39)."""
        return 0.0475 if self.risk_margin else 0.06  # art. 39

    @property
    def of_curves(self) -> "Regime":
        """The regime reduced to the parts that decide a curve."""
        return Regime(self.extrapolation, self.volatility_adjustment, self.rate_shocks)


REGIMES = {2026: Regime(), 2027: Regime(*(True for _part in fields(Regime)))}


def rules_in_force(day: datetime.date) -> int:
    """Return the key in `REGIMES` of the rules that apply to a balance sheet of this date."""
    return 2027 if day >= REVISED_FROM else 2026


def transition() -> Iterator[tuple[str, Regime]]:
    """From 2026 to 2027: each part, and the regime once it and those before it are revised."""
    regime = REGIMES[2026]
    for part in PARTS:
        regime = replace(regime, **{part: True})
        yield part, regime
