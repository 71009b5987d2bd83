"""Who survives, and in which order: feasibility, then Pareto rank, then room on the front."""

import moocore
import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.optimiser.measures import tempered
from alm_engine.optimiser.operators.room import MoveRoom

Rows = NDArray[np.intp]

SHARE_THINNED_PER_ROUND = 0.3


def survivors(costs: Floats, violations: Floats, count: int) -> Rows:
    """The best `count` rows, best first.

    `costs` is (individuals, criteria), to be minimised; `violations` is zero where feasible.
    """
    feasible = np.flatnonzero(violations == 0)
    costs = tempered(costs[feasible]) if len(feasible) else costs[feasible]
    ranks = moocore.pareto_rank(costs) if len(feasible) else feasible
    chosen: list[int] = []
    for rank in np.unique(ranks):
        if len(chosen) < count:
            members = np.flatnonzero(ranks == rank)
            chosen.extend(feasible[members[_thinned(costs[members], count - len(chosen))]])
    infeasible = np.argsort(violations, kind="stable")[len(feasible) :]
    return np.array([*chosen, *infeasible][:count], dtype=np.intp)


def _thinned(costs: Floats, count: int) -> Rows:
    """Up to `count` rows of one front, the least replaceable first.

    Dropping all the most crowded at once would empty whole stretches, so it goes by rounds.
    """
    rows = np.flatnonzero(moocore.is_nondominated(costs))  # one of each set of equal rows
    twins = np.setdiff1d(np.arange(len(costs)), rows, assume_unique=True)
    room = MoveRoom((costs - costs.min(axis=0)) / np.maximum(np.ptp(costs, axis=0), 1e-300))
    while True:
        rows = rows[np.argsort(-room.among(rows), kind="stable")]
        if (excess := len(rows) - count) <= 0:
            return np.concatenate([rows, twins])[:count]
        rows = rows[: -max(int(SHARE_THINNED_PER_ROUND * excess), min(excess, 3))]
