"""The efficient frontier within the room, and its cautious, same-risk and bold picks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.common.progress import Report, unwatched
from alm_engine.errors import InputError
from alm_engine.frontier.descent import descend
from alm_engine.frontier.exact import LeastVariance
from alm_engine.frontier.lattice import MOST_POINTS, UNITS, lattice
from alm_engine.frontier.market import Market
from alm_engine.frontier.risk import Risk, risk_of
from alm_engine.frontier.room import Room

Method: TypeAlias = Literal["exact", "lattice", "descent"]

PICKS = {"cautious": N_("Cautious"), "same_risk": N_("Same risk"), "bold": N_("Bold")}
_BLOCK = 65_536
_SCOUTS = 4000  # random allocations, the best of which is a second start for each descent
_TIE = 1e-13


@dataclass(frozen=True)
class Frontier:
    """Allocations in order of rising risk and return."""

    weights: Floats  # (points, classes)
    mean: Floats
    risk: Floats
    picks: dict[str, Floats]  # by name; `same_risk` only if today's allocation is known
    method: Method
    tried: int = 0  # allocations on the lattice


def efficient_frontier(
    market: Market,
    room: Room,
    risk: Risk = "volatility",
    *,
    points: int = 50,
    on_lattice: bool | None = None,
    report: Report = unwatched,
) -> Frontier:
    """Return the frontier: exact for volatility, on the lattice if it can for value at risk.

    `on_lattice` forces the choice. There, every efficient point is given, whatever `points`.
    """
    if on_lattice or (on_lattice is None and risk != "volatility"):
        whole = lattice(room)
        if whole is not None and len(whole):
            return _on_lattice(market, room, risk, whole, report)
        if on_lattice:
            raise _no_lattice(too_large=whole is None)
    solver = LeastVariance(market.mean, market.covariance, room)
    if risk != "volatility":
        return _by_descent(market, room, solver, points, report)
    same = [] if room.today is None else [solver.within(float(market.volatility(room.today)))]
    weights = solver.frontier(points)
    if solver.most - solver.least <= 1e-8 * np.ptp(market.mean):
        weights = weights[:1]
    picks = _picks(weights, *same)
    return Frontier(weights, weights @ market.mean, market.volatility(weights), picks, "exact")


def _on_lattice(
    market: Market, room: Room, risk: Risk, whole: np.ndarray, report: Report
) -> Frontier:
    kept = []
    for first in range(0, len(whole), _BLOCK):
        report(first / len(whole))
        kept.append(_efficient(market, risk, whole[first : first + _BLOCK] / UNITS))
    return _assembled(market, room, risk, np.concatenate(kept), "lattice", len(whole))


def _by_descent(
    market: Market, room: Room, solver: LeastVariance, points: int, report: Report
) -> Frontier:
    """The value at risk is not convex, so each point is sought from two starts."""
    scale = market.volatilities.max() or 1.0

    def cost(weights: Floats) -> Floats:
        return risk_of(market, "cornish-fisher", weights) / scale

    scouts = _efficient(market, "cornish-fisher", _scouts(room, solver.frontier(points)))

    def earning(target: float) -> Floats:
        starts = [solver.earning(target), *scouts[scouts @ market.mean >= target][:1]]
        ends = np.array([descend(cost, room, each, (market.mean, target)) for each in starts])
        return ends[cost(ends).argmin()]

    found = [earning(market.mean.min())]
    for done, target in enumerate(np.linspace(found[0] @ market.mean, solver.most, points)[1:]):
        report(done / points)
        found.append(earning(target))
    if room.today is not None:
        found += _at_cost(cost, earning, market.mean, np.array(found), cost(room.today[None])[0])
    return _assembled(market, room, "cornish-fisher", np.array(found), "descent")


def _scouts(room: Room, known: Floats) -> Floats:
    """The known allocations, and random mixes of the room's corners."""
    generator = np.random.default_rng(0)
    corners = np.array([room.richest(each) for each in generator.random((100, len(room.lower)))])
    mixed = corners[generator.integers(len(corners), size=(_SCOUTS, 3))]
    shares = generator.dirichlet([0.5] * 3, _SCOUTS)
    return np.vstack([known, np.einsum("sk,skc->sc", shares, mixed)])


def _at_cost(
    cost: Callable[[Floats], Floats],
    earning: Callable[[float], Floats],
    mean: Floats,
    found: Floats,
    limit: float,
) -> list[Floats]:
    """The allocation just within `limit`, if it falls between two of those found."""
    within = np.flatnonzero(cost(found) <= limit)
    if not len(within) or within[-1] == len(found) - 1:
        return []
    best, too_much = found[within[-1]], found[within[-1] + 1] @ mean
    for _halving in range(10):
        target = (best @ mean + too_much) / 2
        trial = earning(target)
        best, too_much = (trial, too_much) if cost(trial[None])[0] <= limit else (best, target)
    return [best]


def _efficient(market: Market, risk: Risk, weights: Floats) -> Floats:
    """Return the allocations that earn more than every less risky one, in order of risk."""
    mean, risks = weights @ market.mean, risk_of(market, risk, weights)
    order = np.lexsort((-mean, risks))
    record = np.maximum.accumulate(np.append(-np.inf, mean[order][:-1]))
    return weights[order[mean[order] > record + _TIE]]


def _assembled(
    market: Market, room: Room, risk: Risk, candidates: Floats, method: Method, tried: int = 0
) -> Frontier:
    weights = _efficient(market, risk, candidates)
    same = []
    if room.today is not None:
        # Staying put is a choice too, though today's weights may not be whole percentages.
        choices = np.vstack([weights, room.today]) if room.holds(room.today) else weights
        choices = _efficient(market, risk, choices)
        within = risk_of(market, risk, choices) <= risk_of(market, risk, room.today[None]) + _TIE
        same = [choices[max(within.sum() - 1, 0)]]
    risks = risk_of(market, risk, weights)
    return Frontier(weights, weights @ market.mean, risks, _picks(weights, *same), method, tried)


def _picks(weights: Floats, same_risk: Floats | None = None) -> dict[str, Floats]:
    picks = zip(PICKS, (weights[0], same_risk, weights[-1]), strict=True)
    return {name: pick for name, pick in picks if pick is not None}


def _no_lattice(too_large: bool) -> InputError:
    if not too_large:
        return InputError(_("No allocation in whole percentages fits the bounds and the budget."))
    message = _(
        "More than {most} allocations in whole percentages fit. "
        "Lower the turnover budget, tighten the bounds or do without the lattice."
    )
    return InputError(message.format(most=formatting.number(MOST_POINTS)))
