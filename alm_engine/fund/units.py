"""The unit of an indicator: how its values and differences are shown, typed and exported.

A value is what funds, studies and CSV files hold: 0.05, or 12,000,000. A figure is the number that
people read and type, and that charts draw: 5 (%), or 12 (millions).
"""

from dataclasses import dataclass
from decimal import Decimal

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _


@dataclass(frozen=True)
class IndicatorUnit:
    """Use `FRACTION`, `YEARS` or `amount_in`. Its three wordings are untranslated."""

    power: int  # of the ten that turns a value into a figure
    label: str
    wording: str  # of a figure
    gap_wording: str  # of a difference between figures
    currency: str = ""

    @property
    def scale(self) -> float:
        """The factor that turns a value, or an array of them, into figures."""
        return 10.0**self.power

    @property
    def phrase(self) -> str:
        """What ends the title of a chart, such as: in years."""
        return _(self.label).format(currency=self.currency)

    @property
    def suffix(self) -> str:
        """What follows a figure that a chart writes itself, with any space before it."""
        return self._worded(self.wording, "")

    def text(self, value: float, decimals: int, *, trim: bool = False) -> str:
        """Write a value: 3.25%, or 1.5 yr. `decimals` are those of the figure."""
        figure = formatting.number(self.scale * value, decimals, trim=trim)
        return figure if figure == formatting.MISSING else self._worded(self.wording, figure)

    def exact(self, value: float) -> str:
        """Write a level that someone chose, with the decimals that it needs."""
        return self.text(value, 4, trim=True)

    def gap(self, difference: float, decimals: int, *, signed: bool = True) -> str:
        """Write a difference or an error: +0.12 pt, or −0.5 yr."""
        return self.as_gap(formatting.number(self.scale * difference, decimals, signed=signed))

    def as_gap(self, figure: str) -> str:
        """Add the unit of a difference to a figure that is already written."""
        return self._worded(self.gap_wording, figure)

    def difference(self, after: float, before: float, decimals: int) -> float:
        """Return the difference between two values as shown, so that a reader can check it."""
        return formatting.shown_difference(after, before, decimals, scale=self.scale)

    def figure(self, value: float | None) -> float | None:
        """Return the figure that a field shows for a value. None is a blank."""
        return None if value is None else round(self.scale * value, 10)

    def value(self, figure: float) -> float:
        """Return the value of a typed figure, free of binary noise."""
        return float(Decimal(repr(float(figure))).scaleb(-self.power))

    def pattern(self, decimals: int) -> str:
        """Return the number format under which a spreadsheet shows a value as its figure."""
        digits = f"0.{'0' * decimals}" if decimals else "0"
        if self == FRACTION:
            return f"{digits}%"
        return f'#,##{digits}{"," * (-self.power // 3)}"{self.suffix}"'  # a comma divides by 1,000

    def _worded(self, wording: str, figure: str) -> str:
        return _(wording).format(number=figure, currency=self.currency)


FRACTION = IndicatorUnit(2, N_("in %"), N_("{number}%"), N_("{number} pt"))
YEARS = IndicatorUnit(0, N_("in years"), N_("{number} yr"), N_("{number} yr"))

_MULTIPLES = {
    6: (N_("in {currency} millions"), N_("{number}m {currency}")),
    3: (N_("in {currency} thousands"), N_("{number}k {currency}")),
    0: (N_("in {currency}"), N_("{number} {currency}")),
}


def amount_in(currency: str, assets: float) -> IndicatorUnit:
    """Return the unit of amounts, in the millions, thousands or ones that suit these assets."""
    zeros = next((each for each in _MULTIPLES if assets >= 100 * 10**each), 0)
    label, wording = _MULTIPLES[zeros]
    return IndicatorUnit(-zeros, label, wording, wording, currency)
