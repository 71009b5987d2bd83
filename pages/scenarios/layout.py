"""The Scenarios page before its results are drawn."""

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.review.scenario_uses import uses_of
from alm_engine.review.validation_words import VIEWS
from pages._shell import View, poller
from pages._shell.actions import page_link
from pages._ui import empty_state, heading, named, small_button, switch
from pages.scenarios.calibration import calibration
from pages.scenarios.ids import ScenariosId
from pages.scenarios.importing import importing


def layout(view: View) -> html.Div:
    """The three tabs, or a word of advice for a study with no scenarios."""
    if not view.study.settings.SIMULATED:
        advice = _("Its results come from your own model. Open a savings or pension study instead.")
        return empty_state(_("This study has no scenarios"), advice, level=1)
    tabs = {
        "validation": (_("Validation"), _validation(view)),
        "calibration": (_("Calibration"), calibration()),
        "own": (_("Your own scenarios"), importing(view.study)),
    }
    titles = [dmc.TabsTab(title, value=name) for name, (title, _parts) in tabs.items()]
    panels = [
        dmc.TabsPanel(html.Div(parts, className="stack"), value=name, pt="md")
        for name, (_title, parts) in tabs.items()
    ]
    top = heading(
        html.Span(_("Testing the scenarios…"), id=ScenariosId.TITLE), html.Span(id=ScenariosId.LEAD)
    )
    body = dmc.Tabs([dmc.TabsList(titles, **named(_("Scenarios"))), *panels], value="validation")
    return html.Div([top, body, poller(ScenariosId.POLL)], className="stack")


def _validation(view: View) -> list[html.Div]:
    views = {name: _(VIEWS[name]) for name in uses_of(view.study)}
    chooser = switch(ScenariosId.SET, _("Scenarios to show"), views, color="brand")
    change = page_link(_("Change the models on the Study page"), "/study", view, size="sm")
    actions = html.Div(
        [change, small_button(_("Export these scenarios"), ScenariosId.EXPORT)], className="row"
    )
    return [
        html.Div(id=ScenariosId.TILES, className="tiles"),
        html.Div([html.Div(chooser, hidden=len(views) == 1), actions], className="card-top"),
        html.Div(id=ScenariosId.FINDINGS, className="stack"),
    ]
