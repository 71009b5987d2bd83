"""The yearly accounts of the allocation in focus, in one scenario."""

from typing import Any

from dash import ALL, Input, Output, State, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund.paths import Line, Profile, Scenario, YearlyAccounts
from alm_engine.reports.accounts import Subject, accounts_csv, accounts_xlsx
from alm_engine.reports.text import strategy_columns
from alm_engine.review.comparison import Comparison
from pages._shell import VIEW, VIEW_STATE, Pulse, View, clicked, download, polls, responds, services
from pages._ui import WHOLE, error_alert, scrolling
from pages._ui.progress import progress_words
from pages.compare.detail import describe
from pages.compare.ids import CompareId
from pages.compare.shown import Shown, work
from workers.paths import PathsJob

CHOICES = (
    (CompareId.SHOWN, "data"),
    (CompareId.FOCUS, "value"),
    (CompareId.SCENARIO, "value"),
    (CompareId.NUMBER, "value"),
)
WRITERS = {"xlsx": accounts_xlsx, "csv": accounts_csv}


def _scenario(kind: str, typed: Any) -> Scenario:
    if kind == "simulated":
        return int(WHOLE.read(typed) or 0)
    return "adverse" if kind == "adverse" else "central"


def _job(shown: Shown, scenario: Scenario) -> PathsJob[YearlyAccounts]:
    return services().jobs.accounts(shown.comparison.study, shown.focus.allocation, scenario)


def pulse(view: View, pins: str, focus: str, kind: str, number: Any) -> Pulse:
    """Follow the accounts' job, and the profiles that name the notable scenarios."""
    try:
        job = _job(Shown.of(view, pins, focus), _scenario(kind, number))
    except InputError:  # which `draw` tells
        return Pulse()
    watching = Pulse.of(job, *work(view, pins).jobs)
    shown = Shown.of(view, pins, focus)  # again, so that no profile arrives unwatched
    known = [each.profile is not None for each in (shown.comparison.today, shown.focus)]
    return watching.only_on([job.cursor, known])


@polls(
    CompareId.ACCOUNTS_POLL,
    Output(CompareId.ACCOUNTS_TITLE, "children"),
    Output(CompareId.ACCOUNTS, "children"),
    Output(CompareId.NUMBER, "display"),
    Output(CompareId.NOTABLE, "children"),
    VIEW,
    *(Input(*each) for each in CHOICES),
    pulse=pulse,
)
def draw(view: View, pins: str, focus: str, kind: str, number: Any) -> Any:
    """Show the accounts in the chosen scenario, or their progress."""
    shown, simulated = Shown.of(view, pins, focus), kind == "simulated"
    profile, title = shown.focus.profile, _("Yearly accounts")
    controls = "flex" if simulated else "none", _notable(profile) if simulated and profile else ""
    try:
        job = _job(shown, scenario := _scenario(kind, number))
    except InputError as error:
        return title, error_alert(error), *controls
    if job.result is None:
        return title, html.P(progress_words(job.progress), className="note pending"), *controls
    note = _("Outflows are negative. The first day's trades, and any shock, are part of {year}.")
    words = f"{describe(view.study, scenario)} {note.format(year=shown.comparison.year(1))}"
    content = [accounts_table(shown.comparison, job.result), html.P(words, className="note")]
    return _finding(shown, job.result), html.Div(content, className="stack tight"), *controls


def _notable(profile: Profile) -> str:
    worst, bad, middle = profile.notable
    wording = _(
        "Ranked on {series} at the horizon, the worst is {worst}, "
        "one in twenty is worse than {bad}, and {middle} is in the middle."
    )
    series = formatting.in_sentence(profile.series[0].title)
    return wording.format(series=series, worst=worst, bad=bad, middle=middle)


def _finding(shown: Shown, accounts: YearlyAccounts) -> str:
    wording = (
        _("Yearly accounts, {name}: assets equal liabilities in every year")
        if accounts.balance
        else _("Yearly accounts, {name}: they do not balance, so do not rely on them")
    )
    return wording.format(name=shown.focus.label)


def accounts_table(comparison: Comparison, accounts: YearlyAccounts) -> html.Div:
    """The statements, with a column for each year and the check that they balance."""
    units = comparison.units

    def row(line: Line, kind: str | None = None) -> html.Tr:
        cells = [html.Td(units.cell(value, line.unit, decimals=2)) for value in line.values]
        return html.Tr([html.Th(line.title, scope="row"), *cells], className=kind)

    bodies = []
    for place, each in enumerate(accounts.statements):
        title = [html.Th(each.title, scope="rowgroup"), html.Td(colSpan=accounts.dates)]
        rows = [html.Tr(title, className="group"), *map(row, each.lines)]
        rows += [row(each.total, "total")] if each.total else []
        rows += [row(accounts.imbalance, "check")] if place == 1 else []
        bodies.append(html.Tbody(rows))
    titles = [units.name, *(str(comparison.year(date)) for date in range(accounts.dates))]
    top = html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))
    return scrolling(
        html.Table([top, *bodies], className="figures"), _("Yearly accounts"), "ledger"
    )


@responds(
    Input({"type": CompareId.EXPORT, "format": ALL}, "n_clicks"),
    VIEW_STATE,
    *(State(*each) for each in CHOICES),
)
def export(_clicks: Any, view: View, pins: str, focus: str, kind: str, number: Any) -> None:
    """Download the accounts on screen."""
    suffix, scenario = clicked()["format"], _scenario(kind, number)
    shown = Shown.of(view, pins, focus)
    if (accounts := _job(shown, scenario).result) is None:
        raise InputError(_("The accounts can be exported once they are on screen."))
    columns = strategy_columns(view.study.fund.classes, shown.focus.allocation)
    subject = Subject(
        label=shown.focus.label,
        strategy={name: float(values[0]) for name, values in columns.items()},
        scenario=scenario,
        description=describe(view.study, scenario),
        first_year=shown.comparison.year(0),
        currency=view.study.settings.currency,
    )
    download(WRITERS[suffix](accounts, subject, view.provenance), f"accounts-{scenario}.{suffix}")
