"""The state of a search, and the generation that moves it on."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.common.portable import Record
from alm_engine.fund import Fund
from alm_engine.optimiser import measures, problem
from alm_engine.optimiser.log import SteeringLog, SteeringStep
from alm_engine.optimiser.narrowing import Narrowing
from alm_engine.optimiser.operators.breeding import breed, distinct
from alm_engine.optimiser.operators.elitism import survivors
from alm_engine.optimiser.operators.sampler import sample
from alm_engine.optimiser.population import Evaluator, Population
from alm_engine.optimiser.settings import OptimiserSettings
from alm_engine.optimiser.shortfall import Shortfall, shortfalls
from alm_engine.optimiser.space import Space

REFERENCE = 1.5  # on each criterion's scale: a front reaches beyond the first random draws
QUIET_GENERATIONS = 10
QUIET_GAIN = 1e-3


class Search(Record):
    """The state of a search: all that the next generation needs, besides the fund."""

    log: SteeringLog
    classes: tuple[str, ...]  # the columns of the weights
    signs: dict[str, int]  # by criterion: 1 if more is better, else −1
    population: Population  # best first
    today: Population  # one row
    scales: dict[str, measures.CriterionScale]
    narrowings: tuple[Narrowing, ...] = ()
    gains: tuple[float, ...] = ()  # of the latest generations since the last steering step
    evaluations: int
    scenario_years: int

    @classmethod
    def start(cls, settings: OptimiserSettings, fund: Fund, seed: int) -> Self:
        """Generation 0: a uniform sample of the allocations allowed."""
        problem.check(settings, fund)
        log = SteeringLog.parse({"seed": seed, "steps": [SteeringStep(settings=settings)]})
        space, evaluator = Space.of(settings, fund.classes, None), evaluator_of(settings, fund)
        genes = distinct(sample(space, settings.population, randomness(log)))
        population, today = evaluator.evaluate(space.allocations(genes)), evaluator.today()
        return cls(
            log=log,
            classes=tuple(each.name for each in fund.classes),
            signs=signs_of(settings, fund),
            population=population,
            today=today,
            scales=scales_of(population),
            evaluations=evaluator.evaluations,
            scenario_years=evaluator.scenario_years,
        ).ranked()

    @property
    def settings(self) -> OptimiserSettings:
        """The settings in force."""
        return self.log.steps[-1].settings

    @property
    def criteria(self) -> tuple[str, ...]:
        """The names of the indicators that are optimised."""
        return tuple(self.signs)

    @property
    def generation(self) -> int:
        """The number of generations run so far."""
        return self.log.generations

    @property
    def narrowed_bounds(self) -> problem.Bounds | None:
        """By class, while they stand in for the bounds of the settings."""
        return self.narrowings[-1].bounds if self.narrowings else None

    @property
    def feasible(self) -> NDArray[np.bool_]:
        """Who meets every requirement, (individuals,)."""
        return self.population.meets(self.settings.requirements)

    @property
    def on_front(self) -> NDArray[np.bool_]:
        """Who is feasible and not dominated, (individuals,)."""
        return measures.on_front(self.population.costs(self.signs), self.feasible)

    @property
    def hypervolume(self) -> float:
        """Of the feasible front, on a reference that never moves for given criteria."""
        return measures.hypervolume(self._front_costs(), REFERENCE)

    @property
    def converged(self) -> bool:
        """Whether the front, or else the nearest miss, has all but stopped improving."""
        return len(self.gains) == QUIET_GENERATIONS and sum(self.gains) < QUIET_GAIN

    @property
    def shortfalls(self) -> tuple[Shortfall, ...]:
        """The requirements missed, the binding one first; empty if anyone is feasible."""
        return shortfalls(self.population, self.settings.requirements, self.scales)

    def ranked(self) -> Self:
        """Return the search with its population sorted best first and cut to its size."""
        costs = self.population.costs(self.signs)
        rows = survivors(costs, self._violations(), self.settings.population)
        return self.replaced(population=self.population[rows])

    def charged(self, evaluator: Evaluator, **changes: Any) -> Self:
        """Return the search with these changes, and the evaluator's work added to its totals."""
        return self.replaced(
            evaluations=self.evaluations + evaluator.evaluations,
            scenario_years=self.scenario_years + evaluator.scenario_years,
            **changes,
        )

    def gain_over(self, earlier: Self) -> float:
        """The relative progress of the front, or of the least violation while there is none."""
        if len(before := earlier._front_costs()):
            return measures.gain(before, self._front_costs())
        old, new = earlier._violations().min(), self._violations().min()
        return float(1 - new / old) if new < old else 0.0

    def _violations(self) -> Floats:
        return measures.violations(self.population, self.settings.requirements, self.scales).sum(0)

    def _front_costs(self) -> Floats:
        return measures.scaled_costs(self.population, self.signs, self.scales)[self.on_front]


def advance(search: Search, fund: Fund) -> Search:
    """One generation: breed children, evaluate them in one call, keep the best of all."""
    settings, log = search.settings, search.log.advanced()
    space = Space.of(settings, fund.classes, search.narrowed_bounds)
    parents = space.genes(search.population.allocations, fund)
    children = breed(parents, settings.population, space, settings.operators, randomness(log))
    evaluator = evaluator_of(settings, fund)
    everyone = search.population.joined(evaluator.evaluate(space.allocations(children)))
    after = search.charged(evaluator, log=log, population=everyone).ranked()
    return after.replaced(gains=(*search.gains, after.gain_over(search))[-QUIET_GENERATIONS:])


def randomness(log: SteeringLog) -> np.random.Generator:
    """The draws of the log's latest move, which depend on nothing but its seed and its place."""
    return np.random.default_rng([log.seed, len(log.steps), log.generations])


def evaluator_of(settings: OptimiserSettings, fund: Fund) -> Evaluator:
    """Return an evaluator of the criteria and of the indicators under a requirement."""
    names = dict.fromkeys([*problem.criteria_of(settings, fund), *settings.requirements])
    return Evaluator(fund, list(names), "search")


def signs_of(settings: OptimiserSettings, fund: Fund) -> dict[str, int]:
    """Return, by criterion, 1 if more is better and −1 if less is."""
    return {name: fund.indicators[name].sign for name in problem.criteria_of(settings, fund)}


def scales_of(population: Population) -> dict[str, measures.CriterionScale]:
    """Return the spread of each indicator over a population."""
    return {name: measures.CriterionScale.of(values) for name, values in population.values.items()}
