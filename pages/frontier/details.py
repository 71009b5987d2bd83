"""The questions behind the picks, each worked out only when its tab is opened."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from dash import Input, html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.common.progress import Report
from alm_engine.frontier import PICKS, Risk, risk_of
from alm_engine.frontier.cornish_fisher import is_valid, raw_quantile
from alm_engine.frontier.diagnostics import SIGNIFICANCE, normality, sobol_indices
from alm_engine.frontier.risk import TAIL
from alm_engine.frontier.robustness import DRAWS, resampled, shocked_picks
from alm_engine.frontier.summary import classical_portfolios
from alm_engine.frontier.utility import UTILITIES, best_for_utility
from pages._ui import graph, table
from pages.frontier import figures
from pages.frontier.form import RISK_AVERSION, RISK_FREE, Solved
from pages.frontier.ids import FrontierId
from pages.frontier.words import allocations_table, rate, return_title

CHOICES = tuple(
    Input(each, "value")
    for each in (
        FrontierId.TAB,
        FrontierId.RISK,
        FrontierId.SHOCKED,
        FrontierId.SHOCK_OF,
        FrontierId.RISK_FREE,
        FrontierId.AVERSION,
    )
)
_CLASSICAL = {
    "minimum_variance": N_("Minimum variance"),
    "best_ratio": N_("Best return to volatility"),
    "tangency": N_("Tangency"),
}


class DetailChoices(NamedTuple):
    """The values of `CHOICES`."""

    tab: str
    risk: Risk
    shocked: list[str] | None
    shock_of: Any
    risk_free: Any
    aversion: Any


def _note(text: str) -> html.P:
    return html.P(text, className="note")


def _tails(solved: Solved, choices: DetailChoices, _report: Report) -> list[Any]:
    market, today = solved.market, solved.room.centre
    loss = risk_of(market, "cornish-fisher", today[None])[0]
    normal = -float(raw_quantile(TAIL, 0, 0) * market.volatility(today) + today @ market.mean)
    title = _("Today's 1-in-200 loss is {loss}; a normal law would say {normal}")
    validity = (
        _("Today's allocation is inside the domain of validity, so rearranging changes nothing.")
        if is_valid(*market.moments.shape(today[None]))[0]
        else _(
            "Today's allocation is outside the domain of validity: somewhere its quantiles fall "
            "as the chance rises. They are put back in increasing order before use."
        )
    )
    picks = {_(PICKS[name]): w for name, w in solved.frontiers[choices.risk].picks.items()}
    domain = figures.domain_chart(market, {_("Today"): today, **picks})
    quantiles = figures.quantile_chart(market, today)
    charts = [
        graph(f"{FrontierId.DETAIL}-quantiles", _("Quantiles of today's return"), 320, quantiles),
        graph(f"{FrontierId.DETAIL}-domain", _("The domain of validity"), 320, domain),
    ]
    title = title.format(loss=formatting.percent(loss, 2), normal=formatting.percent(normal, 2))
    return [html.H2(title), html.Div(charts, className="columns"), _note(validity)]


def _classes(solved: Solved, _choices: DetailChoices, _report: Report) -> list[Any]:
    market = solved.market
    tests, (first, total) = normality(market), sobol_indices(market, solved.room.centre)
    skewness, kurtosis = market.moments.shape(np.eye(len(market.names)))

    def verdict(name: str) -> str:
        if name not in tests:
            return formatting.MISSING
        p = tests[name].p_value
        shown = formatting.number(p, 3) if p >= 1e-3 else f"< {formatting.number(1e-3, 3)}"
        return (_("No ({p})") if p < SIGNIFICANCE else _("Plausible ({p})")).format(p=shown)

    rows = [
        [
            name,
            rate(market, market.mean[k]),
            formatting.percent(market.volatilities[k], 2),
            *(formatting.number(each[k], 2) for each in (skewness, kurtosis)),
            verdict(name),
            *(formatting.percent(each[k], 0) for each in (first, total)),
        ]
        for k, name in enumerate(market.names)
    ]
    header = [_("Class"), return_title(market), _("Volatility"), _("Skewness")]
    header += [_("Excess kurtosis"), _("Normal? (p-value)"), _("Sobol, alone"), _("Sobol, in all")]
    title = _("The value at risk depends most on the weight of {name}")
    note = _(
        "Normality is Shapiro and Wilk's test, at 5%. A Sobol index is a class's share in the "
        "variation of the value at risk, when each weight moves by up to a point against the rest."
    )
    scroll = html.Div(table(header, rows), className="workbench-scroll", tabIndex=0)
    return [html.H2(title.format(name=market.names[total.argmax()])), scroll, _note(note)]


def _shocks(solved: Solved, choices: DetailChoices, report: Report) -> list[Any]:
    market = solved.market
    classes = [name for name in choices.shocked or () if name in market.names]
    classes = classes or [market.names[market.volatilities.argmax()]]
    picks = shocked_picks(market, solved.room, choices.risk, classes, choices.shock_of, report)
    same = {shock: each["same_risk"] for shock, each in picks.items()}
    moved = max(np.abs(weights - same[0.0]).max() for weights in same.values())
    title = (
        _("A 30% error on the return of {classes} moves a weight by up to {size}")
        if choices.shock_of == "mean"
        else _("A 30% error on the volatility of {classes} moves a weight by up to {size}")
    ).format(classes=formatting.listing(classes), size=formatting.points(moved).lstrip("+"))
    columns = {
        _("{number}%").format(number=formatting.number(100 * shock, signed=True)): weights
        for shock, weights in same.items()
    }
    note = _(
        "The same-risk pick, found again with the assumption changed by this share of itself. "
        "Its return and risks are those that it would have under the unchanged assumptions."
    )
    return [html.H2(title), allocations_table(solved, columns), _note(note)]


def _resampling(solved: Solved, _choices: DetailChoices, report: Report) -> list[Any]:
    again = resampled(solved.market, solved.room, report=report)
    title = _(
        "Chosen on another history, the same-risk pick beats today's return {share} of the time"
    )
    note = _(
        "The volatility frontier was found again on {draws} histories of {periods} periods, drawn "
        "from this market, and each pick was judged on the market itself. {share} of them have a "
        "better return to volatility than equal weights (1/N), which ignore the budget and the "
        "bounds. The resampled frontier averages the histories' weights."
    ).format(
        draws=DRAWS,
        periods=formatting.number(again.periods),
        share=formatting.percent(again.beats_equal, 0),
    )
    chart = figures.resampled_chart(solved, again)
    return [
        html.H2(title.format(share=formatting.percent(again.beats_today, 0))),
        graph(f"{FrontierId.DETAIL}-resampled", _("The resampled frontier"), 360, chart),
        _note(note),
    ]


def _theory(solved: Solved, choices: DetailChoices, _report: Report) -> list[Any]:
    market, room = solved.market, solved.room
    risk_free = RISK_FREE.number(choices.risk_free, _("Risk-free, a period"))
    found = classical_portfolios(market, room, risk_free)
    free, within = ({_(_CLASSICAL[k]): w for k, w in each.items()} for each in found.values())
    aversion = RISK_AVERSION.number(choices.aversion, _("Risk aversion"))
    best = {_(u.label): best_for_utility(market, room, k, aversion) for k, u in UTILITIES.items()}
    gains = (each.equivalent - (each.today or 0.0) for each in best.values())
    gain = [_("Worth, as a sure return over today's"), "", *(rate(market, each) for each in gains)]
    least = market.volatility(np.array([*free.values()][:1]))[0]
    title = _("With short sales and no budget, volatility could fall to {least}")
    missing = _("A dash: no portfolio has the best ratio, as the risk-free rate is too high.")
    return [
        html.H2(title.format(least=formatting.percent(least, 2))),
        graph(f"{FrontierId.DETAIL}-whole", _("The hyperbola"), 360, figures.whole_chart(solved)),
        allocations_table(solved, free),
        _note(missing) if any(w is None for w in [*free.values(), *within.values()]) else None,
        html.H3(_("The same within the bounds and the budget")),
        allocations_table(solved, within),
        html.H3(_("The best expected utility within the bounds and the budget")),
        allocations_table(solved, {label: each.weights for label, each in best.items()}, [gain]),
    ]


TABS: dict[str, tuple[str, Callable[[Solved, DetailChoices, Report], list[Any]]]] = {
    "tails": (N_("Tails"), _tails),
    "classes": (N_("Classes"), _classes),
    "shocks": (N_("Shocked assumptions"), _shocks),
    "resampling": (N_("Resampling"), _resampling),
    "theory": (N_("Textbook portfolios"), _theory),
}
