"""A grid of allocations: building it, reading it in slices, extending it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, AssetClass
from alm_engine.scoring.settings import (
    TOLERANCE,
    WEIGHT_DECIMALS,
    GridSettings,
    imbalance,
    unknown_classes,
)

Integers: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

ABSENT = -1  # in place of a cell's number where a table has no such allocation
TIE_DECIMALS = 9  # scores or turnovers that agree this far are tied


@dataclass(frozen=True)
class Slice:
    """Two axes of a grid, laid out as a heatmap, with the others held at the weights `at`."""

    x: str
    y: str
    x_levels: Floats
    y_levels: Floats
    at: Mapping[str, float]
    cells: Integers  # (y levels, x levels): the number of each cell, or ABSENT

    def take(self, values: NDArray[np.number | np.bool_]) -> Floats:
        """Lay out one value per cell as (y levels, x levels), with NaN where a cell is absent."""
        return np.where(self.cells == ABSENT, np.nan, values[self.cells])


@dataclass(frozen=True)
class Grid:
    """Allocations, called cells, that sit on a lattice. Cells are numbered by row of `weights`."""

    classes: tuple[AssetClass, ...]  # `today` is NaN where it is not known
    weights: Floats  # (cells, classes)
    levels: Mapping[str, Floats]  # by axis: the weights tested, increasing
    positions: Integers  # (cells, axes): indices into `levels`
    turnover: Floats  # (cells,): Σ|weight − today|, NaN if today is not known

    def __len__(self) -> int:
        return len(self.weights)

    @property
    def axes(self) -> tuple[str, ...]:
        """The names of the classes that vary."""
        return tuple(self.levels)

    @property
    def labels(self) -> dict[str, str]:
        """The label of each class, by name."""
        return {each.name: each.label for each in self.classes}

    @property
    def allocations(self) -> Allocations:
        """The weights of every cell, as a fund takes them."""
        return Allocations(self.weights)

    @cached_property
    def lattice(self) -> Integers:
        """One dimension per axis: the number of the cell at each position, or ABSENT."""
        lattice = np.full([len(levels) for levels in self.levels.values()], ABSENT, dtype=np.intp)
        lattice[tuple(self.positions.T)] = np.arange(len(self))
        return lattice

    @cached_property
    def preference(self) -> Integers:
        """The cells in the order that settles ties: least turnover, then lowest on the axes."""
        turnover = np.nan_to_num(self.turnover.round(TIE_DECIMALS), nan=np.inf)
        return np.lexsort((*self.positions.T[::-1], turnover))

    def best(self, values: Floats, among: Mask) -> int | None:
        """The cell with the highest value, or None if there is none to choose from."""
        cells = self.preference[among[self.preference]]
        return int(cells[values[cells].round(TIE_DECIMALS).argmax()]) if len(cells) else None

    def allocation(self, cell: int) -> dict[str, float]:
        """Return one cell's weights, by class."""
        return dict(zip(self.labels, self.weights[cell].tolist(), strict=True))

    def slice(self, x: str, y: str, at: Mapping[str, float] | None = None) -> Slice:
        """Return the plane of two axes. Others are held nearest to `at`, or else to today."""
        wanted = {each.name: np.nan_to_num(each.today) for each in self.classes} | dict(at or {})
        held = {
            axis: int(np.abs(levels - wanted[axis]).argmin())
            for axis, levels in self.levels.items()
            if axis not in (x, y)
        }
        cells = self.lattice[tuple(held.get(axis, slice(None)) for axis in self.axes)]
        if self.axes.index(x) < self.axes.index(y):
            cells = cells.T
        weights = {axis: float(self.levels[axis][position]) for axis, position in held.items()}
        return Slice(x, y, self.levels[x], self.levels[y], weights, cells)


def build_grid(settings: GridSettings, classes: Sequence[AssetClass]) -> Grid:
    """Every combination of the axes' levels; the last axis varies fastest."""
    if faults := settings.faults(classes):
        raise InputError(faults)
    levels = {name: np.array(axis.levels) for name, axis in settings.axes.items()}
    positions = np.indices([len(each) for each in levels.values()]).reshape(len(levels), -1)
    chosen = {name: levels[name][index] for name, index in zip(levels, positions, strict=True)}
    weights = _filled(chosen, classes, settings.balancing_class)
    return Grid(tuple(classes), weights, levels, positions.T, turnover_from_today(weights, classes))


def complete_allocation(
    chosen: Mapping[str, float],
    classes: Sequence[AssetClass],
    balancing_class: str | None = None,
    place: str = "allocation",
) -> Floats:
    """All weights, (classes,), from some of them, by the grid's rule. Errors name `place`."""
    if not chosen:
        return np.array([each.today for each in classes])
    faults = list(unknown_classes(chosen, [each.name for each in classes], place))
    faults += [
        _("{place}.{name}: must be from 0 to 1 (write 0.05 for 5%); found {given}.").format(
            place=place, name=name, given=weight
        )
        for name, weight in chosen.items()
        if not 0 <= weight <= 1
    ]
    if balancing_class in chosen:
        balancing_class = None
    if not faults and (cause := imbalance(chosen, classes, balancing_class)):
        faults.append(f"{place}: {cause}")
    if faults:
        raise InputError(faults)
    columns = {name: np.array([weight], dtype=float) for name, weight in chosen.items()}
    return _filled(columns, classes, balancing_class)[0]


def extend_axis(
    settings: GridSettings,
    classes: Sequence[AssetClass],
    name: str,
    side: Literal["below", "above"],
    steps: int = 3,
) -> GridSettings:
    """The grid with up to `steps` more levels on one side of an axis, and all its old cells."""
    axis = settings.axes[name]
    faults = [_("grid.axes.{name}: there is no room for another step.").format(name=name)]
    for count in range(steps, 0, -1):
        low = axis.min - (side == "below") * count * axis.step
        high = axis.levels[-1] + (side == "above") * count * axis.step
        if low < -TOLERANCE or high > 1 + TOLERANCE:
            continue
        ends = {"min": abs(round(low, WEIGHT_DECIMALS)), "max": round(high, WEIGHT_DECIMALS)}
        wider = settings.changed(axes={**settings.axes, name: axis.changed(**ends)})
        if not (faults := wider.faults(classes)):
            return wider
    raise InputError(faults)


def turnover_from_today(weights: Floats, classes: Sequence[AssetClass]) -> Floats:
    """Σ|weight − today| for each row of (allocations, classes)."""
    moves = np.abs(weights - [each.today for each in classes])
    return moves.sum(axis=1).round(WEIGHT_DECIMALS)


def _filled(
    chosen: Mapping[str, Floats], classes: Sequence[AssetClass], balancing_class: str | None
) -> Floats:
    others = {each.name: each.today for each in classes if each.name not in chosen}
    rest = 1 - np.sum(list(chosen.values()), axis=0)
    if balancing_class is None:
        held = sum(others.values()) or 1
        columns = {name: rest * today / held for name, today in others.items()}
    else:
        kept = {name: today for name, today in others.items() if name != balancing_class}
        columns = {name: np.full_like(rest, today) for name, today in kept.items()}
        columns[balancing_class] = rest - sum(kept.values())
    columns |= chosen
    weights = np.column_stack([columns[each.name] for each in classes])
    return np.where(weights > 0, weights.round(WEIGHT_DECIMALS), 0.0)
