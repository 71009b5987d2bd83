"""The methods side by side: as they would run now, and at the wanted margin."""

import math
from collections.abc import Mapping
from typing import Any

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.review.precision.counts import scenarios_of
from alm_engine.review.precision.methods import METHODS, Merit
from alm_engine.study import Study
from pages._ui import named, small_button
from pages.precision.aim import Aim
from pages.precision.ids import PrecisionId

MEANINGS = {
    N_("Cost"): N_("Scenarios projected over the grid; 100% is this study with no shortcut."),
    N_("Bias"): N_("The typical error that more scenarios would not remove."),
    N_("Noise"): N_("The typical standard error of one allocation."),
    N_("Variance"): N_("The square of the noise; 100% is that of plain draws."),
    N_("Neighbours"): N_("The noise in the difference between two adjacent allocations."),
}
FAMILIES = {
    N_("Draws"): N_(
        "Common random numbers give all allocations the same scenarios, as every run here does. "
        "Antithetic pairs add each scenario's opposite; Sobol draws spread them evenly."
    ),
    N_("Control variates"): N_(
        "Every allocation meets a few scenarios, and is corrected by the error that those "
        "make on allocations projected in full."
    ),
    N_("Combined method"): N_(
        "Each scenario meets a few allocations, and a fitted surface supplies the others."
    ),
}


def finding(aim: Aim, merits: Mapping[str, Merit], now: int) -> str:
    """The title that names the cheapest way to the wanted margin."""
    if not (costs := _costs(aim, merits, now)):
        return _("No method reaches {margin}").format(margin=aim.margin(aim.wanted))
    best = min(costs, key=costs.__getitem__)
    return _("Cheapest way to {margin}: {method}, on {count} scenarios").format(
        margin=aim.margin(aim.wanted),
        method=_(METHODS[best].label),
        count=formatting.number(merits[best].needs(aim.wanted) or 0),
    )


def comparison(study: Study, aim: Aim, merits: Mapping[str, Merit]) -> list[Any]:
    """The table of the methods' cost, bias and noise, with its glossary."""
    now = scenarios_of(study)
    # Shortcuts need a least number of scenarios, and all methods are shown on the same number.
    shown, costs = max(now, *(each.fewest for each in merits.values())), _costs(aim, merits, now)
    rows = [
        html.Tr(
            [
                _name(study, key, costs),
                *map(html.Td, _as_run(aim, merit, merits["plain"], shown, now)),
                *_at_wanted(study, aim, key, merit, costs),
            ],
            className="cheapest" if _is_cheapest(key, costs) else "",
        )
        for key, merit in merits.items()
    ]
    table = html.Table([_header(aim, shown), html.Tbody(rows)], className="figures methods")
    caveat = _(
        "Noises are measured on a sample, to within a fifth or so: "
        "a cost that is less than a third lower may be no real gain."
    )
    return [
        html.Div(table, className="methods-frame", tabIndex="0", role="group", **named(aim.title)),
        html.P(caveat, className="note"),
        html.Div([_glossary(MEANINGS), _glossary(FAMILIES)], className="columns"),
    ]


def introduction() -> html.Dl:
    """What the families of methods are, for before they are measured."""
    return _glossary(FAMILIES)


def _costs(aim: Aim, merits: Mapping[str, Merit], now: int) -> dict[str, float]:
    """Of the methods that a study can use and that reach the wanted margin."""
    return {
        key: merit.effort * needed / now
        for key, merit in merits.items()
        if METHODS[key].shared and (needed := merit.needs(aim.wanted))
    }


def _is_cheapest(key: str, costs: Mapping[str, float]) -> bool:
    return key == min(costs, key=costs.__getitem__, default=None)


def _header(aim: Aim, scenarios: int) -> html.Thead:
    now = _("{figure}, on {count} scenarios").format(
        figure=aim.title, count=formatting.number(scenarios)
    )
    wanted = _("To reach {margin}").format(margin=aim.margin(aim.wanted))
    groups = [
        html.Th(_("Method"), rowSpan=2, scope="col"),
        html.Th(now, colSpan=len(MEANINGS), scope="colgroup", className="group"),
        html.Th(wanted, colSpan=3, scope="colgroup", className="group"),
    ]
    action = html.Span(_("Adopt"), className="unseen")
    titles: list[Any] = [*map(_, MEANINGS), _("Scenarios"), _("Cost"), action]
    return html.Thead([html.Tr(groups), html.Tr([html.Th(each, scope="col") for each in titles])])


def _name(study: Study, key: str, costs: Mapping[str, float]) -> html.Th:
    method = METHODS[key]
    tags = [_("in use")] * method.in_use(study) + [_("cheapest")] * _is_cheapest(key, costs)
    return html.Th([_(method.label), *(html.Span(t, className="tag") for t in tags)], scope="row")


def _as_run(aim: Aim, merit: Merit, plain: Merit, scenarios: int, now: int) -> list[str]:
    def points(error: float) -> str:
        return aim.unit.as_gap(aim.size(error))

    root = math.sqrt(scenarios)
    variance = (merit.noise / plain.noise) ** 2 if plain.noise else math.nan
    return [
        formatting.percent(merit.effort * scenarios / now, 0),
        _("none") if aim.size(merit.bias) == aim.size(0) else points(merit.bias),
        points(merit.noise / root),
        formatting.percent(variance, 0),
        points(merit.gap_noise / root),
    ]


def _at_wanted(
    study: Study, aim: Aim, key: str, merit: Merit, costs: Mapping[str, float]
) -> list[html.Td]:
    needed = merit.needs(aim.wanted)
    if key not in costs or needed is None:
        if not METHODS[key].shared:
            reason = _("For reference only")
        else:
            reason = (
                _("Its bias is too large") if merit.bias > aim.wanted / 2 else _("Out of reach")
            )
        return [html.Td(reason, colSpan=3, className="note unreached")]
    width = f"{100 * costs[key] / max(costs.values()):.0f}%"
    bar = html.Span(html.Span(style={"width": width}), className="cost-bar")
    id = {"type": PrecisionId.ADOPT, "method": key, "scenarios": needed}
    same = METHODS[key].in_use(study) and needed == scenarios_of(study)
    return [
        html.Td(formatting.number(needed), className="needed"),
        html.Td(html.Span([bar, formatting.percent(costs[key], 0)], className="cost")),
        html.Td(None if same else small_button(_("Adopt"), id)),
    ]


def _glossary(entries: Mapping[str, str]) -> html.Dl:
    pairs = ([html.Dt(_(term)), html.Dd(_(text))] for term, text in entries.items())
    return html.Dl([part for pair in pairs for part in pair], className="note precision-terms")
