from typing import Any

from dash import Input, Output, State
from dash.exceptions import PreventUpdate

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.review import validation_words as words
from alm_engine.review.scenario_uses import uses_of
from alm_engine.scenarios.own.tables import most_read_back
from pages._shell import (
    VIEW,
    VIEW_STATE,
    MenuSection,
    Page,
    Pulse,
    View,
    clicked,
    download,
    notify,
    polls,
    responds,
    services,
)
from pages._shell.job_bar import waiting
from pages.scenarios.findings import findings, tiles
from pages.scenarios.ids import ScenariosId
from pages.scenarios.layout import layout

PAGE = Page("/scenarios", N_("Scenarios"), MenuSection.CHECK, 1, layout)


def _pulse(view: View, name: str) -> Pulse:
    if name not in view.study.settings.SIMULATED:
        raise PreventUpdate  # another study's page is on its way
    return Pulse.of(services().jobs.validation(view.study))


@polls(
    ScenariosId.POLL,
    *(
        Output(each, "children")
        for each in (ScenariosId.TITLE, ScenariosId.LEAD, ScenariosId.TILES, ScenariosId.FINDINGS)
    ),
    VIEW,
    Input(ScenariosId.SET, "value"),
    pulse=_pulse,
)
def draw(view: View, name: str) -> tuple[Any, ...]:
    """Show the validation's progress, then what it found about the chosen set."""
    job = services().jobs.validation(view.study)
    progress = job.wait(0.2)
    if (report := job.result) is None:
        title = (
            _("Testing the scenarios…") if progress.active else _("The scenarios are not tested")
        )
        return title, None, None, waiting(job, _("Drawing and testing each set."))
    cards = findings(report, name, view.study.settings.currency)
    return words.headline(report), words.lead(report), tiles(report), cards


@responds(Input(ScenariosId.EXPORT, "n_clicks"), State(ScenariosId.SET, "value"), VIEW_STATE)
def export(_clicks: int, name: str, view: View) -> None:
    """Download the chosen set, or as much of it as can be read back."""
    clicked()
    use = uses_of(view.study)[name]
    most = most_read_back(use.years)
    download(b"".join(use.table(most)), f"{name}.csv")
    if use.scenarios > most:
        message = _("The file holds the first {count} scenarios. 'alm scenarios' writes them all.")
        notify(message.format(count=formatting.number(most)))
