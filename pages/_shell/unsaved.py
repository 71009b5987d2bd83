"""The bar that says when a browser's choices differ from the saved study."""

import dash_mantine_components as dmc
from dash import Input, Output, dcc, html

from alm_engine.common.i18n import _
from pages._shell.actions import notify_saved, reload_page, save_version
from pages._shell.callbacks import VIEW, VIEW_STATE, analysts_only, in_browser, responds, writes
from pages._shell.ids import Shell
from pages._shell.view import View
from pages._ui import small_button

in_browser("shell.nothingUnsaved", Output(Shell.UNSAVED, "hidden"), VIEW, on_load=True)
in_browser("shell.afterEdits", Output(Shell.SAVING, "data"), Input(Shell.SAVE, "n_clicks"))
analysts_only(Shell.SAVE)


def unsaved_bar() -> html.Div:
    """The bar with Reset and Save, hidden while nothing is unsaved."""
    parts = [
        html.Span(_("You have unsaved choices. Only you see them."), role="status"),
        small_button(_("Reset"), Shell.RESET),
        dmc.Button(_("Save to the study"), id=Shell.SAVE, size="xs"),
        dcc.Store(id=Shell.SAVING),
    ]
    return html.Div(parts, id=Shell.UNSAVED, className="unsaved-bar", hidden=True)


@responds(Input(Shell.RESET, "n_clicks"), VIEW_STATE)
def reset(_clicks: int, view: View) -> None:
    """Drop the browser's unsaved choices."""
    reload_page(View.of(view.saved))


@writes(Input(Shell.SAVING, "data"), VIEW_STATE)
def save(_clicks: int, view: View) -> None:
    """Save the browser's choices as the study's next version."""
    saved = save_version(view, view.study)
    reload_page(View.of(saved))
    notify_saved(saved)
