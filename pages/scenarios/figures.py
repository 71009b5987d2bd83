"""The charts of a validation."""

from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.scenarios.validation.report import ScenarioCheck, SetReport, ValuationConvergence
from pages._ui import Colour, Figure, figure
from pages._ui.figures import axis, band

INDICES = ("equity", "property", "inflation")
LOW, MEDIAN, HIGH = 1, 3, 5  # the rows of a fan at 5%, 50% and 95%
_BANDS = (N_("99% of scenarios"), N_("90%"), N_("50%"))
_SHADES = ("rgba(11,114,133,0.10)", "rgba(11,114,133,0.18)", "rgba(11,114,133,0.28)")
_FAILED = "#b3261e"

Trace = dict[str, Any]


def _line(x: Any, y: Any, name: str, colour: str = Colour.DEEP, **style: Any) -> Trace:
    line = {"color": colour, "width": 2, **style}
    return {"x": list(x), "y": list(y), "name": name, "mode": "lines", "line": line}


def _fan(x: Floats, rows: Floats, median: str) -> list[Trace]:
    bands = [band(x, rows[k], rows[-1 - k], _(_BANDS[k]), _SHADES[k]) for k in range(3)]
    return [*bands, _line(x, rows[MEDIAN], median)]


def _percent(title: str) -> dict[str, Any]:
    return axis(title, tickformat=".2~f", hoverformat=".2f", ticksuffix=formatting.percent_sign())


def fan(name: str, rows: Floats) -> Figure:
    """A variable's percentiles, year by year."""
    rows, up = 100 * rows, _percent(_("Rate"))
    if name in INDICES:
        up = axis(_("100 today"), hoverformat=",.0f")
        if rows.max() > 8 * rows.min():
            ticks = [each * 10**power for power in range(-1, 7) for each in (1, 3)]
            up |= axis(_("100 today, log scale"), type="log", tickvals=ticks, tickformat=",")
    traces = _fan(np.arange(rows.shape[1], dtype=float), rows, _("Median"))
    return figure(traces, xaxis=axis(_("Years ahead")), yaxis=up, showlegend=False)


def curves(found: SetReport) -> Figure:
    """The study's yield curve, and the range of the curves in a later year."""
    terms = np.arange(1.0, found.curves.shape[1] + 1)
    rates = 100 * found.curves
    later = _("Median in year {year}").format(year=found.curve_year)
    traces = [
        each | {"showlegend": each["mode"] == "lines"} for each in _fan(terms, rates[2:], later)
    ]
    traces.append(_line(terms, rates[0], _("The study's curve"), Colour.LIMIT))
    if np.abs(found.curves[0] - found.curves[1]).max() > 1e-5:
        traces.append(_line(terms, rates[1], _("Their start"), Colour.INK, dash="dot"))
    return figure(traces, xaxis=axis(_("Maturity, in years")), yaxis=_percent(_("Spot rate")))


def dependence(x: Floats, y: Floats, across: str, up: str) -> Figure:
    """Two variables' yearly moves against each other, as a cloud."""
    marker = {"color": Colour.BRAND, "size": 4, "opacity": 0.35}
    points = {"x": (100 * x).round(3).tolist(), "y": (100 * y).round(2).tolist()}
    look = {"mode": "markers", "name": "", "marker": marker}
    return figure([points | look], xaxis=_percent(across), yaxis=_percent(up))


def martingale(checks: list[ScenarioCheck]) -> Figure:
    """One asset's mean discounted price, year by year, in its band."""
    years, found = [0, *(c.year for c in checks)], [100, *(100 * c.found for c in checks)]
    low, high = [100, *(100 * c.low for c in checks)], [100, *(100 * c.high for c in checks)]
    passed = [True, *(c.passed for c in checks)]
    marker = {
        "symbol": ["circle" if each else "x" for each in passed],
        "color": [Colour.DEEP if each else _FAILED for each in passed],
        "size": [6 if each else 11 for each in passed],
    }
    traces = [
        band(years, low, high, _("Band"), _SHADES[1]),
        _line(years, [100] * len(years), _("Expected"), Colour.MUTED, dash="dot", width=1),
        _line(years, found, _("Found")) | {"mode": "lines+markers", "marker": marker},
    ]
    up = _percent(_("Of today's price"))
    return figure(traces, xaxis=axis(_("Years ahead")), yaxis=up, showlegend=False)


def _running(counts: Floats, values: Floats, margins: Floats, up: dict[str, Any]) -> Figure:
    shade = band(counts, values - margins, values + margins, _("95% margin"), _SHADES[1])
    line = _line(counts, values, _("Estimate")) | {"mode": "lines+markers"}
    return figure([shade, line], xaxis=axis(_("Scenarios used"), tickformat=","), yaxis=up)


def best_estimate(found: ValuationConvergence, currency: str) -> Figure:
    """The best estimate and its margin, as more scenarios are used."""
    up = axis(_("Millions of {currency}").format(currency=currency), tickformat=",.2~f")
    return _running(found.scenarios, found.best_estimate / 1e6, found.margin / 1e6, up)


def leakage(found: ValuationConvergence) -> Figure:
    """The leakage and its margin, as more scenarios are used."""
    up = _percent(_("Of the fund's assets")) | {"zeroline": True, "zerolinecolor": Colour.MUTED}
    return _running(found.scenarios, 100 * found.leakage, 100 * found.leakage_margin, up)
