"""The header and the navigation around every page."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from alm_engine.common.i18n import _
from pages._access.account import account
from pages._shell.actions import link
from pages._shell.callbacks import analysts_controls
from pages._shell.ids import Shell
from pages._shell.language import language_switch
from pages._shell.links import copy_button
from pages._shell.page import all_pages
from pages._ui import named
from pages._ui.theme import THEME

PRODUCT = "ALM Cockpit"
STORES = (Shell.RELOAD, Shell.ROUTE, Shell.TITLE, Shell.EDITING, Shell.POLL_NOW)


def frame() -> dmc.MantineProvider:
    """The app's layout: the header, and the empty menu and page that the router fills."""
    selector = dmc.Select(
        id=Shell.STUDY,
        allowDeselect=False,
        className="study-selector",
        **named(_("Study")),
    )
    top = [
        html.Span(PRODUCT, className="brand"),
        selector,
        copy_button(),
        language_switch(),
        account(analysts_controls()),
    ]
    body = [
        html.A(_("Skip to the page"), href=f"#{Shell.PAGE}", className="skip-link"),
        html.Header(top, className="top-bar"),
        html.Nav(id=Shell.NAVIGATION, className="navigation", **named(_("Pages"))),
        html.Main(id=Shell.PAGE, className="page", tabIndex=-1),
    ]
    machinery = [
        dcc.Location(id=Shell.LOCATION, refresh="callback-nav"),
        *(dcc.Store(id=each) for each in STORES),
        dcc.Download(id=Shell.DOWNLOAD),
        dmc.NotificationContainer(id=Shell.NOTIFICATIONS, position="bottom-right"),
    ]
    content = [html.Div(body, className="frame"), *machinery]
    return dmc.MantineProvider(content, theme=THEME, forceColorScheme="light")


def navigation(path: str, study_id: str, version: int | None = None) -> list[Any]:
    """The menu's links by section, with the one at `path` marked."""
    entries: list[Any] = []
    for section, members in groupby(all_pages().values(), key=lambda page: page.section):
        entries.append(html.Span(_(section.value), className="navigation-section"))
        entries += [
            dmc.Anchor(
                _(page.title),
                href=link(page.path, study_id, version),
                unstyled=True,
                **{"aria-current": "page" if page.path == path else "false"},
            )
            for page in members
        ]
    return entries
