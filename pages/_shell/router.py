"""From the address to a page and its study."""

import uuid
from dataclasses import replace
from typing import Any

from dash import Input, Output, State, dcc, html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import NotFound, SavedStudy, Version
from pages._access.viewers import within_role
from pages._shell.actions import notify
from pages._shell.callbacks import VIEW, in_browser, reads
from pages._shell.frame import PRODUCT, navigation
from pages._shell.ids import Shell
from pages._shell.links import linked_values, linked_version, set_controls
from pages._shell.outdated import outdated_bar
from pages._shell.page import Page, all_pages
from pages._shell.services import services
from pages._shell.unsaved import unsaved_bar
from pages._shell.view import View
from pages._ui import empty_state, error_alert, heading

in_browser(
    "shell.route",
    Output(Shell.ROUTE, "data"),
    Input(Shell.LOCATION, "pathname"),
    Input(Shell.LOCATION, "search"),
    Input(Shell.RELOAD, "data"),
    on_load=True,
)
in_browser("shell.remember", VIEW, on_load=True)
in_browser("shell.setEditing", Input(Shell.EDITING, "data"))
in_browser("shell.setTitle", Input(Shell.TITLE, "data"))
in_browser("shell.openStudy", Input(Shell.STUDY, "value"), State(Shell.TITLE, "data"))


@reads(
    Output(Shell.PAGE, "children"),
    Output(Shell.NAVIGATION, "children"),
    Output(Shell.STUDY, "data"),
    Output(Shell.STUDY, "value"),
    Output(Shell.TITLE, "data"),
    Input(Shell.ROUTE, "data"),
)
def show_page(route: dict[str, Any]) -> tuple[Any, ...]:
    """Build the page for `route`: a path, what the address names, and the choices by study."""
    records = services().records
    try:
        studies = {each.id: each for each in records.studies()}
    except InputError as error:
        fault = [heading(_("The saved studies cannot be read")), error_alert(error)]
        return fault, [], [], None, {"title": PRODUCT, "study": None, "controls": []}
    first = services().first_study
    default = first if first in studies else next(iter(studies), "")
    page = all_pages().get(route["path"].rstrip("/") or "/")
    saved, version = None, None
    controls: list[Any] = []
    try:
        saved = records.open(route["study"] or default, linked_version(route.get("version")))
        studies.setdefault(saved.id, saved)  # a link still opens one taken off the list
        if saved.version != records.open(saved.id).version:
            version = saved.version  # the other pages stay on this earlier one
        linked = linked_values(route.get("controls"))
        content = _content(page, saved, route["choices"].get(saved.id, "{}"), linked)
        controls = set_controls(content, page.linked if page else (), linked)
    except NotFound:
        content = page.without_study() if page and page.without_study else _no_study()
    except InputError as error:
        content = [heading(_("This study needs correcting")), error_alert(error)]
    study_id = saved.id if saved else None
    return (
        content,
        navigation(page.path if page else "", study_id or default, version),
        [{"value": each.id, "label": _label(each)} for each in studies.values()],
        study_id,
        {
            "title": f"{_(page.title)} · {PRODUCT}" if page else PRODUCT,
            "study": study_id,
            "controls": controls,
        },
    )


def _label(study: Version) -> str:
    return f"{study.name} · {formatting.date(study.valuation_date)}"


def _content(page: Page | None, saved: SavedStudy, choices: str, linked: dict[str, Any]) -> Any:
    if page is None:
        return empty_state(_("There is no such page"), _("Choose one from the menu."), level=1)
    view = replace(_restored(View.of(saved), choices), controls=linked)
    # A new key discards the old page's components, with whatever they had not yet reported.
    store = dcc.Store(id=Shell.VIEW, data=view.to_data())
    with within_role(saved.study):
        parts = [store, unsaved_bar(), outdated_bar(), page.layout(view)]
    return html.Div(parts, key=uuid.uuid4().hex)


def _no_study() -> html.Div:
    advice = _("Choose one from the list at the top, or create one on the Study page.")
    return empty_state(_("There is no such study"), advice, level=1)


def _restored(view: View, choices: str) -> View:
    try:
        return view.restored(choices)
    except InputError as error:
        message = _("Your unsaved choices no longer fit the study and were dropped. {cause}")
        notify(message.format(cause=error), "error")
        return view
