"""What the grid, the scores, the optimiser and the pages know about a fund."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, Self, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from alm_engine.common import class_labels
from alm_engine.common.arrays import Floats
from alm_engine.fund.indicators import Indicator

Effort: TypeAlias = Literal["full", "search"]
"""Under "search" a fund may answer from fewer scenarios, and marks those estimates `rough`."""

Lever: TypeAlias = Literal["index_linked_share", "rebalancing_period", "final_weights"]


@dataclass(frozen=True)
class AssetClass:
    """A class of assets, with today's weight and the span of weights that may be tested."""

    name: str
    written: str  # its label in the study, for whatever is stored
    today: float  # share of the portfolio held now
    span: tuple[float, float] = (0.0, 1.0)  # the weights that the fund can answer for

    @property
    def label(self) -> str:
        """The name on screen: as written in the study, or translated if it is a usual one."""
        return class_labels.shown(self.written)


@dataclass(frozen=True)
class Allocations:
    """Investment strategies, one per row.

    `weights` is (allocations, classes), in the fund's order of classes, and rows sum to one.
    `levers` holds what a strategy may set besides; the study's value stands for one left out:

    - `index_linked_share` (allocations,): the index-linked part of the bonds;
    - `rebalancing_period` (allocations,): whole years between two returns to the weights;
    - `final_weights` (allocations, classes): where a straight glide path ends at the horizon.
    """

    weights: Floats
    levers: Mapping[Lever, Floats] = field(default_factory=dict)

    @classmethod
    def held(cls, classes: Sequence[AssetClass]) -> Self:
        """Return today's weights, as a single row."""
        return cls(np.array([[each.today for each in classes]]))

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, rows: slice | Sequence[int] | NDArray[np.integer | np.bool_]) -> Self:
        levers = {lever: values[rows] for lever, values in self.levers.items()}
        return type(self)(self.weights[rows], levers)


@dataclass(frozen=True)
class Reference:
    """An allocation worth comparing with, such as a matching portfolio."""

    label: str  # untranslated
    allocation: Allocations  # a single row


@dataclass(frozen=True)
class Estimate:
    """One indicator for several allocations, with its simulation error.

    `value` is (allocations,). `batches` is (allocations, batches): what each independent batch
    of scenarios says about the value, linearised, so that the error of `value` is the error of
    their mean. All allocations see the same batches, which pairs their differences.

    `completed`, (allocations,), marks values inferred from other allocations, never projected.
    Their batches carry the error of that inference too.
    """

    value: Floats
    batches: Floats
    rough: bool = False
    completed: NDArray[np.bool_] | None = None

    @property
    def estimated(self) -> NDArray[np.bool_]:
        """Which values were inferred and not projected, (allocations,); never None."""
        return np.zeros(len(self.value), dtype=bool) if self.completed is None else self.completed

    @property
    def se(self) -> Floats:
        """Standard error, (allocations,)."""
        return self.batches.std(axis=1, ddof=1) / np.sqrt(self.batches.shape[1])

    def __getitem__(self, rows: slice | Sequence[int] | NDArray[np.integer | np.bool_]) -> Self:
        return type(self)(self.value[rows], self.batches[rows], self.rough, self.estimated[rows])

    def __sub__(self, other: Self) -> Self:
        """The paired difference; one of the two may hold a single allocation."""
        rough, completed = self.rough or other.rough, self.estimated | other.estimated
        return type(self)(self.value - other.value, self.batches - other.batches, rough, completed)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """Stack the estimates of several groups of allocations, in order."""
        return cls(
            np.concatenate([part.value for part in parts]),
            np.concatenate([part.batches for part in parts]),
            any(part.rough for part in parts),
            np.concatenate([part.estimated for part in parts]),
        )


@dataclass(frozen=True)
class Evaluation:
    """Estimates by indicator name, and the scenario-years projected to get them."""

    estimates: Mapping[str, Estimate]  # by indicator name
    scenario_years: int  # projected to obtain them


class Fund(Protocol):
    """A model of a fund. The same allocation always gives the same estimates."""

    @property
    def classes(self) -> Sequence[AssetClass]:
        """The classes of assets, in the order of an allocation's weights."""

    @property
    def indicators(self) -> Mapping[str, Indicator]:
        """The indicators by name: the plain ones, then each under each condition."""

    @property
    def levers(self) -> Mapping[Lever, float | None]:
        """The levers that it obeys, with the study's setting (None for no glide path)."""

    @property
    def references(self) -> Mapping[str, Reference]:
        """The allocations worth comparing with, by name; a fund may have none."""

    def evaluate(
        self, allocations: Allocations, indicators: Sequence[str], effort: Effort = "full"
    ) -> Evaluation:
        """Estimate the named indicators for each allocation, all on the same draws."""

    def details(self, allocation: Allocations) -> dict[str, Any]:
        """What lies behind one allocation's indicators, as sections of plain JSON values."""


@runtime_checkable
class Cautious(Protocol):
    """A fund that can tell when its inputs, though valid, do not fit together."""

    def cautions(self) -> list[str]:
        """Return a warning for each such mismatch, in the current language."""
