"""How the search got here: its steering steps in words, and its hypervolume."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _, ngettext
from alm_engine.fund import Fund
from alm_engine.fund.units import FRACTION, IndicatorUnit
from alm_engine.optimiser import OptimiserSettings, SteeringLog, criteria_of
from pages._ui import Colour, Figure, figure, named
from pages.optimiser.edits import ends_of
from pages.optimiser.ids import Many
from workers import Event

OTHER_CHANGES = {
    "genes": N_("Other levers searched"),
    "narrow_bounds": N_("Narrowing of the bounds switched"),
    "population": N_("Population changed"),
    "operators": N_("Operators changed"),
}


def step_list(log: SteeringLog, fund: Fund) -> html.Ol:
    """The steering steps, latest first. That one counts no generations, so it keeps still."""
    stories = [_("First settings")] + [
        "; ".join(changes(before.settings, after.settings, fund)) or _("Settings restated")
        for before, after in itertools.pairwise(log.steps)
    ]
    entries = []
    for place, (step, story) in enumerate(zip(log.steps, stories, strict=True)):
        words: list[Any] = [html.B(formatting.number(place)), " ", story]
        action: Any = html.Span(_("Now"), className="note")
        if place < len(log.steps) - 1:
            count = ngettext(
                "then {count} generation", "then {count} generations", step.generations
            )
            if step.generations:
                words += [" ", html.Small(count.format(count=formatting.number(step.generations)))]
            action = dmc.Button(
                _("Go back"),
                id=Many.BACK_TO.id(place),
                variant="subtle",
                size="compact-sm",
                **named(_("Go back to step {step}").format(step=place)),
            )
        entries.append(html.Li([html.Span(words), action], className="entry"))
    return html.Ol(entries[::-1], className="steps")


def changes(before: OptimiserSettings, after: OptimiserSettings, fund: Fund) -> Iterator[str]:
    """A phrase for each difference between two settings."""
    if (criteria := criteria_of(after, fund)) != criteria_of(before, fund):
        titles = formatting.listing([fund.indicators[name].title for name in criteria])
        yield _("Criteria: {titles}").format(titles=titles)
    for name in before.requirements | after.requirements:
        if (ends := ends_of(after, name)) != ends_of(before, name):
            yield _range(
                fund.indicators[name].title, *ends.values(), unit=fund.indicators[name].unit
            )
    for each in fund.classes:
        if (bounds := after.bounds.get(each.name)) != before.bounds.get(each.name):
            yield _range(each.label, *(bounds or (None, None)))
    yield from (text for text in after.limits if text not in before.limits)
    for text in (text for text in before.limits if text not in after.limits):
        yield _("Lifted: {limit}").format(limit=text)
    if after.turnover != before.turnover:
        yield _range(_("Turnover"), None, after.turnover)
    for key, words in OTHER_CHANGES.items():
        if getattr(after, key) != getattr(before, key):
            yield _(words)


def volume_title(events: Sequence[Event]) -> str:
    """Whether the front still improves, as a title."""
    if not events or not events[-1].feasible:
        return _("There is no front to measure")
    if events[-1].converged:
        return _("The front has stopped improving")
    return _("The front may still improve")


def volume_figure(events: Sequence[Event]) -> Figure:
    """The hypervolume by generation, with the steering steps numbered."""
    moves = [event for event in events if event.kind in ("start", "generation", "steer")]
    steers = [event for event in moves if event.kind == "steer"]
    sign = formatting.percent_sign()
    volume = "%{y:.2f}" + sign
    hover = _("Generation {generation}: {volume}").format(generation="%{x}", volume=volume)

    def trace(shown: Sequence[Event], **style: Any) -> dict[str, Any]:
        return style | {
            "type": "scatter",
            "x": [event.generation for event in shown],
            "y": [100 * event.hypervolume for event in shown],
            "hovertemplate": f"{hover}<extra></extra>",
        }

    numbered = {
        "mode": "markers+text",
        "text": [formatting.number(event.step) for event in steers],
        "textposition": "top right",
        "textfont": {"color": Colour.LIMIT_TEXT},
        "marker": {"symbol": "triangle-up", "size": 10, "color": Colour.LIMIT},
        "cliponaxis": False,
    }
    line = {"mode": "lines" if len(moves) > 1 else "markers", "line": {"color": Colour.BRAND}}
    few = {"dtick": 1} if not moves or moves[-1].generation < 6 else {}
    return figure(
        [trace(moves, **line), trace(steers, **numbered)],
        showlegend=False,
        xaxis={"title": {"text": _("Generation")}, "rangemode": "nonnegative", **few},
        yaxis={"title": {"text": _("Hypervolume")}, "ticksuffix": sign, "rangemode": "nonnegative"},
        margin={"t": 20, "r": 20},
    )


def _range(
    title: str, minimum: float | None, maximum: float | None, *, unit: IndicatorUnit = FRACTION
) -> str:
    wording = {
        (True, True): _("{title} from {minimum} to {maximum}"),
        (True, False): _("{title} at least {minimum}"),
        (False, True): _("{title} at most {maximum}"),
        (False, False): _("{title} left free"),
    }[minimum is not None, maximum is not None]
    low, high = (unit.exact(level or 0) for level in (minimum, maximum))
    return wording.format(title=title, minimum=low, maximum=high)
