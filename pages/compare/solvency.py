"""The solvency ratio under the rules of 2027, along each path, and over all scenarios."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from dash import html

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund import Estimate, Indicator
from alm_engine.fund.outlook import RATIO, Ratios, RatioSpread
from alm_engine.fund.paths import PERCENTILES
from alm_engine.reports.figures import error_of, level, margin_on
from alm_engine.review.comparison import outlook_of, outlook_words
from alm_engine.solvency.regime import PARTS
from pages._ui import card, graph, scrolling, table
from pages.compare import figures
from pages.compare.ids import CompareId
from pages.compare.shown import Shown
from pages.compare.tables import signed_bar
from workers.outlook import OutlookJob

note = partial(html.P, className="note")


class SolvencyCards:
    """Builds the cards of an outlook, for the allocation in focus beside today's."""

    def __init__(self, shown: Shown, job: OutlookJob) -> None:
        study = shown.comparison.study
        outlook = outlook_of(study)
        assert outlook is not None
        self._job, self._level, self._ratio = job, outlook.level, study.fund.indicators[RATIO]
        self._shocks = {name: _(each.label or name) for name, each in study.settings.shocks.items()}
        self._years = [shown.comparison.year(elapsed) for elapsed in range(outlook.years + 1)]
        self._dated_years = [
            [str(year), html.Div(_("{rules} rules").format(rules=rules), className="note")]
            for year, rules in zip(self._years, outlook.rules, strict=True)
        ]
        (focus, self._mark), (today, mark) = shown.marked[shown.place], shown.marked[0]
        self._label, self._beside_today = focus.label, shown.place > 0
        self._names = [self._mark.beside(focus.label), mark.beside(today.label)]
        self._names = self._names[: 1 + self._beside_today]

    def cards(self) -> list[html.Section]:
        """The cards whose figures have been computed."""
        bridge, paths, spreads = self._job.bridge, self._job.paths, self._job.spreads
        cards = [self._bridge(bridge)] if bridge else []
        if len(paths) > len(self._shocks):
            cards.append(
                self._paths({self._shocks.get(k, _("Central path")): paths[k] for k in paths})
            )
        if "own" in spreads:
            shown = list(spreads.values())[: len(self._names)]
            cards.append(self._spread(shown, paths[""].values[::-1, 0]))
        return cards

    def _each(self, ratios: Ratios) -> list[Estimate]:
        """That of the allocation in focus, then today's if it is another."""
        return [ratios.of(-1), ratios.of(0)][: len(self._names)]

    def _bridge(self, bridge: Ratios) -> html.Section:
        stages = self._each(bridge)
        moves = [each[1:] - each[:-1] for each in stages]
        largest = max(float(np.abs(each.value).max()) for each in moves) or 1.0

        def move(before: Estimate, after: Estimate) -> html.Div:
            """Between rounded ratios, so that the moves add up to the two that are shown."""
            change, decimals = after - before, self._ratio.decimals
            size = formatting.points_between(after.value[0], before.value[0], decimals)
            words = [size, html.Small(margin_on(change, decimals))]
            return signed_bar(change.value[0], largest, words)

        rows: list[list[Any]] = [
            [_("Under the rules of 2026"), *(self._cell(each[:1]) for each in stages)],
            *(
                [_(label), *(move(each[[row]], each[[row + 1]]) for each in stages)]
                for row, label in enumerate(PARTS.values())
            ),
            [_("Under the rules of 2027"), *(self._cell(each[-1:]) for each in stages)],
        ]
        header = [
            _("Solvency ratio in {year}").format(year=self._ratio.year or self._years[0]),
            *self._names,
        ]
        how = _(
            "The revised Solvency II applies from 30 January 2027. Its parts are applied here one "
            "after the other; another order would share the same total differently."
        )
        return card(
            outlook_words.bridge(stages[0]),
            scrolling(
                _today_first(header, rows), _("From the rules of 2026 to 2027"), "totalled bridge"
            ),
            note(how),
        )

    def _paths(self, paths: dict[str, Ratios]) -> html.Section:
        own = {name: each.values[-1] for name, each in paths.items()}
        today = next(iter(paths.values())).values[0] if self._beside_today else None
        title = outlook_words.paths(own, self._years, self._level)
        chart = figures.ratio_paths(own, today, self._mark, self._years[0], self._level)
        rows = []
        for name, ratios in paths.items():
            for place, each in enumerate(self._each(ratios)):
                cells = [self._cell(each[[year]]) for year in range(len(self._years))]
                rows.append([note(_("with today's allocation")) if place else name, *cells])
        how = _(
            "{name} is reached as on the charts above, and the fund stays open to new business. "
            "A shock strikes on the first day and lasts. Ratios below {level} are shaded."
        ).format(name=self._label, level=formatting.weight(self._level))
        ledger = scrolling(table([_("Year end"), *self._dated_years], rows), title, "ratios")
        halves = [graph(f"{CompareId.OUTLOOK}-paths", title, 320, chart), ledger]
        return card(title, html.Div(halves, className="halves"), note(how))

    def _spread(self, spreads: list[RatioSpread], starts: Floats) -> html.Section:
        """`starts` are today's ratios, in the order of `spreads`."""
        bands = [
            np.insert(np.percentile(each.ratios, PERCENTILES, axis=1), 0, start, axis=1)
            for each, start in zip(spreads, starts, strict=False)
        ]
        today = bands[1] if len(bands) > 1 else None
        chart = figures.ratio_fan(bands[0], today, self._mark, self._years[0], self._level)
        title = outlook_words.spread(spreads, self._years[-1], self._level)
        chance = replace(self._ratio, decimals=1, trials=spreads[0].ratios.shape[1])
        chances = [each.chance_below(self._level) for each in spreads]
        rows = [
            [when, *(self._cell(each[[row]], chance) for each in chances)]
            for row, when in enumerate([*self._dated_years[1:], _("In any of these years")])
        ]
        below = _("Chance of a ratio below {level}").format(level=formatting.weight(self._level))
        ledger = scrolling(
            _today_first([below, *self._names[: len(spreads)]], rows), below, "totalled"
        )
        guide = _(
            "For {name}, half of the scenarios stay within the dark band and nine in ten within "
            "the light one."
        ).format(name=self._label)
        if today is not None:
            guide += " " + _("Dotted lines mark today's light band.")
        halves = [graph(f"{CompareId.OUTLOOK}-spread", title, 280, chart), ledger]
        return card(
            title,
            html.Div(halves, className="halves"),
            note(f"{guide} {outlook_words.proxy(spreads[0], self._level)}"),
        )

    def _cell(self, estimate: Estimate, indicator: Indicator | None = None) -> list[Any]:
        own = indicator or self._ratio, estimate
        return [level(*own), html.Small(error_of(*own))]


def _today_first(header: list[Any], rows: list[list[Any]]) -> html.Table:
    """As in the page's other tables."""
    top, *body = ([first, *cells[::-1]] for first, *cells in [header, *rows])
    return table(top, body)
