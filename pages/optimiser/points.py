"""Allocations and their figures as flat named numbers, the form in which charts carry them."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations, Lever
from alm_engine.optimiser import Population

Columns: TypeAlias = Mapping[str, Floats]
"""An indicator is under its own name, which never holds the colon of the prefixes below."""

Point: TypeAlias = Mapping[str, float]

WEIGHT = "weight:"
FINAL = "final:"
LEVER = "lever:"
ERROR = "error:"

SCALAR_LEVERS: tuple[Lever, ...] = ("index_linked_share", "rebalancing_period")


def strategy_columns(allocations: Allocations, classes: Sequence[str]) -> dict[str, Floats]:
    """The allocations' weights and levers, by prefixed key."""
    columns = {WEIGHT + name: allocations.weights[:, k] for k, name in enumerate(classes)}
    for lever, values in allocations.levers.items():
        if lever == "final_weights":
            columns |= {FINAL + name: values[:, k] for k, name in enumerate(classes)}
        else:
            columns[LEVER + lever] = values
    return columns


def columns_of(population: Population, classes: Sequence[str]) -> dict[str, Floats]:
    """The population's weights, levers, indicators and errors, by key."""
    errors = {ERROR + name: values for name, values in population.errors.items()}
    return strategy_columns(population.allocations, classes) | population.values | errors


def point_at(columns: Columns, row: int) -> dict[str, float]:
    """One row of the columns."""
    return {key: float(values[row]) for key, values in columns.items()}


def from_browser(data: Mapping[str, float | None]) -> dict[str, float]:
    """A point sent back by the browser, with NaN again where JSON had null."""
    return {key: math.nan if value is None else float(value) for key, value in data.items()}


def allocation_of(point: Point, classes: Sequence[str]) -> Allocations:
    """The point's weights and levers, as a single allocation."""
    levers: dict[Lever, Floats] = {
        lever: np.array([point[LEVER + lever]]) for lever in SCALAR_LEVERS if LEVER + lever in point
    }
    if FINAL + classes[0] in point:
        levers["final_weights"] = np.array([[point[FINAL + name] for name in classes]])
    return Allocations(np.array([[point[WEIGHT + name] for name in classes]]), levers)


def row_of(point: Point, columns: Columns) -> int | None:
    """The first row that follows the same strategy, if there is one."""
    genes = [key for key in columns if key.startswith((WEIGHT, FINAL, LEVER))]
    same = np.all([columns[key] == point.get(key, math.nan) for key in genes], axis=0)
    return int(same.argmax()) if same.any() else None
