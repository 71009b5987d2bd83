"""The Calibration tab: it follows the job, and adopts what it found."""

from typing import Any

from dash import ALL, Input, Output, State, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.scenarios.calibration.results import adopted
from pages._shell import VIEW, VIEW_STATE, Pulse, View, clicked, poller, polls, services, writes
from pages._shell.job_bar import waiting
from pages.scenarios import fits
from pages.scenarios.ids import ScenariosId
from pages.scenarios.saving import save
from pages.scenarios.sources import sources


def calibration() -> list[Any]:
    """The tab's content, before anything is fitted."""
    return [
        sources(),
        html.Div(id=ScenariosId.FITS, className="stack"),
        poller(ScenariosId.FITS_POLL),
    ]


def _pulse(view: View, request: str | None) -> Pulse:
    if not request:
        return Pulse()
    job = services().jobs.calibration(view.study, request)
    # Not the job's cursor, which may move again and would undo the user's choices.
    return Pulse.of(job).only_on(job.progress.state)


@polls(
    ScenariosId.FITS_POLL,
    Output(ScenariosId.FITS, "children"),
    VIEW,
    Input(ScenariosId.REQUEST, "data"),
    pulse=_pulse,
)
def draw(view: View, request: str | None) -> Any:
    """Show the calibration's progress, then its fits."""
    if not request:
        return None
    job = services().jobs.calibration(view.study, request)
    return fits.results(job.result, view.study) if job.result else waiting(job, _("Fitting…"))


@writes(
    Input(ScenariosId.ADOPT.of(ALL), "n_clicks"),
    State(ScenariosId.CHOICE.of(ALL), "value"),
    State(ScenariosId.REQUEST, "data"),
    VIEW_STATE,
)
def adopt(_clicks: list[Any], models: list[str], request: str, view: View) -> None:
    """Save the study with the chosen fits."""
    clicked()
    found = services().jobs.calibration(view.study, request).result
    if found is None:
        raise InputError(_("The calibration is no longer there. Calibrate again."))
    offers = zip(found.topics.values(), models, strict=True)
    chosen = [each for offered, model in offers for each in offered if each.model == model]
    if not chosen:
        raise InputError(_("Choose at least one fit to adopt."))
    study = view.saved.study
    topics = formatting.listing([formatting.in_sentence(_(fits.TOPICS[f.topic])) for f in chosen])
    changed = study.changed(markets=adopted(study.settings.markets, chosen))
    save(view, changed, _("Calibrated: {topics}.").format(topics=topics))
