"""The allocations side by side: what each holds, and how each measures up."""

from collections.abc import Sequence
from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import Indicator
from alm_engine.reports.figures import against_today, baseline_of, error_of, level
from alm_engine.review.comparison import Candidate, Change
from alm_engine.review.comparison.candidates import LEVERS
from pages._ui import scrolling
from pages.compare.shown import Shown


def explained(title: Any, meaning: str) -> list[Any]:
    """A title, with its meaning in small print below."""
    return [html.Div(title, className="row-title"), html.Div(meaning, className="note")]


def signed_bar(amount: float, largest: float, words: Any) -> html.Div:
    """To the right of its axis if positive; `largest` fills it."""
    side, share = "bought" if amount > 0 else "sold", f"{abs(amount) / largest:.3f}"
    bar = html.Span(className=f"trade-bar {side}", style={"--share": share})
    return html.Div([bar, html.Span(words)], className="trade")


def main_table(shown: Shown) -> html.Div:
    """The scored and bounded indicators, then the weights and levers, by allocation."""
    comparison = shown.comparison
    measures = [_indicator_row(shown, name) for name in comparison.main]
    holdings = html.Th(_("What each holds"), colSpan=1 + len(comparison.everyone), scope="rowgroup")
    weights = [html.Tr(holdings, className="group"), *_weight_rows(shown), *_lever_rows(shown)]
    return _table(shown, _("The measures that count"), measures, weights)


def further_table(shown: Shown) -> html.Div:
    """The indicators that earn no points, by allocation."""
    rows = [_indicator_row(shown, name) for name in shown.comparison.further]
    return _table(shown, _("Measures that earn no points"), rows)


def _table(shown: Shown, title: str, *bodies: Sequence[html.Tr]) -> html.Div:
    names = [mark.beside(candidate.label) for candidate, mark in shown.marked]
    top = html.Tr([html.Th(title, scope="col"), *_cells(shown, names, html.Th, scope="col")])
    parts = [html.Thead(top), *map(html.Tbody, bodies)]
    style = {"--columns": len(names)}
    return scrolling(html.Table(parts, className="figures side-by-side", style=style), title)


def _cells(shown: Shown, contents: Sequence[Any], cell: Any = html.Td, **props: Any) -> list[Any]:
    return [
        cell(content, className="in-focus" if place == shown.place > 0 else None, **props)
        for place, content in enumerate(contents)
    ]


def _row(shown: Shown, title: Any, contents: Sequence[Any]) -> html.Tr:
    return html.Tr([html.Th(title, scope="row"), *_cells(shown, contents)])


def _indicator_row(shown: Shown, name: str) -> html.Tr:
    comparison = shown.comparison
    today, *others = (comparison.change(each, name) for each in comparison.everyone)
    later = today.indicator.year is not None  # it must not pass for today's figure
    baseline = html.Div(baseline_of(today.indicator), className="note") if later else None
    contents = [
        [_level(today), baseline],
        *([_level(each), _against_today(each)] for each in others),
    ]
    return _row(shown, _title(today.indicator), contents)


def _title(indicator: Indicator) -> list[Any]:
    return explained([indicator.title, html.Small(indicator.note)], indicator.explanation)


def _level(change: Change) -> html.Div:
    own = change.indicator, change.estimate
    return html.Div([html.B(level(*own)), html.Small(error_of(*own))], className="level")


def _against_today(change: Change) -> html.Div | None:
    if (against := against_today(change.indicator, change.estimate, change.today)) is None:
        return None
    verdict = html.Span(against.verdict, className=f"verdict verdict-{against.tone}")
    parts: list[html.Span | str] = [verdict, " ", html.Span(against.change, className="note")]
    return html.Div(parts, className="change")


def _weight_rows(shown: Shown) -> list[html.Tr]:
    def cell(candidate: Candidate, column: int, today: float) -> list[Any]:
        weight = candidate.allocation.weights[0, column]
        parts: list[Any] = [formatting.weight(weight)]
        if (final := candidate.allocation.levers.get("final_weights")) is not None:
            ending = _("{weight} at the horizon").format(weight=formatting.weight(final[0, column]))
            return [*parts, html.Small(ending)]
        moved = formatting.shown_difference(weight, today, 1, scale=100)
        return [*parts, html.Small(formatting.points(moved) if moved else None)]

    everyone = shown.comparison.everyone
    return [
        _row(shown, each.label, [cell(candidate, column, each.today) for candidate in everyone])
        for column, each in enumerate(shown.comparison.study.fund.classes)
    ]


def _lever_rows(shown: Shown) -> list[html.Tr]:
    """Those that differ."""
    comparison, rows = shown.comparison, []
    for lever, label in LEVERS.items():
        values = [comparison.lever(each, lever) for each in comparison.everyone]
        if len(set(values)) > 1:
            rows.append(_row(shown, _(label), [[value, html.Small()] for value in values]))
    return rows
