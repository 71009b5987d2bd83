"""Strategies as rows of genes: the weights, the end of a glide path, then the other levers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.fund import Allocations, AssetClass, Fund, Lever
from alm_engine.optimiser.problem import Bounds, constraints_of, final_constraints_of
from alm_engine.optimiser.region import Region, region_of
from alm_engine.optimiser.settings import OptimiserSettings


@dataclass(frozen=True)
class Space:
    """Every strategy that the allocation constraints allow. Genes are (individuals, genes)."""

    regions: tuple[Region, ...]  # of the weights, then of the final weights if they are searched
    ranges: Mapping[Lever, tuple[float, float]]  # of the levers that are one number

    @classmethod
    def of(
        cls, settings: OptimiserSettings, classes: Sequence[AssetClass], narrowed: Bounds | None
    ) -> Self:
        """Build the space. `narrowed`, if given, replaces the bounds of the starting weights."""
        start = constraints_of(settings, classes)
        if narrowed:
            lower, upper = zip(*(narrowed[each.name] for each in classes), strict=True)
            start = replace(start, lower=lower, upper=upper)
        regions, genes = [region_of(start)], settings.genes
        if genes.final_weights is not None:
            regions.append(region_of(final_constraints_of(settings, classes)))
        ranges: dict[Lever, tuple[float, float] | None] = {
            "index_linked_share": genes.index_linked_share,
            "rebalancing_period": genes.rebalancing_period,
        }
        return cls(tuple(regions), {lever: ends for lever, ends in ranges.items() if ends})

    @property
    def blocks(self) -> list[tuple[slice, Region]]:
        """The columns of each set of weights, with its region."""
        size = len(self.regions[0].centre)
        return [(slice(k * size, (k + 1) * size), each) for k, each in enumerate(self.regions)]

    @property
    def scalars(self) -> slice:
        """The columns of the levers that are one number."""
        return slice(self.blocks[-1][0].stop, None)

    @property
    def lower(self) -> Floats:
        """The least value of each gene."""
        lows = [ends[0] for ends in self.ranges.values()]
        return np.concatenate([*(region.lower for region in self.regions), lows])

    @property
    def upper(self) -> Floats:
        """The greatest value of each gene."""
        highs = [ends[1] for ends in self.ranges.values()]
        return np.concatenate([*(region.upper for region in self.regions), highs])

    def holds(self, genes: Floats) -> NDArray[np.bool_]:
        """Mark the individuals that obey every constraint on allocations."""
        within = (genes >= self.lower) & (genes <= self.upper)
        inside = np.asarray(within[:, self.scalars].all(axis=1))
        for columns, region in self.blocks:
            inside &= region.constraints.hold(genes[:, columns])
        return inside

    def repair(self, genes: Floats, random: np.random.Generator) -> Floats:
        """Nearby genes that obey every constraint.

        Years are rounded up or down at random, without bias, so that short steps still count.
        """
        parts = [region.repair(genes[:, columns]) for columns, region in self.blocks]
        for values, (lever, ends) in zip(genes.T[self.scalars], self.ranges.items(), strict=True):
            if lever == "rebalancing_period":
                values = np.floor(values + random.random(len(values)))
            parts.append(values.clip(*ends))
        return np.column_stack(parts)

    def allocations(self, genes: Floats) -> Allocations:
        """Return the weights and the levers that these genes stand for."""
        weights, *final = (genes[:, columns].copy() for columns, _region in self.blocks)
        levers = dict(zip(self.ranges, genes.T[self.scalars].copy(), strict=True))
        return Allocations(weights, levers | {"final_weights": final[0]} if final else levers)

    def genes(self, allocations: Allocations, fund: Fund) -> Floats:
        """Return the genes of allocations. A lever left out takes the study's own setting."""
        parts = [allocations.weights]
        if len(self.regions) > 1:
            parts.append(allocations.levers.get("final_weights", allocations.weights))
        for lever in self.ranges:
            own = np.full(len(allocations), fund.levers[lever] or 0.0)
            parts.append(allocations.levers.get(lever, own))
        return np.column_stack(parts)
