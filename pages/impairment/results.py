"""What the Impairment page finds, in words, tiles, tables and charts."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.progress import Report
from alm_engine.impairment.exact import OneYear, one_year
from alm_engine.impairment.portfolio import CASES, LotPortfolio
from alm_engine.impairment.simulation import WORST, Simulation, model_point, simulate
from alm_engine.reports.figures import MARGIN
from pages._ui import Colour, Figure, card, figure, table

MOST_ROWS = 12
_NEGLIGIBLE = 5e-4  # a probability


class ByYear(NamedTuple):
    """An amount in each year from today, with its 95% margin."""

    value: Floats
    margin: Floats


@dataclass(frozen=True)
class Findings:
    """The exact provision in a year, and its simulated course by lot and as a model point."""

    portfolio: LotPortfolio
    settings: Simulation
    currency: str | None  # none for typed lots
    exact: OneYear
    expected: ByYear
    worst: ByYear
    as_point: ByYear

    @classmethod
    def of(
        cls, portfolio: LotPortfolio, settings: Simulation, currency: str | None, report: Report
    ) -> Self:
        """Simulate the lots, and the model point that would stand for them."""

        def by_year(lots: LotPortfolio, value: Floats, se: Floats) -> ByYear:
            today = sum(lot.provision for lot in lots.lots)
            return ByYear(np.append(today, value), np.append(0, MARGIN * se))

        single = model_point(portfolio)
        lines, point = simulate(portfolio, settings, report), simulate(single, settings)
        expected = by_year(portfolio, lines.expected, lines.se)
        worst = by_year(portfolio, *lines.quantile(WORST))
        as_point = by_year(single, point.expected, point.se)
        return cls(portfolio, settings, currency, one_year(portfolio), expected, worst, as_point)

    def amount(self, value: float, *, signed: bool = False) -> str:
        """An amount in words: as money for the study's lots, as a plain number for typed ones."""
        if self.currency:
            return formatting.money(value, self.currency, signed=signed)
        cost = sum(lot.cost for lot in self.portfolio.lots)
        return formatting.number(value, 2 if cost < 10_000 else 0, signed=signed)


def headline(found: Findings) -> tuple[str, str]:
    """The title, with the expected and the 1-in-200 provision, and the lead."""
    rules = found.portfolio
    title = _("Expect a provision of {expected} in a year; one year in 200 it would pass {worst}")
    lead = _(
        "A lot is impaired when its price stays under {barrier} of its cost for six months and "
        "ends the year under {trigger}. Nothing is bought or sold here."
    )
    expected, worst = (found.amount(v) for v in (found.exact.expected.sum(), found.worst.value[1]))
    barrier, trigger = formatting.weight(rules.barrier), formatting.weight(rules.trigger)
    return title.format(expected=expected, worst=worst), lead.format(
        barrier=barrier, trigger=trigger
    )


def tiles(found: Findings) -> list[html.Div]:
    """The provision today, expected in a year, and in a very bad year."""

    def tile(title: str, value: float, meaning: str, margin: float = 0) -> html.Div:
        error = html.Small(f"± {found.amount(margin)}" if margin else "")
        parts = [
            html.Div(title, className="tile-title"),
            html.Div([found.amount(value), error], className="tile-value"),
            html.Div(meaning, className="tile-meaning"),
        ]
        return html.Div(parts, className="card tile")

    lots, worst = found.portfolio.lots, found.worst
    price, cost = sum(lot.price for lot in lots), sum(lot.cost for lot in lots)
    held = _("On lots worth {price}, which cost {cost}.")
    held = held.format(price=found.amount(price), cost=found.amount(cost))
    average = _("Exact, and including what is left of today's.")
    tail = _("Passed in 0.5% of {paths} simulated years.")
    tail = tail.format(paths=formatting.number(found.settings.paths))
    return [
        tile(_("Provision today"), worst.value[0], held),
        tile(_("Expected in a year"), found.exact.expected.sum(), average),
        tile(_("In a very bad year"), worst.value[1], tail, worst.margin[1]),
    ]


def over_the_years(found: Findings) -> tuple[str, Figure, str]:
    """The title, chart and note of the provision year by year."""
    if found.settings.reversible:
        title = _("In year {year} the provision averages {amount}")
        note = _("As in French accounts, the provision follows the price, and is released at cost.")
    else:
        title = _("By year {year}, write-downs add up to {amount} on average")
        note = _("Each impairment lowers the cost for good, so that no loss is counted twice.")
    lines = [
        _line(found, found.worst, _("1 in 200"), Colour.LIMIT, "dash"),
        _line(found, found.expected, _("Expected"), Colour.BRAND, "solid"),
    ]
    amount = found.amount(found.expected.value[-1])
    return title.format(year=found.settings.years, amount=amount), _chart(found, lines), note


def against_a_model_point(found: Findings) -> tuple[str, Figure]:
    """The title and chart that set the lots against a single model point."""
    whole, point = found.expected.value[-1], found.as_point.value[-1]
    title = _("A single model point would give {point} in year {year}, not {whole}")
    title = title.format(
        point=found.amount(point), whole=found.amount(whole), year=found.settings.years
    )
    if found.amount(point) == found.amount(whole):
        title = _("Here a single model point gives the same amount")
    lines = [
        _line(found, found.expected, _("Line by line"), Colour.BRAND, "solid"),
        _line(found, found.as_point, _("Model point"), Colour.MUTED, "dot"),
    ]
    return title, _chart(found, lines)


def lots_card(found: Findings) -> html.Section:
    """The lots most at risk, with their expected provision and its sensitivities."""
    exact, lots = found.exact, found.portfolio.lots
    order = np.argsort(-exact.expected, kind="stable")
    count = int(np.clip((exact.probability > _NEGLIGIBLE).sum(), 1, MOST_ROWS))
    shown, rest = np.split(order, [len(lots) if len(lots) <= MOST_ROWS else count])
    prices = np.array([lot.price for lot in lots])
    moves = np.array([-exact.delta * prices, exact.vega, exact.rho]) / 100

    def amounts(rows: Any) -> list[str]:
        changes = (found.amount(move[rows].sum(), signed=True) for move in moves)
        return [found.amount(exact.expected[rows].sum()), *changes]

    rows = [
        [
            lots[k].name,
            _(CASES[found.portfolio.case_of(lots[k])]),
            formatting.percent(lots[k].price / lots[k].cost, 0),
            formatting.percent(exact.probability[k]),
            *amounts([k]),
        ]
        for k in shown
    ]
    if len(rest):
        rows.append([_("Other lots ({count})").format(count=len(rest)), "", "", "", *amounts(rest)])
    total: list[Any] = [html.B(_("All lots")), "", "", "", *map(html.B, amounts(order))]
    header = [_("Lot"), _("Today"), _("Price over cost"), _("Chance of a provision"), _("Expected")]
    header += [_("Price −1% (delta)"), _("Volatility +1 pt (vega)"), _("Drift +1 pt (rho)")]
    title = _("A 1% fall in prices today adds {amount} to the provision expected in a year")
    scroll = html.Div(table(header, [*rows, total]), className="workbench-scroll", tabIndex=0)
    return card(title.format(amount=found.amount(moves[0].sum())), scroll)


def _line(found: Findings, series: ByYear, name: str, colour: str, dash: str) -> dict[str, Any]:
    return {
        "x": list(range(len(series.value))),
        "y": series.value.tolist(),
        "error_y": {"array": series.margin.tolist(), "thickness": 1, "width": 2},
        "text": [f"{found.amount(v)} ± {found.amount(m)}" for v, m in zip(*series, strict=True)],
        "hovertemplate": "%{text}",
        "name": name,
        "mode": "lines",
        "line": {"color": colour, "dash": dash, "width": 2.5},
    }


def amount_axis(currency: str | None) -> dict[str, Any]:
    """An axis of amounts, titled with the currency if there is one."""
    title = _("Amount ({currency})").format(currency=currency) if currency else _("Amount")
    return {"title": {"text": title}}


def _chart(found: Findings, lines: list[dict[str, Any]]) -> Figure:
    years = {"title": {"text": _("Years from today")}, "dtick": 1 + found.settings.years // 15}
    amounts = amount_axis(found.currency) | {"rangemode": "tozero"}
    return figure(lines, found.currency or "typed", xaxis=years, yaxis=amounts, hovermode="x")
