"""A front that can be relied on: evaluated in full, then on scenarios it was not fitted to."""

from collections.abc import Sequence

import numpy as np

from alm_engine.common.i18n import _
from alm_engine.common.portable import Record
from alm_engine.errors import InputError
from alm_engine.fund import Fund
from alm_engine.optimiser import measures
from alm_engine.optimiser.population import Evaluator, Population
from alm_engine.optimiser.search import Search
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.optimiser.shortfall import Shortfall, furthest, nearest_row, shortfalls


class Front(Record):
    """Allocations that, evaluated in full, meet the requirements and are not dominated."""

    settings: OptimiserSettings
    classes: tuple[str, ...]
    signs: dict[str, int]  # by criterion: 1 if more is better, else −1
    population: Population  # by rising value of the first criterion
    today: Population
    failed: int  # dropped for missing a requirement
    dominated: int  # dropped for being dominated
    scenario_years: int

    @property
    def compromise(self) -> int:
        """The row nearest to the best of every criterion, each scaled to its range on the front."""
        return measures.compromise(self.population.costs(self.signs))


class Gap(Record):
    """An indicator on fresh scenarios less its value on those of the search, over a front."""

    mean: float
    largest: float  # in size, with its sign
    se: float  # of one allocation's gap, on average: chance alone gives gaps of this order


class FreshCheck(Record):
    """How a front holds up on scenarios that the search never saw."""

    population: Population  # the front's allocations in the same order, on the fresh scenarios
    gaps: dict[str, Gap]
    share_feasible: float  # still meeting the requirements
    share_on_front: float  # and still not dominated
    scenario_years: int


class Confirmation(Record):
    """A search's front in full, or else what keeps every allocation out of it."""

    front: Front | None = None
    missed: tuple[Shortfall, ...] = ()  # easing them all lets one allocation through
    scenario_years: int

    def refusal(self, fund: Fund) -> InputError:
        """Why there is no front, and what to do."""
        heading = _(
            "No allocation found meets the requirements. Ease them to the levels reached, "
            "evaluated in full, or widen the bounds."
        )
        return InputError([heading, *(each.message(fund.indicators) for each in self.missed)])


def confirm(search: Search, fund: Fund, also: Sequence[str] = ()) -> Front:
    """Return the front of `confirmation`, or raise an InputError that names what binds."""
    found = confirmation(search, fund, also)
    if found.front is None:
        raise found.refusal(fund)
    return found.front


def confirmation(search: Search, fund: Fund, also: Sequence[str] = ()) -> Confirmation:
    """Evaluate the search's front in full, on its indicators and on those in `also`."""
    if search.shortfalls:
        return _nearest_in_full(search, fund)
    searched, requirements = list(search.population.values), search.settings.requirements
    evaluator = Evaluator(fund, list(dict.fromkeys([*searched, *also])), "full")
    on_front = search.on_front
    population = evaluator.evaluate(search.population[on_front].allocations)
    if not _only(population, searched).meets(requirements).any() and not on_front.all():
        # Rough estimates put the edge of a requirement in the wrong place: others may pass.
        population = population.joined(evaluator.evaluate(search.population[~on_front].allocations))
    judged = _only(population, searched)
    if missed := shortfalls(judged, requirements, search.scales):
        return Confirmation(missed=missed, scenario_years=evaluator.scenario_years)
    feasible = judged.meets(requirements)
    kept = population[measures.on_front(population.costs(search.signs), feasible)]
    today = evaluator.today()
    front = Front(
        settings=search.settings,
        classes=search.classes,
        signs=search.signs,
        population=kept[np.argsort(kept.values[search.criteria[0]], kind="stable")],
        today=today,
        failed=int((~feasible).sum()),
        dominated=int(feasible.sum()) - len(kept),
        scenario_years=evaluator.scenario_years,
    )
    return Confirmation(front=front, scenario_years=front.scenario_years)


def _nearest_in_full(search: Search, fund: Fund) -> Confirmation:
    """A level must let the nearest allocation through twice: roughly estimated, then in full."""
    missed, requirements = search.shortfalls, search.settings.requirements
    evaluator = Evaluator(fund, list(search.population.values), "full")
    if search.population.rough:
        row = nearest_row(measures.violations(search.population, requirements, search.scales))
        nearest = evaluator.evaluate(search.population[[row]].allocations)
        missed = furthest([*missed, *shortfalls(nearest, requirements, search.scales)])
    return Confirmation(missed=missed, scenario_years=evaluator.scenario_years)


def check_on_fresh(front: Front, fresh: Fund) -> FreshCheck:
    """Evaluate a front's criteria and requirements on the same fund with other scenarios."""
    fitted, requirements = front.population, front.settings.requirements
    evaluator = Evaluator(fresh, list(dict.fromkeys([*front.signs, *requirements])), "full")
    population = evaluator.evaluate(fitted.allocations)
    feasible = population.meets(requirements)
    return FreshCheck(
        population=population,
        gaps={name: _gap(fitted, population, name) for name in population.values},
        share_feasible=feasible.mean(),
        share_on_front=measures.on_front(
            population.costs(front.signs), feasible, strict=True
        ).mean(),
        scenario_years=evaluator.scenario_years,
    )


def _only(population: Population, names: Sequence[str]) -> Population:
    """An indicator shown for information must not disqualify an allocation by being blank."""
    return population.replaced(values={name: population.values[name] for name in names})


def _gap(fitted: Population, fresh: Population, name: str) -> Gap:
    gaps = fresh.values[name] - fitted.values[name]
    errors = np.hypot(fresh.errors[name], fitted.errors[name])
    return Gap(mean=gaps.mean(), largest=gaps[np.abs(gaps).argmax()], se=errors.mean())
