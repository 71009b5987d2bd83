"""The figures of the overview, with the findings that head them."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from pages._ui import Colour, Figure, figure, plain
from pages._ui.theme import SERIES

_PATTERNS = ("", "/", ".", "x", "\\", "-")  # so that colour is not the only signal


def allocation(weights: Mapping[str, float]) -> tuple[str, Figure]:
    """The finding and the bar chart of these weights, which are by label."""
    ranked = sorted(weights.items(), key=lambda item: item[1])
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [100 * weight for _label, weight in ranked],
        "text": [formatting.percent(weight) for _label, weight in ranked],
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": Colour.BRAND},
    }
    labels = [f"{plain(label)} " for label, _weight in ranked]
    classes = {"tickvals": list(range(len(ranked))), "ticktext": labels, "showgrid": False}
    shares = {
        "ticksuffix": formatting.percent_sign(),
        "nticks": 3,
        "title": {"text": _("Share of the assets")},
    }
    largest, weight = ranked[-1]
    finding = _("The largest class is {name}, at {weight}").format(
        name=largest, weight=formatting.percent(weight, 0)
    )
    fixed = {"fixedrange": True}
    return finding, figure([bars], xaxis=shares | fixed, yaxis=classes | fixed, margin={"r": 48})


def maturities(due: pd.DataFrame, labels: Mapping[str, str], currency: str) -> tuple[str, Figure]:
    """The finding and the chart of what the bonds repay, by year and class."""
    unit, title = money_unit(due.sum(axis=1).max(), currency)
    bars = [
        _by_year(due[name] / unit, plain(labels.get(name, name)), SERIES[k % len(SERIES)], k)
        for k, name in enumerate(due)
    ]
    repaid = due.sum(axis=1).cumsum()
    finding = _("Half of the bonds are repaid by year {year}").format(
        year=(repaid >= repaid.iloc[-1] / 2).idxmax()
    )
    return finding, figure(bars, barmode="stack", showlegend=True, **_axes(title))


def flows(yearly: pd.DataFrame, currency: str) -> tuple[str, Figure]:
    """The finding and the chart of the assets' flows against the benefits."""
    unit, title = money_unit(yearly.max().max(), currency)
    received = _by_year(yearly["assets"] / unit, _("Paid by the assets"), Colour.BRAND, 0)
    owed = _by_year(yearly["benefits"] / unit, _("Benefits"), Colour.LIMIT, 0)
    owed |= {
        "type": "scatter",
        "mode": "lines+markers",
        "marker": {"color": Colour.LIMIT, "size": 5},
    }
    short = (yearly["assets"] - yearly["benefits"]).cumsum() < 0
    finding = (
        _("Added up, the assets' flows fall behind the benefits in year {year}").format(
            year=short.idxmax()
        )
        if short.any()
        else _("Added up, the assets' flows stay ahead of the benefits")
    )
    return finding, figure([received, owed], **_axes(title))


def _by_year(amounts: pd.Series, name: str, colour: str, number: int) -> dict[str, Any]:
    pattern = {"shape": _PATTERNS[number % len(_PATTERNS)], "solidity": 0.2}
    return {
        "type": "bar",
        "name": name,
        "x": amounts.index.tolist(),
        "y": amounts.tolist(),
        "marker": {"color": colour, "pattern": pattern | {"fillmode": "overlay"}},
        "hovertemplate": "%{y:,.1f}",
    }


def money_unit(largest: float, currency: str) -> tuple[float, str]:
    """The multiple in which to draw amounts up to `largest`, and its name."""
    units = {
        1e9: _("{currency} billion"),
        1e6: _("{currency} million"),
        1e3: _("{currency} thousand"),
    }
    unit = next((each for each in units if largest >= 2 * each), 1.0)
    return unit, plain(units.get(unit, "{currency}").format(currency=currency))


def _axes(amounts: str) -> dict[str, Any]:
    years = {"title": {"text": _("Years from the valuation date")}, "showgrid": False}
    return {"xaxis": years, "yaxis": {"title": {"text": amounts}}, "hovermode": "x unified"}
