"""The selected allocation, the pins, and the range of each weight on the front."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.fund import Fund, Lever
from alm_engine.reports.figures import margin, margin_on, other_units
from pages._pins import Pin
from pages._ui import named, table
from pages.optimiser.finding import share_in
from pages.optimiser.ids import Many
from pages.optimiser.points import ERROR, FINAL, LEVER, WEIGHT, Point
from pages.optimiser.scene import Scene

LEVERS = {
    "index_linked_share": N_("Index-linked share of bonds"),
    "rebalancing_period": N_("Rebalancing period"),
}
MARKS = {
    "allowed": N_("Allowed"),
    "front": N_("On the front"),
    "selected": N_("Selected"),
    "today": N_("Today"),
}
CLASSES_NAMED_IN_A_PIN = 3


def inspector(scene: Scene) -> list[Any]:
    """The selected allocation's standing, and its figures against today's."""
    if (point := scene.inspected) is None:
        return [html.P(_("Click a point on the chart to see its figures."), className="note")]
    rows = [
        [scene.fund.indicators[name].title, *_against_today(scene, point, name)]
        for name in scene.population.values
    ]
    notes = [_("± is the simulation's 95% margin, in points.")]
    if any(map(scene.population.estimated, scene.population.values)):
        notes = [_("≈ is estimated from the imported results; ± is its 95% margin, in points.")]
    notes.append(other_units(scene.fund.indicators[name] for name in scene.population.values))
    if scene.population.rough:
        notes.append(_("≈ is a rough estimate, made for speed; 'Propose limits' replaces it."))
    return [
        html.P(_standing(scene)),
        table([_("Indicator"), _("Selected"), _("Today's mix"), _("Change")], rows),
        html.P(" ".join(filter(None, notes)), className="note"),
    ]


def pin_list(pins: Sequence[Pin], fund: Fund) -> list[html.Div]:
    """A line for each pin, with the weights that it moves most."""

    def line(pin: Pin) -> html.Div:
        moved = sorted(fund.classes, key=lambda each: -abs(pin.weights[each.name] - each.today))
        weights = [
            share_in(pin.weights[each.name], each.label) for each in moved[:CLASSES_NAMED_IN_A_PIN]
        ]
        remove = dmc.Button(
            _("Unpin"),
            id=Many.UNPIN.id(pin.number),
            variant="subtle",
            size="compact-sm",
            **named(_("Unpin {pin}").format(pin=pin.label)),
        )
        words = html.Span([html.B(pin.label), " ", " · ".join(weights)])
        return html.Div([words, remove], className="entry")

    return [line(pin) for pin in pins]


def weight_ranges(scene: Scene) -> list[Any]:
    """Each weight's range on the front, beside its bounds and today's."""
    if not scene.front_rows:
        return [html.P(_("There is no front while the constraints are missed."), className="note")]
    chart = html.Span(_("Chart"), className="unseen")
    header = [_("Class"), chart, _("On the front"), _("Selected"), _("Today")]
    parts = [table(header, _weight_rows(scene)), weight_key(*MARKS)]
    if scene.search.narrowed_bounds:
        narrowed = _("The bounds have closed in on the front. Loosening a constraint frees them.")
        parts.append(html.P(narrowed, className="note"))
    return parts


def weight_bar(stretches: Mapping[str, tuple[float, float]], top: float) -> html.Div:
    """Ranges of a weight, by one of `MARKS`, on a bar whose right-hand end is `top`."""
    marks = [
        html.I(
            className=f"weight-{kind}",
            style={"left": f"{min(low / top, 1):.1%}", "right": f"{1 - min(high / top, 1):.1%}"},
        )
        for kind, (low, high) in stretches.items()
        if math.isfinite(low)
    ]
    return html.Div(marks, className="weight-bar")


def weight_key(*kinds: str) -> html.P:
    """The legend of these `MARKS`."""
    key = [html.Span([html.I(className=f"weight-{kind}"), _(MARKS[kind])]) for kind in kinds]
    return html.P(key, className="note weight-key")


def _standing(scene: Scene) -> str:
    row = scene.inspected_row
    if row is None:
        return _("The search has since moved on from this allocation.")
    if row == scene.target:
        return _("This is the target of the limits. The tighter ones round its weights.")
    if scene.clicked is None:
        return _("The balanced choice: nearest to the best level of every criterion.")
    if scene.on_front[row]:
        return _("One of the best trade-offs: no allocation found beats it on every criterion.")
    if scene.feasible[row]:
        return _("Another allocation beats this one on every criterion.")
    return _("This allocation misses a constraint.")


def _against_today(scene: Scene, point: Point, name: str) -> list[Any]:
    indicator = scene.fund.indicators[name]
    value, today = point.get(name, math.nan), scene.today[name]
    unit, decimals = indicator.unit, indicator.decimals
    error = margin(unit.scale * point.get(ERROR + name, math.nan), decimals)
    change: list[Any] = [formatting.MISSING]
    if math.isfinite(value - today):
        change = [unit.gap(unit.difference(value, today, decimals), decimals)]
    if (front := scene.confirmed) and scene.inspected_row is not None:
        paired = (
            front.population.estimates[name][[scene.inspected_row]] - front.today.estimates[name]
        )
        change += [" ", html.Small(margin_on(paired, decimals, unit.scale))]
    return [
        [html.B(scene.shown(name, value)), " ", html.Small(error)],
        scene.shown(name, today),
        change,
    ]


def _weight_rows(scene: Scene) -> Iterator[list[Any]]:
    settings, fund = scene.search.settings, scene.fund
    bounds = scene.search.narrowed_bounds or settings.bounds
    on_show = [key for key in scene.columns if key.startswith((WEIGHT, FINAL))]
    top = min(1.0, 1.1 * max(scene.reached(key).max() for key in on_show))
    for each in fund.classes:
        allowed = bounds.get(each.name, (0.0, 1.0))
        yield _range_row(scene, WEIGHT + each.name, each.label, each.today, allowed, top)
    for each in fund.classes if FINAL + fund.classes[0].name in scene.columns else ():
        label = _("{label}, at the end").format(label=each.label)
        allowed = settings.bounds.get(each.name, (0.0, 1.0))
        yield _range_row(scene, FINAL + each.name, label, math.nan, allowed, top)
    for lever, today in fund.levers.items():
        if LEVER + lever in scene.columns and (allowed := getattr(settings.genes, lever)):
            full = max(1, allowed[1], today or 0)
            yield _range_row(scene, LEVER + lever, _(LEVERS[lever]), today or 0, allowed, full)


def _range_row(
    scene: Scene, key: str, label: str, today: float, allowed: tuple[float, float], top: float
) -> list[Any]:
    """`top` is the value at the right-hand end of the bar."""
    values = scene.columns[key][scene.front_rows]
    chosen = (scene.inspected or {}).get(key, math.nan)
    show = _years if key == LEVER + "rebalancing_period" else formatting.weight
    stretches = {
        "allowed": allowed,
        "front": (values.min(), values.max()),
        "today": (today, today),
        "selected": (chosen, chosen),
    }
    low, high = show(values.min()), show(values.max())
    reach = low if low == high else _("{low} to {high}").format(low=low, high=high)
    return [
        label,
        weight_bar(stretches, top),
        reach,
        html.B(show(chosen)),
        show(today),
    ]


def _years(count: float) -> str:
    if math.isnan(count):
        return formatting.MISSING
    return ngettext("{count} year", "{count} years", int(count)).format(count=int(count))


def lever_settings(levers: Mapping[Lever, float | tuple[float, ...]], fund: Fund) -> list[str]:
    """A phrase for the value of each lever."""
    settings = []
    for lever, setting in levers.items():
        if isinstance(setting, tuple):
            ends = zip(fund.classes, setting, strict=True)
            weights = [share_in(end, each.label) for each, end in ends]
            settings.append(_("a glide path to {weights}").format(weights=", ".join(weights)))
        else:
            shown = _years(setting) if lever == "rebalancing_period" else formatting.weight(setting)
            settings.append(f"{in_sentence(_(LEVERS[lever]))} {shown}")
    return settings
