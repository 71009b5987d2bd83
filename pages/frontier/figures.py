"""The Frontier page's charts."""

from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.frontier import PICKS, Frontier, Market, Risk, risk_of
from alm_engine.frontier import cornish_fisher as expansion
from alm_engine.frontier.markowitz import Hyperbola
from alm_engine.frontier.robustness import Resampling
from pages._ui import Colour, Figure, figure, plain
from pages._ui.figures import axis
from pages.frontier.form import Solved
from pages.frontier.words import RISK_TITLES, rate, return_title

Trace = dict[str, Any]


def _percent(title: str, **more: Any) -> dict[str, Any]:
    return axis(title, ticksuffix=formatting.percent_sign(), **more)


def frontier_chart(solved: Solved, risk: Risk) -> Figure:
    """Return against this risk: the frontier, the picks and today's allocation."""
    market, found, today = solved.market, solved.frontiers[risk], solved.room.centre[None]
    lines, shown = [], [found.weights, today]
    if risk == "volatility":
        lines += _without_budget(solved)
        shown.append(Hyperbola.of(market).at(found.mean[[0, -1]]))
    else:
        calmest = solved.frontiers["volatility"].weights
        lines.append(_line(market, risk, calmest, _("Volatility frontier"), Colour.MUTED, "dot"))
    lines.append(
        _line(market, risk, found.weights, _("Within the budget"), Colour.BRAND, "solid", 3)
    )
    picks = np.array([*found.picks.values()])
    marks = _marks(market, risk, picks, _pick_labels(market, risk, found), "circle")
    now = _marks(market, risk, today, [_("Today")], "diamond", "bottom right")
    return _chart(market, risk, [*lines, now, marks], np.vstack(shown))


def _pick_labels(market: Market, risk: Risk, found: Frontier) -> list[str]:
    """Picks that all but coincide share one label."""
    picks = np.array([*found.picks.values()])
    places = np.column_stack([risk_of(market, risk, picks), picks @ market.mean])
    near = 0.1 * np.ptp(places, axis=0) + 1e-9
    labels = [_(PICKS[name]) for name in found.picks]
    for row in range(1, len(labels)):
        if (abs(places[row] - places[row - 1]) <= near).all():
            labels[row - 1], labels[row] = "", f"{labels[row - 1]} · {labels[row]}"
    return labels


def whole_chart(solved: Solved) -> Figure:
    """The hyperbola from its vertex out to the classes themselves."""
    market, alone = solved.market, np.eye(len(solved.market.names))
    risk: Risk = "volatility"
    within, today = solved.frontiers[risk].weights, solved.room.centre[None]
    traces = [
        *_without_budget(solved),
        _line(market, risk, within, _("Within the budget"), Colour.BRAND, "solid", 3),
        _marks(market, risk, alone, [], "square"),
        _marks(market, risk, today, [_("Today")], "diamond"),
    ]
    drawn = _chart(market, risk, traces, np.vstack([alone, Hyperbola.of(market).minimum_variance]))
    drawn["layout"]["annotations"] = _class_labels(market)
    return drawn


def _class_labels(market: Market) -> list[dict[str, Any]]:
    """Those of close classes, such as bonds, are stacked away from the nearer edge."""
    places = 100 * np.column_stack([market.volatilities, market.mean])
    near, order = np.ptp(places, axis=0) * [0.2, 0.12], np.argsort(-market.volatilities)
    middle = (places[:, 1].min() + places[:, 1].max()) / 2
    labels = []
    for rank, row in enumerate(order):
        crowd = int((abs(places[order[:rank]] - places[row]) <= near).all(axis=1).sum())
        x, y = places[row].tolist()
        down = 16 * crowd * (1 if y > middle else -1)
        where = {"x": x, "y": y, "ax": 20 + 16 * crowd, "ay": down, "xanchor": "left"}
        line = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": Colour.FAINT, "standoff": 6}
        labels.append({"text": plain(market.names[row]), **where, **line})
    return labels


def _without_budget(solved: Solved) -> list[Trace]:
    market, free = solved.market, Hyperbola.of(solved.market)
    steps = 1.5 * np.ptp(market.mean) * np.linspace(-0.7, 1, 120) ** 3  # closer at the vertex
    branch, long_only = free.at(free.minimum_variance @ market.mean + steps), solved.long_only
    return [
        _line(market, "volatility", long_only.weights, _("Long-only"), Colour.FAINT, "solid"),
        _line(market, "volatility", branch, _("Unconstrained"), Colour.MUTED, "dot"),
    ]


def resampled_chart(solved: Solved, again: Resampling) -> Figure:
    """The exact and the resampled frontiers, over each history's pick."""
    market, exact, today = solved.market, solved.frontiers["volatility"].weights, solved.room.centre
    risk: Risk = "volatility"
    cloud = _points(market, risk, again.picks) | {"name": _("Each history's pick")}
    both = np.array([today, again.equal])
    traces = [
        cloud | {"mode": "markers", "marker": {"color": Colour.FAINT, "size": 5}},
        _line(market, risk, exact, _("Within the budget"), Colour.BRAND, "solid", 3),
        _line(market, risk, again.frontier, _("Resampled"), Colour.LIMIT, "dash"),
        _marks(market, risk, both[:1], [_("Today")], "diamond", "bottom right"),
        _marks(market, risk, both[1:], ["1/N"], "square", "top right"),
    ]
    return _chart(market, risk, traces, np.vstack([exact, again.picks, both]))


def quantile_chart(market: Market, weights: Floats) -> Figure:
    """The quantiles of one allocation's return, on a scale that gives the tails room."""
    levels = 1 / (1 + np.exp(-np.linspace(-7, 7, 141)))
    shape, mean = market.moments.shape(weights[None]), weights @ market.mean

    def curve(returns: Floats, name: str, **line: Any) -> Trace:
        where = {"x": np.log(levels / (1 - levels)).tolist(), "y": (100 * returns).tolist()}
        text = [formatting.percent(level, 2) for level in levels]
        hover = {"text": text, "hovertemplate": "%{text}: %{y:.2f}" + formatting.percent_sign()}
        return where | hover | {"name": name, "mode": "lines", "line": line}

    normal, raw, ordered = mean + market.volatility(weights) * np.array(
        [
            expansion.raw_quantile(levels, 0, 0),
            expansion.raw_quantile(levels, *shape),
            expansion.rearranged_quantile(levels, *shape),
        ]
    )
    traces = [
        curve(normal, _("Normal"), color=Colour.FAINT),
        curve(ordered, _("Rearranged"), color=Colour.BRAND, width=3),
        curve(raw, _("Before rearranging"), color=Colour.LIMIT, dash="dash"),
    ]
    if market.returns is not None:
        seen = np.quantile(market.returns @ weights, levels)
        seen[np.minimum(levels, 1 - levels) * len(market.returns) < 0.5] = np.nan
        traces.append(curve(seen, _("Observed"), color=Colour.INK, dash="dot", width=1.5))
    ticks = np.array([0.005, 0.05, 0.5, 0.95, 0.995])
    across = {
        "title": {"text": _("Chance of a lower return")},
        "tickvals": np.log(ticks / (1 - ticks)).tolist(),
        "ticktext": [formatting.weight(level) for level in ticks],
    }
    return figure(traces, xaxis=across, yaxis=_percent(_("Return")))


def domain_chart(market: Market, allocations: dict[str, Floats]) -> Figure:
    """The classes and these allocations against Cornish-Fisher's domain of validity."""
    edge = expansion.MOST_SKEWNESS * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 61))
    least, most = expansion.valid_kurtosis(edge)
    domain = {"x": [*edge, *edge[::-1]], "y": [*least, *most[::-1]], "hoverinfo": "skip"}
    look = {"fill": "toself", "fillcolor": "#e8f5f7", "line": {"color": Colour.BRAND, "width": 1}}

    def dots(weights: Floats, names: list[str], name: str, **marker: Any) -> Trace:
        skewness, kurtosis = market.moments.shape(weights)
        hover = {"text": [*map(plain, names)], "hovertemplate": "%{text}: %{x:.2f}, %{y:.2f}"}
        where = {"x": skewness.tolist(), "y": kurtosis.tolist()}
        return where | hover | {"name": name, "mode": "markers", "marker": {"size": 9, **marker}}

    mixes, alone = np.array([*allocations.values()]), np.eye(len(market.names))
    traces = [
        domain | look | {"name": _("Valid as it stands"), "mode": "lines"},
        dots(alone, [*market.names], _("Classes"), color=Colour.MUTED, symbol="circle-open"),
        dots(mixes, [*allocations], _("Today and the picks"), color=Colour.LIMIT, symbol="diamond"),
    ]
    return figure(traces, xaxis=axis(_("Skewness")), yaxis=axis(_("Excess kurtosis")))


def _points(market: Market, risk: Risk, weights: Floats) -> Trace:
    risks, means = risk_of(market, risk, weights), weights @ market.mean

    def described(row: Floats, mean: float) -> str:
        held = zip(market.names, row, strict=True)
        lines = (f"{plain(name)} {formatting.weight(w)}" for name, w in held if abs(w) > 5e-4)
        return "<br>".join([f"<b>{rate(market, mean)}</b>", *lines])

    where = {"x": (100 * risks).tolist(), "y": (100 * means).tolist()}
    return where | {"hovertext": list(map(described, weights, means)), "hoverinfo": "text"}


def _line(
    market: Market, risk: Risk, weights: Floats, name: str, colour: str, dash: str, width: float = 2
) -> Trace:
    drawn = weights[np.unique(np.linspace(0, len(weights) - 1, 120).astype(int))]
    line = {"color": colour, "dash": dash, "width": width}
    return _points(market, risk, drawn) | {"name": name, "mode": "lines", "line": line}


def _marks(
    market: Market,
    risk: Risk,
    weights: Floats,
    names: list[str],
    symbol: str,
    position: str = "top left",
) -> Trace:
    colour = Colour.TARGET if symbol == "circle" else Colour.INK
    marker = {
        "symbol": symbol,
        "size": 11,
        "color": colour,
        "line": {"width": 1.5, "color": Colour.INK},
    }
    labels = {"mode": "markers+text", "text": names, "textposition": position, "showlegend": False}
    return _points(market, risk, weights) | labels | {"marker": marker, "cliponaxis": False}


def _chart(market: Market, risk: Risk, traces: list[Trace], shown: Floats) -> Figure:
    """Framed on the allocations `shown`, since the unconstrained curve runs far beyond them."""

    def span(values: Floats) -> list[float]:
        margin = 0.18 * max(np.ptp(values), 0.1 * np.abs(values).max(), 1e-6)
        return [100 * (values.min() - margin), 100 * (values.max() + margin)]

    across = _percent(_(RISK_TITLES[risk]), range=span(risk_of(market, risk, shown)))
    up = _percent(return_title(market), range=span(shown @ market.mean))
    return figure(traces, str([across["range"], up["range"]]), xaxis=across, yaxis=up)
