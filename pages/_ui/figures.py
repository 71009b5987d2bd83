"""Figures as plain dictionaries: plotly's own classes take longer to build one than to draw it."""

from collections.abc import Sequence
from html import escape
from typing import Any, TypeAlias

from babel.numbers import get_decimal_symbol, get_group_symbol
from dash import dcc, html

from alm_engine.common.i18n import language
from pages._ui.blocks import named
from pages._ui.theme import FONT, SERIES, Colour

Figure: TypeAlias = dict[str, Any]

_AXIS = {
    "automargin": True,
    "gridcolor": "#edf0f3",
    "zeroline": False,
    "tickfont": {"color": Colour.MUTED},
    "ticks": "",
    "title": {"standoff": 8, "font": {"size": 13}},
}
TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 13, "color": Colour.INK},
        "colorway": SERIES,
        "margin": {"l": 56, "r": 12, "t": 12, "b": 44},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": Colour.WHITE,
            "bordercolor": Colour.FAINT,
            "font": {"color": Colour.INK},
            "align": "left",
        },
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def figure(traces: Sequence[dict[str, Any]] = (), revision: str = "kept", **layout: Any) -> Figure:
    """A themed figure. The visitor's zoom survives redraws while `revision` stays the same."""
    separators = get_decimal_symbol(language()) + get_group_symbol(language())
    common = {"template": TEMPLATE, "uirevision": revision, "separators": separators}
    return {"data": list(traces), "layout": common | layout}


def graph(id: Any, description: str, height: int | str, content: Figure | None = None) -> html.Div:
    """The component that shows a figure; `description` is what a screen reader says of it."""
    hidden = {"visible": False}
    chart = dcc.Graph(
        id=id,
        figure=content or figure(xaxis=hidden, yaxis=hidden),
        config={"displayModeBar": False, "doubleClick": "reset"},
        responsive=True,
        style={"height": height},
    )
    return html.Div(chart, role="img", **named(description))


def axis(title: str, **more: Any) -> dict[str, Any]:
    """The layout of a titled axis."""
    return {"title": {"text": title}, **more}


def band(x: Any, low: Any, high: Any, name: str, shade: str) -> dict[str, Any]:
    """The trace that shades what lies between two curves."""
    return {
        "x": [*x, *x[::-1]],
        "y": [*low, *high[::-1]],
        "fill": "toself",
        "fillcolor": shade,
        "mode": "none",
        "name": name,
        "hoverinfo": "skip",
    }


def plain(text: str) -> str:
    """Users' text for a chart, where plotly would read tags, templates and formulas in it."""
    return escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")
