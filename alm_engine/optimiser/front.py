"""A front that can be relied on: evaluated in full, then on scenarios it was not fitted to."""

from collections.abc import Sequence

import numpy as np

from alm_engine.errors import InputError
from alm_engine.fund import Fund
from alm_engine.i18n import _
from alm_engine.optimiser import measures
from alm_engine.optimiser.population import Evaluator, Population
from alm_engine.optimiser.search import Search
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.optimiser.shortfall import Shortfall, shortfalls
from alm_engine.portable import Record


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
    population: Population  # the front's allocations in the same order, on the fresh scenarios
    gaps: dict[str, Gap]
    share_feasible: float  # still meeting the requirements
    share_on_front: float  # and still not dominated
    scenario_years: int


def confirm(search: Search, fund: Fund, also: Sequence[str] = ()) -> Front:
    """Evaluate the search's front in full, on its indicators and on those in `also`.

    An `InputError` names the binding requirement when no allocation is left.
    """
    if missed := search.shortfalls:
        raise _refusal(_("No allocation found meets the requirements."), missed, fund)
    searched, requirements = list(search.population.values), search.settings.requirements
    evaluator = Evaluator(fund, list(dict.fromkeys([*searched, *also])), "full")
    on_front = search.on_front
    population = evaluator.evaluate(search.population[on_front].allocations)
    if not _only(population, searched).meets(requirements).any() and not on_front.all():
        # Rough estimates put the edge of a requirement in the wrong place: others may pass.
        population = population.joined(evaluator.evaluate(search.population[~on_front].allocations))
    judged = _only(population, searched)
    if missed := shortfalls(judged, requirements, search.scales):
        heading = _(
            "Evaluated in full, no allocation found meets the requirements. The search used "
            "rougher estimates: ask for a little more than you need, and search on."
        )
        raise _refusal(heading, missed, fund)
    feasible = judged.meets(requirements)
    kept = population[measures.on_front(population.costs(search.signs), feasible)]
    today = evaluator.today()
    return Front(
        settings=search.settings,
        classes=search.classes,
        signs=search.signs,
        population=kept[np.argsort(kept.values[search.criteria[0]], kind="stable")],
        today=today,
        failed=int((~feasible).sum()),
        dominated=int(feasible.sum()) - len(kept),
        scenario_years=evaluator.scenario_years,
    )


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


def _refusal(heading: str, missed: Sequence[Shortfall], fund: Fund) -> InputError:
    return InputError([heading, *(each.message(fund.indicators) for each in missed)])
