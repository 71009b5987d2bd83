"""Small protocols for what only some funds offer. Larger ones are in `paths` and `outlook`."""

from typing import NamedTuple, Protocol

from alm_engine.common.arrays import Floats
from alm_engine.scenarios import Curve


class ClassReturns(Protocol):
    """A fund's real-world returns by class."""

    at_market_value: bool  # whether its weights are, so that markets move them
    most: tuple[int, int] | None  # scenarios and years, if the set is imported and so has an end

    def factors(self, batches: range, years: int) -> Floats:
        """Yearly total return factors, (classes, scenarios, years)."""


class RunOff(NamedTuple):
    """Today's fund run off in risk-neutral scenarios. The arrays have a value per scenario."""

    assets: float
    best_estimate: Floats
    transfers: Floats  # present value of the flows to shareholders and the tax office


class Valuer(Protocol):
    """A fund that values its liabilities on risk-neutral scenarios."""

    view: str  # the section of the study that sets them

    @property
    def curve(self) -> Curve:
        """The curve that they start from, with any volatility adjustment."""

    def run_off(self, scenarios: int) -> RunOff:
        """Value today's fund on so many scenarios."""
