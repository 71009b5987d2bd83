"""A small chart of a table that has just been read, in which a misreading stands out."""

from typing import Any

import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from pages._ui import Colour, Figure, figure, plain
from pages._ui.theme import SERIES
from pages.study.pictures import money_unit

MOST_LINES, MOST_BARS, MOST_POINTS = 4, 12, 400
_DASHES = ("solid", "dash", "dot", "dashdot")  # so that colour is not the only signal


def table_picture(kind: str, frame: pd.DataFrame, currency: str) -> tuple[str, Figure] | None:
    """A title and a figure; None for a table that has no natural picture."""
    if kind == "curve":
        lines = {"": frame.set_index("maturity")["rate"]}
        return _("Zero-coupon rates, compounded yearly"), _rates(lines, _("Maturity, in years"))
    if kind == "mortality":
        lines = _death_rates(frame)
        wide = any(rates.max() > 100 * rates.min() for rates in lines.values())
        scale = {"type": "log", "dtick": 1} if wide else {}
        return _("Yearly death rates"), _rates(lines, _("Age"), **scale)
    if kind == "lapses" and (key := next((k for k in ("seniority", "age") if k in frame), None)):
        across = _("Seniority") if key == "seniority" else _("Age")
        lines = {"": frame.groupby(key)["rate"].mean()}
        return _("Yearly lapse rates"), _rates(lines, across, rangemode="tozero")
    if kind == "assets":
        sums = frame.groupby("class")["market_value"].sum().nlargest(MOST_BARS)
        return _("Market value by class"), _amounts(sums.rename(plain), _("Class"), currency)
    if kind == "cashflows":
        flows = frame.set_index("year")["benefits"]
        return _("Benefits by year"), _amounts(flows, _("Year"), currency)
    if kind == "policies":
        sums = frame["reserve"].groupby(frame["age"].round()).sum()
        return _("Reserves by age"), _amounts(sums, _("Age"), currency)
    if kind == "census":
        counts = frame.get("count", pd.Series(1, frame.index)).fillna(1)
        sums = counts.groupby(frame["age"].round().to_numpy()).sum()
        return _("Members by age"), _bars(sums, _("Age"), _("Number of members"))
    return None


def _death_rates(frame: pd.DataFrame) -> dict[str, pd.Series]:
    """For each sex, the generation that has the most ages."""
    sexes, lines = {"M": _("Men"), "F": _("Women")}, {}
    for sex, part in frame.groupby(
        frame["sex"].to_numpy() if "sex" in frame else [""] * len(frame)
    ):
        name = sexes.get(str(sex), "")
        if "generation" in part and part["generation"].notna().any():
            born = part["generation"].mode().iloc[0]
            part, name = part[part["generation"] == born], f"{name} {born:.0f}".strip()
        lines[name] = part.set_index("age")["qx"]
    return lines


def _rates(lines: dict[str, pd.Series], across: str, **scale: Any) -> Figure:
    traces = [
        {
            "type": "scatter",
            "mode": "lines+markers" if len(rates) < 30 else "lines",
            "name": name,
            "x": rates.index[:MOST_POINTS].tolist(),
            "y": (100 * rates.iloc[:MOST_POINTS]).tolist(),
            "line": {"color": SERIES[k], "dash": _DASHES[k]},
        }
        for k, (name, rates) in enumerate(list(lines.items())[:MOST_LINES])
    ]
    up = {"ticksuffix": formatting.percent_sign(), "exponentformat": "none", **scale}
    return _small(traces, across, up, showlegend=any(lines))


def _amounts(amounts: pd.Series, across: str, currency: str) -> Figure:
    unit, title = money_unit(amounts.abs().max(), currency)
    return _bars(amounts / unit, across, title)


def _bars(heights: pd.Series, across: str, up: str) -> Figure:
    bars = {"type": "bar", "x": heights.index.tolist(), "y": heights.tolist(), "name": ""}
    return _small([bars | {"marker": {"color": Colour.BRAND}}], across, {"title": {"text": up}})


def _small(traces: list[dict[str, Any]], across: str, up: dict[str, Any], **layout: Any) -> Figure:
    fixed = {"fixedrange": True}
    xaxis = {"title": {"text": across}, "showgrid": False, **fixed}
    return figure(traces, xaxis=xaxis, yaxis=up | fixed, margin={"t": 8}, **layout)
