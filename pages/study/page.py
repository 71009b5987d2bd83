from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from alm_engine.common.i18n import N_, _
from pages._shell import MenuSection, Page, View, in_browser, reads
from pages._ui import named
from pages.study import pilot_run  # noqa: F401 (it declares its callbacks)
from pages.study.assumptions import assumptions
from pages.study.data import data
from pages.study.desk import DESK, PATH, Desk, button
from pages.study.editor import editor_dialog
from pages.study.fields import counter
from pages.study.grid import grid
from pages.study.history import history
from pages.study.ids import StudyId, Tab
from pages.study.importing import import_dialog
from pages.study.library import library
from pages.study.overview import overview
from pages.study.saving import review_dialog

TITLES = {
    Tab.OVERVIEW: N_("Overview"),
    Tab.DATA: N_("Data"),
    Tab.ASSUMPTIONS: N_("Assumptions"),
    Tab.GRID: N_("Grid and pilot"),
    Tab.HISTORY: N_("History"),
    Tab.LIBRARY: N_("All studies"),
}
_BUILDERS = {Tab.OVERVIEW: overview, Tab.DATA: data, Tab.GRID: grid, Tab.HISTORY: history}

in_browser(
    "study.desk",
    Output(StudyId.DESK, "data"),
    Output(StudyId.TABS, "value"),
    Input(StudyId.OPENED, "data"),
    on_load=True,
)
in_browser("study.rememberTab", Input(StudyId.TABS, "value"))


def layout(view: View | None = None) -> html.Div:
    """The page's frame alone, since what fills it depends on the browser's own draft."""
    opened = {"study": view and view.saved.id, "version": view and view.saved.version}
    stores = [
        StudyId.DESK,
        StudyId.FAULTS,
        StudyId.TYPED,
        StudyId.CHANGED,
        StudyId.REDRAW,
        StudyId.PURPOSE,
        StudyId.IMPORT,
        StudyId.EDITED,
        StudyId.PILOT_ASKED,
    ]
    machinery = [
        dcc.Store(id=StudyId.OPENED, data=opened),
        dcc.Store(id=StudyId.SECTION, storage_type="session"),
        *(dcc.Store(id=each) for each in stores),
        review_dialog(),
        import_dialog(),
        editor_dialog(),
    ]
    content = [_heading(), html.Div(id=StudyId.NOTICES, className="study-next"), _tabs()]
    return html.Div([html.Div(content, className="stack"), *machinery], className="study")


@reads(
    Output(StudyId.PANEL, "children"),
    Input(StudyId.TABS, "value"),
    DESK,
    Input(StudyId.REDRAW, "data"),
    State(StudyId.SECTION, "data"),
)
def show_tab(
    tab: str, opened: dict[str, Any], _redraw: str | None, section: str | None
) -> dmc.TabsPanel:
    """Build the open tab, or the list of studies if there is nothing to edit."""
    desk = Desk.of(opened)
    if tab == Tab.LIBRARY or desk.empty:
        content = library(desk)
    elif tab == Tab.ASSUMPTIONS:
        content = assumptions(desk, section)
    else:
        content = _BUILDERS[Tab(tab)](desk)
    return dmc.TabsPanel(content, value=tab, pt="md")


def _heading() -> html.Div:
    words = html.Div(
        [html.H1(_("Study"), id=StudyId.TITLE), html.P(id=StudyId.LEAD, className="lead")]
    )
    actions = [
        button("go", _("New study"), f"{Tab.LIBRARY}#top", size="sm"),
        button("review", _("Discard…"), "discard", size="sm", className="study-discard"),
        button("review", _("Save…"), "save", size="sm", variant="filled"),
    ]
    return html.Div(
        [words, html.Div(actions, id=StudyId.ACTIONS, className="study-absent")],
        className="heading",
    )


def _tabs() -> dmc.Tabs:
    tabs = [
        dmc.TabsTab(_(title), value=tab, rightSection=counter(tab)) for tab, title in TITLES.items()
    ]
    panel = html.Div(id=StudyId.PANEL)
    return dmc.Tabs([dmc.TabsList(tabs, **named(_("Parts of the study"))), panel], id=StudyId.TABS)


PAGE = Page(PATH, N_("Study"), MenuSection.PREPARE, 1, layout, without_study=layout)
