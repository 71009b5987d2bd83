"""Capital charges, and the two ways to combine them: correlate them, or keep the worse."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats

Amount: TypeAlias = float | Floats
Flags: TypeAlias = np.bool_ | NDArray[np.bool_]

Correlations: TypeAlias = Mapping[tuple[str, str], Amount]
"""Each pair of risks once. A pair left out is uncorrelated."""


@dataclass(frozen=True)
class Charge:
    """The fall in own funds under one shock; negative for a gain, until it is floored.

    `gross` holds future discretionary benefits at their base value; `net` lets them react.
    """

    gross: Amount = 0.0
    net: Amount = 0.0

    def __add__(self, other: "Charge") -> "Charge":
        return Charge(self.gross + other.gross, self.net + other.net)

    def floored(self) -> "Charge":
        """Return the charge with any gain counted as nil, gross and net."""
        return Charge(np.maximum(self.gross, 0.0), np.maximum(self.net, 0.0))

    def exceeds(self, other: "Charge") -> Flags:
        """Where this scenario is retained: net figures decide, then gross ones, both floored."""
        own, rival = self.floored(), other.floored()
        tied = np.equal(own.net, rival.net)
        return np.greater(own.net, rival.net) | (tied & np.greater(own.gross, rival.gross))


NIL = Charge()


def unabsorbed(amount: Amount) -> Charge:
    """A charge of which policyholders bear nothing."""
    return Charge(amount, amount)


def worse(first: Charge, second: Charge) -> Charge:
    """The retained one of two scenarios, floored."""
    keep = first.exceeds(second)
    gross, net = np.where(keep, first.gross, second.gross), np.where(keep, first.net, second.net)
    return Charge(gross, net).floored()


def correlated(amounts: Mapping[str, Amount], correlations: Correlations) -> Amount:
    """sqrt(Σi Σj Cij·xi·xj), element by element."""
    squares = sum(amount * amount for amount in amounts.values())
    products = sum(
        correlation * amounts[first] * amounts[second]
        for (first, second), correlation in correlations.items()
    )
    return np.sqrt(squares + 2 * products)


def aggregate(charges: Mapping[str, Charge], correlations: Correlations) -> Charge:
    """Floored charges combined, gross with gross and net with net."""
    return Charge(
        correlated({risk: charge.gross for risk, charge in charges.items()}, correlations),
        correlated({risk: charge.net for risk, charge in charges.items()}, correlations),
    )
