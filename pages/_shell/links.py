"""A link that reproduces a view. `assets/links.js` writes it and reads it from the address."""

import json
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, html
from dash.development.base_component import Component

from alm_engine.common.i18n import _
from alm_engine.records import NotFound
from pages._shell.callbacks import in_browser
from pages._shell.ids import Shell

in_browser(
    "links.copy",
    Input(Shell.COPY_LINK, "n_clicks"),
    State(Shell.COPY_LINK, "data-copied"),
    State(Shell.COPY_LINK, "data-by-hand"),
)


def copy_button() -> html.Div:
    """The header's button that copies a link to the view on screen."""
    words = {
        "data-copied": _("Link copied. It opens this view, with your unsaved choices."),
        "data-by-hand": _("Copy this link:"),
    }
    button = dmc.Button(_("Copy link"), id=Shell.COPY_LINK, variant="subtle", size="xs", **words)
    return html.Div(button, className="copy-link")


def linked_values(text: str | None) -> dict[str, Any]:
    """The controls' values in a link, by id; a patterned id is written as compact JSON."""
    try:
        return dict(json.loads(text or "{}"))
    except (TypeError, ValueError, RecursionError):
        return {}


def linked_version(text: str | None) -> int | None:
    """The version that a link names, if any; raise NotFound if it is no number."""
    if not text:
        return None
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise NotFound(_("The link does not name a version."))
    return int(text)


def set_controls(layout: Any, names: Collection[str], values: Mapping[str, Any]) -> list[Any]:
    """Give a page's controls the values that a link holds for them, and return their ids.

    `names` are ids, or the types of patterned ids. A value that is no longer on offer is ignored.
    """
    controls = list(_controls(layout, names)) if names else []
    for control in controls:
        value, offered = values.get(_key(control.id)), _options(control)
        if isinstance(value, str) and (value in offered or not offered):
            control.value = value
    return [control.id for control in controls]


def _key(id: Any) -> str:
    return json.dumps(id, sort_keys=True, separators=(",", ":")) if isinstance(id, dict) else id


def _controls(layout: Any, names: Collection[str]) -> Iterator[Any]:
    for each in _descendants(layout):
        id = getattr(each, "id", None)
        if (id.get("type") if isinstance(id, dict) else id) in names:
            yield each


def _options(control: Any) -> list[str]:
    """Empty for a list that is filled in later, and whose callback checks its value."""
    listed = [each["value"] for each in getattr(control, "data", None) or ()]
    inner = _descendants(getattr(control, "children", None))
    return listed + [each.value for each in inner if hasattr(each, "value")]


def _descendants(tree: Any) -> Iterator[Any]:
    if isinstance(tree, Component):
        yield tree
        yield from _descendants(getattr(tree, "children", None))
    elif isinstance(tree, list | tuple):
        for branch in tree:
            yield from _descendants(branch)
