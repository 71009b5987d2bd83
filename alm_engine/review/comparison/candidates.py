"""The allocations compared, and how each differs from today's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Allocations, Estimate, Indicator, Lever
from alm_engine.fund.outlook import Outlook
from alm_engine.fund.paths import Paths, Profile
from alm_engine.reports.figures import against_today
from alm_engine.review.comparison.units import Units
from alm_engine.scoring import needed_indicators
from alm_engine.study import Study

LEVERS: dict[Lever, str] = {
    "index_linked_share": N_("Index-linked share of bonds"),
    "rebalancing_period": N_("Years between rebalancings"),
}


@dataclass(frozen=True)
class Candidate:
    """An allocation to compare, with what has been computed for it."""

    label: str  # as shown
    allocation: Allocations  # a single row
    estimates: Mapping[str, Estimate]  # NaN until computed
    profile: Profile | None = None  # None until computed, or for a fund with no projection


@dataclass(frozen=True)
class Change:
    """One indicator of one allocation, against today's on the same scenarios."""

    indicator: Indicator
    estimate: Estimate
    today: Estimate

    @property
    def difference(self) -> Estimate:
        """The estimate less today's, with the error of a paired difference."""
        return self.estimate - self.today

    @property
    def verdict(self) -> Literal["better", "worse", "same"] | None:
        """How it compares with today's; None until both are known."""
        against = against_today(self.indicator, self.estimate, self.today)
        return against.tone if against else None


@dataclass(frozen=True)
class Comparison:
    """Some allocations of a study beside today's, all on the same scenarios."""

    study: Study
    today: Candidate
    others: Sequence[Candidate]

    @property
    def everyone(self) -> list[Candidate]:
        """Today's allocation, then the others."""
        return [self.today, *self.others]

    @property
    def main(self) -> list[str]:
        """The fund's leading indicators, then those that the study scores or bounds."""
        settings = self.study.settings
        leading = [name for name, each in self.study.fund.indicators.items() if each.leads]
        return list(dict.fromkeys([*leading, *needed_indicators(settings.scores, settings.accept)]))

    @property
    def further(self) -> list[str]:
        """The names of the indicators that are not in `main`."""
        return [name for name in self.today.estimates if name not in self.main]

    @property
    def units(self) -> Units:
        """The scale of amounts that suits this fund."""
        trades = self.today.profile.trades if self.today.profile else ()
        return Units.suiting(self.study.settings.currency, sum(each.held for each in trades))

    def year(self, elapsed: int) -> int:
        """Return the calendar year that falls this many years after the valuation."""
        return self.study.settings.valuation_date.year + elapsed

    def lever(self, candidate: Candidate, lever: Lever) -> str:
        """Write one of `LEVERS`. The study's setting stands in if the allocation has none."""
        given = candidate.allocation.levers.get(lever)
        value = (self.study.fund.levers.get(lever) or 0.0) if given is None else given[0]
        return (formatting.number if lever == "rebalancing_period" else formatting.weight)(value)

    def change(self, candidate: Candidate, name: str) -> Change:
        """Return one indicator of a candidate against today's."""
        indicator = self.study.fund.indicators[name]
        return Change(indicator, candidate.estimates[name], self.today.estimates[name])


def paths_of(study: Study) -> Paths | None:
    """Return the fund as one that projects paths, or None if it does not."""
    return study.kind.paths(study) if study.kind.paths else None


def outlook_of(study: Study) -> Outlook | None:
    """Return the fund as one that projects a solvency ratio, or None if it does not."""
    return study.kind.outlook(study) if study.kind.outlook else None


def compared_indicators(study: Study) -> list[str]:
    """Those that the study scores or bounds, then the other plain ones."""
    main = needed_indicators(study.settings.scores, study.settings.accept)
    plain = [name for name, each in study.fund.indicators.items() if each.condition is None]
    return list(dict.fromkeys([*main, *plain]))


def held_today(study: Study) -> Allocations:
    """Return today's weights as a single allocation."""
    return Allocations.held(study.fund.classes)


def compare(study: Study, allocations: Mapping[str, Allocations]) -> Comparison:
    """Each allocation, by its label, against today's. It is computed in the caller's thread."""
    paths, names = paths_of(study), compared_indicators(study)

    def candidate(label: str, allocation: Allocations) -> Candidate:
        estimates = study.fund.evaluate(allocation, names).estimates
        return Candidate(label, allocation, estimates, paths.profile(allocation) if paths else None)

    others = [candidate(*each) for each in allocations.items()]
    return Comparison(study, candidate(_("Today"), held_today(study)), others)
