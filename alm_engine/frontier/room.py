"""The allocations allowed: long-only, within bounds and within a budget of turnover."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.frontier.market import check_known

ROUNDING = 1e-9
WHOLE_TURNOVER = 2.0  # selling everything and buying something else
_TYPING = 0.002  # by which rounded weights may miss 100%


@dataclass(frozen=True, eq=False)
class Room:
    """Bounds on weights, and a budget of Σ|w − today|, in which moving a point spends two."""

    lower: Floats
    upper: Floats
    today: Floats | None = None
    turnover: float | None = None

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        today: Mapping[str, float] | None = None,
        turnover: float | None = None,
        bounds: Mapping[str, tuple[float, float]] | None = None,
    ) -> Self:
        """Build a room, or raise InputError if it is empty. A class not in `today` is not held."""
        bounds = bounds or {}
        check_known({**(today or {}), **bounds}, names)
        lower, upper = np.array([bounds.get(name, (0, 1)) for name in names], dtype=float).T
        held = None if today is None else np.array([today.get(n, 0) for n in names], dtype=float)
        faults = [*_bound_faults(names, lower, upper), *_today_faults(names, held, turnover)]
        if faults:
            raise InputError(faults)
        room = cls(lower, upper, None if held is None else held / held.sum(), turnover)
        room._check_budget()
        return room

    @property
    def centre(self) -> Floats:
        """The weights that turnover is counted from: today's, or else equal ones."""
        return np.full(len(self.lower), 1 / len(self.lower)) if self.today is None else self.today

    @property
    def budget(self) -> float:
        """The turnover allowed; 2, which never binds, if none was given."""
        return WHOLE_TURNOVER if self.turnover is None else self.turnover

    def spent(self, weights: Floats) -> Floats:
        """Return the turnover Σ|w − centre| of allocations, given as (…, classes)."""
        return np.abs(weights - self.centre).sum(axis=-1)

    def holds(self, weights: Floats, tolerance: float = ROUNDING) -> bool:
        """Whether an allocation sums to one and keeps within the bounds and the budget."""
        inside = (weights >= self.lower - tolerance) & (weights <= self.upper + tolerance)
        whole = abs(weights.sum() - 1) <= tolerance
        return bool(whole and inside.all() and self.spent(weights) <= self.budget + tolerance)

    def richest(self, mean: Floats) -> Floats:
        """The highest expected return: sell the worst classes for the best, while budget lasts."""
        weights, best_first = np.clip(self.centre, self.lower, self.upper), np.argsort(-mean)

        def trade(amount: float, order: np.ndarray, limit: Floats) -> None:
            capacity = np.abs(limit - weights)[order]
            before = np.cumsum(capacity) - capacity
            weights[order] += np.sign(amount) * np.clip(abs(amount) - before, 0, capacity)

        # First come the trades that the bounds force.
        missing = 1 - float(weights.sum())
        trade(max(missing, 0), best_first, self.upper)
        trade(min(missing, 0), best_first[::-1], self.lower)
        buyable = np.cumsum((self.upper - weights)[best_first])[:-1]
        sellable = np.cumsum((weights - self.lower)[best_first[::-1]])[-2::-1]
        worthwhile = np.minimum(buyable, sellable).max()
        amount = max(min(float(worthwhile), (self.budget - float(self.spent(weights))) / 2), 0)
        trade(amount, best_first, self.upper)
        trade(-amount, best_first[::-1], self.lower)
        return weights

    def _check_budget(self) -> None:
        moves = np.clip(self.centre, self.lower, self.upper) - self.centre
        needed = np.abs(moves).sum() + abs(moves.sum())
        if needed > self.budget + ROUNDING:
            message = _(
                "Today's allocation is outside the bounds, and reaching them takes a turnover of "
                "{needed}: more than the budget of {budget}."
            )
            raise InputError(message.format(needed=_share(needed), budget=_share(self.budget)))


def _share(fraction: float) -> str:
    return formatting.percent(fraction, 2, trim=True)


def _bound_faults(names: Sequence[str], lower: Floats, upper: Floats) -> Iterator[str]:
    for name, least, most in zip(names, lower, upper, strict=True):
        if not (0 <= least <= 1 and 0 <= most <= 1):
            yield _("{name}: bounds must be from 0% to 100%.").format(name=name)
        elif least > most:
            message = _("{name}: the minimum, {least}, is above the maximum, {most}.")
            yield message.format(name=name, least=_share(least), most=_share(most))
    if lower.sum() > 1 + ROUNDING:
        yield _("The minimums add up to {total}, above 100%.").format(total=_share(lower.sum()))
    if upper.sum() < 1 - ROUNDING:
        yield _("The maximums add up to {total}, below 100%.").format(total=_share(upper.sum()))


def _today_faults(
    names: Sequence[str], today: Floats | None, turnover: float | None
) -> Iterator[str]:
    if turnover is not None and not 0 <= turnover <= WHOLE_TURNOVER:
        message = _("The turnover budget must be from 0% to 200%; found {found}.")
        yield message.format(found=_share(turnover))
    if today is None:
        if turnover is not None:
            yield _("A turnover budget needs today's allocation.")
        return
    for name, weight in zip(names, today, strict=True):
        if not 0 <= weight <= 1:
            message = _("{name}: today's weight must be from 0% to 100%; found {found}.")
            yield message.format(name=name, found=_share(weight))
    if not abs(today.sum() - 1) <= _TYPING:
        yield _("Today's weights add up to {total}, not 100%.").format(total=_share(today.sum()))
