"""Choosing a cell, and with it the slice of a grid that has more than two axes."""

from collections.abc import Sequence
from itertools import combinations

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, Input, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.scoring import Decision, Grid, Slice
from pages._grid.ids import Shared
from pages._ui import select

BEST = "best"  # in place of a level's number: that of the best allocation

PLANE = Input(Shared.PLANE, "value")
LEVELS = Input({"type": Shared.WEIGHT, "axis": ALL}, "value")


def planes(grid: Grid) -> list[tuple[str, str]]:
    """Every pair of the grid's axes."""
    return list(combinations(grid.axes, 2))


def plane_selector(grid: Grid) -> html.Div:
    """The list of the pairs of axes, hidden when there is only one."""
    pairs = {
        str(k): f"{grid.labels[x]} × {grid.labels[y]}" for k, (x, y) in enumerate(planes(grid))
    }
    return html.Div(select(Shared.PLANE, pairs, label=_("Axes"), size="xs"), hidden=len(pairs) == 1)


def level_selectors(grid: Grid) -> list[dmc.Select]:
    """A list of levels for each axis, which together choose a cell."""
    selectors = []
    for number, (axis, levels) in enumerate(grid.levels.items()):
        weights = {
            str(k): formatting.percent(level, 2, trim=True) for k, level in enumerate(levels)
        }
        id, choices = {"type": Shared.WEIGHT, "axis": number}, {BEST: _("As in the best")} | weights
        selectors.append(select(id, choices, label=grid.labels[axis], size="xs"))
    return selectors


def best_cell(decision: Decision) -> int:
    """The target, or else the best of the rejected, or else the nearest to today."""
    grid, zone = decision.grid, decision.zone
    candidates = (zone.target, grid.best(zone.total, zone.computed), grid.preference[0])
    return next(int(cell) for cell in candidates if cell is not None)


def chosen_cell(decision: Decision, levels: Sequence[str]) -> int:
    """The cell that `levels`, the value of each axis's list, points at."""
    grid = decision.grid
    best = grid.positions[best_cell(decision)]
    position = [
        own if level == BEST else int(level) for level, own in zip(levels, best, strict=True)
    ]
    return int(grid.lattice[tuple(np.minimum(position, np.array(grid.lattice.shape) - 1))])


def slice_through(grid: Grid, plane: str, cell: int) -> Slice:
    """The slice through this cell, along the pair of axes numbered `plane`."""
    return grid.slice(*planes(grid)[int(plane)], at=grid.allocation(cell))
