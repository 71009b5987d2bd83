"""The findings of the Frontier page, and its tables of allocations."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from dash import dcc, html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.frontier import PICKS, Market, Risk, risk_of
from alm_engine.fund import Allocations
from alm_engine.reports.figures import MARGIN
from pages._pins import Pin, added, link_text
from pages._shell import View, link
from pages._ui import table
from pages.frontier.form import Solved

RISK_TITLES: dict[Risk, str] = {
    "volatility": N_("Volatility"),
    "cornish-fisher": N_("99.5% value at risk"),
}
_DAILY = N_("Expected return a day"), N_("Figures are for a day.")
_PERIODS = {  # by their number in a year
    1: (N_("Expected return a year"), N_("Figures are for a year.")),
    2: (N_("Expected return a half-year"), N_("Figures are for a half-year.")),
    4: (N_("Expected return a quarter"), N_("Figures are for a quarter.")),
    12: (N_("Expected return a month"), N_("Figures are for a month.")),
    52: (N_("Expected return a week"), N_("Figures are for a week.")),
    252: _DAILY,
    365: _DAILY,
}
_UNKNOWN = N_("Expected return a period"), N_("Figures are for one period of the history.")
_VISIBLE = 5e-4  # a move in a weight


def return_title(market: Market) -> str:
    """The title of expected returns, which names the market's period."""
    return _(_PERIODS.get(market.periods_a_year or 0, _UNKNOWN)[0])


def decimals(market: Market) -> int:
    """How many decimals the market's returns need: daily ones more than yearly ones."""
    largest = np.abs(market.mean).max()
    return 2 if largest > 0.02 else 3 if largest > 0.002 else 4


def rate(market: Market, value: Any) -> str:
    """A return as a percentage, to the market's decimals."""
    return formatting.percent(float(value), decimals(market))


def headline(solved: Solved, risk: Risk) -> tuple[str, str]:
    """The title, on what today's risk could earn, and the lead, on the trades that it takes."""
    market, today = solved.market, solved.room.centre
    pick = solved.frontiers[risk].picks["same_risk"]
    before, after = (rate(market, weights @ market.mean) for weights in (today, pick))
    risks = risk_of(market, risk, np.array([today, pick]))
    if risks[1] > risks[0] + 1e-7:
        title = _("No allocation within these bounds has as little risk as today's")
    elif before == after:
        title = _("At today's risk, nothing within reach is expected to earn more than {before}")
    elif (pick - today) @ market.mean < 0:
        title = _(
            "At today's risk, these bounds lower the expected return from {before} to {after}"
        )
    else:
        title = _("At today's risk, the expected return could rise from {before} to {after}")
    shown = [
        formatting.shown_difference(*each, 1, scale=100) for each in zip(pick, today, strict=True)
    ]
    moves = sorted(zip(shown, market.names, strict=True), key=lambda each: -abs(each[0]))
    trades = [f"{name} {formatting.points(move)}" for move, name in moves if abs(move) > _VISIBLE]
    how = _("It takes these trades: {trades}.").format(trades=formatting.listing(trades))
    limit = _("This looks at assets alone: it knows nothing of liabilities, accounts or capital.")
    period = _(_PERIODS.get(market.periods_a_year or 0, _UNKNOWN)[1])
    lead = [how, period, limit] if trades else [period, limit]
    return title.format(before=before, after=after), " ".join(lead)


def reach(solved: Solved, risk: Risk) -> str:
    """A chart's title: the frontier's range of risk, and today's."""
    found, market = solved.frontiers[risk], solved.market
    title = (
        _("Volatility can go from {least} to {most}; today it is {today}")
        if risk == "volatility"
        else _("The 1-in-200 loss can go from {least} to {most}; today it is {today}")
    )
    today = risk_of(market, risk, solved.room.centre[None])[0]
    least, most, now = (
        formatting.percent(v, _risk_decimals(market)) for v in (*found.risk[[0, -1]], today)
    )
    return title.format(least=least, most=most, today=now)


def source_note(solved: Solved) -> str:
    """How the returns were read, and how well their mean is known."""
    market, notes = solved.market, list(solved.notes)
    if market.returns is not None:
        returns = market.returns @ solved.room.centre
        # Scenarios come in opposite pairs, and only the pairs are independent.
        draws = returns.reshape(-1, 2).mean(axis=1) if market.simulated else returns
        margin = 100 * MARGIN * draws.std(ddof=1) / np.sqrt(len(draws))
        error = _("Today's expected return has a sampling error of ± {margin} pt, at 95%.")
        notes.append(error.format(margin=formatting.number(margin, decimals(market))))
    return " ".join(notes) or _("Returns are those of the table above.")


def tail_note(solved: Solved) -> str:
    """What the value at risk means, and how its frontier was searched."""
    found = solved.frontiers["cornish-fisher"]
    how = _("Weights are not rounded here, and each point is a local optimum.")
    if found.method == "lattice":
        how = _("The best of all {count} allocations in whole percentages.")
    meaning = _(
        "The loss passed one period in 200, allowing for skew and fat tails (Cornish-Fisher)."
    )
    if not np.abs(solved.market.moments.shape(found.weights)).max() > 1e-9:
        meaning = _("No skewness or kurtosis was typed, so this is the loss of a normal law.")
    notes = [meaning, how.format(count=formatting.number(found.tried))]
    unrounded = risk_of(solved.market, "cornish-fisher", solved.frontiers["volatility"].weights)
    if found.method == "lattice" and unrounded.min() < found.risk[0]:
        notes.append(_("The volatility frontier is not rounded, so it can do a little better."))
    return " ".join(notes)


def allocations_table(
    solved: Solved, allocations: Mapping[str, Floats | None], more: Sequence[Sequence[str]] = ()
) -> html.Div:
    """A column for today and for each allocation; None stands for one that does not exist."""
    market, today = solved.market, solved.room.centre
    missing = np.full(len(today), np.nan)
    weights = np.array([today, *(missing if w is None else w for w in allocations.values())])

    def held(weight: float, before: float) -> list[Any]:
        move = formatting.shown_difference(weight, before, 1, scale=100)
        change = formatting.number(100 * move, 1, signed=True) if abs(move) > _VISIBLE else ""
        return [formatting.percent(weight), html.Small(change)]

    def figures(title: str, values: Floats, places: int) -> list[Any]:
        cells = ([html.B(formatting.percent(value, places)), html.Small()] for value in values)
        return [html.B(title), *cells]

    rows: list[list[Any]] = [
        [name, *(held(weight, today[k]) for weight in weights[:, k])]
        for k, name in enumerate(market.names)
    ]
    rows.append(figures(return_title(market), weights @ market.mean, decimals(market)))
    for risk, title in RISK_TITLES.items():
        values = risk_of(market, risk, np.nan_to_num(weights)) + 0 * weights[:, 0]
        rows.append(figures(_(title), values, _risk_decimals(market)))
    rows.append(figures(_("Turnover"), solved.room.spent(weights), 1))
    rows += [[html.B(title), *([html.B(c), html.Small()] for c in cells)] for title, *cells in more]
    header = [_("Class"), *([title, html.Small()] for title in (_("Today"), *allocations))]
    return html.Div(table(header, rows), className="workbench-scroll", tabIndex=0)


def picks_table(solved: Solved, risk: Risk) -> list[Any]:
    """The three picks beside today's allocation, with a note on them."""
    picks = {_(PICKS[name]): weights for name, weights in solved.frontiers[risk].picks.items()}
    note = _(
        "Cautious has the least risk within reach, same risk the best return at today's risk, and "
        "bold the best return. Turnover counts both sides: 15% is 7.5% sold and 7.5% bought."
    )
    if solved.onto_study is None:
        advice = _("To project the picks in full, fill in “Class in the study” above.")
        note = f"{note} {advice}"
    return [allocations_table(solved, picks), html.P(note, className="note")]


def compare_link(solved: Solved, risk: Risk, view: View) -> dcc.Link | None:
    """The link to Compare. It carries the picks, so the visitor's own pins stay as they are."""
    if solved.onto_study is None:
        return None
    pins: list[Pin] = []
    for name, weights in solved.frontiers[risk].picks.items():
        placed = (weights / weights.sum() @ solved.onto_study)[None]
        pins = added(pins, Allocations(placed), view.study.fund, _(PICKS[name]))[0]
    address = f"{link('/compare', view.saved.id)}&pins={link_text(pins)}"
    return dcc.Link(_("Compare the three picks"), href=address, className="workbench-go")


def _risk_decimals(market: Market) -> int:
    return 2 if market.volatilities.max() > 0.02 else 3
