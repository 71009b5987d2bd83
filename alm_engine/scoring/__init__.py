"""From indicators on a grid of allocations to scores, an accepted zone and limits."""

from alm_engine.scoring.axes import find_axes, grid_from_weights
from alm_engine.scoring.decision import Decision, decide
from alm_engine.scoring.grid import Grid, Slice, build_grid, complete_allocation, extend_axis
from alm_engine.scoring.limits import ClassLimit, Limits
from alm_engine.scoring.scales import propose_scales, to_points
from alm_engine.scoring.scores import Scores
from alm_engine.scoring.settings import Acceptance, GridSettings, Scale, check, needed_indicators
from alm_engine.scoring.zone import Zone, zone_from_totals

__all__ = [
    "Acceptance",
    "ClassLimit",
    "Decision",
    "Grid",
    "GridSettings",
    "Limits",
    "Scale",
    "Scores",
    "Slice",
    "Zone",
    "build_grid",
    "check",
    "complete_allocation",
    "decide",
    "extend_axis",
    "find_axes",
    "grid_from_weights",
    "needed_indicators",
    "propose_scales",
    "to_points",
    "zone_from_totals",
]
