"""How firm the limits of imported results are, and which allocations would firm them up."""

from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.reports.figures import margin
from alm_engine.scoring import Decision
from alm_engine.scoring.grid import Integers
from alm_engine.shortcuts.sampling import SURE, is_firm, sureness
from pages._grid.heatmap import heatmap, key_entries, map_key, total_layer
from pages._grid.slices import best_cell, slice_through
from pages._grid.words import slice_note
from pages._ui import Colour, Figure, table


def finding(decision: Decision) -> tuple[str, str]:
    """The page's title and lead."""
    zone = decision.zone
    if not zone.estimated.any():
        return _("Nothing is estimated"), _("Your results cover every allocation of the grid.")
    share = _("{estimated} of the {cells} allocations are estimated from your results.").format(
        estimated=formatting.number(zone.estimated.sum()),
        cells=formatting.number(len(decision.grid)),
    )
    doubtful = int((sureness(decision) < SURE).sum())
    doubts = ngettext(
        "Running {count} of them could change its verdict, or the target.",
        "Running {count} of them could change their verdict, or the target.",
        doubtful,
    ).format(count=formatting.number(doubtful))
    if is_firm(decision):
        return _("More runs are unlikely to move the limits"), share
    if zone.unconfirmed:
        title = _("The limits rest on estimates: a few more runs would firm them up")
    elif zone.target is None:
        title = _("No allocation is accepted, but more runs could change that")
    else:
        title = _("The target and the corners of the limits are your own results")
    return title, f"{share} {doubts}" if doubtful else share


def listing(decision: Decision, cells: Integers) -> Any:
    """The table of the cells to run next, each with its reason and its estimated score."""
    if not len(cells):
        return html.P(_("There is none left to run on this grid."), className="note")
    grid, total, sure = decision.grid, decision.scores.total, sureness(decision)
    rows = [
        [
            [html.B(formatting.number(rank), className="completion-rank"), _why(decision, cell, z)],
            *(formatting.percent(grid.allocation(cell)[axis], 2, trim=True) for axis in grid.axes),
            [formatting.number(total.value[cell], 1), " ", html.Small(margin(error, 1))],
        ]
        for rank, (cell, z, error) in enumerate(
            zip(cells, sure[cells], total[cells].se, strict=True), 1
        )
    ]
    return table([_("Why"), *(grid.labels[axis] for axis in grid.axes), _("Score")], rows)


def numbered_map(decision: Decision, cells: Integers) -> tuple[Figure, list[Any]]:
    """The slice through the target, with the rank of each suggestion on it; and its key."""
    grid, layer = decision.grid, total_layer(decision)
    plane = slice_through(grid, "0", best_cell(decision))
    figure = heatmap(decision, plane, layer)
    figure["layout"]["annotations"] += [
        {
            "text": f"<b>{formatting.number(rank)}</b>",
            "x": 100 * grid.allocation(cell)[plane.x],
            "y": 100 * grid.allocation(cell)[plane.y],
            "showarrow": False,
            "bgcolor": Colour.TARGET,
            "bordercolor": Colour.INK,
            "width": 24,
        }
        for rank, cell in enumerate(cells, 1)
        if cell in plane.cells
    ]
    numbers = key_entries(next=_("To run next")) if len(cells) else []
    return figure, [*numbers, *map_key(decision, layer, slice_note(grid, plane))]


def _why(decision: Decision, cell: int, sure: float) -> str:
    if cell == decision.zone.target:
        return _("The target")
    if cell in decision.zone.unconfirmed:
        return _("A corner")
    return _("In doubt") if sure < SURE else _("Fills a gap")
