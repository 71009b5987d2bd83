"""Amounts of money at a scale that suits the fund."""

from dataclasses import dataclass
from typing import Self

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund.paths import Unit

_SCALES = {1e6: N_("{currency} millions"), 1e3: N_("{currency} thousands"), 1.0: N_("{currency}")}


@dataclass(frozen=True)
class Units:
    """Writes amounts, divided by `scale`, and rates, for tables and for sentences."""

    currency: str
    scale: float

    @classmethod
    def suiting(cls, currency: str, assets: float) -> Self:
        """Return the millions, thousands or ones that suit these assets."""
        return cls(currency, next((each for each in _SCALES if assets >= 100 * each), 1.0))

    @property
    def name(self) -> str:
        """The heading of a table of amounts, such as: EUR millions."""
        return _(_SCALES[self.scale]).format(currency=self.currency)

    def cell(
        self, value: float, unit: Unit = "amount", decimals: int = 1, *, signed: bool = False
    ) -> str:
        """Write a value for a table headed with `name`. `decimals` are those of an amount."""
        if unit == "rate":
            return formatting.percent(value, 2)
        if unit == "factor":
            return formatting.number(value, 4)
        return formatting.number(value / self.scale, decimals, signed=signed)

    def words(self, value: float, unit: Unit = "amount", *, signed: bool = False) -> str:
        """Write a value with its unit, for a sentence. A signed rate is a difference, in points."""
        if unit == "amount":
            return formatting.money(value, self.currency, signed=signed)
        decimals = 1 if abs(value) >= 0.1 else 2
        return formatting.points(value, decimals) if signed else formatting.percent(value, decimals)
