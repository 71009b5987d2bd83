"""The measures of an allocation, and how they are named."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from alm_engine.common.i18n import _
from alm_engine.common.sentences import joined
from alm_engine.fund.units import FRACTION, IndicatorUnit

_SEPARATOR = "@"


def indicator_name(plain: str, condition: str) -> str:
    """Return the name of an indicator under a condition, such as `solvency_ratio@double_hit`."""
    return f"{plain}{_SEPARATOR}{condition}" if condition else plain


def split_name(name: str) -> tuple[str, str]:
    """Return the name of the plain indicator, and that of the condition or else nothing."""
    plain, _at, condition = name.partition(_SEPARATOR)
    return plain, condition


@dataclass(frozen=True)
class Indicator:
    """One measure of an allocation, with its unit and the direction in which it is better.

    `label` and `meaning` are untranslated; show `title` and `explanation`.
    """

    name: str
    label: str
    meaning: str
    better: Literal["higher", "lower"]
    family: Literal["performance", "risk"]
    decimals: int = 2  # of the figure on screen
    unit: IndicatorUnit = field(default=FRACTION, kw_only=True)
    condition: str | None = None  # its name in the study
    condition_label: str = ""
    note: str = ""  # shown as it is beside the value, such as the date it refers to
    trials: int = 0  # for a probability, the scenarios over which it is counted
    leads: bool = False  # whether it comes first in every summary, scored or not
    year: int | None = None  # of the balance sheet that it is read from, if that is a later one
    reported: float | None = None  # what the fund itself publishes for today's weights
    wording: Callable[[], str] | None = field(default=None, compare=False, repr=False)
    """Gives the label in full and translated, when it holds a date, rules or a threshold."""

    @property
    def sign(self) -> int:
        """Multiplies a value so that more is better."""
        return 1 if self.better == "higher" else -1

    @property
    def places(self) -> int:
        """The decimals of a value that show on screen: 4 for 3.25%."""
        return self.decimals + self.unit.power

    def text(self, value: float) -> str:
        """Write a value with its unit, to the usual decimals."""
        return self.unit.text(value, self.decimals)

    @property
    def title(self) -> str:
        """Its translated label, with that of its condition."""
        plain = self.wording() if self.wording else _(self.label)
        return plain if self.condition is None else joined(" · ", [plain, _(self.condition_label)])

    @property
    def baseline(self) -> str:
        """What to call its value at today's weights."""
        if self.year is None:
            return _("today")
        return _("today's mix in {year}").format(year=self.year)

    @property
    def explanation(self) -> str:
        """Its translated meaning."""
        return _(self.meaning)

    def under(self, condition: str, label: str) -> Self:
        """Return the same measure under the condition that has this name and this label."""
        name = indicator_name(self.name, condition)
        return replace(
            self, name=name, condition=condition, condition_label=label, leads=False, reported=None
        )
