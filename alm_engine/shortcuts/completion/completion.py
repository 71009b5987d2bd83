"""Known values where there are some, and elsewhere estimates with their error."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.scoring.axes import SAME_WEIGHT
from alm_engine.scoring.grid import Mask
from alm_engine.shortcuts.completion import comparison
from alm_engine.shortcuts.completion.methods import MethodName, check_spread, fit
from alm_engine.shortcuts.completion.surface import Surface
from alm_engine.shortcuts.completion.uncertainty import standard_error


@dataclass(frozen=True)
class Completed:
    """Values, their standard errors and which are estimates, each (allocations,)."""

    value: Floats
    error: Floats  # a standard error: the nearest known value's own, and that of the estimate
    estimated: Mask


class Completion:
    """Estimates one indicator anywhere, by the method named or else the one recommended.

    `points` are distinct, and `errors` are the values' own standard errors where they have some.
    """

    def __init__(
        self,
        points: Floats,
        values: Floats,
        method: MethodName | None = None,
        errors: Floats | None = None,
    ) -> None:
        self.points, self.values, self._named = points, values, method
        self._errors = np.zeros(len(values)) if errors is None else np.nan_to_num(errors)
        self._tree = scipy.spatial.KDTree(points)
        check_spread(points)
        if method:
            fit(method, points, values)  # to refuse now, not at the first estimate

    @cached_property
    def method(self) -> MethodName:
        """The name of the method in use."""
        return comparison.recommended(self._misses)

    def __call__(self, at: Floats) -> Completed:
        gaps, nearest = self._tree.query(at, p=np.inf)
        value, error, estimated = self.values[nearest], self._errors[nearest], gaps > SAME_WEIGHT
        if estimated.any():
            value[estimated] = keeping_sign(self._surface(at[estimated]), self.values)
            error[estimated] = np.hypot(error[estimated], self._error(at[estimated]))
        return Completed(value, error, estimated)

    @cached_property
    def _misses(self) -> dict[MethodName, Floats]:
        if self._named is None:
            return comparison.misses_by_method(self.points, self.values)
        return {self._named: comparison.leave_one_out(self._named, self.points, self.values)}

    @cached_property
    def _surface(self) -> Surface:
        return fit(self.method, self.points, self.values)

    @cached_property
    def _misfit(self) -> float:
        """A regression is off by this much even beside a known allocation."""
        return float(np.sqrt(np.mean((self._surface(self.points) - self.values) ** 2)))

    @cached_property
    def _expected_misses(self) -> Floats:
        misses = np.nan_to_num(self._misses[self.method], nan=self.values.std())
        # Leaving out a whole level doubles the gap that the estimates have to bridge.
        return np.hypot(misses, comparison.level_miss(self.method, self.points, self.values) / 2)

    def _error(self, at: Floats) -> Floats:
        left_out = comparison.trials(len(self.points))
        error = standard_error(self.points, left_out, self._expected_misses, at)
        return np.maximum(error, self._misfit)


def keeping_sign(estimates: Floats, known: Floats) -> Floats:
    """Return the estimates floored at zero if no known value is negative."""
    return np.maximum(estimates, 0) if known.min() >= 0 else estimates
