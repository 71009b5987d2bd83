"""Allocations with what a fund says of them."""

from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from alm_engine.common.arrays import Floats
from alm_engine.common.portable import Array, Record
from alm_engine.fund import Allocations, Effort, Estimate, Fund, Lever
from alm_engine.optimiser.conditions import Requirement

_COLUMNS = ("levers", "values", "errors", "batches", "completed")


class Population(Record):
    """Individuals and their indicators, a row each. `weights` and `levers` as in `Allocations`.

    `values` and `errors` (standard errors) are (individuals,) by indicator; `rough` names the
    indicators that the fund estimated from fewer scenarios. `batches`, as in `Estimate`, are
    kept only from a full evaluation, so that a generation stays light to send. `completed` is 1
    for a value inferred from other allocations.
    """

    weights: Array
    levers: dict[Lever, Array]
    values: dict[str, Array]
    errors: dict[str, Array]
    rough: tuple[str, ...]
    batches: dict[str, Array] = Field(default_factory=dict)
    completed: dict[str, Array] = Field(default_factory=dict)

    @property
    def allocations(self) -> Allocations:
        """Writable copies, since compiled kernels treat read-only arrays as another type."""
        levers = {lever: values.copy() for lever, values in self.levers.items()}
        return Allocations(self.weights.copy(), levers)

    @property
    def estimates(self) -> dict[str, Estimate]:
        """By indicator; empty unless the population was evaluated in full."""
        marks = {name: each == 1 for name, each in self.completed.items()}
        return {
            name: Estimate(self.values[name], each, completed=marks.get(name))
            for name, each in self.batches.items()
        }

    def estimated(self, name: str) -> bool:
        """Whether some values of this indicator are inferred from other allocations."""
        return bool(np.any(self.completed.get(name, ())))

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, rows: slice | Sequence[int] | NDArray[np.integer | np.bool_]) -> Self:
        columns = {
            field: {key: column[rows] for key, column in getattr(self, field).items()}
            for field in _COLUMNS
        }
        return self.replaced(weights=self.weights[rows], **columns)

    def joined(self, other: Self) -> Self:
        """These individuals, then the other's."""

        def stacked(field: str) -> dict[str, Floats]:
            ours, theirs = getattr(self, field), getattr(other, field)
            return {key: np.concatenate([ours[key], theirs[key]]) for key in ours}

        return self.replaced(
            weights=np.vstack([self.weights, other.weights]),
            rough=sorted({*self.rough, *other.rough}),
            **{field: stacked(field) for field in _COLUMNS},
        )

    def costs(self, signs: Mapping[str, int]) -> Floats:
        """(individuals, criteria), turned so that less is better."""
        return np.column_stack([-sign * self.values[name] for name, sign in signs.items()])

    def misses(self, requirement: Requirement) -> Floats:
        """How far each individual is outside the range; infinite where there is no value."""
        values = self.values[requirement.indicator]
        known = np.isfinite(values)
        values = np.where(known, values, 0)
        misses = np.abs(values - values.clip(requirement.minimum, requirement.maximum))
        return np.where(known, misses, np.inf)

    def meets(self, requirements: Mapping[str, Requirement]) -> NDArray[np.bool_]:
        """Mark who has a value for every indicator, within the range required if there is one."""
        ranges = [requirements.get(name, Requirement(name)) for name in self.values]
        return np.all([self.misses(each) == 0 for each in ranges], axis=0)


class Evaluator:
    """Asks a fund for what is missing, and counts the cost."""

    def __init__(self, fund: Fund, indicators: Sequence[str], effort: Effort) -> None:
        self.fund, self.indicators, self.effort = fund, list(indicators), effort
        self.evaluations = 0
        self.scenario_years = 0

    def evaluate(self, allocations: Allocations) -> Population:
        """Return these allocations as a population, with their indicators."""
        weights, levers = allocations.weights, dict(allocations.levers)
        blank = Population(weights=weights, levers=levers, values={}, errors={}, rough=())
        return self.complete(blank)

    def today(self) -> Population:
        """The portfolio held now, with the study's own levers."""
        return self.evaluate(Allocations.held(self.fund.classes))

    def complete(self, population: Population) -> Population:
        """Return the same individuals with exactly these indicators, evaluating those missing."""
        missing = [name for name in self.indicators if name not in population.values]
        values, errors = dict(population.values), dict(population.errors)
        rough, batches = set(population.rough), dict(population.batches)
        completed = dict(population.completed)
        if missing and len(population):
            evaluation = self.fund.evaluate(population.allocations, missing, effort=self.effort)
            self.evaluations += len(population)
            self.scenario_years += evaluation.scenario_years
            for name in missing:
                estimate = evaluation.estimates[name]
                values[name], errors[name] = estimate.value, estimate.se
                rough |= {name} if estimate.rough else set()
                completed |= {name: estimate.estimated.astype(float)}
                batches |= {name: estimate.batches} if self.effort == "full" else {}
        return population.replaced(
            values={name: values.get(name, ()) for name in self.indicators},
            errors={name: errors.get(name, ()) for name in self.indicators},
            rough=sorted(rough.intersection(self.indicators)),
            batches={name: batches[name] for name in self.indicators if name in batches},
            completed={name: completed.get(name, ()) for name in self.indicators},
        )
