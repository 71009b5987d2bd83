"""Performance against risk (Pougeoise, 2.5.1)."""

from dataclasses import dataclass

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scoring.grid import TIE_DECIMALS, Grid, Integers


@dataclass(frozen=True)
class TradeOff:
    """The line performance + slope × risk = utility touches the frontier at the cell `best`."""

    frontier: Integers  # the cells that none beats on both scores, from the safest to the boldest
    best: int
    slope: float
    utility: float

    def line(self, risk: Floats) -> Floats:
        """The performance score on the utility line at these risk scores."""
        return self.utility - self.slope * risk


def trade_off(grid: Grid, performance: Floats, risk: Floats, slope: float) -> TradeOff | None:
    """Find the best trade-off of two scores, (cells,). None until a cell has both."""
    utility = performance + slope * risk
    gain, safety = performance.round(TIE_DECIMALS), risk.round(TIE_DECIMALS)
    cells = grid.preference[np.isfinite(utility)[grid.preference]]
    cells = cells[np.lexsort((-gain[cells], -safety[cells]))]
    record = np.maximum.accumulate(gain[cells])
    frontier = cells[np.diff(record, prepend=-np.inf) > 0]
    best = grid.best(utility, np.isin(np.arange(len(grid)), frontier))
    return None if best is None else TradeOff(frontier, best, slope, float(utility[best]))
