"""The Precision page before its results are drawn."""

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.review.precision.counts import scenarios_of
from alm_engine.study import Study
from pages._shell import View, link, poller
from pages._shell.job_bar import job_bar
from pages._ui import card, empty_state, graph, heading, number_input, select, small_button
from pages.precision.aim import MARGIN_WANTED, titles_of
from pages.precision.ids import PrecisionId


def layout(view: View) -> html.Div:
    """The empty cards, or a pointer to Completion for a study with no scenarios."""
    if not scenarios_of(view.study):
        advice = _("Its results are imported. Their errors come from estimating between them.")
        onward = dmc.Anchor(_("See Completion"), href=link("/completion", view.saved.id))
        return html.Div(empty_state(_("This study draws no scenarios"), advice, onward, level=1))
    side = [
        card(_("Margins now"), html.Div(id=PrecisionId.MARGINS, className="stack tight")),
        html.Div(id=PrecisionId.LIMITS),
    ]
    parts = [
        heading(html.Span(id=PrecisionId.TITLE), html.Span(id=PrecisionId.LEAD)),
        job_bar(PrecisionId.STATUS),
        html.Div(
            [_count_card(view.study), html.Div(side, className="stack")], className="with-side"
        ),
        _methods_card(),
        poller(PrecisionId.POLL),
    ]
    return html.Div(parts, className="stack")


def _count_card(study: Study) -> html.Section:
    fields = [
        select(PrecisionId.FIGURE, titles_of(study), label=_("Figure")),
        number_input(
            PrecisionId.WANTED,
            _("Wanted margin"),
            None,
            MARGIN_WANTED,
            leftSection="±",
            rightSection=_("pt"),
        ),
        html.Div(id=PrecisionId.COUNT_ACTION, className="row"),
    ]
    return card(
        html.Span(id=PrecisionId.COUNT_TITLE),
        html.Div(fields, className="precision-aim"),
        graph(PrecisionId.CURVE, _("The margin of error against the number of scenarios"), 360),
    )


def _methods_card() -> html.Section:
    """The buttons are not redrawn with the progress, which would lose clicks."""
    trial = [
        dmc.Button(_("Measure the methods"), id=PrecisionId.MEASURE),
        html.Div(id=PrecisionId.TRIAL_PROGRESS, className="alert-text"),
        small_button(_("Cancel"), PrecisionId.CANCEL),
    ]
    return card(
        html.Span(id=PrecisionId.METHODS_TITLE),
        html.Div(trial, id=PrecisionId.TRIAL, className="trial-done"),
        html.Div(id=PrecisionId.METHODS, className="stack tight"),
    )
