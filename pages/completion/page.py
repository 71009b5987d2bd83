from typing import Any, cast

from dash import Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import N_, _
from alm_engine.shortcuts.completion import planning
from alm_engine.shortcuts.completion.planning import CompletedFund
from alm_engine.shortcuts.sampling import next_cells
from pages._grid.job import decision_of, grid_job, pulse
from pages._shell import (
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    View,
    clicked,
    download,
    polls,
    responds,
)
from pages._ui.progress import progress_words
from pages.completion import methods, next_runs
from pages.completion.first_runs import count_of
from pages.completion.ids import CompletionId
from pages.completion.layout import layout

PAGE = Page("/completion", N_("Completion"), MenuSection.CHECK, 3, layout)

_DRAWN = [
    Output(CompletionId.NEXT, "children"),
    Output(CompletionId.MAP, "figure"),
    Output(CompletionId.MAP_KEY, "children"),
    Output(CompletionId.METHODS_TITLE, "children"),
    Output(CompletionId.METHODS, "children"),
    Output(CompletionId.PROFILE, "figure"),
    Output(CompletionId.PROFILE_NOTE, "children"),
]


@polls(
    CompletionId.POLL,
    Output(CompletionId.TITLE, "children"),
    Output(CompletionId.LEAD, "children"),
    *_DRAWN,
    VIEW,
    Input(CompletionId.NEXT_COUNT, "value"),
    Input(CompletionId.INDICATOR, "value"),
    pulse=pulse,
)
def draw(view: View, count: float | str | None, name: str) -> tuple[Any, ...]:
    """Show the next runs and the methods' comparison, once the grid is completed."""
    fund, progress = view.study.fund, grid_job(view).wait(0.2)
    if not isinstance(fund, CompletedFund) or name not in fund.indicators:
        raise PreventUpdate  # another study's page is on its way
    if progress.state != "done":
        return _("Completing the grid…"), progress_words(progress), *[no_update] * len(_DRAWN)
    decision = decision_of(view)
    cells = next_cells(decision, count_of(count))
    found = methods.comparison_of(fund, name, decision.grid)
    return (
        *next_runs.finding(decision),
        next_runs.listing(decision, cells),
        *next_runs.numbered_map(decision, cells),
        methods.title(found),
        methods.criteria_table(found, fund.completions[name].method),
        *methods.profile(fund, name, decision),
    )


@responds(
    Input(CompletionId.NEXT_FILE, "n_clicks"), State(CompletionId.NEXT_COUNT, "value"), VIEW_STATE
)
def download_next(_clicks: int, count: float | str | None, view: View) -> None:
    """Download the next runs as a table to fill in."""
    clicked()
    fund = cast(CompletedFund, view.study.fund)
    download(planning.next_runs_table(fund, decision_of(view), count_of(count)), "next.csv")
