"""What a callback can do to the browser that called it, besides returning its outputs."""

import uuid
from typing import Literal
from urllib.parse import urlencode

from dash import dcc, set_props

from pages._shell.ids import Shell
from pages._shell.view import View

NOTICE_MILLISECONDS = {"success": 4000, "error": 12_000}


def keep(view: View) -> None:
    """Make this the browser's view, which calls every callback that has `VIEW` as an input."""
    set_props(Shell.VIEW, {"data": view.to_data()})


def notify(message: str, kind: Literal["success", "error"] = "success") -> None:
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


def download(content: bytes, file_name: str) -> None:
    set_props(Shell.DOWNLOAD, {"data": dcc.send_bytes(content, file_name)})


def link(path: str, study_id: str, version: int | None = None) -> str:
    """To the latest version, unless told."""
    query = {"study": study_id, **({"version": str(version)} if version else {})}
    return f"{path}?{urlencode(query)}"


def go_to(path: str, study_id: str) -> None:
    set_props(Shell.LOCATION, {"href": link(path, study_id)})


def reload_page(keeping: View | None = None) -> None:
    """Build the page and the list of studies again, on the latest saved version.

    The browser's unsaved choices stay, or become those of `keeping`.
    """
    view = keeping.to_data() if keeping else None
    set_props(Shell.RELOAD, {"data": {"token": uuid.uuid4().hex, "view": view}})
