"""The header's corner: who is signed in, and for a viewer, which controls are locked."""

import json
from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.common.permission import analysts_only_reason
from pages._access.gate import has_visitor, visitor
from pages._access.visitor import SIGN_OUT


def account(analysts_controls: Iterable[Any]) -> html.Div | None:
    """The header's corner. For a viewer, `assets/access.js` locks the controls with these ids."""
    # Dash also builds the layout for its own checks, when there may be no visitor.
    if not has_visitor() or (who := visitor()).proof == "none":
        return None
    role = _("Viewer: your changes stay in this browser") if who.is_viewer else _("Analyst")
    words = [html.B(who.name), html.P(role, className="note")]
    parts: list[Any] = [html.Div(words, className="account-name")]
    if who.proof == "password":
        button = dmc.Button(
            _("Sign out"), variant="default", size="xs", buttonProps={"type": "submit"}
        )
        parts.append(html.Form(button, action=SIGN_OUT, method="post"))
    data: dict[str, Any] = {"data-role": who.role}
    if who.is_viewer:
        data["data-locks"] = ",".join(dict.fromkeys(map(selector, analysts_controls)))
        data["data-reason"] = analysts_only_reason()
    return html.Div(parts, id="account", className="account", **data)


def selector(id: Any) -> str:
    """The CSS selector of a Dash id. A dictionary is in the page as compact JSON."""
    if not isinstance(id, dict):
        return f"[id={_quoted(id)}]"
    known = {key: _quoted(v) if isinstance(v, str | int) else "" for key, v in id.items()}
    return "".join(f"[id*={_quoted(f'{_quoted(key)}:{value}')}]" for key, value in known.items())


def _quoted(value: str | int) -> str:
    return json.dumps(value, ensure_ascii=False)
