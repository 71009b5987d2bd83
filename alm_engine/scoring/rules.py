"""The rules of acceptance: whom each rejects, and how to say so (Pougeoise, 2.5.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Indicator
from alm_engine.scoring.grid import TIE_DECIMALS, Grid, Mask
from alm_engine.scoring.settings import TOLERANCE, Acceptance, Scale

Kind = Literal["min", "max", "floor", "min_score", "within", "top", "listed"]
ON_TOTAL = ("min_score", "within", "top")  # the kinds that look at the total score

# For each kind: its key in the study, the rule, and why it rejects an allocation.
_WORDING: dict[Kind, tuple[str, str, str]] = {
    "min": (
        "accept.require.{name}.min",
        N_("{indicator} must be at least {level}."),
        N_("{indicator} is {found}, below the minimum of {level}."),
    ),
    "max": (
        "accept.require.{name}.max",
        N_("{indicator} must be at most {level}."),
        N_("{indicator} is {found}, above the maximum of {level}."),
    ),
    "floor": (
        "scores.{name}.floor",
        N_("{indicator} must score at least {level}."),
        N_("{indicator} scores {found}, below the floor of {level}."),
    ),
    "min_score": (
        "accept.min_score",
        N_("The total score must be at least {level}."),
        N_("The total score is {found}, below the minimum of {level}."),
    ),
    "within": (
        "accept.within",
        N_("The total score must be within {level} of the best."),
        N_("The total score of {found} is more than {level} below the best."),
    ),
    "top": (
        "accept.top",
        N_("The total score must be in the top {level}."),
        N_("The total score of {found} is not in the top {level}."),
    ),
    "listed": (
        "accepted",
        N_("The results must mark the allocation as accepted."),
        N_("The results do not mark it as accepted."),
    ),
}

_NAMES: dict[Kind, str] = {
    "min": N_("the minimum of “{indicator}”"),
    "max": N_("the maximum of “{indicator}”"),
    "floor": N_("the floor of “{indicator}”"),
    "min_score": N_("the minimum score"),
    "within": N_("the distance allowed from the best score"),
    "top": N_("the number of allocations accepted"),
    "listed": N_("the list of accepted allocations"),
}


@dataclass(frozen=True)
class Rule:
    """One rule, applied. It rejects no cell for a figure that is not computed yet."""

    kind: Kind
    level: float
    found: Floats  # (..., cells): the figure that it looks at
    rejected: Mask  # (..., cells)
    indicator: Indicator | None = None

    @property
    def key(self) -> str:
        """Where the study sets this rule, such as accept.min_score."""
        return _WORDING[self.kind][0].format(name=self.indicator and self.indicator.name)

    @property
    def statement(self) -> str:
        """The rule, as a sentence."""
        return _(_WORDING[self.kind][1]).format(indicator=self._title, level=self._level)

    @property
    def name(self) -> str:
        """What its level is called in a sentence, such as: the minimum score."""
        return _(_NAMES[self.kind]).format(indicator=self._title)

    def written(self, level: float) -> str:
        """A level of this rule, with all its decimals."""
        return self._text(level, 4)

    def reason(self, cell: int) -> str:
        """Say why this rule rejects a cell."""
        return _(_WORDING[self.kind][2]).format(
            indicator=self._title, level=self._level, found=self.shown(self.found[cell])
        )

    def shown(self, figure: float) -> str:
        """Write a figure, with enough decimals that a near miss does not read as the level."""
        texts = [(self._text(figure, extra), self._text(self.level, extra)) for extra in range(5)]
        return next((text for text, level in texts if text != level), texts[0][0])

    @property
    def _title(self) -> str:
        return self.indicator.title if self.indicator else ""

    @property
    def _level(self) -> str:
        return self.written(self.level)

    def _text(self, figure: float, extra: int) -> str:
        if self.indicator and self.kind != "floor":
            return self.indicator.unit.text(figure, self.indicator.decimals + extra, trim=True)
        return formatting.number(figure, 1 + extra, trim=True)


def indicator_rules(
    scales: Mapping[str, Scale],
    accept: Acceptance,
    indicators: Mapping[str, Indicator],
    values: Mapping[str, Floats],
    points: Mapping[str, Floats],
) -> list[Rule]:
    """Hard bounds, then floors. Arrays are (..., cells)."""
    rules = []
    for name, bounds in accept.require.items():
        if bounds.min is not None:
            rules.append(threshold("min", bounds.min, values[name], indicators[name]))
        if bounds.max is not None:
            rules.append(threshold("max", bounds.max, values[name], indicators[name]))
    for name, scale in scales.items():
        if scale.floor is not None:
            rules.append(threshold("floor", scale.floor, points[name], indicators[name]))
    return rules


def with_total_rules(
    rules: Sequence[Rule], accept: Acceptance, grid: Grid, total: Floats, computed: Mask
) -> tuple[Rule, ...]:
    """Add the rules on the total, (..., cells), which ranks the cells that meet `rules`."""
    eligible = meeting(rules, computed)
    ranked = np.where(eligible, total, -np.inf)
    added = []
    if accept.min_score is not None:
        added.append(threshold("min_score", accept.min_score, total))
    if accept.within is not None:
        lowest = ranked.max(axis=-1, keepdims=True) - accept.within
        added.append(Rule("within", accept.within, total, total < lowest - TOLERANCE))
    if accept.top is not None:
        count = min(accept.top, len(grid))
        added.append(Rule("top", count, total, eligible & ~_top(ranked, count, grid)))
    return (*rules, *added)


def meeting(rules: Sequence[Rule], among: Mask) -> Mask:
    """Mark the cells of `among` that no rule rejects."""
    for rule in rules:
        among = among & ~rule.rejected
    return among


def threshold(kind: Kind, level: float, found: Floats, indicator: Indicator | None = None) -> Rule:
    """The rule that a figure be at most `level`, for the kind "max", or else at least `level`."""
    rejected = found > level + TOLERANCE if kind == "max" else found < level - TOLERANCE
    return Rule(kind, level, found, rejected, indicator)


def _top(totals: Floats, count: int, grid: Grid) -> Mask:
    """Exactly `count` cells: those tied for the last places enter in order of preference."""
    ordered = totals[..., grid.preference].round(TIE_DECIMALS)
    last = np.partition(ordered, -count, axis=-1)[..., [-count]]
    above, tied = ordered > last, ordered == last
    places = count - above.sum(axis=-1, keepdims=True)
    chosen = above | (tied & (tied.cumsum(axis=-1) <= places))
    return chosen[..., grid.preference.argsort()]
