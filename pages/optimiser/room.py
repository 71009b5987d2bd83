"""The study's one optimiser, as a browser sees it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Fund, Indicator
from alm_engine.optimiser import OptimiserSettings, Search, criteria_of
from alm_engine.reports import Provenance
from alm_engine.study import Study
from pages._pins import Pin
from pages._shell import View
from pages.optimiser.points import Columns, from_browser, point_at, strategy_columns
from pages.optimiser.scene import Landmark, Scene
from workers import EvaluationJob, Event, Job, Jobs, SearchJob, SearchOutcome

FRONTS_IN_TRAIL = 8


@dataclass(frozen=True)
class SearchRoom:
    """The search that all visitors of a study share, seen from one browser's view."""

    jobs: Jobs
    view: View

    @cached_property
    def job(self) -> SearchJob:
        """The shared job. Only commands bring this browser's choices into it."""
        return self.jobs.search(self.view.saved.id, self.view.saved.study)

    @property
    def fund(self) -> Fund:
        """The search's fund, which has every indicator in use, whoever brought its shock."""
        return self.job.study.fund

    @property
    def indicators(self) -> Mapping[str, Indicator]:
        """The indicators that this browser may choose from."""
        return {**self.view.study.fund.indicators, **self.fund.indicators}

    @cached_property
    def study(self) -> Study:
        """For commands: the browser's study, and the shocks that others gave the search."""
        own = self.view.study
        shocks = self.job.study.settings.shocks | own.settings.shocks
        return own if shocks == own.settings.shocks else own.changed(shocks=shocks)

    @property
    def provenance(self) -> Provenance:
        """The name, hash and seed of the study that the search runs on."""
        return View(self.view.saved, self.job.study).provenance

    def steer(self, settings: OptimiserSettings) -> None:
        """Give the search these settings, with any shock that this browser brings."""
        self.job.steer(settings, self.study)

    def search(self) -> Search:
        """The search as it stands; raise InputError before its first generation."""
        if (search := self.job.search) is None:
            raise InputError(_("The optimiser has no result yet. Start it first."))
        return search

    def outcome(self) -> SearchOutcome:
        """The confirmed front and its limits; raise InputError if the search has moved on."""
        if (outcome := self.job.outcome) is None:
            raise InputError(_("The search has moved on. Choose 'Propose limits' again."))
        return outcome

    def scene(self, clicked: Any = None, pins: Sequence[Pin] = ()) -> Scene | None:
        """What to show of the search; None until its first generation."""
        outcome, search = self.job.outcome, self.job.search
        if search is None:
            return None
        if not self.job.progress.total:  # a replay is heading for settings of its own
            search = anticipated(search, self.job.settings)
        if outcome and outcome.log != search.log:
            outcome = None
        return Scene(
            self.fund,
            search,
            trail=trail_of(self.job.events()),
            others=[self._landmark(*each) for each in self._comparisons(pins)],
            confirmed=outcome.front if outcome else None,
            fresh=outcome.fresh if outcome else None,
            target=outcome.limits.target if outcome else None,
            clicked=from_browser(clicked) if clicked else None,
        )

    def today(self) -> EvaluationJob:
        """Today's allocation on the criteria, for as long as there is no search to show."""
        held = Allocations.held(self.fund.classes)
        return self.jobs.evaluation(self.job.study, held, criteria_of(self.job.settings, self.fund))

    def jobs_shown(self, pins: Sequence[Pin]) -> list[Job]:
        """The search, and the evaluations of whatever is drawn beside it."""
        if self.job.search is None:
            return [self.job, self.today()]
        return [self.job, *(job for _kind, _label, job in self._comparisons(pins))]

    def _comparisons(self, pins: Sequence[Pin]) -> list[tuple[Any, str, EvaluationJob]]:
        """The references and the pins, each with the job that places it on the chart."""
        if (search := self.job.search) is None:
            return []
        wanted: list[tuple[str, str, Allocations]] = [
            *(
                ("reference", _(each.label), each.allocation)
                for each in self.fund.references.values()
            ),
            *(("pin", pin.label, pin.allocation(self.fund)) for pin in pins),
        ]
        study, names = self.job.study, list(search.population.values)
        return [
            (kind, label, self.jobs.evaluation(study, allocation, names))
            for kind, label, allocation in wanted
        ]

    def _landmark(self, kind: Any, label: str, job: EvaluationJob) -> Landmark:
        columns = strategy_columns(job.allocations, [each.name for each in self.fund.classes])
        columns |= {name: estimate.value for name, estimate in job.estimates().items()}
        return Landmark(kind, label, point_at(columns, 0))


def anticipated(search: Search, asked: OptimiserSettings) -> Search:
    """The search under the levels just asked for, before the generation in hand ends."""
    known = asked.requirements.keys() <= search.population.values.keys()
    if asked.require == search.settings.require or not known:
        return search
    log = search.log.steered(search.settings.changed(require=asked.require))
    return search.replaced(log=log, gains=())


def trail_of(events: Sequence[Event]) -> list[Columns]:
    """The last front of each recent step, and generations 0, 1, 2, 4, 8… of the search.

    The choice only grows as the search runs, so that the grey does not flicker.
    """
    earlier = list(pairwise(events))
    ends = [event for event, after in earlier if after.step != event.step]
    doublings = [
        event
        for event, after in earlier
        if after.generation > event.generation and event.generation.bit_count() <= 1
    ]
    return [event.front for event in (*doublings[:FRONTS_IN_TRAIL], *ends[-FRONTS_IN_TRAIL:])]
