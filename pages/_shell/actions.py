"""What a callback can do to the browser that called it, besides returning its outputs."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import dcc, set_props

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.records import SavedStudy
from alm_engine.study import Study
from pages._shell.ids import Shell
from pages._shell.services import author, services
from pages._shell.view import View
from pages._ui import error_alert

NOTICE_MILLISECONDS = {"success": 4000, "error": 12_000}


def keep(view: View) -> None:
    """Make this the browser's view, which calls every callback that has `VIEW` as an input."""
    set_props(Shell.VIEW, {"data": view.to_data()})


def notify(message: str, kind: Literal["success", "error"] = "success") -> None:
    """Show a passing message in the corner of the page."""
    notice = {
        "id": message,  # so that a repeated message shows once
        "action": "show",
        "message": message,
        "color": "red" if kind == "error" else "brand",
        "autoClose": NOTICE_MILLISECONDS[kind],
        "className": "notice",
        "withCloseButton": False,
        "withBorder": True,
    }
    set_props(Shell.NOTIFICATIONS, {"sendNotifications": [notice]})


@contextmanager
def faults_shown_in(place: str) -> Iterator[None]:
    """Show an `InputError` in this component, beside a form that keeps what was typed."""
    try:
        yield
    except InputError as error:
        set_props(place, {"children": error_alert(error)})
    else:
        set_props(place, {"children": None})


def by_key(fields: list[dict[str, Any]]) -> dict[str, Any]:
    """The values of a patterned input or state, by the `key` in each id."""
    return {each["id"]["key"]: each.get("value") for each in fields}


def save_version(view: View, study: Study, comment: str = "") -> SavedStudy:
    """Save `study` as the version after the one on screen, in the visitor's name."""
    before = view.saved
    return services().records.save(
        before.id, study, based_on=before.version, author=author(), comment=comment
    )


def notify_saved(saved: SavedStudy) -> None:
    """Tell the visitor which version they have just saved."""
    notify(_("Saved as version {version}.").format(version=saved.version))


def download(content: bytes, file_name: str) -> None:
    """Have the browser save these bytes as a file."""
    set_props(Shell.DOWNLOAD, {"data": dcc.send_bytes(content, file_name)})


def link(path: str, study_id: str, version: int | None = None) -> str:
    """The address of a page for a study: its latest version, unless one is given."""
    query = {"study": study_id, **({"version": str(version)} if version else {})}
    return f"{path}?{urlencode(query)}"


def page_link(text: str, path: str, view: View, **look: Any) -> dmc.Anchor:
    """An underlined link to another page of this study."""
    return dmc.Anchor(text, href=link(path, view.saved.id), underline="always", **look)


def go_to(path: str, study_id: str) -> None:
    """Send the browser to this page of the study."""
    set_props(Shell.LOCATION, {"href": link(path, study_id)})


def reload_page(keeping: View | None = None) -> None:
    """Build the page and the list of studies again, on the latest saved version.

    The browser's unsaved choices stay, or become those of `keeping`.
    """
    view = keeping.to_data() if keeping else None
    set_props(Shell.RELOAD, {"data": {"token": uuid.uuid4().hex, "view": view}})
