"""The allocation in focus, in depth: its trades, its paths and its capital."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from dash import html

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.fund import Estimate
from alm_engine.fund.intervals import margin_of
from alm_engine.fund.paths import Profile, Scenario, Trade, Unit
from alm_engine.reports.figures import margin_on
from alm_engine.review.comparison import Units, paths_of, words
from alm_engine.study import Study
from alm_engine.study.wording import shock_summary
from pages._ui import card, graph, scrolling, table
from pages.compare import figures
from pages.compare.figures import PlottedLine
from pages.compare.ids import CompareId
from pages.compare.shown import MARKS, Shown
from pages.compare.tables import explained, signed_bar

LEAST_RATE = 0.00005  # a smaller difference shows as nil


def describe(study: Study, scenario: Scenario) -> str:
    """A sentence on what happens in this scenario."""
    paths = paths_of(study)
    assert paths is not None
    if scenario == "central":
        return _("Central scenario: markets follow the study's expected path, with no surprise.")
    if scenario == "adverse":
        shock = paths.adverse
        wording = (
            _(
                "Adverse scenario: a shock on the first day, "
                "and neither rates nor prices come back. {moves}."
            )
            if shock.long_run
            else _(
                "Adverse scenario: a shock on the first day; rates then drift back, "
                "but losses on equity and property stay. {moves}."
            )
        )
        return wording.format(
            moves=shock_summary(shock.changed(long_run=False)) or _("Nothing moves")
        )
    wording = _("Simulated scenario {number} of {count}.")
    return wording.format(number=scenario, count=formatting.number(paths.scenarios))


@dataclass(frozen=True)
class Detail:
    """Builds the cards of the allocation in focus, from its profile and today's."""

    shown: Shown
    own: Profile  # that of the allocation in focus
    today: Profile

    def trades(self) -> html.Section | None:
        """The trades that lead to it; None for today's own allocation."""
        if self.own is self.today:
            return None
        comparison, trades = self.shown.comparison, self.own.trades
        at_book = trades[0].gain is not None
        header = [comparison.units.name, _("Held today"), _("Bought or sold"), _("Held after")]
        header += [_("Dealing cost"), *[_("Gain realised")] * at_book]
        largest = max(abs(each.change) for each in trades) or 1.0
        rows = [
            [each.title, *self._trade_cells([each], largest)]
            for each in trades
            if each.held or each.change
        ]
        rows.append([_("Whole fund"), *self._trade_cells(trades, None)])
        notes = [_("As if all were traded today. Purchases and costs together equal sales.")]
        if capitalised := sum(each.gain or 0.0 for each in trades if each.capitalised):
            wording = _(
                "The result on bonds, {amount}, goes to the capitalisation reserve as far as "
                "that can take it; the rest counts in the first year's income."
            )
            notes.append(wording.format(amount=comparison.units.words(capitalised, signed=True)))
        return card(
            words.trading(comparison, trades),
            scrolling(table(header, rows), _("Trades"), "totalled"),
            html.P(" ".join(notes), className="note"),
        )

    def fans(self) -> html.Section:
        """A fan chart for each series."""
        title = words.spread(self.shown.comparison, self.own.series[0], self.today.series[0])
        guide = _(
            "Lines are averages. For {name}, half of the scenarios stay within the dark band "
            "and nine in ten within the light one."
        ).format(name=self.shown.focus.label)
        if self.own is not self.today:
            guide += " " + _("Dotted lines mark today's light band.")
        charts = [self._fan(each.key) for each in self.own.series]
        return card(title, self._key(guide), html.Div(charts, className="fans"))

    def fixed(self, key: str) -> tuple[str, html.Div]:
        """A title, and both fixed scenarios for this series."""
        title = words.alarm(self.shown.comparison, self.own, self.today)
        halves = [self._fixed("central", key), self._fixed("adverse", key)]
        terms = [(each.title, _(each.meaning)) for each in self.own.outcomes]
        terms.append((self.own.alarm.title, _(self.own.alarm.meaning)))
        glossary = html.Div([html.Div(explained(*term)) for term in terms], className="terms")
        return title, html.Div(
            [html.Div(halves, className="halves paired"), glossary], className="stack"
        )

    def capital(self) -> list[html.Section]:
        """A card for each waterfall of capital."""
        comparison, cards = self.shown.comparison, []
        pairs = list(zip(self.own.waterfalls, self.today.waterfalls, strict=True))
        height = (
            figures.BAR_HEIGHT * (2 + max(len(figures.shown_bars(*pair)) for pair in pairs)) + 44
        )
        for place, (own, today) in enumerate(pairs):
            beside, label = None if own is today else today, self.shown.focus.label
            chart = figures.waterfall(own, beside, label, MARKS[self.shown.place], comparison.units)
            meaning = _(own.meaning).format(year=comparison.year(own.elapsed))
            cards.append(
                card(
                    words.capital(comparison, own, today),
                    html.P(meaning, className="note"),
                    graph(f"{CompareId.CAPITAL}-{place}", own.title, height, chart),
                )
            )
        return cards

    def _trade_cells(self, trades: Sequence[Trade], largest: float | None) -> list[Any]:
        """Their sums. `largest` is the change that fills the bar."""
        units = self.shown.comparison.units
        cell = units.cell
        held, change = sum(each.held for each in trades), sum(each.change for each in trades)
        shown = formatting.shown_difference(held + change, held, 1, scale=1 / units.scale)
        moved: Any = cell(shown, signed=True)
        if largest:
            moved = signed_bar(change, largest, moved)
        cells = [
            cell(held),
            moved,
            cell(held + change),
            cell(sum(t.cost for t in trades), decimals=2),
        ]
        gains = [each.gain for each in trades if each.gain is not None]
        return [*cells, cell(sum(gains), decimals=2, signed=True)] if gains else cells

    def _curves(self, key: str) -> tuple[list[PlottedLine], int]:
        """Those computed so far, and the place among them of the one in focus."""
        known = [(each, each.profile, mark) for each, mark in self.shown.marked if each.profile]
        curves = [
            PlottedLine(each.label, mark, profile.series_of(key)) for each, profile, mark in known
        ]
        return curves, next(k for k, (each, *_rest) in enumerate(known) if each is self.shown.focus)

    def _key(self, guide: str) -> html.Div:
        names = [mark.beside(each.label) for each, mark in self.shown.marked]
        return html.Div([*names, html.Span(guide, className="note")], className="row chart-key")

    def _fan(self, key: str) -> html.Div:
        comparison, own, today = (
            self.shown.comparison,
            self.own.series_of(key),
            self.today.series_of(key),
        )
        units, sentences = comparison.units, [_(own.meaning)]
        if own is not today:
            sentences.insert(0, _against_today(own.summary - today.summary, own.unit, units))
        chart = figures.fan(*self._curves(key), comparison.year(0), units)
        top = [html.H3(words.level(comparison, own)), html.P(" ".join(sentences), className="note")]
        return html.Div([html.Div(top), graph(f"{CompareId.FANS}-{key}", own.title, 210, chart)])

    def _fixed(self, scenario: Literal["central", "adverse"], key: str) -> html.Div:
        comparison, alarm = self.shown.comparison, self.own.alarm
        level = alarm.level if key == alarm.series else None
        curves, focus = self._curves(key)
        chart = figures.fixed_scenario(
            curves, focus, scenario, comparison.year(0), comparison.units, level
        )
        rows = [
            [mark.beside(each.label), *self._outcomes(each.profile, scenario)]
            for each, mark in self.shown.marked
            if each.profile
        ]
        header = [_("Allocation"), *(each.title for each in (*self.own.outcomes, alarm))]
        description = describe(comparison.study, scenario)
        parts = [
            html.P(description, className="scenario-words"),
            graph(f"{CompareId.FIXED}-{scenario}", description, 240, chart),
            table(header, rows),
        ]
        return html.Div(parts)

    def _outcomes(self, profile: Profile, scenario: Literal["central", "adverse"]) -> list[Any]:
        comparison, elapsed = self.shown.comparison, profile.first_alarm(scenario)
        cells = [
            comparison.units.words(getattr(each, scenario), each.unit) for each in profile.outcomes
        ]
        if elapsed is None:
            return [*cells, _("Never")]
        return [*cells, html.Span(str(comparison.year(elapsed)), className="outside")]


def _against_today(change: Estimate, unit: Unit, units: Units) -> str:
    size, error = change.value[0], margin_of(change)[0]
    if abs(size) <= error or (unit == "rate" and abs(size) < LEAST_RATE):
        return _("Close to today's.")
    if unit == "rate":
        figure = f"{formatting.points(size, 2)} {margin_on(change, 2)}"
    else:
        figure = f"{units.words(size, signed=True)} ± {units.words(float(f'{error:.2g}'))}"
    return _("{change} against today's.").format(change=figure.strip())
