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

BEST = "best"  # in place of a level's number: that of the best allocation

PLANE = Input(Shared.PLANE, "value")
LEVELS = Input({"type": Shared.WEIGHT, "axis": ALL}, "value")


def planes(grid: Grid) -> list[tuple[str, str]]:
    return list(combinations(grid.axes, 2))


def plane_selector(grid: Grid) -> html.Div:
    """Hidden when there is only one."""
    options = [
        {"value": str(number), "label": f"{grid.labels[x]} × {grid.labels[y]}"}
        for number, (x, y) in enumerate(planes(grid))
    ]
    select = dmc.Select(
        id=Shared.PLANE, label=_("Axes"), data=options, value="0", allowDeselect=False, size="xs"
    )
    return html.Div(select, hidden=len(options) == 1)


def level_selectors(grid: Grid) -> list[dmc.Select]:
    return [
        dmc.Select(
            id={"type": Shared.WEIGHT, "axis": number},
            label=grid.labels[axis],
            data=[
                {"value": BEST, "label": _("As in the best")},
                *(
                    {"value": str(position), "label": formatting.percent(level, 2, trim=True)}
                    for position, level in enumerate(levels)
                ),
            ],
            value=BEST,
            allowDeselect=False,
            size="xs",
        )
        for number, (axis, levels) in enumerate(grid.levels.items())
    ]


def best_cell(decision: Decision) -> int:
    """The target, or else the best of the rejected, or else the nearest to today."""
    grid, zone = decision.grid, decision.zone
    candidates = (zone.target, grid.best(zone.total, zone.computed), grid.preference[0])
    return next(int(cell) for cell in candidates if cell is not None)


def chosen_cell(decision: Decision, levels: Sequence[str]) -> int:
    """`levels` holds the value of each axis's selector."""
    grid = decision.grid
    best = grid.positions[best_cell(decision)]
    position = [
        own if level == BEST else int(level) for level, own in zip(levels, best, strict=True)
    ]
    return int(grid.lattice[tuple(np.minimum(position, np.array(grid.lattice.shape) - 1))])


def slice_through(grid: Grid, plane: str, cell: int) -> Slice:
    return grid.slice(*planes(grid)[int(plane)], at=grid.allocation(cell))
