"""The `grid`, `scores` and `accept` sections of a study."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.schema import Section, Share, suggestion
from alm_engine.errors import InputError
from alm_engine.fund import AssetClass, Indicator

MOST_CELLS = 20_000
WEIGHT_DECIMALS = 14  # rounding to these removes floating-point dust and nothing else
TOLERANCE = 1e-9

Points = Annotated[float, Field(ge=-1e6, le=1e6)]


class Axis(Section):
    """The weights tested for one class: `min`, then every `step` up to `max`."""

    min: Share
    max: Share
    step: float = Field(default=0.01, ge=0.0001, le=1)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError(_("min must not be above max."))
        return self

    @property
    def count(self) -> int:
        """The number of weights tested."""
        return math.floor((self.max - self.min) / self.step + TOLERANCE) + 1

    @property
    def levels(self) -> list[float]:
        """The weights tested, in rising order."""
        return [round(self.min + k * self.step, WEIGHT_DECIMALS) for k in range(self.count)]


class GridSettings(Section):
    """The grid's axes. Other classes keep their proportions, unless one of them balances."""

    axes: dict[str, Axis] = Field(min_length=2)
    balancing_class: str | None = None

    def faults(self, classes: Sequence[AssetClass]) -> list[str]:
        """What keeps this grid from being built on a fund with these classes."""
        names = [asset_class.name for asset_class in classes]
        faults = list(unknown_classes(self.axes, names, "grid.axes"))
        if self.balancing_class in self.axes:
            faults.append(_("grid.balancing_class: a class on an axis cannot also balance."))
        elif self.balancing_class not in (None, *names):
            faults.append(
                _("grid.balancing_class: the fund has no class '{name}'. {hint}").format(
                    name=self.balancing_class, hint=suggestion(str(self.balancing_class), names)
                )
            )
        if not faults:
            faults = [f"grid.axes: {cause}" for cause in self._imbalances(classes) if cause][:1]
        return [*faults, *self._overreach(classes), *self.size_faults()]

    def size_faults(self) -> Iterator[str]:
        """The faults that can be told without a fund."""
        if (cells := math.prod(axis.count for axis in self.axes.values())) > MOST_CELLS:
            yield _(
                "grid.axes: {cells} allocations exceed the limit of {limit}. "
                "Use longer steps or fewer axes."
            ).format(cells=formatting.number(cells), limit=formatting.number(MOST_CELLS))

    def _overreach(self, classes: Sequence[AssetClass]) -> Iterator[str]:
        message = _(
            "grid.axes.{name}: the results cover only {low} to {high}. "
            "Narrow the axis, or add results at its ends."
        )
        for each in classes:
            (low, high), axis = each.span, self.axes.get(each.name)
            if axis and not low - TOLERANCE <= axis.min <= axis.levels[-1] <= high + TOLERANCE:
                low_text, high_text = (formatting.percent(end, 4, trim=True) for end in each.span)
                yield message.format(name=each.name, low=low_text, high=high_text)

    def _imbalances(self, classes: Sequence[AssetClass]) -> Iterator[str]:
        if len(self.axes) == len(classes):
            yield _("the weights cannot sum to one: leave at least one class off the axes.")
        for end in (-1, 0):
            corner = {name: axis.levels[end] for name, axis in self.axes.items()}
            yield imbalance(corner, classes, self.balancing_class)


class Scale(Section):
    """Turns an indicator into points, from `min_points` at `worst` to `max_points` at `best`.

    Without these two levels it spans the grid's extremes. The shape `points` joins the user's own
    (level, points) pairs instead. An allocation that scores less than `floor` is rejected.
    """

    worst: float | None = None
    best: float | None = None
    min_points: Points = 0
    max_points: Points = 50
    shape: Literal["linear", "square_root", "power", "points"] = "linear"
    exponent: float | None = Field(default=None, gt=0, le=20)
    points: tuple[tuple[float, Points], ...] | None = None
    floor: float | None = None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if faults := list(self._contradictions()):
            raise ValueError(" ".join(faults))
        return self

    def _contradictions(self) -> Iterator[str]:
        if (self.worst is None) != (self.best is None):
            yield _("Give both worst and best, or neither to use the grid's extremes.")
        elif self.worst is not None and self.worst == self.best:
            yield _("The levels worst and best must differ.")
        if self.min_points > self.max_points:
            yield _("min_points must not be above max_points.")
        if (self.shape == "power") != (self.exponent is not None):
            yield _("The shape 'power' and the key exponent go together.")
        if (self.shape == "points") != (self.points is not None):
            yield _("The shape 'points' and the key points go together.")
        if self.points is not None:
            if self.worst is not None:
                yield _("The key points sets the levels: leave out worst and best.")
            if not _one_way(self.points):
                yield _(
                    "Give two or more [level, points] pairs, at different levels, "
                    "whose points only rise or only fall with the level."
                )

    @property
    def levels(self) -> tuple[float, float] | None:
        """The worst and the best level, unless they come from the grid."""
        if self.points is not None:
            first, *_between, last = sorted(self.points)
            return (first[0], last[0]) if first[1] < last[1] else (last[0], first[0])
        return None if self.worst is None or self.best is None else (self.worst, self.best)

    @property
    def span(self) -> tuple[float, float]:
        """The fewest and the most points that it gives."""
        if self.points is None:
            return self.min_points, self.max_points
        given = [points for _level, points in self.points]
        return min(given), max(given)


class Bounds(Section):
    """Hard bounds on a raw indicator, both included."""

    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError(_("give min, max or both."))
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(_("min must not be above max."))
        return self


class Acceptance(Section):
    """The rules that an allocation must all meet.

    `top` and `within` compare it with the allocations that meet `require` and the scores' floors.
    `utility_slope` is what a risk point is worth in performance points; it rejects nothing.
    """

    min_score: float | None = None
    top: int | None = Field(default=None, ge=1)
    within: float | None = Field(default=None, ge=0)
    require: dict[str, Bounds] = Field(default_factory=dict)
    utility_slope: float = Field(default=1.0, ge=0)


def needed_indicators(scores: Mapping[str, Scale], accept: Acceptance) -> list[str]:
    """The indicators that a decision reads: those scored, then those only bounded."""
    return list(dict.fromkeys([*scores, *accept.require]))


def check(
    grid: GridSettings,
    scores: Mapping[str, Scale],
    accept: Acceptance,
    classes: Sequence[AssetClass],
    indicators: Mapping[str, Indicator],
) -> None:
    """Raise one `InputError` for everything in the three sections that does not fit the fund."""
    if faults := [*grid.faults(classes), *score_faults(scores, accept, indicators)]:
        raise InputError(faults)


def score_faults(
    scores: Mapping[str, Scale], accept: Acceptance, indicators: Mapping[str, Indicator]
) -> Iterator[str]:
    """Yield a sentence for each scale or bound that does not fit these indicators."""
    if not scores:
        yield _("scores: give a scale to at least one indicator.")
    for section, names in (("scores", scores), ("accept.require", accept.require)):
        for name in names:
            if name not in indicators:
                yield _("{section}.{name}: the fund has no such indicator. {hint}").format(
                    section=section, name=name, hint=suggestion(name, indicators)
                )
    for name, scale in scores.items():
        if name in indicators and scale.levels is not None:
            worst, best = scale.levels
            if (best - worst) * indicators[name].sign < 0:
                message = (
                    _("scores.{name}: higher is better, but the scale rewards {best} over {worst}.")
                    if indicators[name].better == "higher"
                    else _(
                        "scores.{name}: lower is better, but the scale rewards {best} over {worst}."
                    )
                )
                yield message.format(name=name, best=best, worst=worst)


def unknown_classes(given: Iterable[str], names: Sequence[str], section: str) -> Iterator[str]:
    """Yield a sentence for each given name that is not a class of the fund."""
    for name in given:
        if name not in names:
            yield _("{section}.{name}: the fund has no such class. {hint}").format(
                section=section, name=name, hint=suggestion(name, names)
            )


def imbalance(
    chosen: Mapping[str, float], classes: Sequence[AssetClass], balancing_class: str | None
) -> str:
    """Why the other classes cannot bring these weights to one; empty if they can."""
    others = [each for each in classes if each.name not in chosen]
    kept = sum(each.today for each in others if balancing_class not in (None, each.name))
    total = sum(chosen.values())
    if total + kept > 1 + TOLERANCE:
        message = (
            _(
                "the weights cannot sum to one: {names} reach {total}, "
                "and the classes that keep today's weight hold {kept}."
            )
            if kept
            else _("the weights cannot sum to one: {names} reach {total}.")
        )
    elif balancing_class or total > 1 - TOLERANCE or any(each.today for each in others):
        return ""
    elif not others:
        message = _("the weights cannot sum to one: {names} reach {total}.")
    else:
        message = _(
            "the weights cannot sum to one: the classes other than {names} hold nothing today, "
            "so name a balancing class."
        )
    return message.format(
        names=formatting.listing(list(chosen)),
        total=formatting.percent(total, 4, trim=True),
        kept=formatting.weight(kept),
    )


def _one_way(points: Sequence[tuple[float, float]]) -> bool:
    steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(sorted(points))]
    directions = {rise > 0 for _run, rise in steps if rise}
    return len(directions) == 1 and all(run for run, _rise in steps)
