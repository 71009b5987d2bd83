"""An indicator's value, its error and its difference from today."""

import math
from collections.abc import Callable

from dash import html

from alm_engine import formatting
from alm_engine.fund import Estimate, Indicator
from alm_engine.i18n import _

MARGIN = 1.96  # standard errors on each side of a 95% interval


def with_error(indicator: Indicator, estimate: Estimate, row: int = 0) -> str:
    """Such as 2.84% ± 0.03: the margin is the 95% interval's, in percentage points."""
    value = _level(indicator, estimate[[row]])
    return f"{value} {margin(100 * estimate[[row]].se[0], indicator.decimals)}".strip()


def marked(estimate: Estimate, written: Callable[[float], str]) -> str:
    """A single allocation's value, after ≈ if it is estimated from other allocations."""
    return "≈" * int(estimate.estimated[0]) + written(estimate.value[0])


def _level(indicator: Indicator, estimate: Estimate) -> str:
    return marked(estimate, lambda value: formatting.percent(value, indicator.decimals))


def margin(standard_error: float, decimals: int) -> str:
    """Empty if there is no error to tell, and never rounded down to zero."""
    if not standard_error > 1e-12:
        return ""
    return f"± {formatting.number(max(MARGIN * standard_error, 10.0**-decimals), decimals)}"


def indicator_tile(indicator: Indicator, estimate: Estimate, today: Estimate | None) -> html.Div:
    """Both estimates hold a single allocation."""
    value: list[str | html.Small] = [
        _level(indicator, estimate),
        html.Small(margin(100 * estimate.se[0], indicator.decimals)),
    ]
    parts = [
        html.Div([indicator.title, html.Small(indicator.note)], className="tile-title"),
        html.Div(value, className="tile-value"),
        *(() if today is None else _against_today(indicator, estimate - today, today)),
        html.Div(indicator.explanation, className="tile-meaning"),
    ]
    return html.Div(parts, className="card tile")


def _against_today(indicator: Indicator, change: Estimate, today: Estimate) -> list[html.Div]:
    difference, error = change.value[0], change.se[0]
    if math.isnan(difference):
        return []
    now = formatting.percent(today.value[0], indicator.decimals)
    looks_equal = now == formatting.percent(today.value[0] + difference, indicator.decimals)
    if looks_equal or abs(difference) <= MARGIN * error:
        tone, verdict = "same", _("Close to today's {today}")
    elif difference * indicator.sign > 0:
        tone, verdict = "better", _("Better than today's {today}")
    else:
        tone, verdict = "worse", _("Worse than today's {today}")
    size = formatting.points(difference, indicator.decimals)
    return [
        html.Div(
            verdict.format(today=_level(indicator, today)), className=f"verdict verdict-{tone}"
        ),
        html.Div(f"{size} {margin(100 * error, indicator.decimals)}", className="tile-change"),
    ]
