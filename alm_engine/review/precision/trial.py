"""Measuring every method on a study, by cost, bias and variance (Pougeoise 3.4).

A pilot projects the grid on the study's own draws. Shortcuts are linear, so their bias and their
variance follow from its batches, with no resampling. Other draws cannot be had from those
batches: each kind is projected on a few cells, which gives the ratios of their noises.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from alm_engine.fund import Allocations, Estimate
from alm_engine.review.precision.counts import scenarios_of, with_scenarios
from alm_engine.review.precision.methods import METHODS, Merit, fewest_for
from alm_engine.scenarios.scenario_set import Sampling
from alm_engine.scoring import Grid, build_grid, needed_indicators
from alm_engine.scoring.grid import Integers
from alm_engine.scoring.scores import deviations, score
from alm_engine.shortcuts.precision.measures import TOTAL, typical
from alm_engine.shortcuts.precision.plans import ShortcutPlan, plan_for, within_range
from alm_engine.shortcuts.sampling import first_cells
from alm_engine.study import Study

PILOT_SCENARIOS = 1000, 2000  # the study's own count, kept within these
PROBED_CELLS = 5  # each with a neighbour, on twice the pilot's scenarios
SAMPLINGS: tuple[Sampling, ...] = get_args(Sampling)

Figures = Mapping[str, Estimate]
Merits = dict[str, dict[str, Merit]]  # by figure, then by method


@dataclass(frozen=True)
class Trial:
    """The projections that compare all methods, on a grid thinned to `most_cells`."""

    study: Study
    most_cells: int  # in the pilot; a larger grid is thinned

    @cached_property
    def runs(self) -> list[tuple[Study, Allocations]]:
        """What to project: the pilot, then the probe of each kind of draws."""
        pilot, grid = with_scenarios(self.study, self._scenarios), self._grid
        probe = with_scenarios(self.study, 2 * self._scenarios)
        cells = grid.allocations[self._probed.ravel()]
        return [(pilot, grid.allocations), *((probe.changed(draws=k), cells) for k in SAMPLINGS)]

    @property
    def indicators(self) -> tuple[str, ...]:
        """The indicators that the study scores or bounds."""
        return tuple(needed_indicators(self.study.settings.scores, self.study.settings.accept))

    def merits(self, study: Study, results: Sequence[Figures]) -> Merits:
        """Return the merits by figure and method, from the results of `runs`."""
        pilot = results[0]

        def scored(figures: Figures) -> dict[str, Estimate]:
            scores = score(study.settings.scores, study.fund.indicators, figures, pilot)
            return {TOTAL: scores.total, **figures}

        truth, probes = scored(pilot), dict(zip(SAMPLINGS, map(scored, results[1:]), strict=True))
        merits = {name: self._of_draws(name, truth, probes) for name in truth}
        share = study.settings.shortcut.share
        for key, method in METHODS.items():
            if method.draws or not (plans := self._plans(key, share)):
                continue
            expected = {name: _expected(plans[0], pilot[name], share) for name in pilot}
            for name, each in expected.items():
                each.value[:] = within_range(study.fund.indicators[name], each.value)
            for name, each in scored(expected).items():
                bias = typical(each.value - truth[name].value)
                noises = self._noises(each, self._pairs)
                merits[name][key] = Merit(plans[1].cost(share), bias, *noises, fewest_for(share))
        return merits

    def _plans(self, key: str, share: float) -> tuple[ShortcutPlan, ShortcutPlan] | None:
        """Return a method's plan on the pilot's grid, for errors, and the study's, for cost."""
        shortcut, windows = METHODS[key].shortcut, int(1 / share + 1e-9)
        thinned, whole = (plan_for(grid, shortcut, windows) for grid in (self._grid, self._whole))
        return (thinned, whole) if thinned and whole else None

    def _of_draws(
        self, name: str, truth: Figures, probes: Mapping[Sampling, Figures]
    ) -> dict[str, Merit]:
        pairs = np.arange(self._probed.size).reshape(2, -1)
        probed = {kind: np.array(self._noises(each[name], pairs)) for kind, each in probes.items()}
        own, merits = probed[self.study.settings.draws], {}
        for key, method in METHODS.items():
            if method.draws:
                ratios = np.divide(probed[method.draws], own, out=np.ones(2), where=own > 0)
                noise, gap = (ratios * self._noises(truth[name], self._pairs)).tolist()
                merits[key] = Merit(1.0, 0.0, noise, gap if method.shared else noise * math.sqrt(2))
        return merits

    def _noises(self, estimate: Estimate, pairs: Integers) -> tuple[float, float]:
        root, gaps = math.sqrt(self._scenarios), estimate[pairs[0]] - estimate[pairs[1]]
        return root * typical(estimate.se), root * typical(gaps.se)

    @property
    def _scenarios(self) -> int:
        return int(np.clip(scenarios_of(self.study), *PILOT_SCENARIOS))

    @cached_property
    def _whole(self) -> Grid:
        return build_grid(self.study.settings.grid, self.study.fund.classes)

    @cached_property
    def _grid(self) -> Grid:
        """Evenly spread levels of each axis, ends included."""
        grid, sizes = self._whole, np.array(self._whole.lattice.shape)
        while sizes.prod() > self.most_cells and sizes.max() > 2:
            sizes[sizes.argmax()] -= 1
        kept = [
            np.linspace(0, count - 1, size).round().astype(np.intp)
            for count, size in zip(grid.lattice.shape, sizes, strict=True)
        ]
        cells = grid.lattice[np.ix_(*kept)].ravel()
        levels = {axis: grid.levels[axis][at] for axis, at in zip(grid.axes, kept, strict=True)}
        positions = np.indices(tuple(sizes)).reshape(len(sizes), -1).T
        return Grid(grid.classes, grid.weights[cells], levels, positions, grid.turnover[cells])

    @cached_property
    def _pairs(self) -> Integers:
        """(2, pairs): the cells that are one step apart."""
        lattice = self._grid.lattice
        lines = (np.moveaxis(lattice, axis, 0) for axis in range(lattice.ndim))
        return np.hstack([[each[:-1].ravel(), each[1:].ravel()] for each in lines]).astype(np.intp)

    @cached_property
    def _probed(self) -> Integers:
        """(2, pairs): cells spread over the grid, and a neighbour of each."""
        pairs = self._pairs if self._pairs.size else np.zeros((2, 1), dtype=np.intp)
        cells = first_cells(self._grid, PROBED_CELLS)
        return pairs[:, [int((pairs == cell).any(axis=0).argmax()) for cell in cells]]


def _expected(plan: ShortcutPlan, pilot: Estimate, share: float) -> Estimate:
    """The mean of the plan's estimate, with batches that carry its variance.

    The windows, and the scenarios beyond them, are independent; every batch of the pilot is a
    sample of what each would add.
    """
    errors, count = deviations(pilot), pilot.batches.shape[1]
    in_full, *windows = (part.spread(errors[part.cells]) for part in plan.parts)
    stretches = [math.sqrt(share) * (in_full + each / share) for each in windows]
    stretches.append(math.sqrt(max(1 - share * len(windows), 0.0)) * in_full)
    width = count * len(stretches)
    wide = np.hstack(stretches) * math.sqrt(width * (width - 1) / (count * (count - 1)))
    value = np.sum([part.spread(pilot.value[part.cells, None]) for part in plan.parts], axis=0)
    return Estimate(value[:, 0], value + wide)
