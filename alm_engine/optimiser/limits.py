"""Investment limits read from a front, and how far they can be trusted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.common.portable import Record
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Fund, Lever
from alm_engine.optimiser import boxes, corners, rounding
from alm_engine.optimiser.front import Front
from alm_engine.optimiser.population import Evaluator, Population
from alm_engine.optimiser.problem import constraints_of

SAMPLES, MOST_SAMPLES = 100, 20_000
# How much of the way from the target to a failure is kept, in each round of tightening.
REACHES = (0.95, 0.85, 0.7, 0.5)
GUESSES = 4_000
LOTS = 5
CORNERS = 400  # looked at by regression; the worst few are then evaluated
WORST_CORNERS = 4
CORNER_CUTS, CORNER_REACH = 30, 0.8
ROUNDINGS_TRIED = (1, 8)  # the nearest, then a few, then the rest


class Limit(NamedTuple):
    """The range and the target of one class's weight."""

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
        """The share of the allocations drawn that meet the constraints."""
        return self.met / self.sampled


class FrontLimits(Record):
    """The two sets of limits that a front offers, and their target."""

    envelope: SampledLimits  # the range of each weight on the front
    tighter: SampledLimits  # round, and all that were tried inside them meet the constraints
    target: int  # its row in the front
    rounded: Population  # the target of the tighter limits: that row rounded, and evaluated again
    levers: dict[Lever, float | tuple[float, ...]]  # the target's, which every sample shares
    scenario_years: int


def limits_from(
    front: Front,
    fund: Fund,
    samples: int = SAMPLES,
    seed: int = 0,
    target: int | None = None,
    rounded: bool = True,
) -> FrontLimits:
    """Limits around a row of the front, by default its compromise.

    The fund evaluates, in full and on the required indicators alone, `samples` allocations
    for the envelope and about as many for the tighter limits. Without `rounded`, those follow
    the first release's rule, which serves only to reproduce its decisions.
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
    in_full = Evaluator(fund, list(front.population.values), "full")
    aim = front.population[[target]]
    if rounded:
        aim = trial.round_target(aim, in_full)
        tighter = trial.tighter(box, samples)
    else:
        tighter = envelope if met.all() else trial.tighter_by_sample_alone(box, samples)
    return FrontLimits(
        envelope=envelope,
        tighter=tighter,
        target=target,
        rounded=aim,
        levers={
            lever: values[target].tolist() for lever, values in front.population.levers.items()
        },
        scenario_years=trial.evaluator.scenario_years + in_full.scenario_years,
    )


class _Margin(NamedTuple):
    """How far a requirement is from failing: `spare` at the target, plus terms · `slopes`."""

    spare: float
    slopes: Floats  # the first ones are for each class but the first

    def falls(self, classes: int) -> Floats:
        """Return how fast each weight reduces the margin, relative to the median class."""
        rates = np.append(0, -self.slopes[: classes - 1])
        return rates - np.median(rates)


class _Trial:
    """Tries allocations around one target, and learns from them where the requirements fail."""

    def __init__(self, front: Front, fund: Fund, row: int, random: np.random.Generator) -> None:
        self.classes, self.random = front.classes, random
        self.requirements = front.settings.requirements
        self.constraints = constraints_of(front.settings, fund.classes)
        self.evaluator = Evaluator(fund, list(self.requirements), "full")
        self.evaluated = self.evaluator.complete(front.population[[row]])  # the target first
        self.target = self.evaluated.weights[0]
        self.tried, self.met = self.target[None].copy(), np.array([True])

    def judge(self, weights: Floats) -> NDArray[np.bool_]:
        """Mark the allocations that meet all constraints. Only those allowed are evaluated."""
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

    def round_target(self, exact: Population, in_full: Evaluator) -> Population:
        """Aim at the nearest round allocation that meets the constraints, if there is one."""
        nearby = rounding.round_neighbours(self.target, self.constraints)
        if len(nearby) and np.allclose(nearby[0], self.target, rtol=0, atol=1e-12):
            self.target = self.tried[0] = nearby[0]
            return exact.replaced(weights=nearby[:1])
        for lot in filter(len, np.split(nearby, ROUNDINGS_TRIED)):
            if (met := self.judge(lot)).any():
                self.target = lot[met.argmax()]
                found = in_full.evaluate(Allocations(self.target[None], exact.allocations.levers))
                self.evaluated = self.evaluator.complete(found).joined(self.evaluated)
                return found
        return exact

    def tighter(self, box: Floats, samples: int) -> SampledLimits:
        """Shrink the box until its worst corners and `samples` new draws meet the constraints."""
        box = np.array([np.minimum(box[0], self.target), np.maximum(box[1], self.target)])
        box = corners.obeying(box, self.target, self.constraints)
        for reach in REACHES:
            box = self._rounded(self._where_likely_met(box, reach))
            if (box[0] == box[1]).all():
                return self.summary(box, np.array([True]))  # the target alone
            weights = boxes.draw(box, samples, self.random)
            # In lots, so that a box is given up at its first failure.
            lots = [self._worst_corners(box), *np.array_split(weights, min(LOTS, samples))]
            if all(self.judge(lot).all() for lot in lots):
                return self.summary(box, np.ones(samples, dtype=bool))
        box = self._rounded(boxes.cut(box, self.target, self.tried, self.met, REACHES[-1]))
        rows = np.unique(self.tried, axis=0, return_index=True)[1]
        return self.summary(box, self.met[rows][boxes.inside(box, self.tried[rows])])

    def tighter_by_sample_alone(self, box: Floats, samples: int) -> SampledLimits:
        """The first release's rule: no rounding, and no corner checked but for group limits."""
        box = corners.within_groups_in_proportion(box, self.target, self.constraints)
        for reach in REACHES:
            box = boxes.cut(box, self.target, *self._tried_and_guessed(box), reach)
            lots = np.array_split(boxes.draw(box, samples, self.random), min(LOTS, samples))
            if all(self.judge(lot).all() for lot in lots):
                return self.summary(box, np.ones(samples, dtype=bool))
        box = boxes.cut(box, self.target, self.tried, self.met, REACHES[-1])
        return self.summary(box, self.met[boxes.inside(box, self.tried)])

    def summary(self, box: Floats, met: NDArray[np.bool_]) -> SampledLimits:
        """The box as limits by class, with the count of those tried in it."""
        reachable = boxes.reachable(box, self.target)
        lower, upper = np.where(np.abs(reachable - box) < 1e-12, box, reachable)  # stays round
        rows = zip(self.classes, np.column_stack([lower, self.target, upper]).tolist(), strict=True)
        limits = {name: Limit(*row) for name, row in rows}
        return SampledLimits(limits=limits, sampled=len(met), met=int(met.sum()))

    def _rounded(self, box: Floats) -> Floats:
        reachable = boxes.reachable(rounding.inwards(box, self.target), self.target)
        return rounding.inwards(reachable, self.target)

    def _where_likely_met(self, box: Floats, reach: float) -> Floats:
        """Without the failures seen, nor those that the regression expects."""
        for margin in self._margins():
            falls = margin.falls(len(self.target))
            box = corners.below(box, self.target, falls, self.target @ falls + reach * margin.spare)
        weights, met = self._tried_and_guessed(box)
        box = boxes.cut(box, self.target, weights, met, reach)
        for _cut in range(CORNER_CUTS):
            far = self._corners(box)
            if (likely := self._guess(far)).all():
                break
            known = np.vstack([weights, far]), np.append(met, likely)
            box = boxes.cut(box, self.target, *known, min(reach, CORNER_REACH))
        return box

    def _tried_and_guessed(self, box: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        drawn = boxes.draw(box, GUESSES, self.random)
        return np.vstack([self.tried, drawn]), np.append(self.met, self._guess(drawn))

    def _corners(self, box: Floats) -> Floats:
        """Random ones, and those where each requirement's slopes point."""
        size = len(self.target)
        falls = [each.falls(size) for each in self._margins()]
        slopes = np.vstack([*falls, self.random.standard_normal((CORNERS, size))])
        return np.unique(corners.highest(box, slopes).round(12), axis=0)

    def _worst_corners(self, box: Floats) -> Floats:
        far = self._corners(box)
        margins = (self._terms(far) @ each.slopes for each in self._margins())
        return far[sorted({row for each in margins for row in each.argsort()[:WORST_CORNERS]})]

    def _guess(self, weights: Floats) -> NDArray[np.bool_]:
        """Which would meet the constraints. It only chooses where to cut: no count rests on it."""
        met, terms = self.constraints.hold(weights), self._terms(weights)
        for margin in self._margins():
            met &= margin.spare + terms @ margin.slopes >= -1e-12
        return met

    def _margins(self) -> list[_Margin]:
        """For each end of each requirement, a regression on the allocations evaluated."""
        known, found = self._terms(self.evaluated.weights), []
        for name, wanted in self.requirements.items():
            values = self.evaluated.values[name]
            finite = np.isfinite(values)
            slopes = np.linalg.lstsq(known[finite], values[finite] - values[0], rcond=1e-9)[0]
            found += [
                _Margin(sign * (values[0] - level), sign * slopes)
                for sign, level in ((1, wanted.minimum), (-1, wanted.maximum))
                if np.isfinite(level)
            ]
        return found

    def _terms(self, weights: Floats) -> Floats:
        """Moves from the target, and their products if there are enough evaluations to fit them."""
        moves = (weights - self.target)[:, 1:]  # the first follows from the others
        first, second = np.triu_indices(moves.shape[1])
        if len(self.evaluated) < 2 * (moves.shape[1] + len(first)):
            return moves
        return np.hstack([moves, moves[:, first] * moves[:, second]])
