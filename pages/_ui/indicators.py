"""An indicator's value, its error and its difference from today."""

from dash import html

from alm_engine.common.i18n import _
from alm_engine.reports.figures import Measured, error_of, level


def indicator_tile(measured: Measured) -> html.Div:
    """An indicator's card. Without today's estimate it makes no comparison."""
    indicator, estimate, _today = measured
    value: list[str | html.Small] = [
        level(indicator, estimate),
        html.Small(error_of(indicator, estimate)),
    ]
    parts: list[html.Div | html.Details] = [
        html.Div([indicator.title, html.Small(indicator.note)], className="tile-title"),
        html.Div(value, className="tile-value"),
    ]
    reported = html.Div(measured.reported) if measured.reported else None
    if against := measured.against:
        verdict = html.Span(against.verdict, className=f"verdict verdict-{against.tone}")
        parts.append(html.Div([verdict, " ", html.Span(against.change, className="tile-change")]))
        parts.append(html.Div([against.baseline, reported], className="tile-baseline"))
    elif reported:
        parts.append(html.Div(reported, className="tile-baseline"))
    meaning = [html.Summary(_("Meaning")), html.P(indicator.explanation)]
    parts.append(html.Details(meaning, className="tile-meaning"))
    return html.Div(parts, className="card tile leading" if indicator.leads else "card tile")
