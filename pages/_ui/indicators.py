"""An indicator's value, its error and its difference from today."""

from dash import html

from alm_engine.fund import Estimate, Indicator
from alm_engine.reports.figures import (
    MARGIN,
    against_today,
    error_of,
    level,
    margin,
    margin_on,
    marked,
    with_error,
)

__all__ = ["MARGIN", "error_of", "indicator_tile", "margin", "margin_on", "marked", "with_error"]


def indicator_tile(indicator: Indicator, estimate: Estimate, today: Estimate | None) -> html.Div:
    """Both estimates hold a single allocation."""
    value: list[str | html.Small] = [
        level(indicator, estimate),
        html.Small(error_of(indicator, estimate)),
    ]
    parts = [
        html.Div([indicator.title, html.Small(indicator.note)], className="tile-title"),
        html.Div(value, className="tile-value"),
    ]
    if today is not None and (against := against_today(indicator, estimate, today)):
        parts.append(html.Div(against.verdict, className=f"verdict verdict-{against.tone}"))
        parts.append(html.Div(against.change, className="tile-change"))
    parts.append(html.Div(indicator.explanation, className="tile-meaning"))
    return html.Div(parts, className="card tile")
