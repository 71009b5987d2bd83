"""Constraints on the weights of an allocation, and the linear programmes that explore them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Constraints:
    """Σw = 1, lower ≤ w ≤ upper, groups · w ≤ ceilings and Σ|w − today| ≤ turnover.

    Made of tuples, so that what is derived from it can be cached.
    """

    lower: tuple[float, ...]
    upper: tuple[float, ...]
    groups: tuple[tuple[float, ...], ...] = ()
    ceilings: tuple[float, ...] = ()
    today: tuple[float, ...] = ()
    turnover: float | None = None

    def inequalities(self) -> tuple[Floats, Floats]:
        """Bounds and groups as `rows · w ≤ ceilings`: (rules, classes) and (rules,)."""
        identity = np.eye(len(self.lower))
        rows = np.vstack([-identity, identity, *self.groups])
        return rows, np.concatenate([np.negative(self.lower), self.upper, self.ceilings])

    def hold(self, weights: Floats) -> NDArray[np.bool_]:
        """Whether each row of (allocations, classes) obeys them all."""
        rows, ceilings = self.inequalities()
        obeys = (weights @ rows.T <= ceilings + TOLERANCE).all(axis=1)
        if self.turnover is not None:
            obeys &= np.abs(weights - self.today).sum(axis=1) <= self.turnover + TOLERANCE
        return obeys & (np.abs(weights.sum(axis=1) - 1) <= TOLERANCE)

    def lowest(self, costs: Floats, turnover_cost: float = 0.0) -> Floats | None:
        """The weights that minimise costs · w + turnover_cost × Σ|w − today|, if any obey."""
        from scipy.optimize import linprog

        size = len(self.lower)
        identity, zeros, ones = np.eye(size), np.zeros(size), np.ones(size)
        # The unknowns are the weights, then the size of each trade.
        rows = [np.concatenate([group, zeros]) for group in self.groups]
        ceilings = list(self.ceilings)
        if self.today:
            rows += [*np.hstack([identity, -identity]), *np.hstack([-identity, -identity])]
            ceilings += [*self.today, *np.negative(self.today)]
        if self.turnover is not None:
            rows.append(np.concatenate([zeros, ones]))
            ceilings.append(self.turnover)
        solution = linprog(
            np.concatenate([costs, turnover_cost * ones]),
            A_ub=rows or None,
            b_ub=ceilings or None,
            A_eq=[np.concatenate([ones, zeros])],
            b_eq=[1],
            bounds=[*zip(self.lower, self.upper, strict=True), *[(0, 2)] * size],
            method="highs-ds",
            options={"primal_feasibility_tolerance": TOLERANCE / 10},
        )
        return solution.x[:size] if solution.success else None
