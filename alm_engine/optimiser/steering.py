"""Changing the settings of a running search, repeating it, and going back."""

import itertools
from collections.abc import Iterable

from alm_engine.fund import Fund
from alm_engine.optimiser import narrowing, problem
from alm_engine.optimiser.log import SteeringLog
from alm_engine.optimiser.narrowing import Narrowing
from alm_engine.optimiser.operators.breeding import distinct
from alm_engine.optimiser.population import Evaluator, Population
from alm_engine.optimiser.search import (
    Search,
    advance,
    evaluator_of,
    randomness,
    scales_of,
    signs_of,
)
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.optimiser.space import Space


def steer(search: Search, fund: Fund, settings: OptimiserSettings) -> Search:
    """Keep the population under new settings, evaluating only what they make necessary.

    Unchanged settings are no step.
    """
    if settings == search.settings:
        return search
    problem.check(settings, fund)
    return _stepped(search, fund, settings)


def replay(log: SteeringLog, fund: Fund, held: Iterable[Search] = ()) -> Search:
    """The very search that the log records, given the same fund.

    It runs on from the latest of the states `held` that lies on the log's way, if any does.
    """
    for step in log.steps:
        problem.check(step.settings, fund)
    on_the_way = (each for each in held if log.continues(each.log))
    search = max(on_the_way, key=lambda each: each.log.length, default=None)
    if search is None:
        search = Search.start(log.steps[0].settings, fund, log.seed)
    for settings in itertools.islice(log.moves(), search.log.length, None):
        search = advance(search, fund) if settings is None else _stepped(search, fund, settings)
    return search


def undo(search: Search, fund: Fund, step: int, held: Iterable[Search] = ()) -> Search:
    """The search as it stood at the end of a step of its log; free if that state is `held`."""
    return replay(search.log.until(step), fund, [search, *held])


def _stepped(search: Search, fund: Fund, settings: OptimiserSettings) -> Search:
    evaluator = evaluator_of(settings, fund)
    standing = tuple(
        each
        for each in search.narrowings
        if narrowing.still_stands(search.log.steps[each.step].settings, settings)
    )
    steered = search.replaced(
        log=search.log.steered(settings),
        signs=signs_of(settings, fund),
        today=evaluator.complete(search.today),
        narrowings=standing,
        gains=(),
    )
    steered = steered.replaced(population=_brought_inside(steered, evaluator))
    if closer := _narrowing(steered, search.settings):
        steered = steered.replaced(narrowings=(*standing, closer))
        steered = steered.replaced(population=_brought_inside(steered, evaluator))
    scales = scales_of(steered.population) | search.scales
    return steered.charged(evaluator, scales=scales).ranked()


def _brought_inside(search: Search, evaluator: Evaluator) -> Population:
    """Those that the allocation constraints still allow, and the others repaired."""
    fund, population = evaluator.fund, search.population
    space = Space.of(search.settings, fund.classes, search.narrowed_bounds)
    genes, random = space.genes(population.allocations, fund), randomness(search.log)
    if space.allocations(genes).levers.keys() != population.levers.keys():
        return evaluator.evaluate(space.allocations(distinct(space.repair(genes, random))))
    inside = space.holds(genes)
    repaired = distinct(space.repair(genes[~inside], random), known=genes[inside])
    kept = evaluator.complete(population[inside])
    return kept.joined(evaluator.evaluate(space.allocations(repaired)))


def _narrowing(search: Search, before: OptimiserSettings) -> Narrowing | None:
    """New bounds, if the last step only tightened requirements and left enough survivors."""
    survivors = search.population[search.feasible]
    if not narrowing.still_stands(before, search.settings):
        return None
    allowed_before = search.population.meets(before.requirements).sum()
    if not narrowing.FEWEST_SURVIVORS <= len(survivors) < allowed_before:
        return None
    bounds = search.narrowed_bounds or search.settings.bounds
    closer = narrowing.half_way(bounds, search.classes, survivors)
    return Narrowing(step=len(search.log.steps) - 1, bounds=closer)
