"""Investment limits read from a front, and how far they can be trusted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Floats, Fund, Lever
from alm_engine.i18n import _
from alm_engine.optimiser.constraints import Constraints
from alm_engine.optimiser.front import Front
from alm_engine.optimiser.operators.sampler import sample_weights
from alm_engine.optimiser.population import Evaluator
from alm_engine.optimiser.problem import constraints_of
from alm_engine.optimiser.record import Record
from alm_engine.optimiser.region import Region

MOST_SAMPLES = 20_000
# How much of the way from the target to a failure is kept, in each round of tightening.
REACHES = (0.9, 0.75, 0.5)


class Limit(NamedTuple):
    min: float
    target: float
    max: float


class SampledLimits(Record):
    """Limits by class, and how allocations drawn uniformly inside them fared."""

    limits: dict[str, Limit]
    sampled: int
    met: int  # those that obey every allocation constraint and meet every requirement

    @property
    def share_met(self) -> float:
        return self.met / self.sampled


class FrontLimits(Record):
    envelope: SampledLimits  # the range of each weight on the front
    tighter: SampledLimits  # all that were sampled inside these meet the constraints
    target: int  # its row in the front
    levers: dict[Lever, float | tuple[float, ...]]  # the target's, which every sample shares
    scenario_years: int


def limits_from(
    front: Front, fund: Fund, samples: int = 200, seed: int = 0, target: int | None = None
) -> FrontLimits:
    """Limits around a row of the front, by default its compromise.

    The fund evaluates at most `samples` allocations in full, in each of at most four calls,
    and none if nothing is required of an indicator.
    """
    target = front.compromise if target is None else target
    if not 1 <= samples <= MOST_SAMPLES:
        message = _("The number of allocations to sample must be from 1 to {most}.")
        raise InputError(message.format(most=MOST_SAMPLES))
    trial = _Trial(front, fund, target, samples, np.random.default_rng(seed))
    box = np.array([front.population.weights.min(axis=0), front.population.weights.max(axis=0)])
    weights, met = trial.sample(box)
    envelope = trial.summary(box, met)
    for reach in REACHES:
        if met.all():
            break
        box = trial.within_allocation_constraints(_cut(box, trial.target, weights, met, reach))
        weights, met = trial.sample(box)
    if not met.all():
        box = _cut(box, trial.target, weights, met, REACHES[-1])
        # The target is known to pass, so the count is never empty.
        met = np.append(met[_inside(box, weights)], True)
    return FrontLimits(
        envelope=envelope,
        tighter=trial.summary(box, met),
        target=target,
        levers={
            lever: values[target].tolist() for lever, values in front.population.levers.items()
        },
        scenario_years=trial.evaluator.scenario_years,
    )


class _Trial:
    """Samples boxes around one target. A box is (2, classes): the minimums, then the maximums."""

    def __init__(
        self, front: Front, fund: Fund, target: int, samples: int, random: np.random.Generator
    ) -> None:
        self.front, self.row, self.samples, self.random = front, target, samples, random
        self.target = front.population.weights[target]
        self.constraints = constraints_of(front.settings, fund.classes)
        self.evaluator = Evaluator(fund, list(front.settings.requirements), "full")

    def sample(self, box: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """Weights drawn inside the box, and which of them meet the constraints."""
        weights = sample_weights(Region(_constraints(box)), self.samples, self.random)
        met = self.constraints.hold(weights)
        if requirements := self.front.settings.requirements:
            levers = self.front.population.allocations[[self.row] * len(weights)].levers
            judged = self.evaluator.evaluate(Allocations(weights, levers)[met])
            met[met] = judged.meets(requirements)
        return weights, met

    def within_allocation_constraints(self, box: Floats) -> Floats:
        """Cut until no corner breaks a limit on a group, which costs no evaluation to know."""
        for group, ceiling in zip(self.constraints.groups, self.constraints.ceilings, strict=True):
            row = np.array(group)
            worst = _constraints(box).lowest(-row)
            if worst is not None and worst @ row > ceiling:
                # Shrink the sides that raise the group's total, all in the same proportion.
                sides = np.array([row < 0, row > 0])
                rise = ((box - self.target) * row)[sides].sum()
                kept = np.clip((ceiling - self.target @ row) / max(rise, 1e-300), 0, 1)
                box = np.where(sides, self.target + kept * (box - self.target), box)
        return box

    def summary(self, box: Floats, met: NDArray[np.bool_]) -> SampledLimits:
        """Each end is drawn in to what the other classes' limits leave within reach."""
        lower = np.maximum(box[0], box[1] - (box[1].sum() - 1))
        upper = np.minimum(box[1], box[0] + (1 - box[0].sum()))
        ends = np.minimum(lower, self.target), self.target, np.maximum(upper, self.target)
        rows = zip(self.front.classes, np.column_stack(ends).tolist(), strict=True)
        limits = {name: Limit(*row) for name, row in rows}
        return SampledLimits(limits=limits, sampled=len(met), met=int(met.sum()))


def _cut(
    box: Floats, target: Floats, weights: Floats, met: NDArray[np.bool_], reach: float
) -> Floats:
    """Shut out each failure, nearest first, by moving the side that loses the fewest successes."""
    box, widths = box.copy(), np.maximum(box[1] - box[0], 1e-300)
    failures = weights[~met]
    failures = failures[np.argsort((np.abs(failures - target) / widths).max(axis=1), kind="stable")]
    for failure in failures:
        if _inside(box, failure[None])[0] and (apart := failure != target).any():
            above, edges = failure > target, target + reach * (failure - target)
            successes = weights[met & _inside(box, weights)]
            lost = np.where(above, successes > edges, successes < edges).sum(axis=0)
            narrowing = np.abs(np.where(above, box[1], box[0]) - edges) / widths  # breaks ties
            column = np.where(apart, lost + narrowing, np.inf).argmin()
            box[int(above[column]), column] = edges[column]
    return box


def _inside(box: Floats, weights: Floats) -> NDArray[np.bool_]:
    return ((weights >= box[0]) & (weights <= box[1])).all(axis=1)


def _constraints(box: Floats) -> Constraints:
    return Constraints(tuple(box[0]), tuple(box[1]))
