"""Least volatility within the room, solved exactly as a quadratic programme."""

import daqp
import numpy as np
import scipy

from alm_engine.common.arrays import Floats
from alm_engine.frontier.room import Room

_EQUALITY, _UNBOUNDED = 5, 1e30  # in the solver's terms
_TOLERANCE = 1e-11
_SLACK = 1e-10  # given to the budget and the highest return, where the room closes to a point
_LEAST_CURVATURE = 1e-9  # relative; it chooses among allocations that a singular matrix ties
_RIDGES = (0.0, 1e-7, 1e-6, 1e-5, 1e-4)  # tried in turn where a singular matrix meets a corner
_MOST_CUTS = 500


class LeastVariance:
    """Minimises variance. Turnover is a linear constraint for each pattern of buys and sells.

    Only those that a solution breaks are added, and they are kept for the next one.
    """

    def __init__(self, mean: Floats, covariance: Floats, room: Room) -> None:
        self._mean, self._covariance, self._room = mean, covariance, room
        scaled = covariance / (covariance.diagonal().max() or 1.0)
        ridge = max(_LEAST_CURVATURE - np.linalg.eigvalsh(scaled)[0], 0.0)
        self._hessian = scaled + ridge * np.eye(len(mean))
        self._floor, self._spread = mean.min(), np.ptp(mean) or 1.0
        self._rows = np.array([np.ones(len(mean)), (mean - self._floor) / self._spread])
        self.lowest = self._solved(-1.0)
        self._richest = room.richest(mean)
        self.most = float(self._richest @ mean)
        self.least = min(float(self.lowest @ mean), self.most)

    def earning(self, target: float) -> Floats:
        """The least volatile allocation that earns at least this, or else as much as can be."""
        weights = self._solved((min(target, self.most) - self._floor) / self._spread - _SLACK)
        # At the top, only classes that tie leave a choice; anything nearer is the slack's doing.
        at_top = target >= self.most and np.abs(weights - self._richest).max() < 1e-6
        return self._richest if at_top else weights

    def frontier(self, points: int) -> Floats:
        """(points, classes), evenly spaced in expected return."""
        return np.array([self.earning(mean) for mean in np.linspace(self.least, self.most, points)])

    def within(self, volatility: float) -> Floats:
        """The highest expected return at no more than this volatility, or else the least risk."""

        def excess(target: float) -> float:
            return self._volatility(self.earning(target)) - volatility

        if excess(self.least) >= 0:
            return self.lowest
        if excess(self.most) <= 0:
            return self.earning(self.most)
        return self.earning(
            scipy.optimize.brentq(excess, self.least, self.most, xtol=1e-12 * self._spread)
        )

    def best_ratio(self, risk_free: float) -> Floats | None:
        """The best (mean − risk_free)/volatility, if any allocation earns more than `risk_free`."""
        if self.most <= risk_free:
            return None

        def cost(target: float) -> float:
            return (risk_free - target) / max(self._volatility(self.earning(target)), _TOLERANCE)

        span, precision = (max(self.least, risk_free), self.most), {"xatol": 1e-10 * self._spread}
        return self.earning(scipy.optimize.minimize_scalar(cost, bounds=span, options=precision).x)

    def _volatility(self, weights: Floats) -> float:
        return float(np.sqrt(np.maximum(weights @ self._covariance @ weights, 0.0)))

    def _solved(self, scaled_target: float) -> Floats:
        for ridge in _RIDGES:
            hessian = self._hessian + ridge * np.eye(len(self._mean))
            if (weights := self._attempt(hessian, scaled_target)) is not None:
                return weights
        raise ArithmeticError("the least volatile allocation was not found")

    def _attempt(self, hessian: Floats, scaled_target: float) -> Floats | None:
        room, count = self._room, len(self._mean)
        for _cut in range(_MOST_CUTS):
            limits = self._rows[2:] @ room.centre + room.budget + _SLACK
            upper = np.concatenate([room.upper, [1.0, _UNBOUNDED], limits])
            lower = np.concatenate([room.lower, [1.0, scaled_target], limits - _UNBOUNDED])
            sense = np.zeros(len(upper), dtype=np.intc)
            sense[count] = _EQUALITY
            problem = (hessian, np.zeros(count), self._rows, upper, lower, sense)
            weights, _cost, status, _details = daqp.solve(*problem, primal_tol=_TOLERANCE)
            if status < 1:
                break
            if room.spent(weights) <= room.budget + 5 * _SLACK:
                return np.clip(weights, room.lower, room.upper)
            self._rows = np.vstack([self._rows, np.where(weights > room.centre, 1.0, -1.0)])
        return None
