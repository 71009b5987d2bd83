from functools import partial
from typing import Any

from dash import Input, Output, State, no_update

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.frontier import Risk
from alm_engine.frontier.summary import frontier_csv
from pages._shell import (
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    download,
    polls,
    responds,
    services,
)
from pages._shell.job_bar import bar_outputs, working_on
from pages._ui import error_alert
from pages.frontier import editing, words  # noqa: F401 (declares a callback)
from pages.frontier.details import CHOICES, TABS, DetailChoices
from pages.frontier.figures import frontier_chart
from pages.frontier.form import FORM, FrontierForm, Solved, solve
from pages.frontier.ids import FrontierId
from pages.frontier.layout import layout
from pages.frontier.sheets import stamp_of
from workers.workbench import WorkbenchJob

PAGE = Page("/frontier", N_("Frontier"), MenuSection.CHECK, 5, layout)


def _solving(view: View, *values: Any) -> WorkbenchJob[Solved] | None:
    """None until there are classes to work on."""
    form = FrontierForm(*values[: len(FORM)])
    if not form.state or form.state.get("stamp") != stamp_of(view.study) or not form.rows:
        return None
    return services().jobs.workbench(view.study, form, partial(solve, form, view.study))


def _detailing(view: View, *values: Any) -> WorkbenchJob[Any] | None:
    solving, choices = _solving(view, *values), DetailChoices(*values[len(FORM) :])
    if solving is None or (solved := solving.result) is None:
        return solving
    work = partial(TABS[choices.tab][1], solved, choices)
    return services().jobs.workbench(view.study, [solving.id, choices], work)


@polls(
    FrontierId.POLL,
    *bar_outputs(FrontierId.STATUS),
    Output(FrontierId.FAULT, "children"),
    Output(FrontierId.RESULTS, "aria-busy"),
    Output(FrontierId.GO, "children"),
    Output(FrontierId.RESULTS, "hidden"),
    Output(FrontierId.TITLE, "children"),
    Output(FrontierId.LEAD, "children"),
    Output(FrontierId.VOLATILITY_TITLE, "children"),
    Output(FrontierId.VOLATILITY, "figure"),
    Output(FrontierId.NOTES, "children"),
    Output(FrontierId.TAIL_TITLE, "children"),
    Output(FrontierId.TAIL, "figure"),
    Output(FrontierId.TAIL_NOTE, "children"),
    Output(FrontierId.PICKS, "children"),
    Output(FrontierId.SHOCKED, "data"),
    VIEW,
    *FORM,
    Input(FrontierId.RISK, "value"),
    pulse=lambda *values: Pulse.of(_solving(*values)),
)
def draw(view: View, *values: Any) -> tuple[Any, ...]:
    """Show the search's progress, its fault, or both frontiers and their picks."""
    work = _solving(view, *values)
    bar = working_on(work, _("Searching the allocations within reach…"))
    return *bar, *_results(view, work, source=values[0], risk=values[-1])


def _results(
    view: View, work: WorkbenchJob[Solved] | None, source: str, risk: Risk
) -> tuple[Any, ...]:
    rest = [no_update] * 8
    if work is None and source == "history":
        advice = _("Drop a file below, then tick from 2 to 20 of its series.")
        return None, "false", None, True, _("Start from a history of your own"), advice, *rest
    if work and work.error:
        title = _("No frontier can be drawn from this")
        return error_alert(work.error), "false", None, True, title, "", *rest
    if work is None or (solved := work.result) is None:
        return None, "true", None, no_update, _("Working out the frontiers…"), no_update, *rest
    return (
        None,
        "false",
        words.compare_link(solved, risk, view),
        False,
        *words.headline(solved, risk),
        words.reach(solved, "volatility"),
        frontier_chart(solved, "volatility"),
        words.source_note(solved),
        words.reach(solved, "cornish-fisher"),
        frontier_chart(solved, "cornish-fisher"),
        words.tail_note(solved),
        words.picks_table(solved, risk),
        list(solved.market.names),
    )


@polls(
    FrontierId.DETAIL_POLL,
    *bar_outputs(FrontierId.DETAIL_STATUS),
    Output(FrontierId.DETAIL, "children"),
    Output(FrontierId.SHOCK_BOX, "hidden"),
    Output(FrontierId.THEORY_BOX, "hidden"),
    VIEW,
    *FORM,
    *CHOICES,
    pulse=lambda *values: Pulse.of(_detailing(*values)),
)
def draw_detail(view: View, *values: Any) -> tuple[Any, ...]:
    """Show the open tab of details, which is worked out once the frontiers are."""
    work, tab = _detailing(view, *values), values[len(FORM)]
    bar = working_on(work, _("Working…"))
    drawn = work.result if work and isinstance(work.result, list) else None
    if work and work.error:
        drawn = [error_alert(work.error)]
    return *bar, drawn, tab != "shocks", tab != "theory"


@responds(
    Input(FrontierId.DOWNLOAD, "n_clicks"),
    VIEW_STATE,
    State(FrontierId.RISK, "value"),
    *(State(each.component_id, each.component_property) for each in FORM),
)
def export(_clicks: int, view: View, risk: Risk, *values: Any) -> None:
    """Download the frontier of the chosen risk as CSV."""
    work = _solving(view, *values)
    if work is None or (solved := work.result) is None:
        raise InputError(_("The frontier is still being worked out. Try again in a moment."))
    download(frontier_csv(solved.market, solved.frontiers[risk]).encode(), f"frontier-{risk}.csv")
