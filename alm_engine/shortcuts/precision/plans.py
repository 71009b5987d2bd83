"""Control variates and the combined method (Pougeoise 3.2.2 and 3.3).

Both project each cell of a grid on one window of the scenarios, and both are linear: the grid's
figures are a sum over a few parts, each some cells on some scenarios.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Estimate, Indicator
from alm_engine.fund.intervals import student
from alm_engine.scenarios import BATCH
from alm_engine.scoring.grid import Grid, Integers
from alm_engine.scoring.scores import deviations
from alm_engine.shortcuts.precision.settings import Shortcut
from alm_engine.shortcuts.sampling import first_cells

FEWEST_IN_WINDOW = 4 * BATCH

Linear = Callable[[Floats], Floats]


@dataclass(frozen=True)
class PlanPart:
    """Cells projected on one window. `spread` maps their figures, (cells, …), to the grid's."""

    cells: Integers
    window: int | None  # None for all the scenarios
    spread: Linear  # what it adds to every cell of the grid
    misses: Linear | None = None  # of a surface, at its own cells


@dataclass(frozen=True)
class ShortcutPlan:
    """The parts whose sum estimates a grid. The first holds the cells projected in full."""

    size: int  # cells in the grid
    parts: tuple[PlanPart, ...]

    def cost(self, share: float) -> float:
        """Return the work as a share of a full run, if a window is `share` of the scenarios."""
        exact, *others = (len(part.cells) for part in self.parts)
        return (exact + share * sum(others)) / self.size

    def estimate(self, indicator: Indicator, figures: Sequence[Estimate]) -> Estimate:
        """Estimate the whole grid from one indicator's figures on each part."""
        count = figures[0].batches.shape[1]
        value, errors = np.zeros(self.size), np.zeros((self.size, count))
        missed = np.zeros(self.size)
        for part, each in zip(self.parts, figures, strict=True):
            width = each.batches.shape[1]
            start, scale = (part.window or 0) * width, count * (count - 1) / (width * (width - 1))
            if part.window is not None and len(self.parts) == 2:
                scale *= student(width) / student(count)  # these few batches alone measure it
            value += part.spread(each.value[:, None])[:, 0]
            errors[:, start : start + width] += np.sqrt(scale) * part.spread(deviations(each))
            if part.misses:
                missed[part.cells] = part.misses(each.value[:, None])[:, 0]
        value = within_range(indicator, value)
        return Estimate(value, value[:, None] + _widened(errors, missed))


def within_range(indicator: Indicator, value: Floats) -> Floats:
    """Return the values, kept from 0 to 1 if the indicator is a probability."""
    return np.clip(value, 0.0, 1.0) if indicator.trials else value


def plan_for(grid: Grid, shortcut: Shortcut, windows: int) -> ShortcutPlan | None:
    """Return the shortcut's plan on so many windows, or None if it would save nothing."""
    if windows < 2 or len(grid) < 4:
        return None
    plan = (
        _controlled(grid, shortcut.controls)
        if shortcut.method == "control"
        else _combined(grid, shortcut.factors, windows)
    )
    return plan if plan and plan.cost(1 / windows) < 1 else None


def _controlled(grid: Grid, count: int) -> ShortcutPlan:
    """Each cell on the first window, less the error that this window makes on the controls.

    The coefficient is −1, and between several controls their errors are interpolated.
    """
    from scipy.interpolate import RBFInterpolator

    points = _points(grid)
    if count == 1:
        controls, weights = np.array([_centre(points)]), np.ones((len(grid), 1))
    else:
        controls = first_cells(grid, count)
        flat = np.linalg.matrix_rank(_terms(points[controls], 2)) <= points.shape[1]
        between = RBFInterpolator(
            points[controls], np.eye(len(controls)), kernel="linear", degree=0 if flat else 1
        )
        weights = between(points)
    in_full = PlanPart(controls, None, lambda figures: weights @ figures)
    rest = PlanPart(np.arange(len(grid)), 0, lambda figures: figures - weights @ figures[controls])
    return ShortcutPlan(len(grid), (in_full, rest))


def _combined(grid: Grid, factors: int, windows: int) -> ShortcutPlan | None:
    """The cells are dealt among the windows, and a surface completes each window's grid.

    The central cell is in every window and also projected in full. That takes out the level of
    the bias which a quantile or a ratio has on few scenarios.
    """
    points = _points(grid)
    terms, centre = _terms(points, factors), _centre(points)
    rank = np.linalg.matrix_rank(terms)
    for hands in range(windows, 1, -1):  # a small grid fills fewer windows
        dealt = grid.positions @ np.arange(1, len(grid.axes) + 1) % hands
        cells = [np.union1d(np.flatnonzero(dealt == hand), [centre]) for hand in range(hands)]
        if all(len(c) >= 2 * rank and np.linalg.matrix_rank(terms[c]) == rank for c in cells):
            anchor = PlanPart(
                np.array([centre]), None, lambda row: np.repeat(row, len(grid), axis=0)
            )
            parts = [_surface(terms, each, centre, at, hands) for at, each in enumerate(cells)]
            return ShortcutPlan(len(grid), (anchor, *parts))
    return None


def _surface(terms: Floats, cells: Integers, centre: int, window: int, windows: int) -> PlanPart:
    fit = np.linalg.pinv(terms[cells])
    leverage = np.einsum("ij,ji->i", terms[cells], fit)[:, None]

    def spread(figures: Floats) -> Floats:
        completed = terms @ (fit @ figures)
        completed[cells] = figures
        return (completed - completed[centre]) / windows

    def misses(figures: Floats) -> Floats:
        return (figures - terms[cells] @ (fit @ figures)) / np.maximum(1 - leverage, 0.1)

    return PlanPart(cells, window, spread, misses)


def _widened(errors: Floats, missed: Floats) -> Floats:
    """Adds what the surfaces miss, at each cell and over the grid, to the batches' deviations."""
    count = errors.shape[1]
    doubt = np.sqrt((missed**2 + np.mean(missed**2)) / 2)
    # A pattern that sums to zero, made orthogonal to each row so that the variances add up.
    pattern = np.cos(np.pi * (np.arange(count) + 0.5) * (count - 1) / count)
    squares = np.maximum((errors**2).sum(axis=1, keepdims=True), 1e-300)
    apart = pattern - errors * (errors @ pattern)[:, None] / squares
    apart /= np.maximum(np.linalg.norm(apart, axis=1, keepdims=True), 1e-12)
    return errors + apart * doubt[:, None] * np.sqrt(count * (count - 1))


def _points(grid: Grid) -> Floats:
    """(cells, axes that vary), from −1 to 1."""
    steps = np.array(grid.lattice.shape) - 1
    return 2 * grid.positions[:, steps > 0] / steps[steps > 0] - 1


def _centre(points: Floats) -> int:
    return int(np.square(points).sum(axis=1).argmin())


def _terms(points: Floats, factors: int) -> Floats:
    """Factors are counted as on two axes: the weights, then their products, then their squares."""
    products = [first * second for first, second in combinations(points.T, 2)]
    extra = {2: [], 3: products, 5: [*products, *points.T**2]}[factors]
    return np.column_stack([np.ones(len(points)), points, *extra])
