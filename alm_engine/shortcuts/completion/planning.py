"""Allocations for the user's own model to run, as a table to fill in and import."""

from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.fund import AssetClass, Fund
from alm_engine.readers import Reading
from alm_engine.scoring import Decision, GridSettings, build_grid
from alm_engine.scoring.settings import TOLERANCE, WEIGHT_DECIMALS, Axis
from alm_engine.shortcuts.completion.completion import Completion
from alm_engine.shortcuts.sampling import first_cells, next_cells

USUAL_FIRST_RUNS = 16
USUAL_NEXT_RUNS = 6
STEPS = (0.001, 0.0025, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.25, 0.5)
MOST_LEVELS = 17
MOST_PROPOSED_CELLS = 4000


@runtime_checkable
class CompletedFund(Fund, Protocol):
    """A fund whose indicators are completed from the results of another model."""

    completions: dict[str, Completion]  # by indicator name
    columns: dict[str, str]  # likewise, in the table of results


def first_runs(axes: Mapping[str, Axis], count: int) -> Floats:
    """The weights on these axes, (allocations, axes), to run before any result is known."""
    classes = [*(AssetClass(name, name, 0.0) for name in axes), AssetClass("", "", 1.0)]
    grid = build_grid(GridSettings.parse({"axes": axes}, "grid"), classes)
    return grid.weights[np.sort(first_cells(grid, count)), :-1]


def next_runs_table(fund: CompletedFund, decision: Decision, count: int = USUAL_NEXT_RUNS) -> bytes:
    """The allocations that would do most to firm up the limits, the most useful first."""
    varied = [each.name for each in fund.classes[:-1]]
    weights = decision.grid.weights[next_cells(decision, count), :-1]
    return table_to_fill(varied, weights, [fund.columns[name] for name in fund.indicators])


def table_to_fill(classes: Sequence[str], weights: Floats, columns: Sequence[str]) -> bytes:
    """CSV: `weights` is (allocations, classes), and the indicators' `columns` are blank."""
    frame = pd.DataFrame(weights, columns=[f"w_{name}" for name in classes])
    return Reading(frame.assign(**dict.fromkeys(columns, np.nan))).to_csv().encode()


def proposed_axis(weights: Floats, axes: int) -> Axis:
    """The table's own weights if they are even and many; else round steps within their range."""
    levels = np.unique(weights[np.isfinite(weights)].round(6))
    low, high, gaps = float(levels[0]), float(levels[-1]), np.diff(levels).round(6)
    most = max(min(MOST_LEVELS, int(MOST_PROPOSED_CELLS ** (1 / axes))), 3)
    if len(levels) > most / 2 and np.ptp(gaps) == 0:
        return Axis.parse({"min": low, "max": high, "step": float(gaps[0])})
    step = next(each for each in STEPS if (high - low) / each < most - TOLERANCE)
    if abs((high - low) / step - round((high - low) / step)) > 1e-6:
        low = min(round(float(np.ceil(low / step - TOLERANCE)) * step, WEIGHT_DECIMALS), high)
    axis = Axis.parse({"min": low, "max": high, "step": step})
    return axis.changed(max=axis.levels[-1])
