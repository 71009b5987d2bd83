"""What the validation found about one set of scenarios, card by card."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.review import validation_words as words
from alm_engine.scenarios.validation.report import (
    Report,
    ScenarioCheck,
    SetReport,
    ValuationConvergence,
)
from pages._ui import Figure, alert, card, graph, scrolling, table
from pages.scenarios import figures
from pages.scenarios.figures import HIGH, INDICES, LOW, MEDIAN

WEAK_TAU = 0.05


def tiles(report: Report) -> list[html.Div]:
    """A tile for each set of scenarios, with its tally of tests."""

    def tile(found: SetReport) -> html.Div:
        size = _("On {count} scenarios over {years} years")
        size = size.format(count=formatting.number(found.scenarios), years=found.years)
        warned = any(each in words.WARNINGS for each in found.remarks)
        parts = [
            html.Div(words.set_title(found), className="tile-title"),
            html.Div(_tally(found.checks), className="scenarios-tally"),
            html.Div(size, className="tile-change"),
            html.Div(_("With reservations"), className="outside") if warned else None,
        ]
        return html.Div(parts, className="card tile")

    return [tile(each) for each in report.sets]


def findings(report: Report, view: str, currency: str) -> list[Any]:
    """The remarks and cards for the set of scenarios that this view uses."""
    found = next(each for each in report.sets if each.view == view)
    kinds: dict[bool, Any] = {True: "warning", False: "info"}
    parts: list[Any] = [
        alert(_(words.REMARKS[r]), kinds[r in words.WARNINGS]) for r in found.remarks
    ]
    parts += [_fans(found), _shapes(found)]
    if any(each.test in words.MARTINGALES for each in found.checks):
        parts.append(_martingales(found))
    apart = {*words.MARTINGALES, "leakage"}
    if others := [each for each in found.checks if each.test not in apart]:
        parts.append(_moments(others))
    if report.convergence and view == "solvency":
        parts.append(_valuation(report.convergence, found.checks[-1], currency))
    return parts


def _tally(checks: Sequence[ScenarioCheck]) -> html.Span:
    failed = sum(not each.passed for each in checks)
    if not checks:
        return html.Span(_("Not tested"), className="verdict-same")
    if failed:
        text = ngettext(
            "✗ {failed} test of {count} fails", "✗ {failed} tests of {count} fail", failed
        )
        return html.Span(text.format(failed=failed, count=len(checks)), className="verdict-worse")
    text = ngettext("✓ {count} test passes", "✓ {count} tests pass", len(checks))
    return html.Span(text.format(count=len(checks)), className="verdict-better")


def _panel(name: str, title: str, note: Any, chart: Figure, height: int = 220) -> html.Div:
    top = html.Div([html.H3(title), html.P(note, className="note")])
    return html.Div([top, graph(f"scenarios-chart-{name}", title, height, chart)])


def _grid(panels: list[html.Div]) -> html.Div:
    return html.Div(panels, className="scenarios-panels")


def _fans(found: SetReport) -> html.Section:
    def ends(name: str) -> dict[str, str]:
        last = found.fans[name][[LOW, MEDIAN, HIGH], -1]
        told = (
            formatting.number(100 * v) if name in INDICES else formatting.percent(v) for v in last
        )
        return dict(zip(("low", "median", "high"), told, strict=True))

    note = _("At the end: median {median}, and 90% from {low} to {high}.")
    random = [name for name, rows in found.fans.items() if np.ptp(rows, axis=0).max() > 1e-9]
    panels = [
        _panel(
            name,
            _(words.VARIABLES[name]),
            note.format(**ends(name)),
            figures.fan(name, found.fans[name]),
        )
        for name in random or ["long_yield"]
        if name != "short_yield" or found.generator != "three_factor"
    ]
    title = _("In {years} years the ten-year yield is from {low} to {high}, nine times in ten")
    if found.risk_neutral:
        title = _(
            "These scenarios are for pricing, not a forecast: every asset earns the cash rate"
        )
    key = _("The line is the median. The shades hold 50%, 90% and 99% of scenarios.")
    still = [formatting.in_sentence(_(v)) for k, v in words.VARIABLES.items() if k not in random]
    fixed = _("The same in every scenario: {variables}.").format(
        variables=formatting.listing(still)
    )
    return card(
        title.format(years=found.years, **ends("long_yield")),
        _grid(panels),
        html.P(f"{key} {fixed}" if still else key, className="note"),
    )


def _shapes(found: SetReport) -> html.Section:
    from scipy.stats import kendalltau

    rates, equity, real_estate = found.moves
    pairs = {
        "rates": (_("Rates and equity"), rates, _("Move of the ten-year yield")),
        "assets": (_("Property and equity"), real_estate, _("Return of property")),
    }
    taus = {name: kendalltau(pair[1], equity).statistic for name, pair in pairs.items()}
    shape = _("Today, and their range in year {year}.").format(year=found.curve_year)
    panels = [_panel("curves", _("Yield curves"), shape, figures.curves(found), 280)]
    for name, (title, values, across) in pairs.items():
        note = _("A point for each year. Kendall's tau is {tau}.")
        chart = figures.dependence(values, equity, across, _("Return of equity"))
        panels.append(
            _panel(name, title, note.format(tau=formatting.number(taus[name], 2)), chart, 280)
        )
    title = _("Equity and rates move almost independently")
    if taus["rates"] > WEAK_TAU:
        title = _("Equity tends to fall when rates fall")
    elif taus["rates"] < -WEAK_TAU:
        title = _("Equity tends to fall when rates rise")
    return card(title, _grid(panels))


def _martingales(found: SetReport) -> html.Section:
    checks = [each for each in found.checks if each.test in words.MARTINGALES]
    by_test = {test: [c for c in checks if c.test == test] for test in words.MARTINGALES}
    panels = [
        _panel(f"test-{test}", _(words.TESTS[test]), _tally(own), figures.martingale(own), 200)
        for test, own in by_test.items()
        if own
    ]
    title = _("Once discounted, every asset is worth today's price")
    if not all(each.passed for each in checks):
        title = _("Once discounted, some assets are not worth today's price")
    note = _(
        "Martingale tests: each mean should stay at 100%. The band is what sampling explains, "
        "given antithetic pairs and the number of tests; a cross lies outside it."
    )
    details = html.Details(
        [html.Summary(_("Show the figures")), _table(checks, _("Martingale tests"))]
    )
    return card(title, html.P(note, className="note"), _grid(panels), details)


def _moments(checks: list[ScenarioCheck]) -> html.Section:
    title = _("The scenarios give back what was put into them")
    if not all(each.passed for each in checks):
        title = _("The scenarios miss some of what was put into them")
    note = _("Expected figures come from closed formulas, and found ones from the scenarios.")
    return card(title, html.P(note, className="note"), _table(checks, _("Moments and prices")))


def _table(checks: list[ScenarioCheck], name: str) -> html.Div:
    def row(check: ScenarioCheck) -> list[Any]:
        low, high = words.shown(check, check.low), words.shown(check, check.high)
        result = (_("✓ Passes"), "better") if check.passed else (_("✗ Fails"), "worse")
        return [
            _(words.TESTS[check.test]),
            check.year,
            words.shown(check, check.expected),
            words.shown(check, check.found),
            _("{low} to {high}").format(low=low, high=high),
            html.Span(result[0], className=f"verdict verdict-{result[1]}"),
        ]

    order = list(words.TESTS)
    rows = map(row, sorted(checks, key=lambda each: (each.passed, order.index(each.test))))
    header = [_("Test"), _("Horizon, years"), _("Expected"), _("Found"), _("Band"), _("Result")]
    return scrolling(table(header, rows), name)


def _valuation(found: ValuationConvergence, leakage: ScenarioCheck, currency: str) -> html.Section:
    figure = formatting.percent(abs(leakage.found), 2)
    title = _("The valuation leaks {leakage} of assets, which is within its band")
    if not leakage.passed:
        title = _("The valuation leaks {leakage} of assets, more than sampling explains")
    estimate = _("{amount} ± {margin} for today's fund, on {count} scenarios.")
    estimate = estimate.format(
        count=formatting.number(found.scenarios[-1]),
        amount=formatting.money(found.best_estimate[-1], currency),
        margin=formatting.money(found.margin[-1], currency),
    )
    meaning = _("Assets, less all that policyholders, shareholders and tax receive: ideally nil.")
    panels = [
        _panel(
            "estimate", _("Best estimate"), estimate, figures.best_estimate(found, currency), 260
        ),
        _panel("leakage", _("Leakage"), meaning, figures.leakage(found), 260),
    ]
    charts = html.Div(panels, className="columns")
    return card(title.format(leakage=figure), charts, _table([leakage], _("Leakage")))
