"""Frontiers as files: a table of points, and the whole analysis as plain JSON values."""

from typing import Any

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.frontier.cornish_fisher import is_valid
from alm_engine.frontier.diagnostics import normality, sobol_indices
from alm_engine.frontier.efficient import Frontier
from alm_engine.frontier.exact import LeastVariance
from alm_engine.frontier.market import Market
from alm_engine.frontier.markowitz import Hyperbola
from alm_engine.frontier.risk import Risk, risk_of
from alm_engine.frontier.robustness import resampled, shocked_picks
from alm_engine.frontier.room import Room
from alm_engine.frontier.utility import UTILITIES, best_for_utility
from alm_engine.readers import Reading

_WEIGHT_DECIMALS = 9  # the solver's tolerance would otherwise show


def frontier_csv(market: Market, frontier: Frontier) -> str:
    """Return a CSV with a row for each point: `w_<class>`, `mean` and `risk`."""
    weights = frontier.weights.round(_WEIGHT_DECIMALS) + 0.0
    table = pd.DataFrame(weights, columns=[f"w_{name}" for name in market.names])
    return Reading(table.assign(mean=frontier.mean, risk=frontier.risk)).to_csv()


def classical_portfolios(
    market: Market, room: Room, risk_free: float
) -> dict[str, dict[str, Floats | None]]:
    """Return the textbook portfolios, `unconstrained` and `constrained`; None if undefined."""
    free, solver = Hyperbola.of(market), LeastVariance(market.mean, market.covariance, room)
    names = ("minimum_variance", "best_ratio", "tangency")
    found = {
        "unconstrained": (free.minimum_variance, free.tangency(0.0), free.tangency(risk_free)),
        "constrained": (solver.lowest, solver.best_ratio(0.0), solver.best_ratio(risk_free)),
    }
    return {kind: dict(zip(names, each, strict=True)) for kind, each in found.items()}


def analysis(
    market: Market,
    room: Room,
    risk: Risk,
    frontier: Frontier,
    *,
    risk_free: float,
    aversion: float,
    shocked: list[str],
    seed: int,
) -> dict[str, Any]:
    """Return what `alm frontier --json` prints: the frontier, its picks and every check."""

    def by_class(values: Floats) -> dict[str, float]:
        return dict(zip(market.names, (values.round(_WEIGHT_DECIMALS) + 0.0).tolist(), strict=True))

    def described(weights: Floats | None) -> dict[str, Any] | None:
        return None if weights is None else {"weights": by_class(weights), **_of(market, weights)}

    def each(allocations: dict[str, Any]) -> dict[str, Any]:
        return {name: described(weights) for name, weights in allocations.items()}

    tests, (first, total) = normality(market), sobol_indices(market, room.centre)
    optima = {name: best_for_utility(market, room, name, aversion) for name in UTILITIES}
    again = resampled(market, room, seed)
    shocks = [
        {"classes": shocked, "of": what, "shock": shock}
        | {name: by_class(weights) for name, weights in picks.items()}
        for what in ("mean", "volatility")
        for shock, picks in shocked_picks(market, room, risk, shocked, what).items()
    ]
    return {
        "risk": risk,
        "method": frontier.method,
        "periods_a_year": market.periods_a_year,
        "classes": {
            name: _of(market, alone) | (tests[name]._asdict() if name in tests else {})
            for name, alone in zip(market.names, np.eye(len(market.names)), strict=True)
        },
        "today": described(room.today),
        "picks": each(frontier.picks),
        "frontier": [described(weights) for weights in frontier.weights],
        **{k: each(v) for k, v in classical_portfolios(market, room, risk_free).items()},
        "sobol": {"first_order": by_class(first), "total": by_class(total)},
        "shocks": shocks,
        "resampling": {
            "periods": again.periods,
            "frontier": [described(weights) for weights in again.frontier],
            "equal_weights": described(again.equal),
            "beats_equal_weights": again.beats_equal,
            "beats_today": None if room.today is None else again.beats_today,
        },
        "utilities": {
            name: {"weights": by_class(best.weights), "certainty_equivalent": best.equivalent}
            for name, best in optima.items()
        },
    }


def _of(market: Market, weights: Floats) -> dict[str, Any]:
    skewness, kurtosis = market.moments.shape(weights[None])
    return {
        "mean": float(weights @ market.mean),
        "volatility": float(market.volatility(weights)),
        "value_at_risk": float(risk_of(market, "cornish-fisher", weights[None])[0]),
        "skewness": float(skewness[0]),
        "kurtosis": float(kurtosis[0]),
        "in_domain": bool(is_valid(skewness, kurtosis)[0]),
    }
