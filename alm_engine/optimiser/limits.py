"""Investment limits read from a front, and how far they can be trusted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Floats, Fund, Lever
from alm_engine.i18n import _
from alm_engine.optimiser import boxes
from alm_engine.optimiser.front import Front
from alm_engine.optimiser.population import Evaluator
from alm_engine.optimiser.problem import constraints_of
from alm_engine.portable import Record

SAMPLES, MOST_SAMPLES = 100, 20_000
# How much of the way from the target to a failure is kept, in each round of tightening.
REACHES = (0.95, 0.85, 0.7, 0.5)
GUESSES = 4_000
LOTS = 5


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
    front: Front, fund: Fund, samples: int = SAMPLES, seed: int = 0, target: int | None = None
) -> FrontLimits:
    """Limits around a row of the front, by default its compromise.

    The fund evaluates, in full and on the required indicators alone, `samples` allocations
    for the envelope and, if some fail, about as many for the tighter limits.
    """
    target = front.compromise if target is None else target
    if not 1 <= samples <= MOST_SAMPLES:
        message = _("The number of allocations to sample must be from 1 to {most}.")
        raise InputError(message.format(most=MOST_SAMPLES))
    if not 0 <= target < len(front.population):
        message = _("The front has no row {row}: its rows run from 0 to {last}.")
        raise InputError(message.format(row=target, last=len(front.population) - 1))
    trial = _Trial(front, fund, target, np.random.default_rng(seed))
    box = np.array([front.population.weights.min(axis=0), front.population.weights.max(axis=0)])
    met = trial.judge(boxes.draw(box, samples, trial.random))
    envelope = trial.summary(box, met)
    return FrontLimits(
        envelope=envelope,
        tighter=envelope if met.all() else trial.tighter(box, samples),
        target=target,
        levers={
            lever: values[target].tolist() for lever, values in front.population.levers.items()
        },
        scenario_years=trial.evaluator.scenario_years,
    )


class _Trial:
    """Tries allocations around one target, and learns from them where the requirements fail."""

    def __init__(self, front: Front, fund: Fund, row: int, random: np.random.Generator) -> None:
        self.classes, self.random = front.classes, random
        self.requirements = front.settings.requirements
        self.constraints = constraints_of(front.settings, fund.classes)
        self.evaluator = Evaluator(fund, list(self.requirements), "full")
        self.evaluated = self.evaluator.complete(front.population[[row]])  # the target first
        self.target = self.evaluated.weights[0]
        self.tried, self.met = self.target[None], np.array([True])

    def judge(self, weights: Floats) -> NDArray[np.bool_]:
        """Which meet the constraints. Only those that obey the allocation's are evaluated."""
        met = self.constraints.hold(weights)
        if self.requirements and met.any():
            # Limits that leave no room give the same allocation again and again.
            unique, rows = np.unique(weights[met], axis=0, return_inverse=True)
            levers = self.evaluated[[0] * len(unique)].allocations.levers
            judged = self.evaluator.evaluate(Allocations(unique, levers))
            self.evaluated = self.evaluated.joined(judged)
            met[met] = judged.meets(self.requirements)[rows]
        self.tried, self.met = np.vstack([self.tried, weights]), np.append(self.met, met)
        return met

    def tighter(self, box: Floats, samples: int) -> SampledLimits:
        """Shrink the box until `samples` new draws in a row meet the constraints."""
        box = boxes.within_groups(box, self.target, self.constraints)
        for reach in REACHES:
            guessed = boxes.draw(box, GUESSES, self.random)
            weights = np.vstack([self.tried, guessed])
            met = np.append(self.met, self._guess(guessed))
            box = boxes.cut(box, self.target, weights, met, reach)
            weights = boxes.draw(box, samples, self.random)
            # In lots, so that a box is given up at its first failure.
            if all(self.judge(lot).all() for lot in np.array_split(weights, min(LOTS, samples))):
                return self.summary(box, np.ones(samples, dtype=bool))
        box = boxes.cut(box, self.target, self.tried, self.met, REACHES[-1])
        return self.summary(box, self.met[boxes.inside(box, self.tried)])

    def summary(self, box: Floats, met: NDArray[np.bool_]) -> SampledLimits:
        lower, upper = boxes.reachable(box, self.target)
        rows = zip(self.classes, np.column_stack([lower, self.target, upper]).tolist(), strict=True)
        limits = {name: Limit(*row) for name, row in rows}
        return SampledLimits(limits=limits, sampled=len(met), met=int(met.sum()))

    def _guess(self, weights: Floats) -> NDArray[np.bool_]:
        """Which would meet the constraints, by a regression on the allocations evaluated.

        It costs no evaluation, and only chooses where to cut: no count rests on it.
        """
        met = self.constraints.hold(weights)
        known, asked = self._terms(self.evaluated.weights), self._terms(weights)
        for name, wanted in self.requirements.items():
            values = self.evaluated.values[name]
            finite = np.isfinite(values)
            slopes = np.linalg.lstsq(known[finite], values[finite] - values[0], rcond=1e-9)[0]
            guessed = values[0] + asked @ slopes
            met &= (guessed >= wanted.minimum) & (guessed <= wanted.maximum)
        return met

    def _terms(self, weights: Floats) -> Floats:
        """Moves from the target, and their products if there are enough evaluations to fit them."""
        moves = (weights - self.target)[:, 1:]  # the first follows from the others
        first, second = np.triu_indices(moves.shape[1])
        if len(self.evaluated) < 2 * (moves.shape[1] + len(first)):
            return moves
        return np.hstack([moves, moves[:, first] * moves[:, second]])
