"""The bar that says when someone has saved a later version than the one on screen."""

import dash_mantine_components as dmc
from dash import Input, Output, html

from alm_engine.common.i18n import _
from pages._shell.actions import reload_page
from pages._shell.callbacks import VIEW_STATE, responds
from pages._shell.ids import Shell
from pages._shell.polling import Pulse, poller, polls
from pages._shell.services import services
from pages._shell.view import View
from pages._ui import alert


def outdated_bar() -> html.Div:
    """The warning, hidden at first, with the poller that reveals it."""
    button = dmc.Button(_("Show the latest"), id=Shell.REFRESH, size="xs")
    warning = alert(_("This study was saved again after you opened this page."), "warning", button)
    bar = html.Div(warning, id=Shell.OUTDATED, className="outdated-bar", hidden=True)
    return html.Div([bar, poller(Shell.VERSION_POLL)])


def _is_latest(view: View) -> bool:
    return services().records.open(view.saved.id).version == view.saved.version


@polls(
    Shell.VERSION_POLL,
    Output(Shell.OUTDATED, "hidden"),
    VIEW_STATE,
    pulse=lambda view: Pulse(_is_latest(view)),
)
def hide_if_latest(view: View) -> bool:
    """Keep the bar hidden while the version on screen is the latest."""
    return _is_latest(view)


@responds(Input(Shell.REFRESH, "n_clicks"))
def show_latest(_clicks: int) -> None:
    reload_page()
