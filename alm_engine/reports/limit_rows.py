"""Limits as people read them, for the pages, the board pack and the workbook alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import _
from alm_engine.scoring import ClassLimit, Grid, Limits

MOST_IN_HEADLINE = 4  # classes


@dataclass(frozen=True)
class LimitRow:
    """One class's row in a table of limits."""

    limit: ClassLimit
    decimals: int  # of its percentages: enough that a breach does not read as the limit itself
    arrow: str  # ▲ or ▼ if today's weight is outside the range
    name: str = ""  # of its class

    @classmethod
    def of(cls, limit: ClassLimit, name: str = "") -> Self:
        """Build the row, with an arrow and more decimals if today's weight is outside."""
        if limit.today is None or limit.holds(limit.today):
            return cls(limit, 1, "", name)
        low, high = limit.range
        arrow, passed = ("▲", high) if limit.today > high else ("▼", low)
        apart = (d for d in (1, 2, 3) if weight(limit.today, d) != weight(passed, d))
        return cls(limit, next(apart, 4), arrow, name)

    @property
    def figures(self) -> tuple[float, float, float, float | None]:
        """Min, target, max and today."""
        low, high = self.limit.range
        return low, self.limit.target, high, self.limit.today

    @property
    def texts(self) -> list[str]:
        """The `figures` in words, with their marks."""
        low, target, high, today = (weight(each, self.decimals) for each in self.figures)
        return [
            low + "*" * self.limit.untested_below,
            target,
            high + "*" * self.limit.untested_above,
            f"{self.arrow} {today}".strip(),
        ]


def decimals_of(fraction: float, decimals: int = 1) -> int:
    """Return the decimals for a weight, so that a level such as 4.25% is never rounded."""
    exact = abs(fraction - round(fraction, 4)) < 1e-9
    return max(decimals, 2 * exact)


def weight(fraction: float | None, decimals: int = 1) -> str:
    """Write a weight, or a dash if there is none."""
    if fraction is None:
        return formatting.MISSING
    return formatting.percent(fraction, decimals_of(fraction, decimals), trim=True)


def row_groups(limits: Limits) -> list[tuple[str, list[LimitRow]]]:
    """The classes that are limited, with no title, then those that follow from them."""
    rows = [LimitRow.of(limit, name) for name, limit in limits.classes.items()]
    groups = [
        ("", [row for row in rows if not row.limit.follows]),
        (_("The rest follows: a guide, not limits"), [row for row in rows if row.limit.follows]),
    ]
    return [(title, members) for title, members in groups if members]


def row_keys(limits: Limits) -> list[str]:
    """What the marks and the rounding mean."""
    classes = limits.classes.values()
    keys = {
        _("▲ ▼ This weight is above or below its range."): any(
            LimitRow.of(c).arrow for c in classes
        ),
        _("* The edge of what was tested."): any(
            each.untested_below or each.untested_above for each in classes
        ),
        _("Ranges that follow are rounded outwards."): any(each.follows for each in classes),
    }
    return [key for key, needed in keys.items() if needed]


def span(limit: ClassLimit) -> str:
    """Write a range, such as: 4% to 6%."""
    low, high = map(weight, limit.range)
    return low if low == high else _("{low} to {high}").format(low=low, high=high)


def limits_headline(limits: Limits, names: Iterable[str]) -> str:
    """State some classes' limits, such as: Hold 4% to 6% equity and 9% property."""
    ranges = [share_of(span(limits.classes[name]), limits.classes[name].label) for name in names]
    return _("Hold {ranges}").format(ranges=formatting.listing(ranges))


def proposal_headline(limits: Limits) -> str:
    """Return a headline that states the limits, unless too many classes are limited."""
    if len(limits.limited) > MOST_IN_HEADLINE:
        return _("Hold each class of assets within these limits")
    return limits_headline(limits, limits.limited)


def mix(grid: Grid, weights: Mapping[str, float]) -> str:
    """Write some weights, such as: 4% equity and 9% property."""
    shares = [
        share_of(formatting.percent(share, 2, trim=True), grid.labels[name])
        for name, share in weights.items()
    ]
    return formatting.listing(shares)


def cell_name(grid: Grid, cell: int) -> str:
    """Name a cell by its weights on the axes."""
    weights = grid.allocation(cell)
    return mix(grid, {axis: weights[axis] for axis in grid.axes})


def share_of(share: str, label: str) -> str:
    """Join a share and a class, such as: 4% equity."""
    return _("{weight} {label}").format(weight=share, label=in_sentence(label))
