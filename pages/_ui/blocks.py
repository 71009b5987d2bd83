"""Headings, cards, tables and messages. Plain HTML, which the browser redraws fastest."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

from dash import html

from alm_engine.errors import InputError


def named(label: str) -> dict[str, Any]:
    """The properties that name, for screen readers, a component with no visible label."""
    return {"aria-label": label}


def heading(title: Any, lead: Any = None, actions: Sequence[Any] = ()) -> html.Div:
    """The top of a page. The title states the finding."""
    words = html.Div([html.H1(title), None if lead is None else html.P(lead, className="lead")])
    return html.Div([words, html.Div(list(actions), className="row")], className="heading")


def card(title: Any, *children: Any, actions: Sequence[Any] = (), **props: Any) -> html.Section:
    """A white panel, with any `actions` beside its title."""
    parts = [html.H2(title), html.Div(list(actions), className="row") if actions else None]
    top = None if title is None else html.Div(parts, className="card-top")
    return html.Section([top, *children], className="card", **props)


def table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> html.Table:
    """A table whose first column names each row; the others are aligned as figures."""
    top = html.Thead(html.Tr([html.Th(title, scope="col") for title in header]))
    body = [html.Tr([html.Th(name, scope="row"), *map(html.Td, cells)]) for name, *cells in rows]
    return html.Table([top, html.Tbody(body)], className="figures")


def scrolling(content: Any, description: str, kind: str = "") -> html.Div:
    """A frame in which a wide table scrolls, by keyboard too. `kind` adds a CSS class."""
    props = {"role": "region", "tabIndex": 0, **named(description)}
    return html.Div(content, className=f"scrolling {kind}", **props)


def alert(
    message: Any, kind: Literal["info", "warning", "error"] = "info", action: Any = None
) -> html.Div:
    """A coloured message, with an optional button beside it."""
    return html.Div(
        [html.Div(message, className="alert-text"), action],
        className=f"alert alert-{kind}",
        role="alert" if kind == "error" else "status",
    )


def error_alert(error: InputError) -> html.Div:
    """An alert that lists the error's faults."""
    return alert(str(error), "error")


def empty_state(title: str, advice: str, action: Any = None, level: int = 3) -> html.Div:
    """A title at outline `level` in place of missing content, and `advice` on what to do."""
    top = getattr(html, f"H{level}")(title)
    return html.Div([top, html.P(advice), action], className="empty-state")
