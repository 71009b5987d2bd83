from typing import Any

from dash import Input, Output, State, ctx, no_update

from alm_engine.common.i18n import N_, _
from alm_engine.common.progress import Report
from pages._shell import VIEW, MenuSection, Page, Pulse, View, polls, reads, services
from pages._shell.job_bar import bar_outputs, working_on
from pages._ui import error_alert
from pages._ui.sheet import Row
from pages.impairment import results
from pages.impairment.check import ExactCheck, check_card
from pages.impairment.form import FORM, ImpairmentForm, columns, example_rows
from pages.impairment.ids import ImpairmentId
from pages.impairment.layout import layout
from pages.impairment.results import Findings
from workers.workbench import WorkbenchJob

PAGE = Page("/impairment", N_("Impairment"), MenuSection.CHECK, 6, layout)


@reads(
    Output(ImpairmentId.ROWS, "data"),
    Output(ImpairmentId.SHEET, "rowData"),
    Output(ImpairmentId.SHEET, "columnDefs"),
    Output(ImpairmentId.TYPING, "hidden"),
    Input(ImpairmentId.SOURCE, "value"),
    Input(ImpairmentId.SHEET, "cellValueChanged"),
    Input(ImpairmentId.ADD, "n_clicks"),
    Input(ImpairmentId.RESET, "n_clicks"),
    State(ImpairmentId.SHEET, "rowData"),
    State(ImpairmentId.ROWS, "data"),
)
def edit(
    source: str, _cells: Any, _add: int, _reset: int, shown: list[Row], kept: list[Row] | None
) -> tuple[Any, ...]:
    """Keep the sheet of typed lots in step with its cells and its buttons."""
    if ctx.triggered_id == ImpairmentId.SHEET:
        return shown, no_update, no_update, no_update
    rows = (
        example_rows()
        if ctx.triggered_id == ImpairmentId.RESET
        else shown or kept or example_rows()
    )
    if ctx.triggered_id == ImpairmentId.ADD:
        rows = [*rows, {"name": _("Lot {number}").format(number=len(rows) + 1)}]
    return rows, rows, columns(), source != "typed"


def _currency(view: View, form: ImpairmentForm) -> str | None:
    return view.study.settings.currency if form.source == "study" else None


def _findings(view: View, *values: Any) -> WorkbenchJob[Findings]:
    form, study = ImpairmentForm(*values), view.study

    def work(report: Report) -> Findings:
        portfolio = form.portfolio(study)
        settings = form.simulation(study, len(portfolio.lots))
        return Findings.of(portfolio, settings, _currency(view, form), report)

    rows = form.rows if form.source == "typed" else None
    return services().jobs.workbench(study, [ImpairmentId.POLL, form._replace(rows=rows)], work)


def _check(view: View, *values: Any) -> WorkbenchJob[ExactCheck]:
    form, study = ImpairmentForm(*values)._replace(correlation=0, years=1, basis=""), view.study
    return services().jobs.workbench(
        study,
        [ImpairmentId.CHECK, form],
        lambda report: ExactCheck.of(form.portfolio(study), study.settings.seed, report),
    )


@polls(
    ImpairmentId.POLL,
    *bar_outputs(ImpairmentId.STATUS),
    Output(ImpairmentId.FAULT, "children"),
    Output(ImpairmentId.RESULTS, "aria-busy"),
    Output(ImpairmentId.RESULTS, "hidden"),
    Output(ImpairmentId.TITLE, "children"),
    Output(ImpairmentId.LEAD, "children"),
    Output(ImpairmentId.TILES, "children"),
    Output(ImpairmentId.YEARS_TITLE, "children"),
    Output(ImpairmentId.YEARS_CHART, "figure"),
    Output(ImpairmentId.YEARS_NOTE, "children"),
    Output(ImpairmentId.POINT_TITLE, "children"),
    Output(ImpairmentId.POINT_CHART, "figure"),
    Output(ImpairmentId.LOTS, "children"),
    VIEW,
    *FORM,
    pulse=lambda *values: Pulse.of(_findings(*values)),
)
def draw(*values: Any) -> tuple[Any, ...]:
    """Show the simulation's progress, its fault or its findings."""
    work = _findings(*values)
    bar, found = working_on(work, _("Simulating the lots…")), work.result
    if work.error:
        title = _("These lots cannot be worked out")
        return *bar, error_alert(work.error), "false", True, title, "", *[no_update] * 7
    if found is None:
        return *bar, None, "true", *[no_update] * 10
    return (
        *bar,
        None,
        "false",
        False,
        *results.headline(found),
        results.tiles(found),
        *results.over_the_years(found),
        *results.against_a_model_point(found),
        results.lots_card(found),
    )


@polls(
    ImpairmentId.CHECK_POLL,
    *bar_outputs(ImpairmentId.CHECK_STATUS),
    Output(ImpairmentId.CHECK, "children"),
    VIEW,
    *FORM,
    pulse=lambda *values: Pulse.of(_check(*values)),
)
def draw_check(view: View, *values: Any) -> Any:
    """Show the check against the exact value, or its progress."""
    work = _check(view, *values)
    bar = working_on(work, _("Checking the simulations against the exact value…"))
    if work.result is None:
        return *bar, work.error and error_alert(work.error)
    return *bar, check_card(work.result, _currency(view, ImpairmentForm(*values)))
