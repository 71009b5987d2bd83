"""What the page shows before the first search: where the fund stands, and a way to start."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.optimiser.problem import constraints_of
from alm_engine.reports.figures import Measured
from pages._ui import indicator_tile, table
from pages.optimiser.cards import weight_bar, weight_key
from pages.optimiser.ids import OptimiserId
from pages.optimiser.room import SearchRoom


def welcome() -> list[Any]:
    """The part that never changes; `starting_point` fills in the rest."""
    meaning = _(
        "The front is the set of allocations in which no criterion can improve unless another "
        "gets worse. Tighten or loosen a constraint at any time: everyone who has this study "
        "open sees the same search."
    )
    top = [
        html.H2(_("Where the search starts from")),
        dmc.Button(_("Find a first front"), id=OptimiserId.FIRST),
    ]
    return [
        html.Div(top, className="card-top"),
        html.P(meaning, className="note"),
        html.Div(id=OptimiserId.STARTING_POINT, className="stack"),
    ]


def starting_point(room: SearchRoom) -> list[Any]:
    """Today's level of each criterion, once known, and the room that each class is given."""
    job, classes = room.today(), room.fund.classes
    tiles = [
        indicator_tile(Measured(room.fund.indicators[name], estimate, None))
        for name, estimate in (job.today() if job.progress.state == "done" else {}).items()
    ]
    allowed = constraints_of(room.job.settings, classes)
    top = max(*allowed.upper, *allowed.today)
    rows = [
        [
            each.label,
            weight_bar({"allowed": (low, high), "today": (each.today, each.today)}, top),
            _("{low} to {high}").format(low=formatting.weight(low), high=formatting.weight(high)),
            formatting.weight(each.today),
        ]
        for each, low, high in zip(classes, allowed.lower, allowed.upper, strict=True)
    ]
    header = [_("Class"), html.Span(_("Chart"), className="unseen"), _("Allowed"), _("Today")]
    return [
        html.Div([html.H3(_("Today's mix")), html.Div(tiles, className="tiles")], className="lines")
        if tiles
        else None,
        html.Div([table(header, rows), weight_key("allowed", "today")], className="lines"),
    ]
